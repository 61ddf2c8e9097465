# A motion model for fsr_obstacles; docs/models.md explains each key.
# Lists run over `speeds` (m/s). `along` and `across` are how far the velocity wanders in 1 s (m/s).
format: fsr_obstacles/model
version: 1
name: pedestrian
source: Fitted to 39371 reports from 4 recording(s).
speeds: [0.0, 0.15, 0.5, 1.0, 1.5]
modes:
- name: steady
  weight: [0.98, 0.346, 0.128, 0.268, 0.239]
  along: [0.0302, 0.0689, 0.0747, 0.0574, 0.0511]
  across: [0.0302, 0.0361, 0.0621, 0.0734, 0.0727]
  unrest_weight: 0.0688
  unrest_spread: 0.5
- name: adjusting
  weight: [0.0091, 0.417, 0.814, 0.651, 0.691]
  along: [0.0758, 0.173, 0.187, 0.144, 0.128]
  across: [0.0758, 0.0907, 0.156, 0.184, 0.182]
  unrest_weight: 0.0261
  unrest_spread: 0.425
- name: manoeuvring
  weight: [0.0112, 0.237, 0.0573, 0.0804, 0.07]
  along: [0.21, 0.479, 0.519, 0.399, 0.355]
  across: [0.21, 0.251, 0.431, 0.51, 0.505]
  unrest_weight: -0.0948
  unrest_spread: 0.193
turn_rate: [3.14, 3.14, 3.14, 3.14, 3.14]
position_std: 0.01
velocity_std: 0.1
speed_std: 0.8
radius: 0.0
