# Where each tracker's message keeps its obstacles. docs/trackers.md explains the keys.

nav_msgs/Odometry:
  id: child_frame_id
  position: pose.pose.position
  orientation: pose.pose.orientation
  velocity: twist.twist.linear
  velocity_frame: body
  position_covariance: pose.covariance
  velocity_covariance: twist.covariance

geometry_msgs/PoseArray:
  list: poses
  position: position

people_msgs/People:
  list: people
  id: name
  position: position
  velocity: velocity
  default_class: person

# Its tracker rotates the size as if it were a vector, so the box is left free to point anywhere.
nav2_dynamic_msgs/ObstacleArray:
  list: obstacles
  id: uuid
  position: position
  velocity: velocity
  size: size
  confidence: score?
  position_covariance: position_covariance?
  velocity_covariance: velocity_covariance?
  advice: >-
    Nav2's kf_hungarian tracker reports only what moves at 0.1 to 2 m/s, so it hides people who
    stand or run: widen its parameter vel_filter

vision_msgs/Detection3DArray:
  list: detections
  id: id
  position: bbox.center.position
  orientation: bbox.center.orientation
  size: bbox.size
  class: results[max hypothesis.score].hypothesis.class_id
  confidence: results[max hypothesis.score].hypothesis.score
  position_covariance: results[max hypothesis.score].pose.covariance
  habits: vision

autoware_perception_msgs/DetectedObjects: &autoware
  list: objects
  position: kinematics.pose_with_covariance.pose.position
  orientation: kinematics.pose_with_covariance.pose.orientation
  velocity: kinematics.twist_with_covariance.twist.linear
  velocity_frame: body
  position_covariance: kinematics.pose_with_covariance.covariance
  velocity_covariance: kinematics.twist_with_covariance.covariance
  size: shape.dimensions
  class: classification[max probability].label
  class_names:
    {0: "", 1: car, 2: truck, 3: bus, 4: trailer, 5: motorcycle, 6: bicycle, 7: person,
     8: animal, 9: hazard, 10: over_drivable, 11: under_drivable}
  confidence: existence_probability?
  habits: autoware

autoware_perception_msgs/TrackedObjects:
  <<: *autoware
  id: object_id

autoware_perception_msgs/PredictedObjects:
  <<: *autoware
  id: object_id
  position: kinematics.initial_pose_with_covariance.pose.position
  orientation: kinematics.initial_pose_with_covariance.pose.orientation
  velocity: kinematics.initial_twist_with_covariance.twist.linear
  position_covariance: kinematics.initial_pose_with_covariance.covariance
  velocity_covariance: kinematics.initial_twist_with_covariance.covariance

zed_msgs/ObjectsStamped:
  list: objects
  id: label_id
  position: position
  velocity: velocity
  size: ["dimensions_3d[2]", "dimensions_3d[0]", "dimensions_3d[1]"]
  class: label
  confidence: confidence
  full_confidence: 100
  position_covariance: position_covariance?
  habits: zed

yolo_msgs/DetectionArray:
  list: detections
  frame: bbox3d.frame_id
  id: id
  position: bbox3d.center.position
  orientation: bbox3d.center.orientation
  size: bbox3d.size
  class: class_name
  confidence: score
  habits: yolo

derived_object_msgs/ObjectArray:
  list: objects
  id: id
  position: pose.position
  orientation: pose.orientation
  velocity: twist.linear
  class: classification
  class_names:
    {0: "", 1: "", 2: "", 3: "", 4: person, 5: bicycle, 6: car, 7: truck, 8: motorcycle,
     9: vehicle, 10: barrier, 11: sign}
  habits: solid_primitive
  advice: CARLA lists the ego vehicle among the objects; put its id in ignore_ids

radar_msgs/RadarTracks:
  list: tracks
  id: uuid
  position: position
  velocity: velocity
  velocity_frame: relative
  size: size
  class: classification
  class_names: {0: "", 1: static, 2: dynamic}
  position_covariance: position_covariance
  velocity_covariance: velocity_covariance

hunav_msgs/Agents:
  list: agents
  id: id
  position: position.position
  velocity: velocity.linear
  radius: radius
  class: type
  class_names: {0: "", 1: person, 2: robot, 3: ""}

obstacle_detector/Obstacles:
  - list: circles
    id: uid
    position: center
    velocity: velocity
    radius: true_radius
    class: semclass?
  - list: segments
    id: uid
    position: first_point
    class: semclass?
    habits: segment
