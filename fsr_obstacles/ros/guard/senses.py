"""The guard's inputs: the sets, the robot's state, its plan and its surroundings."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.base.arrays import Complexes, Floats
from fsr_obstacles.errors import FsrError
from fsr_obstacles.planning.floor import Floor
from fsr_obstacles.planning.sets import KeepoutSets
from fsr_obstacles.ros.guard.settings import GuardNodeSettings
from fsr_obstacles.ros.inputs.frames import Frames
from fsr_obstacles.ros.inputs.mailbox import Mailbox
from fsr_obstacles.ros.nav2.grids import HeardGrid, motion
from fsr_obstacles.ros.planner import read_polygons

_LATEST = QoSProfile(depth=1)
_LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_ANY = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
_COSTMAP_TIMEOUT = 2.0  # s
_CLOCK_JUMP = 0.25  # s


class Senses:
    """The latest message on each of the guard's inputs, given in the frame of the sets.

    Attributes:
        sets: None until the keep-out node has been heard.
        problem: Why a message could not be used, until a good one replaces it.
    """

    def __init__(self, node: Node) -> None:
        self._frames = Frames(node)
        self._polygons = Mailbox(node, MarkerArray, "fsr_obstacles/polygons", _LATEST)
        self._odometry = Mailbox(node, Odometry, "odom", _ANY)
        self._plans = Mailbox(node, Path, "plan", _LATEST)
        self._costmaps = Mailbox(node, OccupancyGrid, "local_costmap/costmap", _LATCHED)
        self._maps = Mailbox(node, OccupancyGrid, "map", _LATCHED)
        self.sets: KeepoutSets | None = None
        self._odom: Odometry | None = None
        self._plan: tuple[str, Complexes] | None = None
        self._grids: dict[Mailbox, HeardGrid] = {}
        self._heard: dict[Mailbox, float] = {}
        self._problems: dict[str, str] = {}
        self._now = 0.0

    @property
    def problem(self) -> str:
        return "; ".join(self._problems.values())

    def update(self, now: float) -> None:
        """Take in what has arrived."""
        if now < self._now - _CLOCK_JUMP:
            self._frames.forget()
            self._heard.clear()
        self._now = now
        self._frames.update(now)
        if data := self._newest(self._polygons):
            self.sets = self._read("the keep-out sets", read_polygons, data)
        if data := self._newest(self._odometry):
            self._odom = deserialize_message(data, Odometry)
        if data := self._newest(self._plans):
            path = deserialize_message(data, Path)
            points = np.array([complex(p.pose.position.x, p.pose.position.y) for p in path.poses])
            self._plan = path.header.frame_id.lstrip("/"), points[np.isfinite(points)]
        for name, mailbox in (("the costmap", self._costmaps), ("the map", self._maps)):
            if data := self._newest(mailbox):
                self._grids.pop(mailbox, None)
                if grid := self._read(name, HeardGrid.of, deserialize_message(data, OccupancyGrid)):
                    self._grids[mailbox] = grid

    def pose(self, settings: GuardNodeSettings) -> Floats:
        """(x, y, yaw) by tf2, or by odometry in the sets' own frame if tf2 has none.

        Raises `FsrError` if neither is known and fresh.
        """
        try:
            turn, shift = self._motion(settings.robot_frame)
            stamp = self._frames.stamp(self._frame, settings.robot_frame)
        except FsrError as error:
            odom = self._odom
            if odom is None or odom.header.frame_id.lstrip("/") != self._frame:
                raise FsrError(f"the robot's pose is unknown: {error}") from None
            place, q = odom.pose.pose.position, odom.pose.pose.orientation
            turn = complex(q.w**2 + q.x**2 - q.y**2 - q.z**2, 2 * (q.w * q.z + q.x * q.y))
            shift, stamp = complex(place.x, place.y), self._heard.get(self._odometry, -math.inf)
        if stamp and self._now - stamp > settings.sets_timeout:
            raise FsrError(f"the robot's pose is {self._now - stamp:.1f} s old")
        pose = np.array([shift.real, shift.imag, np.angle(turn)])
        if not np.isfinite(pose).all():
            raise FsrError("the robot's pose is not finite")
        return pose

    def velocity(self, settings: GuardNodeSettings) -> Floats | None:
        """(vx, vy, wz) from fresh odometry, if there is any."""
        if self._odom is None or self._age(self._odometry) > settings.sets_timeout:
            return None
        velocity = as_command(self._odom.twist.twist)
        return velocity if np.isfinite(velocity).all() else None

    def plan(self, since: float) -> Floats | None:
        """(n, 2) the last plan, unless it came before the time `since`."""
        if self._plan is not None and self._heard.get(self._plans, -math.inf) >= since:
            with suppress(FsrError):
                turn, shift = self._motion(self._plan[0])
                return (self._plan[1] * turn + shift)[:, None].view(float)
        return None

    def costmap(self) -> Floor | None:
        return self._floor(self._costmaps) if self._age(self._costmaps) < _COSTMAP_TIMEOUT else None

    def map(self) -> Floor | None:
        return self._floor(self._maps)

    @property
    def _frame(self) -> str:
        return self.sets.frame_id if self.sets else ""

    def _floor(self, mailbox: Mailbox) -> Floor | None:
        if grid := self._grids.get(mailbox):
            with suppress(FsrError):
                return grid.floor(*self._motion(grid.frame))
        return None

    def _motion(self, source: str) -> tuple[complex, complex]:
        return motion(self._frame, source, self._frames.planar)

    def _age(self, mailbox: Mailbox) -> float:
        return self._now - self._heard.get(mailbox, -math.inf)

    def _newest(self, mailbox: Mailbox) -> bytes:
        for data, _ in mailbox.take():
            self._heard[mailbox] = self._now
            return data
        return b""

    def _read(self, name: str, reader: Any, message: Any) -> Any:
        self._problems.pop(name, None)
        try:
            return reader(message)
        except FsrError as error:
            self._problems[name] = f"can't read {name}: {error}"
            return None


def as_command(twist: Any) -> Floats:
    """(vx, vy, wz) of a `Twist`."""
    return np.array([twist.linear.x, twist.linear.y, twist.angular.z])
