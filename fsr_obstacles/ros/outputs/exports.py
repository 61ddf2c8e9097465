"""The polygon messages that other planners read. They have no time axis and are optional."""

import math
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np
from geometry_msgs.msg import Point32, Polygon
from rclpy.node import Node
from rclpy.publisher import Publisher
from std_msgs.msg import Header

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.ros.packages import optional
from fsr_obstacles.ros.settings import NodeSettings


def outlines(forecast: Forecast, lookahead: float) -> list[Floats]:
    """Per track, one convex counter-clockwise polygon around all its sets within the look-ahead.

    Each is grown so that it still contains them when rounded to single precision.
    """
    import shapely

    sizes = np.diff(forecast.starts)
    last_step = max(math.ceil(lookahead / forecast.dt - 1e-9), 1)
    chosen = np.repeat(forecast.piece_step <= last_step, sizes)
    if not chosen.any():
        return []
    _, track = np.unique(np.repeat(forecast.piece_obstacle, sizes)[chosen], return_inverse=True)
    hulls = shapely.convex_hull(shapely.linestrings(forecast.vertices[chosen], indices=track))
    margins = 1e-4 + 2.0**-22 * np.abs(shapely.bounds(hulls)).max(axis=1)
    grown = shapely.convex_hull(shapely.buffer(hulls, margins, join_style="mitre"))
    rings = shapely.get_exterior_ring(grown[~shapely.is_empty(grown)])
    return [shapely.get_coordinates(ring)[:-1][:: 1 if ring.is_ccw else -1] for ring in rings]


def _polygon_collection(messages: ModuleType, header: Header, polygons: list[Floats]) -> Any:
    return messages.Polygon2DCollection(
        header=header,
        polygons=[
            messages.Polygon2D(points=[messages.Point2D(x=x, y=y) for x, y in polygon.tolist()])
            for polygon in polygons
        ],
    )


def _obstacle_array(messages: ModuleType, header: Header, polygons: list[Floats]) -> Any:
    """Velocities stay zero: the motion is in the polygon, and TEB would add it a second time."""
    return messages.ObstacleArrayMsg(
        header=header,
        obstacles=[
            messages.ObstacleMsg(
                header=header,
                id=index,
                polygon=Polygon(points=[Point32(x=x, y=y) for x, y in polygon.tolist()]),
            )
            for index, polygon in enumerate(polygons)
        ],
    )


_Build = Callable[[ModuleType, Header, list[Floats]], Any]
# By the parameter that asks for it: package, topic and builder.
_EXPORTS: dict[str, tuple[str, str, _Build]] = {
    "publish_polygon_msgs": ("polygon_msgs", "~/polygon_collection", _polygon_collection),
    "publish_costmap_converter": ("costmap_converter_msgs", "~/obstacles", _obstacle_array),
}


class Exports:
    """The optional publishers. `errors` names the packages that the last cycle lacked."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._publishers: dict[str, Publisher] = {}
        self.errors: list[str] = []

    def publish(self, forecast: Forecast, header: Header, settings: NodeSettings) -> None:
        self.errors, polygons = [], None
        for name, (package, topic, build) in _EXPORTS.items():
            if not getattr(settings, name):
                if name in self._publishers:
                    self._node.destroy_publisher(self._publishers.pop(name))
                continue
            try:
                messages = optional(f"{package}.msg")
            except UnsupportedError as error:
                self.errors.append(f"{name}: {error}")
                continue
            if name not in self._publishers:
                kind = type(build(messages, header, []))
                self._publishers[name] = self._node.create_publisher(kind, topic, 1)
            if self._publishers[name].get_subscription_count():
                if polygons is None:
                    polygons = outlines(forecast, settings.export_lookahead)
                self._publishers[name].publish(build(messages, header, polygons))
