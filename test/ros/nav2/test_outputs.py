"""The Nav2 outputs on a real node, with hand-made forecasts so that every cell is known."""

import math
import time
import uuid

import numpy as np
import pytest
import rclpy
import shapely
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PolygonInstanceStamped
from nav2_scene import occupancy_grid, squares, value_at
from nav_msgs.msg import OccupancyGrid
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.errors import FsrError
from fsr_obstacles.planning.settings import Nav2Settings
from fsr_obstacles.ros.nav2 import uptake
from fsr_obstacles.ros.nav2.monitor import rounded_outward
from fsr_obstacles.ros.nav2.outputs import Nav2Outputs

LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
WALKER = (1, 0, 1, 0)


class Rig:
    def __init__(self, context):
        self.node = rclpy.create_node("rig", namespace=f"n{uuid.uuid4().hex}", context=context)
        self.executor = SingleThreadedExecutor(context=context)
        self.executor.add_node(self.node)
        self.outputs = Nav2Outputs(self.node, "odom")
        self.transforms = {}
        self.senders = {}

    def wait(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline
            self.executor.spin_once(timeout_sec=0.01)

    def listen(self, topic, kind=OccupancyGrid, qos=LATCHED):
        """A function that returns the next message."""
        inbox = []
        self.node.create_subscription(kind, f"~/{topic}", inbox.append, qos)
        publisher = next(p for p in self.node.publishers if p.topic_name.endswith(topic))
        self.wait(publisher.get_subscription_count)
        return lambda: self.wait(lambda: inbox) or inbox.pop(0)

    def send(self, topic, grid):
        """Publish, and return once the outputs' subscription has had its turn."""
        if topic not in self.senders:
            echo = []
            self.node.create_subscription(OccupancyGrid, topic, echo.append, LATCHED)
            publisher = self.node.create_publisher(OccupancyGrid, topic, LATCHED)
            self.wait(lambda: publisher.get_subscription_count() == 2)
            self.senders[topic] = publisher, echo
        publisher, echo = self.senders[topic]
        publisher.publish(grid)
        assert publisher.wait_for_all_acked(rclpy.duration.Duration(seconds=30))
        self.wait(lambda: echo)
        echo.clear()
        for _ in range(3):
            self.executor.spin_once(timeout_sec=0)

    def cycle(self, *motions, at=0.0, **settings):
        settings.setdefault("grid_mode", "swept")
        stamp = Time(sec=int(at), nanosec=round(at % 1 * 1e9))
        forecast = squares(*motions, time=at)
        self.outputs.publish(forecast, stamp, "odom", Nav2Settings(**settings), self.lookup)

    def place(self, target, source, x, y, yaw=0.0):
        c, s = math.cos(yaw), math.sin(yaw)
        self.transforms[target, source] = np.array([[c, -s], [s, c]]), np.array([x, y], float)

    def lookup(self, target, source):
        if (target, source) not in self.transforms:
            raise FsrError(f"no transform from {source} to {target}")
        return self.transforms[target, source]


@pytest.fixture(scope="module")
def context():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
        context = rclpy.Context()
        context.init()
        yield context
        context.shutdown()


@pytest.fixture
def rig(context):
    rig = Rig(context)
    yield rig
    rig.executor.shutdown()
    rig.node.destroy_node()


def origin(grid):
    return grid.info.origin.position.x, grid.info.origin.position.y


def test_the_first_grid_is_empty_and_covers_ten_metres_each_way(rig):
    grid = rig.listen("local_grid")()
    assert grid.header.frame_id == "odom"
    assert set(grid.data) == {0}
    assert value_at(grid, -10, -10) == value_at(grid, 10, 10) == 0


def test_nothing_is_drawn_without_a_subscriber(rig):
    rig.cycle(WALKER, at=5)
    assert not any(rig.listen("local_grid")().data)


def test_the_grid_follows_the_costmap_on_its_cells_and_moves_rarely(rig):
    receive = rig.listen("local_grid")
    receive()
    origins = set()
    for x in 100.013 + np.arange(20) * 0.4:
        rig.send("local_costmap/costmap", occupancy_grid("odom", x, -50.02, 0.04, 100, 75))
        rig.cycle((x + 2, -49, 0, 0))
        grid = receive()
        assert grid.info.resolution == pytest.approx(0.04)
        cells = (np.array([x, -50.02]) - origin(grid)) / 0.04
        assert cells == pytest.approx(cells.round(), abs=0.01)
        assert value_at(grid, x + 2, -49) == 100
        assert value_at(grid, x - 1.5, -51.5) == value_at(grid, x + 5.5, -45.5) == 0
        origins.add(origin(grid))
    assert len(origins) == 3
    assert rig.outputs.robot == pytest.approx((x + 2, -48.52), abs=1e-3)


@pytest.mark.parametrize(("x", "resolution"), [(0.02, 0.05), (0.0, 0.1)])
def test_the_grid_moves_at_once_when_the_costmap_has_other_cells(rig, x, resolution):
    receive = rig.listen("local_grid")
    receive()
    rig.send("local_costmap/costmap", occupancy_grid("odom", 0, 0, 0.05, 60, 60))
    rig.send("local_costmap/costmap", occupancy_grid("odom", x, 0, resolution, 60, 60))
    rig.cycle()
    grid = receive()
    assert (origin(grid)[0], grid.info.resolution) == pytest.approx((x - 5, resolution), abs=1e-5)


@pytest.mark.parametrize(
    ("source", "topic"), [("map", "global_mask"), ("local_costmap/costmap", "local_grid")]
)
def test_a_grid_in_another_frame_needs_the_transform(rig, source, topic):
    receive = rig.listen(topic)
    rig.send(source, occupancy_grid("map", 0, 0, 0.1, 100, 100))
    rig.cycle(WALKER, at=1)
    assert [topic in error and "no transform" in error for error in rig.outputs.errors] == [True]
    rig.place("map", "odom", 5, 2, math.pi / 2)
    rig.cycle(WALKER, at=1.1)
    while (grid := receive()).header.frame_id != "map":
        assert not any(grid.data)
    assert value_at(grid, 5, 3.5) == 100
    assert value_at(grid, 1.5, 0.05) <= 0
    assert not rig.outputs.errors


def test_the_mask_has_the_maps_geometry_and_is_sent_slowly_and_on_change(rig):
    receive = rig.listen("global_mask")
    floor = occupancy_grid("odom", -3.21, -4.56, 0.05, 211, 173)
    rig.send("map", floor)
    rig.cycle(WALKER, at=10)
    mask = receive()
    assert mask.info.resolution == pytest.approx(0.05)
    assert (origin(mask), mask.info.width, mask.info.height) == (origin(floor), 211, 173)
    assert set(mask.data) == {-1, 100}
    # It stays in force for a second, so it reaches a second further than the local grid.
    assert [value_at(mask, x, 0) for x in (0.7, 1, 3.2, 3.3)] == [-1, 100, 100, -1]

    rig.cycle((0, 1, 0, 0), at=10.5)  # Too soon.
    rig.send("map", floor)
    rig.cycle(WALKER, at=12)  # No change.
    rig.cycle((0, 2, 0, 0), at=13)
    assert receive().header.stamp.sec == 13
    rig.cycle((0, 3, 0, 0), at=2)  # Time jumped back.
    assert receive().header.stamp.sec == 2
    rig.send("map", occupancy_grid("odom", -3.21, -4.56, 0.05, 300, 173))  # The map grew.
    rig.cycle((0, 3, 0, 0), at=2.1)
    assert receive().info.width == 300


@pytest.mark.parametrize(("mapped", "expected"), [(0, {-1, 20, 40, 60, 80, 100}), (-1, {-1, 100})])
def test_graded_cost_leaves_unknown_space_unknown(rig, mapped, expected):
    receive = rig.listen("global_mask")
    rig.send("map", occupancy_grid("odom", -1, -1, 0.1, 80, 20, mapped))
    rig.cycle(WALKER, graded_lookahead=3)
    assert set(receive().data) == expected


@pytest.mark.parametrize("topic", ["map", "local_costmap/costmap"])
@pytest.mark.parametrize(
    ("bad", "word"),
    [
        (("odom", 0, 0, 0.0, 9, 9), "resolution"),
        (("odom", math.nan, 0, 0.1, 9, 9), "origin"),
        (("odom", 0, 0, 0.1, 0, 9), "size"),
        (("", 0, 0, 0.1, 9, 9), "frame_id"),
    ],
)
def test_unusable_geometry_is_reported_until_it_is_replaced(rig, topic, bad, word):
    rig.send(topic, occupancy_grid(*bad))
    rig.cycle(WALKER)
    assert [topic in error and word in error for error in rig.outputs.errors] == [True]
    rig.send(topic, occupancy_grid("odom", 0, 0, 0.1, 9, 9))
    assert not rig.outputs.errors


def test_clear_empties_both_grids(rig):
    grid, mask = rig.listen("local_grid"), rig.listen("global_mask")
    grid()
    rig.send("map", occupancy_grid("odom", -1, -1, 0.1, 80, 20))
    rig.cycle(WALKER)
    assert max(grid().data) == max(mask().data) == 100
    rig.outputs.clear()
    assert (set(grid().data), set(mask().data)) == ({0}, {-1})


@pytest.mark.parametrize(("policy", "value"), [("stop", 100), ("escape", 99)])
def test_a_covered_robot_is_reported(rig, policy, value):
    receive = rig.listen("local_grid")
    receive()
    rig.place("odom", "base_link", 1.5, 0)
    rig.cycle((5, 5, 0, 0), WALKER, covered_policy=policy)
    assert value_at(receive(), 1.5, 0) == value
    assert ["zone of p1 " in warning for warning in rig.outputs.warnings] == [True]
    rig.cycle((5, 5, 0, 0), covered_policy=policy)
    assert not rig.outputs.warnings


def test_escape_says_when_it_cannot_work(rig):
    rig.listen("local_grid")
    rig.cycle(WALKER, covered_policy="escape")
    assert "needs the robot's position" in rig.outputs.warnings[0]


def monitor_slots(receive):
    """The points of one cycle's polygons, in the order sent."""
    polygons = [receive().polygon for _ in range(5)]
    assert [polygon.id for polygon in polygons] == [0, 1, 2, 3, 4]
    return [[(point.x, point.y) for point in polygon.polygon.points] for polygon in polygons]


CROWD = [(0, y, 0, 0) for y in (9, 3, 7, 4, 8, 6, 5)]


def test_the_monitor_gets_the_nearest_zones_first_and_a_heartbeat_in_an_empty_room(rig):
    receive = rig.listen("collision_polygons", PolygonInstanceStamped, 100)
    rig.place("odom", "base_link", 0, 0)
    rig.cycle(*CROWD, WALKER)
    nearest, *others = monitor_slots(receive)
    assert shapely.Polygon(nearest).bounds == pytest.approx((0.78, -0.22, 2.22, 0.22))
    assert shapely.LinearRing(nearest).is_ccw
    assert [shapely.Polygon(ring).centroid.y for ring in others] == pytest.approx([3, 4, 5, 6])
    rig.cycle()
    assert monitor_slots(receive) == [[]] * 5


def test_the_monitor_is_left_to_time_out_if_zones_cannot_be_ranked(rig):
    receive = rig.listen("collision_polygons", PolygonInstanceStamped, 100)
    rig.cycle(*CROWD)
    assert "needs the robot's position" in rig.outputs.errors[0]
    rig.cycle(WALKER)
    assert [len(ring) for ring in monitor_slots(receive)] == [4, 0, 0, 0, 0]


@pytest.mark.parametrize(("policy", "nearest"), [("stop", 0.02), ("escape", 2.78)])
def test_the_monitor_follows_the_policy_for_a_covered_robot(rig, policy, nearest):
    receive = rig.listen("collision_polygons", PolygonInstanceStamped, 100)
    rig.place("odom", "base_link", 1.5, 0)
    rig.cycle(WALKER, (1.5, 3, 0, 0), covered_policy=policy)
    rings = [[*ring, ring[0]] for ring in monitor_slots(receive) if ring]
    edges = shapely.MultiLineString(rings)
    assert edges.distance(shapely.Point(1.5, 0)) == pytest.approx(nearest, abs=0.01)


@pytest.mark.parametrize("far", [0, 1e3, 5e5 + 4.2e6j, -3e5 - 9.9e6j])
def test_the_monitors_polygons_hold_the_zone_in_32_bits(far):
    rng = np.random.default_rng(0)
    for _ in range(20):
        ring = far + rng.random() + rng.uniform(0.1, 2) * np.exp(2j * np.pi * np.arange(9) / 9)
        zone = np.column_stack([ring.real, ring.imag])
        sent = shapely.Polygon(rounded_outward(zone).astype(np.float32))
        assert sent.exterior.is_ccw and sent.covers(shapely.Polygon(zone))
        assert sent.hausdorff_distance(shapely.Polygon(zone)) <= 2e-7 * abs(far) + 1e-5


def test_without_the_robots_position_the_default_grid_is_swept(rig):
    receive = rig.listen("local_grid")
    receive()
    rig.cycle(WALKER, grid_mode="swept")
    rig.cycle(WALKER, grid_mode="auto")
    assert receive().data == receive().data
    rig.place("odom", "base_link", 1.5, 0)
    rig.cycle(WALKER, grid_mode="auto")
    assert 0 < max(receive().data) < 100
    rig.cycle(WALKER, grid_mode="auto", grid_lookahead=2)
    assert value_at(receive(), 3.1, 0) == 100


@pytest.mark.parametrize("stop", [True, False])
def test_zones_stop_at_the_walls_of_a_map_in_another_frame(rig, stop):
    receive = rig.listen("local_grid")
    receive()
    # The map's x axis is odom's -y, so this column is a wall along y = 0.5.
    chart = occupancy_grid("map", -10, -10, 0.1, 200, 200)
    for row in range(200):
        chart.data[200 * row + 95] = 100
    rig.send("map", chart)
    rig.place("odom", "map", 0, 0, -math.pi / 2)
    rig.place("odom", "base_link", 0, 0)
    forecast = squares((0.5, 0.9, 0, 0), half=0.9)
    settings = Nav2Settings(stop_at_walls=stop)
    rig.outputs.publish(forecast, Time(), "odom", settings, rig.lookup)
    grid = receive()
    assert value_at(grid, 0.5, 0.9) > 50
    assert (value_at(grid, 0.5, 0.2) == 0) == stop


@pytest.mark.parametrize(("shown", "reported"), [(0, True), (60, False)])
def test_a_costmap_that_ignores_the_grid_is_reported(rig, shown, reported):
    rig.listen("local_grid")
    for _ in range(8):
        rig.send("local_costmap/costmap", occupancy_grid("odom", -1.5, -1.5, 0.05, 60, 60, shown))
        rig.cycle((1, 0, 0, 0), (0, 1, 0, 0), grid_mode="auto", nav2=True)
    assert any("trinary_costmap" in error for error in rig.outputs.errors) == reported


@pytest.mark.parametrize(
    ("reader", "topic", "untaken"),
    [
        ("rviz2", "local_grid", ["local_grid", "global_mask"]),
        ("local_costmap", "local_grid", ["global_mask"]),
        ("fsr_guard", "polygons", []),
    ],
)
def test_a_grid_that_no_costmap_takes_is_an_error(
    rig, context, monkeypatch, reader, topic, untaken
):
    monkeypatch.setattr(uptake, "_PATIENCE", 0.0)
    monkeypatch.setattr(uptake, "_PERIOD", 0.0)
    name, other = (
        rig.node.resolve_topic_name(f"~/{topic}"),
        rclpy.create_node(reader, context=context),
    )
    other.create_subscription(
        MarkerArray if topic == "polygons" else OccupancyGrid, name, lambda _: None, LATCHED
    )
    rig.wait(
        lambda: reader in [end.node_name for end in rig.node.get_subscriptions_info_by_topic(name)]
    )
    rig.cycle(WALKER, nav2=True)
    errors = " ".join(rig.outputs.errors)
    other.destroy_node()
    assert [grid for grid in ("local_grid", "global_mask") if f"/{grid}:" in errors] == untaken


@pytest.mark.parametrize("shown", [0, 60])
def test_a_costmap_that_ignores_the_grid_is_an_error(rig, shown):
    costmap = occupancy_grid("odom", -1.5, -1.5, 0.05, 60, 60)
    costmap.data = [shown] * 3600
    rig.listen("local_grid")
    for _ in range(12):
        rig.send("local_costmap/costmap", costmap)
        rig.cycle(WALKER, nav2=True)
    assert ("does not show" in " ".join(rig.outputs.errors)) == (not shown)
