# A motion model for fsr_obstacles; docs/models.md explains each key.
format: fsr_obstacles/model
version: 2
name: vehicle
source: Fitted to 14851 reports from 1 recording(s).
speeds: [0.0, 0.6, 2.0, 4.0, 6.4, 9.6]
modes:
- name: carry on or stay
  weight: [1.0, 0.496, 0.441, 0.104, 0.0524, 0.0329]
  along: [0.0165, 0.294, 0.173, 0.248, 0.346, 0.168]
  across: [0.0283, 0.018, 0.0195, 0.024, 0.0296, 0.0465]
  acceleration: [0.0, -0.225, -0.0933, -0.0442, 0.0005, -0.0393]
  switch_time: 0.46
  keep_acceleration: 0.675
  lag: 0.485
  weight_cues: {swerving: -0.256, new: -0.97, standing: 0.397, turning: -0.449, speeding_up: 0.326}
  noise_cues: {swerving: 0.57, new: 0.656, standing: -0.106, turning: -0.125, speeding_up: 0.169}
- name: keep turning
  weight: [0.0787, 0.0116, 0.0078, 0.0078, 0.009, 0.0163]
  along: [0.788, 0.727, 0.556, 0.484, 0.574, 0.345]
  across: [0.0659, 0.164, 0.158, 0.134, 0.107, 0.138]
  acceleration: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
  switch_time: 6.0
  keep_turn: 0.9
  keep_acceleration: 0.886
  weight_cues: {swerving: 0.524, new: -0.26, standing: -0.0874, turning: -1.46, speeding_up: 0.763}
  noise_cues: {swerving: 0.254, new: 0.563, standing: -0.0671, turning: 0.131, speeding_up: 0.133}
- name: turn
  weight: [0.0039, 0.0029, 0.0024, 0.0021, 0.0019, 0.0017]
  along: [0.246, 0.282, 0.279, 0.273, 0.275, 0.274]
  across: [0.24, 0.261, 0.272, 0.296, 0.306, 0.308]
  turn: [0.0, 0.21, 0.202, 0.221, 0.208, 0.203]
  acceleration: [0.0, -0.0499, -0.0452, -0.0358, -0.0653, -0.127]
  switch_time: 0.501
  keep_turn: 0.604
  keep_acceleration: 0.521
  lag: 0.201
  weight_cues: {swerving: -0.602, new: -0.131, standing: -0.206, turning: 0.0046, speeding_up: -0.0042}
  noise_cues: {swerving: 0.0297, new: -0.0025, standing: -0.0206, turning: -0.0029, speeding_up: 0.0753}
- name: slow or stop
  weight: [0.0024, 0.0065, 0.0077, 0.0089, 0.0163, 0.0146]
  along: [0.287, 0.48, 0.564, 0.897, 1.23, 1.11]
  across: [0.182, 0.129, 0.116, 0.109, 0.113, 0.121]
  acceleration: [0.0, -0.736, -0.729, -0.705, -0.717, -0.929]
  switch_time: 0.913
  keep_turn: 0.11
  keep_acceleration: 1.16
  weight_cues: {swerving: -0.414, new: 1.25, standing: -0.112, turning: -1.01, speeding_up: -1.2}
  noise_cues: {swerving: -0.0406, new: 0.598, standing: -0.0119, turning: 0.205, speeding_up: 0.104}
- name: start or swerve
  weight: [0.0002, 0.0003, 0.0005, 0.0015, 0.0028, 0.0025]
  along: [0.461, 0.772, 0.722, 0.501, 0.537, 0.533]
  across: [0.469, 0.451, 0.581, 0.778, 1.08, 0.764]
  acceleration: [0.0, 0.0865, 0.0976, 0.136, 0.118, 0.0]
  switch_time: 1.26
  keep_turn: 1.2
  keep_acceleration: 0.856
  weight_cues: {swerving: 0.748, new: 0.108, standing: 0.009, turning: 2.92, speeding_up: 0.117}
  noise_cues: {swerving: 0.172, new: 0.44, standing: 0.0031, turning: 0.0346, speeding_up: -0.0065}
turn_rate: [0.0025, 0.0075, 0.005, 0.0157, 0.0389, 0.0198]
velocity_std: 0.152
speed_std: 2.6
radius: 2.53
filter_noise: 0.5
smoothing: 0.539
standing_time: 0.5
wheeled: true
