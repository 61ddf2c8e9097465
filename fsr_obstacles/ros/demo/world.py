"""The demo's world as a node. It owns the clock, so a slow machine only slows the scene down.

Run as a program, it drives back and forth at the pace of the wall clock, for demo.launch.py.
"""

import cmath
import struct
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from operator import setitem
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, TwistStamped
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import deserialize_message
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.base.arrays import Complexes
from fsr_obstacles.errors import FsrError
from fsr_obstacles.ros.demo.crowd import HALL, REPORT_TICKS, TICK, simulate_crowd
from fsr_obstacles.ros.demo.player import SCENE_SECONDS, run_node, track_marker
from fsr_obstacles.ros.demo.robot import Robot, contacts
from fsr_obstacles.ros.demo.scenery import Scenery
from fsr_obstacles.ros.demo.topics import READY, ROBOT
from fsr_obstacles.ros.wire import HEADER

EPOCH = 1.0  # s on the clock at the first tick, as zero means that a clock has not started
_TIMEOUT, _RETRY = 120.0, 0.5  # s of wall time
_PLAN_TICKS = 20
_CELL, _CELLS = 0.1, 60  # the local costmap's resolution and width
_LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


@dataclass(frozen=True)
class Answer:
    """What the nodes made of one tick: the latest `~/polygons`, and the guard's action and path."""

    polygons: bytes
    action: str
    path: Complexes


class World:
    """The two nodes' tracker, robot and Nav2 in one. `watch` may raise to end a wait for them."""

    def __init__(self, node: Node, robot: Robot, watch: Callable[[], None] = lambda: None) -> None:
        self._robot, self._watch, self._scenery = robot, watch, Scenery(node)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        self._clock = node.create_publisher(Clock, f"{ROBOT}/clock", 1)
        self._tracks = node.create_publisher(MarkerArray, "tracks", 10)
        self._odom = node.create_publisher(Odometry, f"{ROBOT}/odom", 1)
        self._plan = node.create_publisher(Path, f"{ROBOT}/plan", 1)
        self._costmap = node.create_publisher(OccupancyGrid, f"{ROBOT}/costmap", _LATCHED)
        self._commands = node.create_publisher(TwistStamped, f"{ROBOT}/cmd_vel_smoothed", 1)
        self._latest: dict[str, bytes] = {}
        for name, kind, topic in (
            ("sets", MarkerArray, "fsr_obstacles/polygons"),
            ("picture", MarkerArray, "fsr_obstacles/markers"),
            ("command", TwistStamped, f"{ROBOT}/cmd_vel_guarded"),
            ("decision", MarkerArray, "fsr_guard/markers"),
        ):
            node.create_subscription(kind, topic, partial(setitem, self._latest, name), 1, raw=True)

    def step(self) -> Answer:
        """Tell the nodes of this tick, wait for the guard's command, and obey it.

        Raises `FsrError` if a node does not answer.
        """
        robot = self._robot
        stamp = Time(nanoseconds=round((EPOCH + robot.tick * TICK) * 1e3) * 10**6).to_msg()
        header = Header(stamp=stamp, frame_id="odom")
        command = TwistStamped(header=Header(stamp=stamp, frame_id="base_link"))
        command.twist.linear.x, command.twist.angular.z = robot.command()

        def drive() -> None:
            self._clock.publish(Clock(clock=stamp))
            self._commands.publish(command)

        if robot.tick == 0:
            inputs = (self._tracks, self._odom, self._plan, self._costmap, self._commands)
            self._await("a node", lambda: all(each.get_subscription_count() for each in inputs))
        self._odom.publish(_odometry(robot, header))
        if robot.tick % _PLAN_TICKS == 0:
            self._plan.publish(_plan(robot, header))
        if robot.tick % REPORT_TICKS == 0:
            tracks = robot.crowd.tracks(robot.tick)
            markers = [track_marker(track, int(track.id), header) for track in tracks]
            self._tracks.publish(MarkerArray(markers=markers))
            self._costmap.publish(_costmap(robot, header))
            # The picture comes last in a cycle, so by then the guard too has been sent the sets.
            self._await(
                "the keep-out node",
                lambda: self._has(stamp, "sets", "picture"),
                lambda: self._clock.publish(Clock(clock=stamp)),
            )
            self._scenery.publish(robot, self._latest["sets"])
        self._await("the guard", lambda: self._has(stamp, "command", "decision"), drive)

        twist = deserialize_message(self._latest["command"], TwistStamped).twist
        robot.move(twist.linear.x, twist.angular.z)
        shown = deserialize_message(self._latest["decision"], MarkerArray).markers
        path = [complex(point.x, point.y) for marker in shown for point in marker.points]
        return Answer(self._latest["sets"], shown[-1].text, np.array(path, complex))

    def _has(self, stamp: Any, *names: str) -> bool:
        """Whether these latest messages bear this stamp. An array's comes after its count."""
        wanted = struct.pack("<iI", stamp.sec, stamp.nanosec)
        return all(
            self._latest.get(name, b"").startswith(wanted, len(HEADER) + 4 * (name != "command"))
            for name in names
        )

    def _await(
        self, whom: str, done: Callable[[], bool], ask: Callable[[], None] = lambda: None
    ) -> None:
        """`ask` is repeated, since a message is lost if DDS has not yet found its reader."""
        began, asked = time.monotonic(), -np.inf
        while not done():
            if (now := time.monotonic()) - asked > _RETRY:
                self._watch()
                if now - began > _TIMEOUT:
                    raise FsrError(f"{whom} did not answer over DDS on this machine")
                ask()
                asked = now
            self._executor.spin_once(timeout_sec=0.1)


