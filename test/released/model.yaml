format: fsr_obstacles/model
version: 1
name: stored
source: A file of format version 1. Every later release must read it as it is.
speeds: [0, 1.5]
modes:
- name: steady
  weight: [0.9, 0.6]
  along: [0.05, 0.1]
  across: [0.05, 0.15]
- name: turning
  weight: [0.1, 0.4]
  along: [0.3, 0.4]
  across: [0.3, 0.5]
  unrest_weight: 0.5
  unrest_spread: 0.25
turn_rate: [3, 2]
position_std: 2e-2
velocity_std: 0.15
speed_std: 0.9
radius: 0.3
