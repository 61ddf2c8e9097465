# A motion model for fsr_obstacles; docs/models.md explains each key.
format: fsr_obstacles/model
version: 2
name: vehicle
source: Fitted to 14851 reports from 1 recording(s).
speeds: [0.0, 1.35, 4.5, 9.0, 14.4, 21.6]
modes:
- name: carry on or stay
  weight: [1.0, 0.528, 0.0577, 0.0441, 0.0471, 0.0583]
  along: [0.0258, 0.217, 0.198, 0.214, 0.117, 0.119]
  across: [0.0246, 0.0213, 0.03, 0.0425, 0.0654, 0.0899]
  acceleration: [0.0, -0.22, 0.135, 0.45, -0.0019, -0.0812]
  switch_time: 0.483
  keep_turn: 0.0452
  keep_acceleration: 0.81
  lag: 0.546
  weight_cues: {swerving: 0.168, new: -0.625, standing: 0.8, turning: -1.06, speeding_up: 0.111}
  noise_cues: {swerving: 0.633, new: 0.549, standing: -0.188, turning: 0.0979, speeding_up: 0.158}
- name: keep turning
  weight: [0.0006, 0.0018, 0.0057, 0.0071, 0.0167, 0.0128]
  along: [0.383, 0.337, 0.291, 0.366, 0.273, 0.266]
  across: [0.156, 0.278, 0.491, 0.485, 0.313, 0.302]
  acceleration: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
  switch_time: 6.0
  keep_turn: 1.06
  keep_acceleration: 0.712
  lag: 0.32
  weight_cues: {swerving: 0.0395, new: -0.104, standing: -0.0151, turning: 2.27, speeding_up: -0.0808}
  noise_cues: {swerving: 0.404, new: 0.485, standing: -0.0063, turning: 0.121, speeding_up: -0.0292}
- name: turn
  weight: [0.0036, 0.0024, 0.0022, 0.0024, 0.0037, 0.0041]
  along: [0.432, 0.413, 0.403, 0.395, 0.364, 0.369]
  across: [0.27, 0.377, 0.415, 0.435, 0.439, 0.433]
  turn: [0.0, 0.169, 0.168, 0.172, 0.214, 0.175]
  acceleration: [0.0, -0.0111, -0.0362, -0.0897, -0.213, -0.222]
  switch_time: 0.595
  keep_turn: 0.644
  keep_acceleration: 0.48
  lag: 0.32
  weight_cues: {swerving: -0.544, new: -0.0573, standing: -0.126, turning: 0.0164, speeding_up: -0.219}
  noise_cues: {swerving: -0.0534, new: 0.0066, standing: -0.0147, turning: -0.015, speeding_up: 0.0917}
- name: slow or stop
  weight: [0.0479, 0.0054, 0.0092, 0.0223, 0.007, 0.0069]
  along: [1.01, 0.668, 0.843, 0.9, 0.665, 0.665]
  across: [0.0725, 0.113, 0.0945, 0.102, 0.135, 0.171]
  acceleration: [0.0, -0.612, -0.628, -0.882, -1.2, -1.23]
  switch_time: 1.13
  keep_turn: 0.187
  keep_acceleration: 1.12
  lag: 0.32
  weight_cues: {swerving: 0.749, new: 0.907, standing: 0.424, turning: -1.74, speeding_up: -0.555}
  noise_cues: {swerving: -0.0082, new: 0.548, standing: -0.0471, turning: 0.143, speeding_up: 0.0621}
- name: start or swerve
  weight: [0.0014, 0.0013, 0.0013, 0.0014, 0.0013, 0.0014]
  along: [1.62, 1.13, 0.964, 0.911, 0.845, 0.883]
  across: [0.8, 0.894, 0.991, 0.769, 0.769, 0.822]
  acceleration: [0.0, 0.313, 0.318, 0.361, 0.213, 0.15]
  switch_time: 0.584
  keep_turn: 0.586
  keep_acceleration: 0.71
  lag: 0.32
  weight_cues: {swerving: -0.413, new: -0.12, standing: -0.0651, turning: 0.518, speeding_up: 0.743}
  noise_cues: {swerving: -0.162, new: 0.0347, standing: -0.0035, turning: 0.0607, speeding_up: -0.0581}
turn_rate: [0.0043, 0.0051, 0.0182, 0.0194, 0.0221, 0.0199]
velocity_std: 0.193
speed_std: 5.18
radius: 2.53
filter_noise: 0.75
smoothing: 0.741
standing_time: 0.5
wheeled: true
