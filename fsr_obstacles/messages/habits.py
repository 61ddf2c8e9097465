"""The habits of real publishers that a path can't describe. Each amends one obstacle's report."""

import math
from collections.abc import Callable
from typing import Any

from fsr_obstacles.messages.report import Report
from fsr_obstacles.messages.transform import vector

_AUTOWARE_CYLINDER, _AUTOWARE_POLYGON = 1, 2
_AUTOWARE_NO_ORIENTATION = 0
_BOX, _SPHERE = 1, 2  # of shape_msgs/SolidPrimitive
# A velocity of exactly zero would be taken for a field that the tracker does not fill in.
_AT_REST = (1e-6, 0.0, 0.0)
_FLAT = 0.011  # m; a box in an image is given no depth, or a token one
_PIXELS = (5.0, 20.0)  # a box whose two sides pass these is not in metres
_APART = 0.5  # m
_NOWHERE = (math.nan, math.nan, math.nan)


def autoware(item: Any, report: Report) -> None:
    """A footprint is in the pose's frame, even where the orientation is said to be unavailable."""
    kinematics, shape = item.kinematics, item.shape
    if not getattr(kinematics, "has_twist", True):
        report.velocity = None
    if getattr(kinematics, "is_stationary", False):
        report.velocity, report.velocity_frame = _AT_REST, "header"
    report.round = shape.type == _AUTOWARE_CYLINDER
    corners = shape.footprint.points if shape.type == _AUTOWARE_POLYGON else ()
    outline = [(p.x, p.y) for p in corners if math.isfinite(p.x + p.y)]
    if any(x or y for x, y in outline):
        report.enclose(outline)
    elif getattr(kinematics, "orientation_availability", None) == _AUTOWARE_NO_ORIENTATION:
        report.orientation = None
    report.classify_by_length()


def vision(item: Any, report: Report) -> None:
    """Some publishers put the position in `results`, and leave `bbox` empty or in pixels."""
    results = sorted(item.results, key=lambda result: -result.hypothesis.score)
    places = (vector(result.pose.pose.position) for result in results)
    place = next((place for place in places if any(place)), None)
    *sides, depth = map(abs, vector(item.bbox.size))
    huge = min(sides) >= _PIXELS[0] and max(sides) >= _PIXELS[1]
    flat = report.position[2] == 0 and depth <= _FLAT
    if place is None:
        whole = all(2 * value % 1 == 0 for value in (*sides, *report.position))
        if flat and (huge or (whole and depth > 0 and max(sides) >= _PIXELS[0])):
            report.position = _NOWHERE
            report.flaw = "bbox seems to be in pixels, and results has no position in metres"
        elif not any((*report.position, *sides)):
            report.position, report.flaw = _NOWHERE, "neither bbox nor results has a position"
    elif not any(report.position) and not huge:
        report.position, report.orientation, report.flaw = place, None, ""
    elif (huge or flat) and not math.dist(place, report.position) <= _APART:
        report.position, report.extent, report.flaw = place, None, ""


def yolo(item: Any, report: Report) -> None:
    """`bbox3d` stays empty unless the detector is told to use depth."""
    if not any((*report.position, *(report.extent or ()))):
        report.position, report.flaw = _NOWHERE, "bbox3d is empty: start yolo_ros with use_3d"


def zed(item: Any, report: Report) -> None:
    """Until an object is tracked, its id is negative and its velocity is not a number."""
    if item.label_id < 0:
        report.id = ""
    if report.velocity and math.isnan(sum(report.velocity)):
        report.velocity = None


def solid_primitive(item: Any, report: Report) -> None:
    """The size is in `shape`, whose dimensions depend on its type."""
    kind, sizes = item.shape.type, [float(size) for size in item.shape.dimensions]
    if len(sizes) == 3:
        report.extent = (sizes[0], sizes[1], sizes[2])
    elif sizes and kind != _BOX:
        across = 2 * sizes[-1]
        report.extent, report.round = (
            (across, across, across if kind == _SPHERE else sizes[0]),
            True,
        )


def segment(item: Any, report: Report) -> None:
    """A line from `first_point` to `last_point`. Circles are numbered apart from these."""
    (x, y, _), end = report.position, item.last_point
    report.id = f"segment/{report.id}"
    report.enclose([(0.0, 0.0), (end.x - x, end.y - y)])
    report.classify_by_length()


HABITS: dict[str, Callable[[Any, Report], None]] = {
    habit.__name__: habit for habit in (autoware, vision, yolo, zed, solid_primitive, segment)
}
