# Not fitted to data: the figures are a judgement of how cars brake and turn in town.
# Check it with `fsr-obstacles evaluate`, or replace it with `fsr-obstacles fit`.
format: fsr_obstacles/model
version: 1
name: vehicle
source: Not fitted to data.
speeds: [0, 3, 8, 20]
modes:
- name: steady
  weight: [0.85, 0.45, 0.55, 0.7]
  along: [0.03, 0.25, 0.25, 0.3]
  across: [0.03, 0.1, 0.15, 0.15]
- name: adjusting
  weight: [0.1, 0.35, 0.3, 0.22]
  along: [0.3, 0.8, 0.9, 0.9]
  across: [0.3, 0.4, 0.5, 0.5]
- name: manoeuvring
  weight: [0.05, 0.2, 0.15, 0.08]
  along: [1.2, 1.7, 2.5, 3.0]
  across: [1.2, 1.3, 2.0, 1.6]
  unrest_weight: 0.5
turn_rate: [0.15, 0.6, 0.5, 0.2]
position_std: 0.05
velocity_std: 0.2
speed_std: 5.0
radius: 2.5