def _odometry(robot: Robot, header: Header) -> Odometry:
    message = Odometry(header=header, child_frame_id="base_link")
    pose, twist, half = message.pose.pose, message.twist.twist, cmath.rect(1, robot.yaw / 2)
    pose.position.x, pose.position.y = robot.place.real, robot.place.imag
    pose.orientation.w, pose.orientation.z = half.real, half.imag
    twist.linear.x, twist.angular.z = robot.velocity.tolist()
    return message


def _plan(robot: Robot, header: Header) -> Path:
    poses = [PoseStamped(header=header) for _ in range(40)]
    for each, place in zip(poses, np.linspace(robot.place, robot.goal, 40).tolist(), strict=True):
        each.pose.position.x, each.pose.position.y = place.real, place.imag
    return Path(header=header, poses=poses)


def _costmap(robot: Robot, header: Header) -> OccupancyGrid:
    """A window around the robot that is free within the hall's walls."""
    message = OccupancyGrid(header=header)
    info, corner = message.info, robot.place - _CELL * _CELLS / 2 * (1 + 1j)
    info.resolution, info.width, info.height = _CELL, _CELLS, _CELLS
    info.origin.position.x, info.origin.position.y = corner.real, corner.imag
    along = _CELL * (np.arange(_CELLS) + 0.5)
    x, y = corner.real + along, corner.imag + along[:, None]
    free = (x > HALL[0]) & (x < HALL[1]) & (y > HALL[2]) & (y < HALL[3])
    message.data.frombytes(np.where(free, 0, 100).astype(np.int8).tobytes())
    return message


def _patrol(node: Node) -> None:
    robot = Robot(simulate_crowd(SCENE_SECONDS))
    world, due = World(node, robot), time.monotonic()
    node.get_logger().info(f"{READY} {SCENE_SECONDS:.0f} s of a simulated robot in a crowd")
    while not robot.out_of_time:
        world.step()
        if robot.arrived:
            node.get_logger().info(f"Arrived, with {contacts(len(robot.touches))} so far")
            robot.turn_back()
        due = max(due + TICK, time.monotonic() - TICK)
        time.sleep(max(due - time.monotonic(), 0))


if __name__ == "__main__":
    sys.exit(run_node("demo_world", _patrol))
