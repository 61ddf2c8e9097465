# Every parameter of keepout_node and guard_node, at its default. Units are metres and seconds.
# All but autostart can change while the node runs. See docs/node.md and docs/nav2.md.
/**:
  ros__parameters:
    # The promise: outside a track's set for a step, the chance of touching it then is below alpha.
    alpha: 0.01
    # If above 0, replaces alpha: the chance of any touch, shared among all tracks and steps.
    risk_budget: 0.0
    # Sets are made for dt, 2 dt, ... steps * dt ahead.
    dt: 0.1
    steps: 30
    # Cycles per second.
    rate: 10.0
    # World-fixed frame of all output. Tracks in another frame need tf2_ros.
    frame_id: odom

    # The robot is a disc. A footprint in Nav2's notation, in quotes, replaces robot_radius by the
    # circle that it sweeps when turning: "[[0.3, 0.2], [0.3, -0.2], [-0.3, -0.2], [-0.3, 0.2]]".
    robot_radius: 0.25
    footprint: "[]"
    # For tracks that come without a size.
    obstacle_radius: 0.25
    # The robot's top speed, for the grids and the guard.
    max_speed: 0.5
    # Nobody can reach the robot through the map's occupied cells. Set false if people pass
    # through what the map shows as a wall, such as a door that was shut or a strip curtain.
    stop_at_walls: true

    # Type of the topic `tracks`, such as nav_msgs/msg/Odometry; auto takes it from the graph.
    input_type: auto
    # Topics of further trackers, of any type: "/rear/people, /radar/tracks".
    extra_topics: ""
    # A YAML file that describes message types of your own.
    descriptions: ""
    # The axes of the tracker's velocities: header, body, world, relative (to the moving sensor) or
    # ignore. auto takes them from the message's description.
    velocity_frame: auto
    # How much older a report is than its stamp says.
    latency: 0.0
    # Left out: bodies wholly below or above these heights over robot_frame, reports that state a
    # lower confidence (0 to 1), and these classes and ids.
    min_height: -.inf
    max_height: .inf
    min_confidence: 0.0
    ignore_classes: over_drivable, under_drivable
    ignore_ids: ""
    # How long an unheard track is still predicted.
    track_timeout: 1.0
    # Silence for this long, or for track_timeout if less, is an error in diagnostics.
    # Set 0 for a tracker that says nothing in an empty room.
    input_timeout: 2.0
    # How long a track waits for its transform before it is set aside.
    transform_timeout: 0.5
    # Past this many tracks, those that will pass nearest to the robot are kept.
    max_tracks: 300

    # Motion models by class: a preset, or a file from `fsr-obstacles fit`.
    # `model` serves people and tracks of unknown class.
    model: pedestrian
    cyclist_model: cyclist
    vehicle_model: vehicle
    # Classes with a model of their own, by the tracker's word or number. Each gets a preset, a
    # file, or a known class to be treated as: "forklift=forklift, cart=/etc/cart.yaml, 3=bus".
    class_models: ""
    # Widen or narrow the models' errors according to how past predictions fared.
    calibrate: true
    # tight, minkowski or projection.
    method: tight
    # Most convex pieces per track and step, for method tight.
    max_pieces: 8

    # Nav2's grids. arrival costs each cell by the sets that hold when the robot could be there.
    # swept makes lethal all that they sweep. auto is arrival, unless one of the next three
    # parameters has been changed.
    grid_mode: auto
    # For swept and the Collision Monitor: what the sets sweep within grid_lookahead is lethal.
    # From there up to graded_lookahead, cost falls with time.
    grid_lookahead: 1.0
    graded_lookahead: 0.0
    # When a zone covers the robot: stop keeps it lethal, escape makes it merely costly.
    covered_policy: stop
    # Least time between two global masks.
    mask_period: 1.0
    # Frame of the robot's origin. Without it, the local costmap's centre is used.
    robot_frame: base_link
    # Tell Nav2's filter where the mask is, and report a grid that Nav2 is not taking.
    # The launch argument nav2:=true sets it.
    nav2: false

    # The guard. Its limits are stock Nav2's: set your robot's.
    max_turn_rate: 1.9
    max_acceleration: 2.5
    max_turn_acceleration: 3.2
    holonomic: false
    # false leaves it only to slow, wait and back straight away.
    step_aside: true
    # 0 keeps it from reversing.
    max_reverse_speed: 0.35
    # When obstacles are unknown, or the sets or the pose are older than sets_timeout, the robot is
    # held to blind_speed.
    sets_timeout: 1.0
    blind_speed: 0.0

    # One polygon per track around its sets within export_lookahead, for other planners:
    # ~/polygon_collection (needs polygon_msgs) and ~/obstacles (needs costmap_converter_msgs).
    publish_polygon_msgs: false
    publish_costmap_converter: false
    export_lookahead: 1.0

    # false leaves configuring and activating to a lifecycle manager.
    autostart: true
