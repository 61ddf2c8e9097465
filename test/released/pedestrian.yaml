# A motion model for fsr_obstacles; docs/models.md explains each key.
# Lists run over `speeds` (m/s). `along` and `across` are how far the velocity wanders in 1 s (m/s).
format: fsr_obstacles/model
version: 1
name: pedestrian
source: Fitted to 39371 reports from 4 recording(s).
speeds: [0.0, 0.15, 0.5, 1.0, 1.5]
modes:
- name: steady
  weight: [0.98, 0.347, 0.126, 0.268, 0.239]
  along: [0.0302, 0.0688, 0.0746, 0.0573, 0.0511]
  across: [0.0302, 0.0359, 0.0621, 0.0735, 0.0724]
  unrest_weight: 0.0661
  unrest_spread: 0.5
- name: adjusting
  weight: [0.009, 0.418, 0.818, 0.65, 0.69]
  along: [0.0759, 0.173, 0.187, 0.144, 0.129]
  across: [0.0759, 0.0902, 0.156, 0.185, 0.182]
  unrest_weight: 0.0475
  unrest_spread: 0.421
- name: manoeuvring
  weight: [0.0111, 0.235, 0.0564, 0.082, 0.0704]
  along: [0.21, 0.478, 0.518, 0.398, 0.355]
  across: [0.21, 0.249, 0.431, 0.51, 0.503]
  unrest_weight: -0.114
  unrest_spread: 0.2
turn_rate: [3.14, 3.14, 3.14, 3.14, 3.14]
position_std: 0.01
velocity_std: 0.1
speed_std: 0.8
radius: 0.0
