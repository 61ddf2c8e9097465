# The public names of release 0.1.0. In a call, `=0` marks an argument that has a default.
fsr_obstacles:
- Ball(radius)
- Body
- Box(width, height=0, depth=0)
- CustomNoise(cf, *, mean, variance, support=0, log_concave=0, sample=0)
- Disc(radius)
- Ellipse(a, b, c=0)
- Exponential(scale, loc=0)
- Forecast
- FsrError
- FsrWarning
- Gaussian(mean, std)
- Laplace(scale, loc=0)
- Mixture
- Obstacle(id, body, system, state, covariance=0)
- Polygon(vertices)
- Polytope(vertices)
- Predictor(settings=0)
- Settings(*, alpha=0, risk_budget=0, dt=0, steps=0, method=0, max_pieces=0, model=0, cyclist_model=0,
  vehicle_model=0, obstacle_radius=0, robot_radius=0, track_timeout=0, max_tracks=0, calibrate=0)
- Status
- System(*, A, F, noise, B=0, inputs=0, parameter=0, update=0, transition=0, switch_every=0, initial_mode=0)
- Track(id, stamp, position, velocity=0, *, position_covariance=0, velocity_covariance=0, radius=0,
  size=0, yaw=0, kind=0)
- Uniform(low, high)
- combined(obstacle, robot)
- confidence_region(mixture, confidence)
- contains(pieces, points)
- density(mixture, points)
- distribution(obstacle, step, *, sequence=0, coordinates=0)
- distribution_by_mode(obstacle, step, *, coordinates=0)
- evaluate(tracks, settings=0, *, progress=0)
- fit(recordings, *, name=0, progress=0)
- level_set(mixture, level)
- load_model(name_or_path)
- load_scenario(path)
- minkowski(mixture, body, alpha, *, sides=0, half_planes=0)
- occupancy(mixture, body, points)
- occupancy_bound(mixture, body, points)
- occupancy_grid(mixture, body, *axes)
- occupancy_peak(mixture, body)
- positions(obstacle, steps, *, sequence=0)
- probability(mixture, region, at=0)
- projection(mixture, body, alpha, *, tolerance=0)
- projection_bracket(mixture, body, alpha, *, tolerance=0)
- reach_set(mixture)
- read_tracks(path, *, frame_rate=0, encoding=0, topic=0, frame_id=0)
- replay(tracks, predictor=0)
- save_model(model, path)
- simulate(obstacle, steps, samples, *, seed=0, sequence=0)
- switched_linear(*, modes, noise, transition=0, switch_every=0, initial_mode=0)
- tight(mixture, body, alpha, max_pieces=0)
- time_varying(*, A, F, noise, B=0, inputs=0)
- unicycle(*, dt, heading, speed, turn_rates=0, transition=0, switch_every=0, initial_mode=0)
errors:
  FsrError: [Exception]
  InvalidValueError: [FsrError, ValueError]
  FileError: [FsrError]
  TooLargeError: [FsrError]
  UnsupportedError: [FsrError]
  FsrWarning: [UserWarning]
