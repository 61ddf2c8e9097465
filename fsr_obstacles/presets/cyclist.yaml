# A motion model for fsr_obstacles; docs/models.md explains each key.
format: fsr_obstacles/model
version: 2
name: cyclist
source: Fitted to 32504 reports from 1 recording(s).
speeds: [0.0, 0.3, 1.0, 2.0, 3.2, 4.8]
modes:
- name: carry on or stay
  weight: [0.0427, 0.0686, 0.133, 0.342, 0.856, 1.0]
  along: [0.0058, 0.472, 0.132, 0.0622, 0.0735, 0.0786]
  across: [0.0704, 0.031, 0.0395, 0.0507, 0.0648, 0.0577]
  acceleration: [0.0, -0.212, -0.135, -0.0006, -0.162, -0.0723]
  switch_time: 0.2
  keep_acceleration: 0.462
  lag: 1.03
  weight_cues: {swerving: -1.07, new: -0.732, standing: 0.294, turning: -0.662, speeding_up: -0.0737}
  noise_cues: {swerving: 0.919, new: 0.0213, standing: 0.177, turning: 0.265, speeding_up: -0.119}
- name: keep turning
  weight: [0.0047, 0.0048, 0.0059, 0.0081, 0.0123, 0.0126]
  along: [0.0748, 0.48, 0.304, 0.226, 0.206, 0.229]
  across: [0.191, 0.242, 0.255, 0.31, 0.413, 0.46]
  acceleration: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
  switch_time: 6.0
  keep_turn: 1.18
  keep_acceleration: 0.371
  lag: 0.655
  weight_cues: {swerving: -0.0506, new: -0.253, standing: -0.0457, turning: 1.48, speeding_up: -0.537}
  noise_cues: {swerving: 0.109, new: 0.0612, standing: -0.162, turning: 0.19, speeding_up: -0.0504}
- name: turn
  weight: [0.0048, 0.0146, 0.0224, 0.0269, 0.0202, 0.0122]
  along: [0.106, 0.815, 0.4, 0.208, 0.175, 0.224]
  across: [0.191, 0.111, 0.139, 0.179, 0.169, 0.178]
  turn: [0.0, 0.18, 0.128, 0.06, 0.06, 0.06]
  acceleration: [0.0, 0.0743, 0.0993, 0.0673, -0.0899, -0.103]
  switch_time: 0.972
  keep_acceleration: 1.12
  lag: 0.901
  weight_cues: {swerving: 0.723, new: -0.0473, standing: 0.0405, turning: -0.741, speeding_up: 0.49}
  noise_cues: {swerving: -0.0201, new: 0.191, standing: -0.048, turning: 0.189, speeding_up: 0.0802}
- name: slow or stop
  weight: [0.0284, 0.723, 0.0411, 0.0087, 0.0101, 0.0111]
  along: [0.0096, 0.0818, 0.212, 0.413, 0.452, 0.416]
  across: [0.191, 0.0253, 0.0422, 0.0598, 0.0815, 0.0952]
  acceleration: [0.0, -1.58, -1.16, -0.835, -0.792, -0.74]
  switch_time: 0.1
  keep_turn: 0.361
  keep_acceleration: 0.612
  lag: 0.379
  weight_cues: {swerving: 0.327, new: 0.159, standing: -0.449, turning: -0.497, speeding_up: -1.61}
  noise_cues: {swerving: 0.0056, new: -0.143, standing: -0.0362, turning: -0.287, speeding_up: -0.314}
- name: start or swerve
  weight: [0.0022, 0.016, 0.0292, 0.0155, 0.0068, 0.0067]
  along: [0.573, 0.67, 0.402, 0.282, 0.322, 0.415]
  across: [0.52, 0.443, 0.354, 0.33, 0.335, 0.419]
  acceleration: [0.0, 0.809, 0.811, 0.453, 0.128, 0.0549]
  switch_time: 0.1
  keep_turn: 0.39
  keep_acceleration: 1.13
  lag: 0.629
  weight_cues: {swerving: 0.075, new: 0.872, standing: 0.16, turning: 0.415, speeding_up: 1.73}
  noise_cues: {swerving: -0.0776, new: 0.107, standing: -0.129, turning: 0.187, speeding_up: -0.0868}
turn_rate: [0.05, 0.3, 0.3, 0.2, 0.2, 0.2]
velocity_std: 0.123
speed_std: 1.44
radius: 0.9
filter_noise: 0.354
smoothing: 0.63
standing_time: 0.5
wheeled: true
