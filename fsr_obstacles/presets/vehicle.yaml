# A motion model for fsr_obstacles; docs/models.md explains each key.
format: fsr_obstacles/model
version: 2
name: vehicle
source: Fitted to 14851 reports from 1 recording(s).
speeds: [0.0, 0.6, 2.0, 4.0, 6.4, 9.6]
modes:
- name: carry on or stay
  weight: [1.0, 0.475, 0.45, 0.111, 0.0632, 0.0361]
  along: [0.0161, 0.282, 0.169, 0.253, 0.379, 0.175]
  across: [0.0279, 0.0175, 0.0194, 0.0241, 0.0298, 0.0482]
  acceleration: [0.0, -0.23, -0.0904, -0.0369, 0.0379, -0.032]
  switch_time: 0.448
  keep_acceleration: 0.737
  lag: 0.463
  weight_cues: {swerving: -0.222, new: -0.925, standing: 0.374, turning: -0.552, speeding_up: 0.332}
  noise_cues: {swerving: 0.568, new: 0.683, standing: -0.0981, turning: -0.0507, speeding_up: 0.151}
- name: keep turning
  weight: [0.0762, 0.0136, 0.0078, 0.0071, 0.0071, 0.0127]
  along: [0.843, 0.788, 0.525, 0.431, 0.431, 0.313]
  across: [0.0698, 0.167, 0.165, 0.143, 0.108, 0.127]
  acceleration: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
  switch_time: 6.0
  keep_turn: 0.9
  keep_acceleration: 0.898
  weight_cues: {swerving: 0.544, new: -0.354, standing: -0.0555, turning: -1.38, speeding_up: 0.816}
  noise_cues: {swerving: 0.273, new: 0.424, standing: -0.11, turning: 0.146, speeding_up: 0.178}
- name: turn
  weight: [0.0038, 0.0029, 0.0025, 0.0022, 0.002, 0.0018]
  along: [0.249, 0.283, 0.28, 0.273, 0.273, 0.272]
  across: [0.226, 0.262, 0.274, 0.297, 0.308, 0.311]
  turn: [0.0, 0.21, 0.202, 0.222, 0.208, 0.198]
  acceleration: [0.0, -0.0454, -0.0417, -0.0321, -0.0605, -0.12]
  switch_time: 0.496
  keep_turn: 0.597
  keep_acceleration: 0.529
  lag: 0.188
  weight_cues: {swerving: -0.62, new: -0.109, standing: -0.206, turning: -0.0115, speeding_up: -0.0188}
  noise_cues: {swerving: 0.0256, new: 0.0004, standing: -0.0216, turning: -0.0028, speeding_up: 0.0696}
- name: slow or stop
  weight: [0.0023, 0.0066, 0.0081, 0.009, 0.0164, 0.0151]
  along: [0.289, 0.522, 0.606, 0.899, 1.18, 1.15]
  across: [0.185, 0.13, 0.116, 0.109, 0.111, 0.118]
  acceleration: [0.0, -0.723, -0.716, -0.696, -0.721, -0.93]
  switch_time: 0.902
  keep_turn: 0.121
  keep_acceleration: 1.19
  lag: 0.0137
  weight_cues: {swerving: -0.454, new: 1.33, standing: -0.119, turning: -0.993, speeding_up: -1.22}
  noise_cues: {swerving: -0.0741, new: 0.658, standing: -0.0121, turning: 0.205, speeding_up: 0.0927}
- name: start or swerve
  weight: [0.0002, 0.0003, 0.0005, 0.0015, 0.003, 0.0026]
  along: [0.451, 0.703, 0.674, 0.48, 0.538, 0.534]
  across: [0.459, 0.428, 0.583, 0.786, 1.07, 0.767]
  acceleration: [0.0, 0.0836, 0.0973, 0.139, 0.122, 0.0]
  switch_time: 1.26
  keep_turn: 1.2
  keep_acceleration: 0.866
  weight_cues: {swerving: 0.752, new: 0.0572, standing: 0.0071, turning: 2.94, speeding_up: 0.0922}
  noise_cues: {swerving: 0.165, new: 0.399, standing: 0.0032, turning: 0.0371, speeding_up: -0.0072}
turn_rate: [0.0025, 0.0075, 0.005, 0.0156, 0.0381, 0.0199]
velocity_std: 0.152
speed_std: 2.6
radius: 2.53
filter_noise: 0.5
lead: 0.0021
smoothing: 0.545
standing_time: 0.5
wheeled: true
