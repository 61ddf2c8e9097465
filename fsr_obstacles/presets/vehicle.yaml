# A motion model for fsr_obstacles; docs/models.md explains each key.
format: fsr_obstacles/model
version: 2
name: vehicle
source: Fitted to 14851 reports from 1 recording(s).
speeds: [0.0, 1.35, 4.5, 9.0, 14.4, 21.6]
modes:
- name: carry on or stay
  weight: [1.0, 0.577, 0.0696, 0.0541, 0.0534, 0.066]
  along: [0.0255, 0.221, 0.209, 0.239, 0.124, 0.127]
  across: [0.0247, 0.0196, 0.0275, 0.0395, 0.0631, 0.0888]
  acceleration: [0.0, -0.221, 0.131, 0.45, -0.0105, -0.0831]
  switch_time: 0.493
  keep_turn: 0.0564
  keep_acceleration: 0.825
  lag: 0.522
  weight_cues: {swerving: 0.0989, new: -0.647, standing: 0.265, turning: -1.1, speeding_up: 0.138}
  noise_cues: {swerving: 0.622, new: 0.595, standing: -0.189, turning: 0.0993, speeding_up: 0.149}
- name: keep turning
  weight: [0.0005, 0.0021, 0.0065, 0.0077, 0.0171, 0.0129]
  along: [0.481, 0.328, 0.29, 0.354, 0.276, 0.27]
  across: [0.162, 0.283, 0.484, 0.471, 0.313, 0.303]
  acceleration: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
  switch_time: 6.0
  keep_turn: 1.07
  keep_acceleration: 0.712
  lag: 0.32
  weight_cues: {swerving: 0.0577, new: -0.146, standing: -0.0216, turning: 2.14, speeding_up: -0.0655}
  noise_cues: {swerving: 0.397, new: 0.483, standing: -0.0056, turning: 0.132, speeding_up: -0.0359}
- name: turn
  weight: [0.003, 0.0024, 0.0022, 0.0023, 0.0038, 0.0041]
  along: [0.421, 0.412, 0.402, 0.397, 0.367, 0.371]
  across: [0.276, 0.383, 0.42, 0.439, 0.435, 0.43]
  turn: [0.0, 0.174, 0.172, 0.17, 0.201, 0.166]
  acceleration: [0.0, -0.0155, -0.0368, -0.0939, -0.223, -0.227]
  switch_time: 0.568
  keep_turn: 0.638
  keep_acceleration: 0.469
  lag: 0.32
  weight_cues: {swerving: -0.526, new: -0.0345, standing: -0.231, turning: 0.0275, speeding_up: -0.223}
  noise_cues: {swerving: -0.0463, new: 0.0064, standing: -0.02, turning: -0.0121, speeding_up: 0.107}
- name: slow or stop
  weight: [0.0418, 0.0043, 0.0072, 0.0164, 0.006, 0.0062]
  along: [0.969, 0.801, 0.923, 0.987, 0.739, 0.696]
  across: [0.0707, 0.126, 0.11, 0.117, 0.15, 0.185]
  acceleration: [0.0, -0.762, -0.794, -1.05, -1.29, -1.29]
  switch_time: 1.02
  keep_turn: 0.196
  keep_acceleration: 1.1
  lag: 0.32
  weight_cues: {swerving: 0.673, new: 0.932, standing: 0.116, turning: -1.62, speeding_up: -0.688}
  noise_cues: {swerving: -0.0352, new: 0.483, standing: -0.0225, turning: 0.114, speeding_up: 0.0918}
- name: start or swerve
  weight: [0.0014, 0.0013, 0.0014, 0.0015, 0.0013, 0.0015]
  along: [1.97, 1.18, 0.981, 0.902, 0.825, 0.865]
  across: [0.729, 0.883, 1.01, 0.748, 0.731, 0.791]
  acceleration: [0.0, 0.362, 0.365, 0.413, 0.235, 0.164]
  switch_time: 0.594
  keep_turn: 0.621
  keep_acceleration: 0.754
  lag: 0.32
  weight_cues: {swerving: -0.303, new: -0.104, standing: -0.129, turning: 0.557, speeding_up: 0.839}
  noise_cues: {swerving: -0.162, new: 0.0457, standing: -0.0048, turning: 0.0865, speeding_up: -0.0576}
turn_rate: [0.0046, 0.0053, 0.0183, 0.0193, 0.0219, 0.0199]
velocity_std: 0.193
speed_std: 5.18
radius: 2.53
filter_noise: 0.75
smoothing: 0.731
standing_time: 0.5
wheeled: true
