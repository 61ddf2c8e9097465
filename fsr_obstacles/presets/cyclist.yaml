# A motion model for fsr_obstacles; docs/models.md explains each key.
format: fsr_obstacles/model
version: 2
name: cyclist
source: Fitted to 32504 reports from 1 recording(s).
speeds: [0.0, 0.3, 1.0, 2.0, 3.2, 4.8]
modes:
- name: carry on or stay
  weight: [0.0348, 0.0838, 0.171, 0.447, 1.0, 0.99]
  along: [0.0058, 0.499, 0.129, 0.0618, 0.0731, 0.0799]
  across: [0.0704, 0.0318, 0.0398, 0.0529, 0.0665, 0.0582]
  acceleration: [0.0, -0.212, -0.142, -0.0083, -0.157, -0.0727]
  switch_time: 0.2
  keep_acceleration: 0.538
  lag: 1.08
  weight_cues: {swerving: -1.12, new: -0.832, standing: 0.8, turning: -0.572, speeding_up: 0.172}
  noise_cues: {swerving: 0.879, new: 0.019, standing: 0.173, turning: 0.284, speeding_up: -0.0987}
- name: keep turning
  weight: [0.0066, 0.005, 0.0056, 0.0071, 0.0102, 0.0098]
  along: [0.0789, 0.551, 0.308, 0.215, 0.194, 0.219]
  across: [0.191, 0.208, 0.234, 0.289, 0.381, 0.426]
  acceleration: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
  switch_time: 6.0
  keep_turn: 1.18
  keep_acceleration: 0.383
  lag: 0.893
  weight_cues: {swerving: 0.379, new: -0.364, standing: 0.508, turning: 1.35, speeding_up: -0.306}
  noise_cues: {swerving: 0.119, new: 0.0344, standing: -0.0705, turning: 0.155, speeding_up: -0.0475}
- name: turn
  weight: [0.0026, 0.0072, 0.0085, 0.009, 0.0093, 0.0095]
  along: [0.301, 0.351, 0.281, 0.237, 0.223, 0.221]
  across: [0.191, 0.177, 0.188, 0.206, 0.215, 0.215]
  turn: [0.0, 0.202, 0.185, 0.157, 0.135, 0.151]
  acceleration: [0.0, -0.0242, -0.0347, -0.0621, -0.0714, -0.0617]
  switch_time: 0.722
  keep_turn: 0.17
  keep_acceleration: 0.642
  lag: 0.513
  weight_cues: {swerving: -0.633, new: -0.276, standing: 0.452, turning: -0.319, speeding_up: -0.0881}
  noise_cues: {swerving: -0.0979, new: 0.0257, standing: 0.0068, turning: 0.0899, speeding_up: 0.0306}
- name: slow or stop
  weight: [0.0231, 0.803, 0.0463, 0.0095, 0.0106, 0.0106]
  along: [0.0099, 0.0819, 0.212, 0.4, 0.437, 0.403]
  across: [0.191, 0.0247, 0.0413, 0.059, 0.0811, 0.0943]
  acceleration: [0.0, -1.57, -1.15, -0.803, -0.77, -0.719]
  switch_time: 0.1
  keep_turn: 0.355
  keep_acceleration: 0.6
  lag: 0.39
  weight_cues: {swerving: 0.442, new: 0.18, standing: -0.122, turning: -0.484, speeding_up: -1.45}
  noise_cues: {swerving: 0.0389, new: -0.138, standing: -0.0803, turning: -0.286, speeding_up: -0.302}
- name: start or swerve
  weight: [0.0007, 0.0169, 0.0309, 0.0184, 0.0077, 0.0058]
  along: [0.604, 0.755, 0.417, 0.286, 0.314, 0.41]
  across: [0.52, 0.393, 0.33, 0.313, 0.284, 0.364]
  acceleration: [0.0, 0.722, 0.747, 0.408, 0.129, 0.0495]
  switch_time: 0.156
  keep_turn: 0.159
  keep_acceleration: 1.47
  lag: 0.656
  weight_cues: {swerving: 0.93, new: 1.29, standing: 0.534, turning: 0.0226, speeding_up: 1.67}
  noise_cues: {swerving: -0.161, new: 0.197, standing: -0.0411, turning: 0.211, speeding_up: -0.0072}
turn_rate: [0.05, 0.3, 0.3, 0.2, 0.2, 0.2]
velocity_std: 0.123
speed_std: 1.44
radius: 0.9
filter_noise: 0.354
smoothing: 0.642
standing_time: 0.5
wheeled: true
