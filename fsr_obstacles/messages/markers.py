"""`visualization_msgs/MarkerArray` as a tracker's output: which markers are obstacles."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fsr_obstacles.messages.report import Report, origin
from fsr_obstacles.messages.trackers import BAD_QUATERNION
from fsr_obstacles.messages.transform import UNTURNED, Transform, Vector, rotation, vector

CUBE, SPHERE, CYLINDER, LINE_STRIP, LINE_LIST, CUBE_LIST, SPHERE_LIST = range(1, 8)
POINTS, TEXT, MESH, TRIANGLE_LIST = range(8, 12)
ADD, DELETE, DELETE_ALL = 0, 2, 3

_OBSTACLES = {CUBE, SPHERE, CYLINDER, LINE_LIST, CUBE_LIST, SPHERE_LIST, MESH}
_ROUND = {SPHERE, CYLINDER, SPHERE_LIST}


class Deletion(NamedTuple):
    """Of one marker or, without an id, of a namespace. There the empty namespace means all."""

    ns: str
    id: int | None


def deletions_of(marker: tuple[str, int] | None) -> tuple[Deletion, ...]:
    """Those that would delete the marker with this (ns, id)."""
    if marker is None:
        return ()
    return (Deletion(*marker), Deletion(marker[0], None), Deletion("", None))


def markers(message: Any) -> Iterator[Report | Deletion]:
    """Lifetimes are not read: they are set for the eye, and a dropout must not clear a zone."""
    for marker in message.markers:
        if marker.action in (DELETE, DELETE_ALL):
            yield Deletion(marker.ns, marker.id if marker.action == DELETE else None)
        elif marker.type in _OBSTACLES:
            yield from _reports(marker)


def draws_free_form(message: Any) -> bool:
    """Whether it has lines, points or triangles, which a tracker might mean as obstacles."""
    free_form = (LINE_STRIP, LINE_LIST, POINTS, TRIANGLE_LIST)
    return any(marker.action == ADD and marker.type in free_form for marker in message.markers)


def _reports(marker: Any) -> Iterator[Report]:
    orientation = rotation(marker.pose.orientation)
    name = f"{marker.ns}/{marker.id}" if marker.ns else str(marker.id)
    position = vector(marker.pose.position)
    bodies: list[tuple[str, Vector, Vector | None]]
    if marker.type in (CUBE_LIST, SPHERE_LIST, LINE_LIST):
        # RViz draws a zero quaternion as no rotation, so that is where the points were meant.
        place = Transform(orientation or UNTURNED, position)
        points = [vector(point) for point in marker.points]
        if marker.type == LINE_LIST:
            bodies = [(name, place(centre), extent) for centre, extent in _wire_box(points)]
        else:
            bodies = [("", place(point), vector(marker.scale)) for point in points]
    else:
        # A mesh's scale is a factor on a size that the message does not give.
        bodies = [(name, position, None if marker.type == MESH else vector(marker.scale))]
    for id, centre, extent in bodies:
        yield Report(
            id=id,
            **origin(marker.header),
            position=centre,
            orientation=orientation,
            extent=extent,
            round=marker.type in _ROUND,
            kind=marker.ns.lower() or None,
            marker=(marker.ns, marker.id),
            flaw="" if orientation or marker.type != CUBE else BAD_QUATERNION,
        )


def _wire_box(points: list[Vector]) -> Iterator[tuple[Vector, Vector]]:
    """The centre and extent of a line list that draws a box's 12 edges. Other lines are trails."""
    if len(points) == 24 and len(set(points)) <= 8:
        (x0, x1), (y0, y1), (z0, z1) = ((min(a), max(a)) for a in zip(*points, strict=True))
        yield ((x0 + x1) / 2, (y0 + y1) / 2, (z0 + z1) / 2), (x1 - x0, y1 - y0, z1 - z0)
