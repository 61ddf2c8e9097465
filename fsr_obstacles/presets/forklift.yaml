# The paper's unicycle for a forklift, which may take a corner either way each second.
# docs/models.md explains each key. Select it with class_models: "forklift=forklift".
format: fsr_obstacles/model
version: 2
name: forklift
source: Not fitted to data.
position_std: 0.1
velocity_std: 0.05
radius: 0.7
unicycle:
  dt: 0.2
  speed_noise: {gaussian: {mean: 0, std: 0.4}}
  turn_rates: [-1.3, 0, 1.3]   # the modes: right, straight, left
  initial_mode: 1
  switch_every: 5
  transition:                  # row: the mode now; column: the next
  - [0.3, 0.7, 0.0]
  - [0.15, 0.7, 0.15]
  - [0.0, 0.7, 0.3]
