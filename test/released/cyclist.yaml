# Not fitted to data: the figures are a judgement of how bicycles brake and turn.
# Check it with `fsr-obstacles evaluate`, or replace it with `fsr-obstacles fit`.
format: fsr_obstacles/model
version: 1
name: cyclist
source: Not fitted to data.
speeds: [0, 1.5, 5, 10]
modes:
- name: steady
  weight: [0.75, 0.5, 0.6, 0.65]
  along: [0.04, 0.15, 0.15, 0.2]
  across: [0.04, 0.12, 0.15, 0.2]
- name: adjusting
  weight: [0.15, 0.35, 0.3, 0.27]
  along: [0.25, 0.4, 0.45, 0.5]
  across: [0.25, 0.3, 0.45, 0.5]
- name: manoeuvring
  weight: [0.1, 0.15, 0.1, 0.08]
  along: [0.7, 0.9, 1.3, 1.6]
  across: [0.7, 0.7, 1.2, 1.3]
  unrest_weight: 0.5
turn_rate: [0.5, 1.0, 0.8, 0.5]
position_std: 0.03
velocity_std: 0.15
speed_std: 2.5
radius: 0.95
