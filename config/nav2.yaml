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
      # Without this, graded cost and covered_policy: escape are read as free space.
      trinary_costmap: false
      # The node follows the published costmap, so publish_frequency must also be above 0.
      always_send_full_costmap: true
      fsr_layer:
        plugin: "nav2_costmap_2d::StaticLayer"
        map_topic: /fsr_obstacles/local_grid
        map_subscribe_transient_local: true

global_costmap:
  global_costmap:
    ros__parameters:
      # A filter, never a StaticLayer: a second one here would resize the costmap and lose the map.
      filters: ["fsr_filter"]
      fsr_filter:
        plugin: "nav2_costmap_2d::KeepoutFilter"
        # Published when keepout.launch.py is given nav2:=true.
        filter_info_topic: /fsr_obstacles/filter_info
        # Lets a planner start from inside a zone.
        override_lethal_cost: true
