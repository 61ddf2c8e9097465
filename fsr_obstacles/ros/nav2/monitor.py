"""Polygons for Nav2's Collision Monitor."""

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point32, PolygonInstanceStamped
from rclpy.publisher import Publisher

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import FsrError
from fsr_obstacles.planning.zones import LETHAL, Zones

# The depth of the monitor's queue. A longer burst would overwrite its own messages.
SLOTS = 5
# Drawn on the robot when it must stop inside a zone, because the monitor sees edges only.
_DOT = 0.02 * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])


class MonitorFeed:
    """A feed of one polygon a message. The monitor keeps each id's latest until it times out.

    So ids are slots, all sent every cycle. They fill the monitor's queue exactly, nearest zone
    first, so that even a monitor that falls behind reads that one. A vacant slot gets a polygon
    with no points, because a monitor that holds nothing stops the robot.
    """

    def __init__(self, publisher: Publisher) -> None:
        self.publisher = publisher

    def publish(self, zones: Zones, frame: str, stamp: Time) -> None:
        """Raises `FsrError`, and so lets the monitor time out, rather than drop a zone blindly."""
        outlines = _nearest_first(zones)
        if zones.robot is None and len(outlines) > SLOTS:
            raise FsrError(f"choosing the nearest {SLOTS} zones needs the robot's position")
        for slot in range(SLOTS):
            message = PolygonInstanceStamped()
            message.header.frame_id, message.header.stamp = frame, stamp
            message.polygon.id = slot
            if slot < len(outlines):
                points = [Point32(x=x, y=y) for x, y in rounded_outward(outlines[slot]).tolist()]
                message.polygon.polygon.points = points
            self.publisher.publish(message)


def rounded_outward(outline: Floats) -> Floats:
    """A convex outline (n, 2) that holds this one, and whose vertices are exact in 32 bits.

    Far from the origin, as in UTM coordinates, such numbers are up to a metre apart.
    """
    import shapely

    nearest = outline.astype(np.float32)
    low = np.where(nearest > outline, np.nextafter(nearest, np.float32(-np.inf)), nearest)
    high = np.where(nearest < outline, np.nextafter(nearest, np.float32(np.inf)), nearest)
    corners = [np.column_stack([x[:, 0], y[:, 1]]) for x in (low, high) for y in (low, high)]
    return shapely.get_coordinates(
        shapely.convex_hull(shapely.linestrings(np.concatenate(corners)))
    )[:0:-1]


def _nearest_first(zones: Zones) -> list[Floats]:
    """The convex hull of each lethal zone, as counter-clockwise vertices."""
    import shapely

    lethal = zones.value == LETHAL
    if not lethal.any():
        return []
    pieces = zones.outlines.select(lethal)
    owner = np.unique(zones.obstacle[lethal], return_inverse=True)[1]
    lines = shapely.linestrings(
        pieces.points.real, pieces.points.imag, indices=np.repeat(owner, pieces.counts)
    )
    hulls, dots = shapely.convex_hull(lines), []
    if zones.robot is not None:
        robot = (zones.robot.real, zones.robot.imag)
        distance = shapely.distance(hulls, shapely.Point(robot))
        # An escaping robot must be free to cross the edge of the hull that it is in.
        wanted = (distance > 0) | (not zones.escape)
        hulls = hulls[wanted][np.argsort(distance[wanted])[:SLOTS]]
        if not zones.escape and len(zones.covering()):
            dots = [_DOT + robot]
    # Shapely's hulls run clockwise and repeat their first vertex.
    return dots + [shapely.get_coordinates(hull)[:0:-1] for hull in hulls]
