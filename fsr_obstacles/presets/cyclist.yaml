# A motion model for fsr_obstacles; docs/models.md explains each key.
format: fsr_obstacles/model
version: 2
name: cyclist
source: Fitted to 32504 reports from 1 recording(s).
speeds: [0.0, 0.3, 1.0, 2.0, 3.2, 4.8]
modes:
- name: carry on or stay
  weight: [0.272, 0.935, 0.222, 0.322, 0.998, 1.0]
  along: [0.0058, 0.0547, 0.143, 0.0882, 0.0956, 0.0995]
  across: [0.0704, 0.0094, 0.0248, 0.0674, 0.0836, 0.0716]
  acceleration: [0.0, -0.707, -0.402, 0.0348, -0.149, -0.0467]
  switch_time: 0.2
  lag: 1.06
  weight_cues: {swerving: -0.826, new: -0.0989, standing: 0.113, turning: -0.0263, speeding_up: 0.0149}
  noise_cues: {swerving: 0.744, new: 0.0671, standing: 0.129, turning: 0.223, speeding_up: -0.0283}
- name: keep turning
  weight: [0.0155, 0.0047, 0.0067, 0.0112, 0.0137, 0.013]
  along: [0.0267, 0.969, 0.387, 0.221, 0.201, 0.25]
  across: [0.191, 0.117, 0.198, 0.332, 0.426, 0.491]
  acceleration: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
  switch_time: 6.0
  keep_turn: 1.2
  keep_acceleration: 0.405
  lag: 0.815
  weight_cues: {swerving: 0.517, new: -0.356, standing: 0.381, turning: 1.03, speeding_up: -0.349}
  noise_cues: {swerving: 0.0761, new: 0.0475, standing: 0.193, turning: 0.0953, speeding_up: -0.0483}
- name: turn
  weight: [0.0278, 0.0205, 0.0183, 0.0169, 0.0183, 0.0167]
  along: [0.126, 0.822, 0.431, 0.247, 0.196, 0.2]
  across: [0.191, 0.123, 0.146, 0.165, 0.166, 0.169]
  turn: [0.0, 0.171, 0.132, 0.0633, 0.02, 0.0241]
  acceleration: [0.0, -0.0093, -0.0065, -0.0294, -0.0608, -0.0588]
  switch_time: 0.782
  keep_acceleration: 0.762
  lag: 0.628
  weight_cues: {swerving: 0.0818, new: -0.334, standing: -0.25, turning: -0.661, speeding_up: 0.338}
  noise_cues: {swerving: -0.207, new: 0.0226, standing: 0.105, turning: 0.0951, speeding_up: 0.069}
- name: slow or stop
  weight: [0.0076, 0.0274, 0.0287, 0.0161, 0.0241, 0.0233]
  along: [0.0707, 0.132, 0.246, 0.433, 0.458, 0.413]
  across: [0.191, 0.0609, 0.0679, 0.0793, 0.101, 0.114]
  acceleration: [0.0, -0.685, -0.699, -0.684, -0.764, -0.733]
  switch_time: 0.657
  keep_acceleration: 1.5
  lag: 0.428
  weight_cues: {swerving: -0.0304, new: -0.473, standing: -0.396, turning: -0.611, speeding_up: -2.4}
  noise_cues: {swerving: -0.0244, new: 0.024, standing: 0.0187, turning: -0.127, speeding_up: -0.117}
- name: start or swerve
  weight: [0.007, 0.0216, 0.0466, 0.0165, 0.0074, 0.0068]
  along: [0.555, 0.794, 0.425, 0.304, 0.314, 0.476]
  across: [0.52, 0.44, 0.358, 0.34, 0.281, 0.455]
  acceleration: [0.0, 0.741, 0.782, 0.475, 0.18, 0.0814]
  switch_time: 0.124
  keep_turn: 0.278
  keep_acceleration: 1.3
  lag: 0.75
  weight_cues: {swerving: 0.258, new: 1.26, standing: 0.153, turning: 0.269, speeding_up: 2.4}
  noise_cues: {swerving: -0.141, new: 0.196, standing: -0.115, turning: 0.191, speeding_up: -0.0672}
turn_rate: [0.05, 0.3, 0.3, 0.2, 0.2, 0.2]
velocity_std: 0.123
speed_std: 1.44
radius: 0.9
filter_noise: 0.354
smoothing: 0.685
standing_time: 0.5
wheeled: true
