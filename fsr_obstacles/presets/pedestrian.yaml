# A motion model for fsr_obstacles; docs/models.md explains each key.
format: fsr_obstacles/model
version: 2
name: pedestrian
source: Fitted to 113616 reports from 7 recording(s).
speeds: [0.0, 0.15, 0.5, 1.0, 1.6, 2.4]
modes:
- name: carry on or stay
  weight: [0.764, 0.0992, 0.131, 0.208, 1.0, 0.438]
  along: [0.0079, 0.0699, 0.0938, 0.0708, 0.0546, 0.134]
  across: [0.0079, 0.0228, 0.075, 0.101, 0.106, 0.0969]
  acceleration: [0.0, -0.0718, -0.0306, -0.0001, -0.0532, -0.15]
  switch_time: 0.2
  lag: 1.18
  weight_cues: {swerving: -0.546, new: -0.103, standing: 0.0132, turning: 0.492, speeding_up: -0.343}
  noise_cues: {swerving: 0.419, new: 0.0745, standing: 0.0894, turning: 0.093, speeding_up: -0.106}
- name: keep turning
  weight: [0.0541, 0.0456, 0.0414, 0.0369, 0.0348, 0.0419]
  along: [0.107, 0.192, 0.161, 0.132, 0.121, 0.141]
  across: [0.107, 0.114, 0.133, 0.17, 0.164, 0.154]
  acceleration: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
  switch_time: 6.0
  keep_turn: 0.9
  lag: 0.203
  weight_cues: {swerving: -0.748, new: -0.0765, standing: -0.148, turning: -0.635, speeding_up: -0.0065}
  noise_cues: {swerving: 0.261, new: 0.108, standing: -0.129, turning: 0.0708, speeding_up: 0.0821}
- name: turn
  weight: [0.0431, 0.075, 0.0732, 0.0792, 0.0852, 0.0628]
  along: [0.337, 0.188, 0.149, 0.136, 0.104, 0.119]
  across: [0.337, 0.141, 0.157, 0.197, 0.229, 0.199]
  turn: [0.0, 0.121, 0.0758, 0.0694, 0.208, 0.22]
  acceleration: [0.0, 0.146, 0.0186, -0.102, -0.118, -0.15]
  switch_time: 0.178
  keep_turn: 0.504
  keep_acceleration: 0.291
  lag: 0.311
  weight_cues: {swerving: -0.952, new: -0.264, standing: -0.357, turning: 0.227, speeding_up: -0.332}
  noise_cues: {swerving: 0.237, new: 0.349, standing: -0.171, turning: -0.117, speeding_up: -0.104}
- name: slow or stop
  weight: [0.0122, 0.0209, 0.0267, 0.0247, 0.0155, 0.0286]
  along: [0.0946, 0.074, 0.127, 0.207, 0.236, 0.265]
  across: [0.0946, 0.046, 0.0605, 0.145, 0.188, 0.169]
  acceleration: [0.0, -0.41, -0.362, -0.246, -0.238, -0.353]
  switch_time: 0.11
  keep_turn: 0.628
  keep_acceleration: 0.367
  lag: 0.435
  weight_cues: {swerving: 1.85, new: -0.287, standing: 0.559, turning: -0.136, speeding_up: -1.06}
  noise_cues: {swerving: 0.449, new: 0.118, standing: 0.0426, turning: 0.0561, speeding_up: -0.0991}
- name: start or swerve
  weight: [0.0389, 0.0668, 0.0359, 0.0199, 0.0085, 0.0097]
  along: [0.355, 0.44, 0.316, 0.225, 0.233, 0.416]
  across: [0.355, 0.343, 0.277, 0.239, 0.188, 0.172]
  acceleration: [0.0, 0.287, 0.143, 0.0, 0.0, 0.0]
  switch_time: 0.243
  keep_turn: 0.832
  keep_acceleration: 0.548
  lag: 0.304
  weight_cues: {swerving: 0.399, new: 0.73, standing: -0.0667, turning: 0.0519, speeding_up: 1.74}
  noise_cues: {swerving: 0.24, new: 0.552, standing: 0.0763, turning: -0.0419, speeding_up: 0.0998}
turn_rate: [3.14, 3.14, 3.14, 3.14, 3.14, 3.14]
unknown_turn_rate: [0.05, 0.1, 0.4, 0.6, 0.6, 0.6]
filter_noise: 0.25
smoothing: 0.625
standing_time: 0.5
