"""The demo's robot: a differential drive, and a driver who heads for the goal and sees nobody."""

import cmath

import numpy as np

from fsr_obstacles.ros.demo.crowd import TICK, Crowd

RADIUS, SPEED = 0.25, 0.8  # as in config/demo.yaml
START, GOAL = -6.0 - 3.5j, 6.0 - 3.5j

_WAITING_TICKS = 20  # at the start, while the node learns everyone's velocity
_GOAL_TOLERANCE = 0.25  # m
_MAX_CHANGE = TICK * np.array([1.5, 3.0])  # of the driver's speed and turn rate in a tick


class Robot:
    """A robot on its way through a crowd. Points are complex, x + iy.

    Attributes:
        velocity: Its speed and turn rate.
        trail: (place, yaw) at each tick so far.
        touches: For each track id that it has touched, the first tick at which it did.
        least_gap: Between its body and any other so far, in metres.
    """

    def __init__(self, crowd: Crowd) -> None:
        self.crowd, self.place, self.goal, self.yaw = crowd, START, GOAL, 0.0
        self.velocity, self._asked = np.zeros(2), np.zeros(2)
        self.trail = [(self.place, self.yaw)]
        self.touches: dict[str, int] = {}
        self.least_gap = np.inf

    @property
    def tick(self) -> int:
        return len(self.trail) - 1

    @property
    def arrived(self) -> bool:
        return abs(self.goal - self.place) < _GOAL_TOLERANCE

    @property
    def out_of_time(self) -> bool:
        return len(self.trail) >= len(self.crowd.places)

    def turn_back(self) -> None:
        self.goal = START + GOAL - self.goal

    def command(self) -> tuple[float, float]:
        """The driver's speed and turn rate, smoothed as Nav2's are. Call it once a tick."""
        if self.tick >= _WAITING_TICKS:
            bearing = cmath.phase((self.goal - self.place) * cmath.rect(1, -self.yaw))
            wanted = np.array([SPEED * max(np.cos(bearing), 0), np.clip(2 * bearing, -1.5, 1.5)])
            self._asked += (wanted - self._asked).clip(-_MAX_CHANGE, _MAX_CHANGE)
        return float(self._asked[0]), float(self._asked[1])

    def move(self, speed: float, turn_rate: float) -> None:
        """Obey a command for one tick."""
        self.velocity = np.array([speed, turn_rate])
        self.place += cmath.rect(speed * TICK, self.yaw + turn_rate * TICK / 2)
        self.yaw += turn_rate * TICK
        self.trail.append((self.place, self.yaw))
        gaps = self.crowd.gaps(self.tick, self.place, RADIUS)
        self.least_gap = min(self.least_gap, gaps.min())
        for index in np.flatnonzero(gaps <= 0):
            self.touches.setdefault(str(index + 1), self.tick)


def cross_unguarded(crowd: Crowd) -> Robot:
    """The robot after a crossing on which it obeyed its driver directly."""
    robot = Robot(crowd)
    while not (robot.arrived or robot.out_of_time):
        robot.move(*robot.command())
    return robot


def contacts(count: int) -> str:
    """`no contact`, `1 contact` or `2 contacts`."""
    return f"{count or 'no'} contact{'s' * (count > 1)}"
