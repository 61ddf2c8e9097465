"""The real guard node, between a driver and a robot, over DDS."""

import math

import pytest
from geometry_msgs.msg import Twist, TwistStamped
from nav2_scene import occupancy_grid, squares
from nav_msgs.msg import OccupancyGrid, Odometry
from node_rig import ERROR, LATCHED, OK, Rig
from tracker_messages import odometry
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.ros.outputs.drawing import polygon_array
from fsr_obstacles.ros.planner import read_polygons


class World:
    """Publishes whichever of its attributes are not None."""

    def __init__(self, rig, kind):
        self.rig, self.kind = rig, kind
        self.people, self.unknown, self.frame, self.speed = [], "", "odom", 0.4
        self.sent = rig.listen(kind, "cmd_vel_guarded")
        self._sets = rig.publisher(MarkerArray, "fsr_obstacles/polygons")
        self._odom = rig.publisher(Odometry, "odom")
        self._commands = rig.publisher(kind, "cmd_vel_smoothed")
        self._costmap = rig.publisher(OccupancyGrid, "local_costmap/costmap", LATCHED)
        self._free = occupancy_grid("odom", -2, -2, 0.1, 40, 40)
        rig.every(0.05, self._tick)

    def _tick(self):
        if self.people is not None:
            forecast = squares(*self.people, half=0.5)
            now = round(1e9 * self.rig.now())
            self._sets.publish(polygon_array(forecast, self.frame, now, self.unknown))
        self._odom.publish(odometry("base_link", 0, 0, 0))
        self._costmap.publish(self._free)
        if self.speed is not None:
            message = self.kind()
            twist = getattr(message, "twist", message)
            twist.linear.x, twist.linear.z = self.speed, 0.125
            self._commands.publish(message)

    def until(self, condition):
        self.sent.clear()
        self.rig.wait(
            lambda: self.sent and condition(getattr(self.sent[-1], "twist", self.sent[-1]))
        )

    def passes(self):
        self.until(lambda twist: (twist.linear.x, twist.linear.z) == (0.4, 0.125))

    def stops(self):
        self.until(lambda twist: twist == Twist())


@pytest.mark.parametrize("kind", [Twist, TwistStamped])
def test_it_passes_yields_and_stops_a_robot_whose_driver_falls_silent(kind):
    with Rig("guard.main") as rig:
        world, markers = World(rig, kind), rig.listen(MarkerArray, "fsr_guard/markers")
        world.passes()
        world.people = [(2, 0.1, -1, 0)]
        world.until(lambda twist: twist.angular.z != 0)
        rig.wait(lambda: rig.says("for p0", OK))
        assert {marker.ns for marker in markers[-1].markers} == {"", "path", "action"}
        world.speed = None
        world.stops()


def test_whatever_is_unknown_stops_the_robot_and_is_an_error():
    with Rig("guard.main") as rig:
        world = World(rig, Twist)
        for name, value, text in [
            ("people", None, "is the keep-out node running"),
            ("unknown", "tracker is silent", "tracker is silent"),
            ("frame", "elsewhere", "pose is unknown"),
            ("speed", math.nan, "not finite"),
        ]:
            world.passes()
            usual = getattr(world, name)
            setattr(world, name, value)
            world.stops()
            rig.wait(lambda text=text: rig.says(text, ERROR))
            setattr(world, name, usual)
        world.passes()
        world.sent.clear()
        assert rig.stop() == 0
        rig.wait(lambda: world.sent[-1:] == [Twist()])


def test_the_keep_out_node_says_in_its_polygons_when_obstacles_are_unknown():
    with Rig() as rig:
        messages = rig.listen(MarkerArray, "~/polygons")
        assert "obstacles are unknown" in rig.sets().unknown
        assert "obstacles are unknown" in read_polygons(rig.wait(lambda: messages)[0]).unknown
        publisher = rig.publisher(Odometry)
        rig.every(0.05, lambda: publisher.publish(odometry("a", 1, 1, 1)))
        assert not rig.sets(lambda sets: sets.ids).unknown
