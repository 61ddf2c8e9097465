"""Everything that the node gives to Nav2, behind one object."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from builtin_interfaces.msg import Time
from geometry_msgs.msg import PolygonInstanceStamped
from nav_msgs.msg import OccupancyGrid
from rclpy.duration import Duration
from rclpy.node import Node

from fsr_obstacles.errors import FsrError
from fsr_obstacles.geometry.raster import Window
from fsr_obstacles.planning.arrival import CONTROLLER, PLANNER, ArrivalCosts, Reader
from fsr_obstacles.planning.floor import Floor
from fsr_obstacles.planning.settings import Nav2Settings
from fsr_obstacles.planning.zones import Zones
from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.ros.nav2.grids import LATCHED, Costs, GlobalMask, LocalGrid, Lookup, motion
from fsr_obstacles.ros.nav2.monitor import SLOTS, MonitorFeed
from fsr_obstacles.ros.nav2.uptake import Uptake


class Nav2Outputs:
    """The publishers of `~/local_grid`, `~/global_mask` and `~/collision_polygons`.

    Attributes:
        robot: (x, y) of the robot in the output frame at the last cycle, if known.
        warnings: For diagnostics, about the last cycle.
    """

    def __init__(self, node: Node, frame_id: str) -> None:
        self._node = node
        self._local = LocalGrid(
            node.create_publisher(OccupancyGrid, "~/local_grid", LATCHED), frame_id
        )
        self._mask = GlobalMask(node.create_publisher(OccupancyGrid, "~/global_mask", LATCHED))
        self._monitor = MonitorFeed(
            node.create_publisher(PolygonInstanceStamped, "~/collision_polygons", SLOTS)
        )
        self._subscriptions = [
            node.create_subscription(
                OccupancyGrid, topic, partial(self._follow, topic, grid), LATCHED
            )
            for topic, grid in (("local_costmap/costmap", self._local), ("map", self._mask))
        ]
        self._unusable: dict[str, str] = {}
        self._stalled: list[str] = []
        self._mode = "unknown"
        self._uptake: Uptake | None = None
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
            "grid_mode": self._mode,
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
        if settings.nav2:
            publishers = self._local.publisher, self._mask.publisher
            self._uptake = self._uptake or Uptake(self._node, *publishers)
            self._stalled += self._uptake.problems() + self._local.problems()
        mask = mask and bool(self._mask.window)
        mask = mask and self._mask.is_due(forecast.time, settings.mask_period)

        def arrival(reader: Reader) -> Costs | None:
            if not settings.by_arrival or robot is None:
                return None
            walls = self._walls(frame_id, lookup) if settings.stop_at_walls else None
            return ArrivalCosts.of(forecast, robot, settings.max_speed, walls, reader)

        self._mode = "arrival" if settings.by_arrival and robot is not None else "swept"
        if monitor or ((local or mask) and self._mode == "swept"):
            zones = Zones.sweep(forecast, settings, robot)
            self._warn(forecast, settings, zones)
        if monitor:
            with self._updating("collision_polygons"):
                self._monitor.publish(zones, frame_id, stamp)
        if local:
            with self._updating("local_grid"):
                costs = _moved(arrival(CONTROLLER) or zones, self._local.frame, frame_id, lookup)
                self._local.publish(costs, stamp)
        if mask:
            with self._updating("global_mask"):
                costs = arrival(PLANNER) or Zones.sweep(
                    forecast, settings, robot, settings.mask_period
                )
                self._mask.publish(_moved(costs, self._mask.frame, frame_id, lookup), stamp)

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
            return motion(frame_id, robot_frame, lookup)[1]
        if self._local.costmap is not None:
            with suppress(FsrError):
                turn, shift = motion(frame_id, self._local.frame, lookup)
                return self._local.costmap.centre * turn + shift
        return None

    def _walls(self, frame_id: str, lookup: Lookup) -> Floor | None:
        """Without the map or its transform, no zone is cut short."""
        if self._mask.map is not None:
            with suppress(FsrError):
                return self._mask.map.floor(*motion(frame_id, self._mask.frame, lookup))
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


def _moved(zones: Costs, target: str, source: str, lookup: Lookup) -> Costs:
    """An empty room needs no transform."""
    if target == source or zones.empty:
        return zones
    return zones.moved(*motion(target, source, lookup))


def _describe(window: Window | None, frame: str) -> str:
    if window is None:
        return "not heard"
    return f"{window.width} x {window.height} cells of {window.resolution:.3g} m in {frame}"