modules:
- errors.InvalidValueError(field, reason)
- errors.warn(message)
- errors.suggestion(word, choices)
- planner.KeepoutSets
- planner.read_polygons(message)
members:
  Ball: [dimension, inner(sides=0), outer(sides=0), radius, reflected(), sandwich(sides), semi_axes,
    support(directions), volume]
  Box: [dimension, inner(sides=0), outer(sides=0), reflected(), sandwich(sides), sides, support(directions),
    vertices, volume]
  Disc: [dimension, inner(sides=0), outer(sides=0), radius, reflected(), sandwich(sides), semi_axes,
    support(directions), volume]
  Ellipse: [dimension, inner(sides=0), outer(sides=0), reflected(), sandwich(sides), semi_axes,
    support(directions), volume]
  Polygon: [dimension, inner(sides=0), outer(sides=0), reflected(), sandwich(sides), support(directions),
    vertices, volume]
  Polytope: [dimension, inner(sides=0), outer(sides=0), reflected(), sandwich(sides), support(directions),
    vertices, volume]
  CustomNoise: [centred_cf(omega), cf(omega), cf_bound(t), cumulant(t), log_concave, mean, 'sample(rng,
      n)', support, variance]
  Exponential: [centred_cf(omega), cf(omega), cf_bound(t), cumulant(t), loc, log_concave, mean,
    'sample(rng, n)', scale, support, variance]
  Gaussian: [centred_cf(omega), cf(omega), cf_bound(t), cumulant(t), log_concave, mean, 'sample(rng,
      n)', std, support, variance]
  Laplace: [centred_cf(omega), cf(omega), cf_bound(t), cumulant(t), loc, log_concave, mean, 'sample(rng,
      n)', scale, support, variance]
  Uniform: [centred_cf(omega), cf(omega), cf_bound(t), cumulant(t), high, log_concave, low, mean,
    'sample(rng, n)', support, variance]
  System: [dimension, initial_mode, initial_parameter, modes, 'next_labels(t, labels, label, modes)',
    noise, 'subsystems(t, labels, label)', 'switching(steps, sequence)', transition(t)]
  Obstacle: [body, covariance, id, state, system]
  Mixture: ['centred_cf(k, omega)', cf(omega), component(k), covariances, dimension, extent(directions),
    gains, 'gaussian(weights, means, covariances)', laws, log_concave, means, offsets, spreads,
    'tail_bound(directions, tail)', weights]
  Track: [id, kind, position, position_covariance, radius, size, stamp, velocity, velocity_covariance,
    yaw]
  Settings: [alpha, alpha_for(obstacles), calibrate, cyclist_model, dt, max_pieces, max_tracks,
    method, model, obstacle_radius, risk_budget, robot_radius, steps, track_timeout, vehicle_model]
  Predictor: [configure(settings), 'predict(now, *, ids=0, robot=0, time_limit=0)', 'predict_obstacles(obstacles,
      robot=0)', remove(ids), reset(), settings, status, update(tracks)]
  Status: [calibration_saturated, error_scale, hit_rate, jumps, last_problem, left_out, out_of_order,
    repaired, scored, set_aside, tracks]
  Forecast: [alpha, bodies, diffuse, dt, ids, path_risk(paths), paths, piece_obstacle, piece_step,
    'polygons(id, step)', starts, steps, time, vertices]
  InvalidValueError: [field, reason]
  from load_scenario: [obstacles, robot, settings]
  from load_model: [modes, name, position_std, radius, source, speed_std, speeds, to_dict(), turn_rate,
    velocity_std]
  from reach_set: [bounded, contains(points), dimension, pieces, rank, support(directions), vertices()]
  from evaluate: [alpha, rows, summary, verdict]
  from evaluate, a row: [area, high, hit_rate, look_ahead, low, moving_rate, predictions, tracks,
    verdict, worst_side]
  from read_polygons: ['contains(points, step)', frame_id, half_planes(), ids, piece_look_ahead,
    piece_obstacle, piece_step, 'polygons(id, step)', starts, steps, time, vertices]
console scripts: [fsr-obstacles, keepout_node, play_tracks]
flags:
  fsr-obstacles: [--version]
  fsr-obstacles predict: [--alpha, --json, --max-pieces, --method, --plot, --risk-budget, --steps]
  fsr-obstacles replay: [--alpha, --at, --calibrate, --cyclist-model, --dt, --encoding, --frame-id,
    --frame-rate, --json, --max-pieces, --max-tracks, --method, --model, --no-calibrate, --obstacle-radius,
    --plot, --risk-budget, --robot-radius, --steps, --topic, --track-timeout, --vehicle-model]
  fsr-obstacles evaluate: [--alpha, --calibrate, --cyclist-model, --dt, --encoding, --frame-id,
    --frame-rate, --json, --max-pieces, --max-tracks, --method, --model, --no-calibrate, --obstacle-radius,
    --plot, --risk-budget, --robot-radius, --steps, --topic, --track-timeout, --vehicle-model]
  fsr-obstacles fit: [--encoding, --frame-id, --frame-rate, --name, --output, --topic, -o]
node parameters:
  float: [alpha, risk_budget, dt, obstacle_radius, robot_radius, track_timeout, rate, input_timeout,
    transform_timeout, export_lookahead, grid_lookahead, graded_lookahead, mask_period]
  int: [steps, max_pieces, max_tracks]
  str: [method, model, cyclist_model, vehicle_model, frame_id, footprint, input_type, covered_policy,
    robot_frame]
  bool: [calibrate, publish_polygon_msgs, publish_costmap_converter, autostart]
launch arguments:
  demo.launch.py: [track_file, rviz]
  keepout.launch.py: [namespace, params_file, tracks, use_sim_time, respawn, rviz, nav2, map,
    local_costmap, tf]
