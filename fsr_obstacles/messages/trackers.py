"""The messages that are made for tracks: one function each, from a message to its reports."""

import math
import uuid
from collections.abc import Iterator
from typing import Any

from fsr_obstacles.messages.report import Report, origin
from fsr_obstacles.messages.transform import Vector, rotation, vector

BAD_QUATERNION = "quaternion is zero or not finite"

_AUTOWARE_KINDS = dict(
    enumerate(("car", "truck", "bus", "trailer", "motorcycle", "bicycle", "person"), start=1)
)
_AUTOWARE_CYLINDER, _AUTOWARE_POLYGON = 1, 2
_AUTOWARE_NO_ORIENTATION = 0
# Metres allowed around a footprint of one or two points, which has no width of its own.
_POINT_MARGIN = 0.25


def odometry(message: Any) -> Iterator[Report]:
    """`nav_msgs/Odometry`. The twist is along the body's axes."""
    report = Report(
        id=message.child_frame_id, **origin(message.header), **_motion(message.pose, message.twist)
    )
    if not report.id:
        report.flaw = "empty child_frame_id"
    yield report


def nav2_obstacles(message: Any) -> Iterator[Report]:
    """`nav2_dynamic_msgs/ObstacleArray`.

    Its tracker rotates the size as if it were a vector, so only the diagonal can be trusted and
    the box is left free to point anywhere.
    """
    header = origin(message.header)
    for obstacle in message.obstacles:
        yield Report(
            id=_uuid(obstacle.uuid),
            **header,
            position=vector(obstacle.position),
            velocity=vector(obstacle.velocity),
            position_covariance=obstacle.position_covariance.tolist(),
            velocity_covariance=obstacle.velocity_covariance.tolist(),
            extent=vector(obstacle.size),
        )


def autoware_objects(message: Any) -> Iterator[Report]:
    """`autoware_perception_msgs/TrackedObjects`. The twist is along the body's axes."""
    header = origin(message.header)
    for item in message.objects:
        kinematics = item.kinematics
        motion = _motion(kinematics.pose_with_covariance, kinematics.twist_with_covariance)
        if kinematics.orientation_availability == _AUTOWARE_NO_ORIENTATION:
            motion["orientation"] = None
        likeliest = max(item.classification, key=lambda entry: entry.probability, default=None)
        yield Report(
            id=_uuid(item.object_id),
            **header,
            **motion,
            extent=_autoware_extent(item.shape),
            round=item.shape.type == _AUTOWARE_CYLINDER,
            kind=None if likeliest is None else _AUTOWARE_KINDS.get(likeliest.label),
        )


def detections(message: Any) -> Iterator[Report]:
    """`vision_msgs/Detection3DArray`. Class and covariance come from the best-scored result."""
    for detection in message.detections:
        best = max(detection.results, key=lambda result: result.hypothesis.score, default=None)
        orientation = rotation(detection.bbox.center.orientation)
        yield Report(
            id=detection.id,
            **origin(message.header if message.header.frame_id else detection.header),
            position=vector(detection.bbox.center.position),
            orientation=orientation,
            position_covariance=None if best is None else _linear_block(best.pose.covariance),
            extent=vector(detection.bbox.size),
            kind=None if best is None else best.hypothesis.class_id.strip().lower() or None,
            flaw="" if orientation else BAD_QUATERNION,
        )


def people(message: Any) -> Iterator[Report]:
    """`people_msgs/People`. A person has no orientation, so velocity is in the header's frame."""
    header = origin(message.header)
    for person in message.people:
        yield Report(
            id=person.name,
            **header,
            position=vector(person.position),
            velocity=vector(person.velocity),
            kind="person",
        )


def _motion(pose: Any, twist: Any) -> dict[str, Any]:
    """Without an orientation the twist has no direction, and velocity is left to be estimated."""
    orientation = rotation(pose.pose.orientation)
    return {
        "position": vector(pose.pose.position),
        "orientation": orientation,
        "velocity": vector(twist.twist.linear),
        "velocity_axes": orientation,
        "position_covariance": _linear_block(pose.covariance),
        "velocity_covariance": _linear_block(twist.covariance),
        "flaw": "" if orientation else BAD_QUATERNION,
    }


def _linear_block(covariance: Any) -> list[float]:
    """The x, y, z corner of a flat 6 x 6 matrix."""
    entries: list[float] = covariance[:15].tolist()
    return entries[0:3] + entries[6:9] + entries[12:15]


def _uuid(message: Any) -> str:
    octets = bytes(message.uuid)
    return str(uuid.UUID(bytes=octets)) if any(octets) else ""


def _autoware_extent(shape: Any) -> Vector:
    length, width, height = vector(shape.dimensions)
    if shape.type != _AUTOWARE_POLYGON:
        return (length, width, height)
    corners = [(p.x, p.y) for p in shape.footprint.points if math.isfinite(p.x + p.y)]
    if not any(x or y for x, y in corners):
        return (length, width, height)
    margin = _POINT_MARGIN if len(corners) < 3 else 0.0
    reach_x, reach_y = (max(map(abs, axis)) + margin for axis in zip(*corners, strict=True))
    return (2 * reach_x, 2 * reach_y, height)
