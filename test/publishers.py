"""Messages filled in as real publishers fill them, as plain dicts.

Each function shows one person, who is at (x, 2) at time t and walks along x at 1 m/s, in the frame
`odom`. `bags.message` turns such a dict into a message for a bag, and `as_ros` into one for rclpy.
"""

import math
from importlib import import_module

from bags import TYPES, header, message, turned

PUBLISHERS = {}
UUID = {"uuid": list(range(16))}


def publishes(type_name):
    def register(function):
        PUBLISHERS[function.__name__] = (type_name.replace("/", "/msg/"), function)
        return function

    return register


def as_ros(name, t, x):
    """That publisher's message, as the class of its real package."""
    from rclpy.serialization import deserialize_message

    type_name, fill = PUBLISHERS[name]
    package, _, kind = type_name.split("/")
    data = TYPES.serialize_cdr(message(type_name, **fill(t, x)), type_name)
    return deserialize_message(bytes(data), getattr(import_module(f"{package}.msg"), kind))


def xyz(x=0.0, y=0.0, z=0.0):
    return {"x": float(x), "y": float(y), "z": float(z)}


def pose(x, y, z=0.0, yaw=0.0):
    return {"position": xyz(x, y, z), "orientation": turned(yaw)}


def stamped(t, **fields):
    return {"header": header(t, "odom"), **fields}


def marker(t, type, ns, id=0, **fields):
    return stamped(t, type=type, ns=ns, id=id, color={"a": 0.4}, **fields)


@publishes("nav_msgs/Odometry")
def odometry(t, x):
    """The person faces along y, so the twist is to the right."""
    body = {"pose": pose(x, 2, yaw=math.pi / 2)}
    return stamped(t, child_frame_id="p", pose=body, twist={"twist": {"linear": xyz(0, -1)}})


@publishes("geometry_msgs/PoseArray")
def poses(t, x):
    return stamped(t, poses=[pose(x, 2)])


@publishes("visualization_msgs/Marker")
def leg_detector(t, x):
    return marker(t, 2, "PEOPLE", 4, pose=pose(x, 2), scale=xyz(0.2, 0.2, 0.2))


@publishes("visualization_msgs/MarkerArray")
def yolo_markers(t, x):
    body = {"pose": pose(x, 2), "scale": xyz(0.5, 0.4, 1.7), "text": "person"}
    return {"markers": [marker(t, 1, "yolo_3d", **body)]}


@publishes("visualization_msgs/MarkerArray")
def obstacle_detector_markers(t, x):
    blob = marker(t, 3, "tracked_obstacles_blobs", 3, pose=pose(x, 2), scale=xyz(0.3, 0.3, 0.01))
    label = marker(t, 9, "tracked_obstacles_ids", 3, pose=pose(x, 2), text="3")
    return {"markers": [stamped(t, action=3), blob, label]}


@publishes("obstacle_detector/Obstacles")
def obstacle_detector(t, x):
    circle = {"uid": 3, "center": xyz(x, 2), "velocity": xyz(1), "true_radius": 0.3}
    return stamped(t, circles=[circle | {"semclass": "person"}])


@publishes("people_msgs/People")
def people(t, x):
    return stamped(t, people=[{"name": "p", "position": xyz(x, 2), "velocity": xyz(1)}])


@publishes("nav2_dynamic_msgs/ObstacleArray")
def kf_hungarian(t, x):
    body = {"position": xyz(x, 2), "velocity": xyz(1), "size": xyz(-0.5, 0.4, 1.7)}
    return stamped(t, obstacles=[body | {"uuid": UUID}])


def detection(t, bbox, place=None, kind="person"):
    result = {"hypothesis": {"class_id": kind, "score": 0.8}, "pose": {"pose": place or pose(0, 0)}}
    return stamped(t, detections=[{"bbox": bbox, "results": [result]}])


@publishes("vision_msgs/Detection3DArray")
def detector(t, x):
    return detection(t, {"center": pose(x, 2, 0.85), "size": xyz(0.5, 0.4, 1.7)})


@publishes("vision_msgs/Detection3DArray")
def detector_without_bbox(t, x):
    return detection(t, {}, pose(x, 2, 0.85))


@publishes("vision_msgs/Detection3DArray")
def depthai(t, x):
    return detection(t, {"center": pose(208, 150.5), "size": xyz(60, 181, 0.01)}, pose(x, 2), "15")


def autoware(x, prefix="", **kinematics):
    kinematics |= {
        f"{prefix}pose_with_covariance": {"pose": pose(x, 2, yaw=math.pi / 2)},
        f"{prefix}twist_with_covariance": {"twist": {"linear": xyz(0, -1)}},
    }
    return {
        "existence_probability": 0.8,
        "classification": [{"label": 6, "probability": 0.1}, {"label": 7, "probability": 0.9}],
        "kinematics": kinematics,
        "shape": {"type": 1, "dimensions": xyz(0.6, 0.6, 1.7)},
    }


@publishes("autoware_perception_msgs/TrackedObjects")
def autoware_tracked(t, x):
    return stamped(t, objects=[autoware(x, orientation_availability=2) | {"object_id": UUID}])


@publishes("autoware_perception_msgs/DetectedObjects")
def autoware_detected(t, x):
    return stamped(t, objects=[autoware(x, has_twist=True)])


@publishes("autoware_perception_msgs/PredictedObjects")
def autoware_predicted(t, x):
    return stamped(t, objects=[autoware(x, "initial_") | {"object_id": UUID}])


@publishes("zed_msgs/ObjectsStamped")
def zed(t, x):
    motion = {"position": [x, 2.0, 0.8], "velocity": [1.0, 0.0, 0.0]}
    body = {"label": "Person", "label_id": 5, "confidence": 80.0, "dimensions_3d": [0.4, 1.7, 0.5]}
    return stamped(t, objects=[motion | body])


@publishes("yolo_msgs/DetectionArray")
def yolo(t, x):
    box = {"center": pose(x, 2, 0.85), "size": xyz(0.5, 0.4, 1.7), "frame_id": "odom"}
    found = {"class_name": "person", "score": 0.8, "id": "5", "bbox3d": box}
    return {"header": header(t, "camera_optical"), "detections": [found]}


@publishes("derived_object_msgs/ObjectArray")
def carla(t, x):
    motion = {"pose": pose(x, 2, 0.9, math.pi / 2), "twist": {"linear": xyz(1)}}
    shape = {"type": 1, "dimensions": [0.5, 0.4, 1.8]}
    return stamped(t, objects=[motion | {"id": 5, "shape": shape, "classification": 4}])


@publishes("radar_msgs/RadarTracks")
def radar(t, x):
    body = {"position": xyz(x, 2), "velocity": xyz(1), "size": xyz(0.5, 0.4, 1.7)}
    return stamped(t, tracks=[body | {"uuid": UUID, "classification": 2}])


@publishes("hunav_msgs/Agents")
def hunav(t, x):
    motion = {"position": pose(x, 2, yaw=1.0), "velocity": {"linear": xyz(1)}}
    return stamped(t, agents=[motion | {"id": 5, "type": 1, "radius": 0.3}])
