# Two obstacles with noise that is not Gaussian, one budget for all the risk, and one convex
# polygon per obstacle and step, as a model-predictive controller wants.
dt: 0.5
steps: 5
risk_budget: 0.05
max_pieces: 1
robot: {box: [0.6, 0.4]}

obstacles:
  - id: pallet       # on a belt that slips, but never runs backwards
    shape: {box: [1.2, 0.8]}
    state: [-3, 2]
    linear:
      modes:
        - A: [[1, 0], [0, 1]]
          F: [[0.5], [0]]
      noise:
        - uniform: {low: 0.4, high: 1.2}

  - id: cart         # pushed by hand, with the odd shove and swerve
    shape: {ellipse: [0.5, 0.35]}
    state: [2, -2]
    linear:
      modes:
        - A: [[1, 0], [0, 1]]
          F: [[-0.5, 0], [0, 0.5]]
          drift: [-0.3, 0.1]
      noise:
        - exponential: {scale: 0.3}
        - laplace: {scale: 0.15}
