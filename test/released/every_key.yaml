# Format 1 with every key that it has. Never edit: files like this must always load.
version: 1
dt: 1
steps: 3
alpha: 1e-3
risk_budget: 0.09
max_pieces: 2
robot: {box: [0.4, 0.2]}
obstacles:
- id: turner
  shape: {ellipse: [0.5, 0.25]}
  state: [0, 0]
  covariance: [[0.04, 0.01], [0.01, 0.09]]
  unicycle:
    heading: 0
    speed: {uniform: {low: 1, high: 3}}
    turn_rates: [0, 1.5707963267948966]
    initial_mode: 1
    switch_every: 2
    transition: [[1, 0], [0.5, 0.5]]
- id: slider
  shape: {polygon: [[0, 0], [1, 0], [0, 2]]}
  state: [5, 5]
  linear:
    modes:
    - {A: [[1, 0], [0, 1]], F: [[1, 0], [0, 1]], drift: [1, 0]}
    - {A: [[1, 0], [0, 0.5]], F: [[1, 0], [0, 1]]}
    noise:
    - exponential: {scale: 0.2, loc: 0.1}
    - laplace: {scale: 0.1, loc: -1}
    initial_mode: 0
    switch_every: 1
    transition: [[0, 1], [0, 1]]
