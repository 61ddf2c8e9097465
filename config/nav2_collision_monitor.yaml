# Optional. Merge this into your Nav2 parameters so that the Collision Monitor brakes for the zones,
# and stops the robot when the keep-out node is not running. See docs/nav2.md.
# The lists below are stock Nav2's with one entry added: keep your own entries.

collision_monitor:
  ros__parameters:
    polygons: ["FootprintApproach", "FsrApproach"]
    observation_sources: ["scan", "fsr_zones"]
    # The zones already include the robot, so keep them from the polygons that have its outline...
    FootprintApproach:
      sources_names: ["scan"]
    # ...and check them against a dot at its origin.
    FsrApproach:
      type: "circle"
      radius: 0.05
      action_type: "approach"
      time_before_collision: 1.0
      # The dot must not jump an edge: keep this times the top speed below the radius.
      simulation_time_step: 0.02
      min_points: 1
      sources_names: ["fsr_zones"]
    fsr_zones:
      type: "polygon"
      topic: /fsr_obstacles/collision_polygons
      sampling_distance: 0.04
      # Several of the node's cycles. Never 0, which would drop every polygon at once.
      source_timeout: 0.5
