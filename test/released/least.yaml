# Format 1 with only the keys that it requires. Never edit: files like this must always load.
dt: 0.5
steps: 2
alpha: 0.05
obstacles:
- id: 7
  shape: {disc: 0.3}
  state: [1, 2]
  unicycle: {heading: 0, speed: {gaussian: {mean: 2, std: 0.5}}, turn_rates: [0]}
