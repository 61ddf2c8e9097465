# What the two nodes are told about the demo's robot and its hall.
/**:
  ros__parameters:
    use_sim_time: true
    robot_radius: 0.25
    max_speed: 0.8
    # Tracks of the class forklift take the preset of that name, whose sets fork.
    class_models: forklift=forklift
