"""RViz markers as a tracker's output: which of them are obstacles."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fsr_obstacles.messages.report import BAD_QUATERNION, Report, origin
from fsr_obstacles.messages.transform import UNTURNED, Transform, Vector, rotation, vector

MARKER_TYPES = ("visualization_msgs/msg/MarkerArray", "visualization_msgs/msg/Marker")

ARROW, CUBE, SPHERE, CYLINDER, LINE_STRIP, LINE_LIST, CUBE_LIST, SPHERE_LIST = range(8)
POINTS, TEXT, MESH, TRIANGLE_LIST = range(8, 12)
ADD, DELETE, DELETE_ALL = 0, 2, 3

_OBSTACLES = {CUBE, SPHERE, CYLINDER, LINE_LIST, CUBE_LIST, SPHERE_LIST, MESH}
_ROUND = {SPHERE, CYLINDER, SPHERE_LIST}
# obstacle_detector gives a circle's radius as its diameter, and draws segments as line strips.
_OBSTACLE_DETECTOR = "tracked_obstacles_blobs"
_YOLO = "yolo_3d"  # the class is in `text`


class Deletion(NamedTuple):
    """The deletion of one marker or, without an id, of a namespace. An empty one means all."""

    ns: str
    id: int | None


def markers(message: Any) -> Iterator[Report | Deletion]:
    """Lifetimes are not read: they are set for the eye, and a dropout must not clear a zone."""
    for marker in getattr(message, "markers", [message]):
        if marker.action in (DELETE, DELETE_ALL):
            yield Deletion(marker.ns, marker.id if marker.action == DELETE else None)
        elif marker.type in _OBSTACLES or (
            marker.type == LINE_STRIP and marker.ns == _OBSTACLE_DETECTOR
        ):
            yield from _reports(marker)


def draws_free_form(message: Any) -> bool:
    """Whether it has arrows, lines, points or triangles, which might be meant as obstacles."""
    free_form = (ARROW, LINE_STRIP, LINE_LIST, POINTS, TRIANGLE_LIST)
    drawn = getattr(message, "markers", [message])
    return any(marker.action == ADD and marker.type in free_form for marker in drawn)


def _reports(marker: Any) -> Iterator[Report]:
    orientation, position = rotation(marker.pose.orientation), vector(marker.pose.position)
    # A mesh has its own colours, and a list may have one for each point.
    opacity = None if marker.type == MESH or len(marker.colors) else marker.color.a
    for centre, extent in _bodies(marker, orientation, position):
        report = Report(
            id=f"{marker.ns}/{marker.id}" if marker.ns else str(marker.id),
            **origin(marker.header),
            position=centre,
            orientation=orientation,
            extent=extent,
            round=marker.type in _ROUND,
            kind=_kind(marker).lower() or None,
            marker=(marker.ns, marker.id),
            opacity=opacity,
            flaw="" if orientation or marker.type != CUBE else BAD_QUATERNION,
        )
        if marker.type == LINE_STRIP:
            if not (ends := [(point.x, point.y) for point in marker.points]):
                return
            report.enclose(ends)
            report.classify_by_length()
        yield report


def _kind(marker: Any) -> str:
    return str({_YOLO: marker.text, _OBSTACLE_DETECTOR: ""}.get(marker.ns, marker.ns))


def _bodies(marker: Any, orientation: Any, position: Vector) -> list[tuple[Vector, Vector | None]]:
    """The centre and the extent of each body that the marker draws."""
    if marker.type in (CUBE_LIST, SPHERE_LIST, LINE_LIST):
        # RViz draws a zero quaternion as no rotation, so that is where the points were meant.
        place = Transform(orientation or UNTURNED, position)
        points = [vector(point) for point in marker.points]
        if marker.type == LINE_LIST:
            return [(place(centre), extent) for centre, extent in _wire_box(points)]
        return [(place(point), vector(marker.scale)) for point in points]
    if marker.type in (MESH, LINE_STRIP):  # a mesh's scale is a factor on a size that is not given
        return [(position, None)]
    x, y, z = vector(marker.scale)
    return [(position, (2 * x, 2 * y, z) if marker.ns == _OBSTACLE_DETECTOR else (x, y, z))]


def _wire_box(points: list[Vector]) -> Iterator[tuple[Vector, Vector]]:
    """The centre and extent of a line list that draws a box's 12 edges. Other lines are trails."""
    if len(points) == 24 and len(set(points)) <= 8:
        (x0, x1), (y0, y1), (z0, z1) = ((min(a), max(a)) for a in zip(*points, strict=True))
        yield ((x0 + x1) / 2, (y0 + y1) / 2, (z0 + z1) / 2), (x1 - x0, y1 - y0, z1 - z0)
