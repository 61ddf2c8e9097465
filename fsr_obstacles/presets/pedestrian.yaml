# A motion model for fsr_obstacles; docs/models.md explains each key.
format: fsr_obstacles/model
version: 2
name: pedestrian
source: Fitted to 113616 reports from 7 recording(s).
speeds: [0.0, 0.15, 0.5, 1.0, 1.6, 2.4]
modes:
- name: carry on or stay
  weight: [0.763, 0.105, 0.143, 0.229, 1.0, 0.565]
  along: [0.0079, 0.0698, 0.0951, 0.0719, 0.0557, 0.136]
  across: [0.0079, 0.0228, 0.0742, 0.101, 0.105, 0.0993]
  acceleration: [0.0, -0.0709, -0.0321, -0.0131, -0.052, -0.27]
  switch_time: 0.2
  keep_turn: 0.0018
  lag: 1.15
  weight_cues: {swerving: -0.468, new: -0.144, standing: 0.0414, turning: 0.497, speeding_up: -0.29}
  noise_cues: {swerving: 0.439, new: 0.0918, standing: 0.0984, turning: 0.0862, speeding_up: -0.0945}
- name: keep turning
  weight: [0.0487, 0.0514, 0.0464, 0.041, 0.0381, 0.0472]
  along: [0.0971, 0.198, 0.165, 0.135, 0.121, 0.144]
  across: [0.0971, 0.114, 0.131, 0.169, 0.159, 0.151]
  acceleration: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
  switch_time: 6.0
  keep_turn: 0.9
  lag: 0.206
  weight_cues: {swerving: -0.71, new: -0.0397, standing: -0.108, turning: -0.696, speeding_up: 0.0612}
  noise_cues: {swerving: 0.259, new: 0.129, standing: -0.124, turning: 0.0517, speeding_up: 0.0947}
- name: turn
  weight: [0.0299, 0.0657, 0.0588, 0.0646, 0.075, 0.0574]
  along: [0.222, 0.183, 0.16, 0.15, 0.112, 0.128]
  across: [0.222, 0.141, 0.165, 0.22, 0.24, 0.209]
  turn: [0.0, 0.131, 0.106, 0.117, 0.225, 0.233]
  acceleration: [0.0, 0.159, 0.0385, -0.0877, -0.0864, -0.107]
  switch_time: 0.314
  keep_turn: 0.528
  keep_acceleration: 0.318
  lag: 0.407
  weight_cues: {swerving: -0.703, new: -0.223, standing: -0.17, turning: 0.174, speeding_up: -0.363}
  noise_cues: {swerving: 0.282, new: 0.314, standing: -0.134, turning: -0.0413, speeding_up: -0.074}
- name: slow or stop
  weight: [0.0135, 0.0195, 0.0276, 0.0256, 0.0154, 0.0213]
  along: [0.101, 0.0854, 0.135, 0.214, 0.259, 0.289]
  across: [0.101, 0.0504, 0.0639, 0.134, 0.193, 0.18]
  acceleration: [0.0, -0.404, -0.376, -0.295, -0.285, -0.346]
  switch_time: 0.241
  keep_turn: 0.625
  keep_acceleration: 0.492
  lag: 0.428
  weight_cues: {swerving: 1.7, new: -0.27, standing: 0.374, turning: -0.113, speeding_up: -1.14}
  noise_cues: {swerving: 0.46, new: 0.115, standing: 0.0148, turning: 0.0486, speeding_up: -0.0361}
- name: start or swerve
  weight: [0.0644, 0.0695, 0.037, 0.021, 0.0089, 0.0097]
  along: [0.366, 0.456, 0.314, 0.233, 0.245, 0.392]
  across: [0.366, 0.343, 0.284, 0.242, 0.195, 0.2]
  acceleration: [0.0, 0.274, 0.138, 0.0, 0.0, 0.0]
  switch_time: 0.286
  keep_turn: 0.78
  keep_acceleration: 0.668
  lag: 0.258
  weight_cues: {swerving: 0.182, new: 0.677, standing: -0.138, turning: 0.139, speeding_up: 1.73}
  noise_cues: {swerving: 0.278, new: 0.502, standing: 0.0517, turning: -0.0622, speeding_up: 0.105}
turn_rate: [3.14, 3.14, 3.14, 3.14, 3.14, 3.14]
unknown_turn_rate: [0.05, 0.1, 0.4, 0.6, 0.6, 0.6]
filter_noise: 0.25
smoothing: 0.619
standing_time: 0.5
