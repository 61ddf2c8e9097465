# A forklift comes down an aisle and may turn either way. Run it with:
#   fsr-obstacles predict examples/forklift.yaml --plot
dt: 0.2          # seconds per step
steps: 12
alpha: 0.01      # allowed chance of a touch, per obstacle and step
robot: {disc: 0.3}

obstacles:
  - id: forklift
    shape: {disc: 0.7}
    state: [0, 0]
    covariance: [[0.01, 0], [0, 0.01]]
    unicycle:
      heading: 0
      speed: {gaussian: {mean: 2, std: 0.4}}
      turn_rates: [-0.9, 0, 0.9]   # the modes: right, straight, left
      initial_mode: 1
      switch_every: 4
      transition:                  # row: the mode now; column: the next
        - [0.8, 0.2, 0.0]
        - [0.2, 0.6, 0.2]
        - [0.0, 0.2, 0.8]
