# The unicycle of the paper's example, as a model for live tracks.
format: fsr_obstacles/model
version: 2
name: paper
position_std: 0.1
velocity_std: 0
unicycle:
  dt: 0.05
  speed_noise: {gaussian: {mean: 0, std: 1}}
  turn_rates: [-5, -2.5, 0, 2.5, 5]
  initial_mode: 2
  switch_every: 5
  transition:
  - [0.2, 0.2, 0.2, 0.2, 0.2]
  - [0.2, 0.2, 0.2, 0.2, 0.2]
  - [0.2, 0.2, 0.2, 0.2, 0.2]
  - [0.2, 0.2, 0.2, 0.2, 0.2]
  - [0.2, 0.2, 0.2, 0.2, 0.2]
