"""Everything that the node gives to Nav2, behind one object."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from builtin_interfaces.msg import Time
from geometry_msgs.msg import PolygonInstanceStamped
from nav_msgs.msg import OccupancyGrid
from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import FsrError
from fsr_obstacles.geometry.raster import Window
from fsr_obstacles.planning.settings import Nav2Settings
from fsr_obstacles.planning.zones import Zones
from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.ros.nav2.grids import GlobalMask, LocalGrid
from fsr_obstacles.ros.nav2.monitor import SLOTS, MonitorFeed

# From (target frame, source frame) to the latest rotation (2, 2) and translation (2,) that take
# points from the source to the target. Raises FsrError if there is none.
Lookup = Callable[[str, str], tuple[Floats, Floats]]

_LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Nav2Outputs:
    """Owns `~/local_grid`, `~/global_mask` and `~/collision_polygons`, and what they follow.

    Attributes:
        robot: (x, y) of the robot in the output frame at the last cycle, if known.
        warnings: For diagnostics, about the last cycle.
    """

    def __init__(self, node: Node, frame_id: str) -> None:
        self._node = node
        self._local = LocalGrid(
            node.create_publisher(OccupancyGrid, "~/local_grid", _LATCHED), frame_id
        )
        self._mask = GlobalMask(node.create_publisher(OccupancyGrid, "~/global_mask", _LATCHED))
        self._monitor = MonitorFeed(
            node.create_publisher(PolygonInstanceStamped, "~/collision_polygons", SLOTS)
        )
        self._subscriptions = [
            node.create_subscription(
                OccupancyGrid, topic, partial(self._follow, topic, grid), _LATCHED
            )
            for topic, grid in (("local_costmap/costmap", self._local), ("map", self._mask))
        ]
        self._unusable: dict[str, str] = {}
        self._stalled: list[str] = []
        self.robot: tuple[float, float] | None = None
        self.warnings: list[str] = []
        # Nav2 does not navigate until its static layer has had a grid.
        self._local.publish(None, node.get_clock().now().to_msg())

    @property
    def errors(self) -> list[str]:
        """For diagnostics: why Nav2 is not getting what it should."""
        return [*self._unusable.values(), *self._stalled]

    @property
    def values(self) -> dict[str, str]:
        """For diagnostics: what each grid follows."""
        return {
            "local_costmap": _describe(self._local.costmap, self._local.frame),
            "map": _describe(self._mask.window, self._mask.frame),
        }

    def publish(
        self, forecast: Forecast, stamp: Time, frame_id: str, settings: Nav2Settings, lookup: Lookup
    ) -> None:
        """Publish one cycle's forecast, made in `frame_id`, on the topics that have subscribers."""
        if self._local.costmap is None:
            self._local.frame = frame_id
        robot = self._locate_robot(frame_id, settings.robot_frame, lookup)
        self.robot = None if robot is None else (robot.real, robot.imag)
        self.warnings = []
        local, mask, monitor = (
            output.publisher.get_subscription_count() > 0
            for output in (self._local, self._mask, self._monitor)
        )
        self._stalled = []
        if not (local or mask or monitor):
            return
        zones = Zones.sweep(forecast, settings, robot)
        self._warn(forecast, settings, zones)
        if monitor:
            with self._updating("collision_polygons"):
                self._monitor.publish(zones, frame_id, stamp)
        if local:
            with self._updating("local_grid"):
                self._local.publish(_moved(zones, self._local.frame, frame_id, lookup), stamp)
        if mask and self._mask.window and self._mask.is_due(forecast.time, settings.mask_period):
            with self._updating("global_mask"):
                held = Zones.sweep(forecast, settings, robot, hold=settings.mask_period)
                self._mask.publish(_moved(held, self._mask.frame, frame_id, lookup), stamp)

    def clear(self) -> None:
        """Take the zones out of the costmaps, where they would otherwise stay for ever."""
        stamp = self._node.get_clock().now().to_msg()
        self._local.publish(None, stamp)
        self._mask.publish(None, stamp)
        for grid in (self._local, self._mask):
            grid.publisher.wait_for_all_acked(Duration(seconds=0.5))

    def destroy(self) -> None:
        for subscription in self._subscriptions:
            self._node.destroy_subscription(subscription)
        for output in (self._local, self._mask, self._monitor):
            self._node.destroy_publisher(output.publisher)

    def _follow(self, topic: str, grid: LocalGrid | GlobalMask, message: OccupancyGrid) -> None:
        try:
            grid.follow(message)
            self._unusable.pop(topic, None)
        except FsrError as error:
            self._unusable[topic] = f"can't follow {topic}: {error}"

    def _locate_robot(self, frame_id: str, robot_frame: str, lookup: Lookup) -> complex | None:
        with suppress(FsrError):
            return _motion(frame_id, robot_frame, lookup)[1]
        if self._local.costmap is not None:
            with suppress(FsrError):
                turn, shift = _motion(frame_id, self._local.frame, lookup)
                return self._local.costmap.centre * turn + shift
        return None

    @contextmanager
    def _updating(self, topic: str) -> Iterator[None]:
        try:
            yield
        except FsrError as error:
            self._stalled.append(f"{topic} is not being updated: {error}")

    def _warn(self, forecast: Forecast, settings: Nav2Settings, zones: Zones) -> None:
        covering = [forecast.ids[index] for index in zones.covering()]
        if covering:
            self.warnings.append(
                f"the robot is inside the zone of {', '.join(covering[:5])} "
                f"(covered_policy: {settings.covered_policy})"
            )
        if zones.escape and zones.robot is None:
            self.warnings.append(
                f"covered_policy escape needs the robot's position: neither {settings.robot_frame} "
                "nor local_costmap/costmap gives it"
            )


def _moved(zones: Zones, target: str, source: str, lookup: Lookup) -> Zones:
    """An empty room needs no transform."""
    if target == source or not len(zones.outlines):
        return zones
    return zones.moved(*_motion(target, source, lookup))


def _motion(target: str, source: str, lookup: Lookup) -> tuple[complex, complex]:
    """The turn and shift that take points from `source` to `target`."""
    if target == source:
        return 1 + 0j, 0j
    rotation, translation = lookup(target, source)
    return complex(*rotation[:, 0]), complex(*translation)


def _describe(window: Window | None, frame: str) -> str:
    if window is None:
        return "not heard"
    return f"{window.width} x {window.height} cells of {window.resolution:.3g} m in {frame}"
