# Merge this into your Nav2 parameters; it is not a whole parameter file. See docs/nav2.md.
# The lists below are stock Nav2's with one entry added: keep your own entries.
# With a namespace, put it in front of each /fsr_obstacles/... topic.

local_costmap:
  local_costmap:
    ros__parameters:
      # After the inflation layer, because the zones already include the robot.
      plugins: ["voxel_layer", "inflation_layer", "fsr_layer"]
      # Without this, the grid's free cells erase the walls. It is ignored on the layer itself.
      use_maximum: true
      # Unknown counts as the maximum, so it would hide the zones.
      track_unknown_space: false
      # Without this, the grid resizes the costmap.
      rolling_window: true
      # Without this, every cost short of lethal is read as free space.
      trinary_costmap: false
      # The node follows the published costmap, so publish_frequency must also be above 0.
      always_send_full_costmap: true
      # People move 0.25 m between stock Nav2's updates.
      update_frequency: 10.0
      fsr_layer:
        plugin: "nav2_costmap_2d::StaticLayer"
        map_topic: /fsr_obstacles/local_grid
        map_subscribe_transient_local: true

global_costmap:
  global_costmap:
    ros__parameters:
      # So that each plan is made on the newest mask. Stock Nav2's can be a second old.
      update_frequency: 5.0
      # The filter is listed here and not under `filters`, so that your own filters stay.
      # Never use a StaticLayer for it: that would resize the costmap and lose the map.
      plugins: ["static_layer", "obstacle_layer", "inflation_layer", "fsr_filter"]
      fsr_filter:
        plugin: "nav2_costmap_2d::KeepoutFilter"
        # Published when keepout.launch.py is given nav2:=true.
        filter_info_topic: /fsr_obstacles/filter_info
        # Lets a planner start from inside a zone.
        override_lethal_cost: true

controller_server:
  ros__parameters:
    # Long enough for someone to brush past. If the controller gives up while they also block the
    # planner, stock Nav2 aborts the goal.
    failure_tolerance: 3.0
    # Only MPPI reads these.
    FollowPath:
      # Stock Nav2 samples turns too gentle to leave a walker's lane. Keep your own values if larger.
      vx_std: 0.4
      wz_std: 1.4
      # Stock Nav2's 14 holds the robot on a plan that can be two seconds behind the people.
      # Keep your own value if smaller.
      PathAlignCritic:
        cost_weight: 2.0
      # These make the grid's highest cost a near collision, which MPPI avoids if it can, and which
      # unlike a lethal cell never leaves it without a valid trajectory.
      CostCritic:
        near_collision_cost: 250
        critical_cost: 6000.0
