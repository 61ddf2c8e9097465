# Merge this over nav2.yaml, and give keepout.launch.py guard:=true. See docs/nav2.md.

collision_monitor:
  ros__parameters:
    # Commands now go from the smoother through the guard to the monitor, which has the last word.
    cmd_vel_in_topic: cmd_vel_guarded

local_costmap:
  local_costmap:
    ros__parameters:
      # The guard steps aside only into what this costmap shows as free.
      publish_frequency: 10.0
      # The guard does the yielding. With our grids as well, the robot would hesitate twice.
      # So this list and the next are stock Nav2's again: keep your own entries.
      plugins: ["voxel_layer", "inflation_layer"]

global_costmap:
  global_costmap:
    ros__parameters:
      plugins: ["static_layer", "obstacle_layer", "inflation_layer"]
      update_frequency: 1.0
