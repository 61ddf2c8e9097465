"""The people and the forklift of the demo's hall. None of them reacts to the robot."""

from dataclasses import dataclass

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats
from fsr_obstacles.tracking.track import Track

TICK = 0.05  # s between two states of the simulation
REPORT_TICKS = 2  # between two reports of the tracker
HALL = (-11.0, 11.0, -7.0, 8.0)  # least and greatest x, then y
RADIUS = 0.25
FORKLIFT_SIZE = (1.3, 0.7)

# Each walks back and forth: from, to, the share of the way gone at the start, and speed in m/s.
_WALKERS = np.array(
    [
        (-4.0 - 0.6j, -3.0 - 5.9j, 0.00, 0.80),
        (9.0 - 2.9j, -9.0 - 4.2j, 0.00, 0.90),
        (4.6 - 0.8j, 3.6 - 5.9j, 0.30, 0.70),
        (-9.5 - 1.5j, 9.0 - 1.4j, 0.05, 1.10),
        (8.0 - 5.3j, -9.0 - 5.2j, 0.30, 1.20),
        (9.6 - 0.8j, 8.6 - 5.6j, 0.10, 0.80),
    ]
)
_BYSTANDERS = np.array([-8.6 - 2.9j, -7.0 - 6.2j])
# The forklift drives round an oval.
_FORKLIFT_START, _FORKLIFT_SPEED = -8.2 + 2.0j, 2.3
_STRAIGHT_TICKS, _TURN_TICKS = 106, 48
_PERSON_STD, _FORKLIFT_STD = 0.01, 0.001  # m, of the reported positions
_LOOK_AHEAD = 0.7  # s by which people foresee each other


@dataclass(frozen=True, eq=False)
class Crowd:
    """Where everyone is at each of T ticks. Points are complex, x + iy.

    Attributes:
        places: (T, N); the forklift is the last. A track's id is its index plus 1.
        yaws: (T,) of the forklift.
    """

    places: Complexes
    yaws: Floats

    def gaps(self, tick: int, place: complex, radius: float) -> Floats:
        """(N,) metres between a disc and each body. The forklift counts as the disc around it."""
        radii = np.full(self.places.shape[1], RADIUS)
        radii[-1] = np.hypot(*FORKLIFT_SIZE) / 2
        return np.abs(self.places[tick] - place) - radii - radius

    def tracks(self, tick: int) -> list[Track]:
        """What a tracker reports: positions with some noise, and no velocities."""
        exact = self.places[tick][:, None].view(float)
        noise = np.random.default_rng(tick).standard_normal(exact.shape)
        people, forklift = (
            exact[:-1] + _PERSON_STD * noise[:-1],
            exact[-1] + _FORKLIFT_STD * noise[-1],
        )
        stamp, yaw = tick * TICK, self.yaws[tick]
        return [
            *(
                Track(str(id), stamp, position, radius=RADIUS, kind="person")
                for id, position in enumerate(people, 1)
            ),
            Track(str(len(exact)), stamp, forklift, size=FORKLIFT_SIZE, yaw=yaw, kind="forklift"),
        ]


def simulate_crowd(seconds: float) -> Crowd:
    """People steer for their goals and away from each other. The node's models know neither."""
    ticks = round(seconds / TICK)
    turning = np.arange(ticks) % (_STRAIGHT_TICKS + _TURN_TICKS) >= _STRAIGHT_TICKS
    yaws = np.cumsum(turning) * np.pi / _TURN_TICKS
    forklift = _FORKLIFT_START + np.cumsum(_FORKLIFT_SPEED * TICK * np.exp(1j * yaws))
    return Crowd(np.column_stack([_walk(ticks), forklift]), yaws)


def _walk(ticks: int) -> Complexes:
    rng = np.random.default_rng(0)
    origins, goals, shares, speeds = _WALKERS.T.copy()
    places = origins + shares * (goals - origins)
    velocities = speeds * _unit(goals - places)
    rows = []
    for _ in range(ticks):
        rows.append(np.append(places, _BYSTANDERS))
        steering = speeds * _unit(goals - places) - velocities
        process_noise = rng.normal(0, 0.3, 2 * len(places)).view(complex)
        avoidance = _repulsion(places) + _repulsion(places + _LOOK_AHEAD * velocities)
        velocities = velocities + TICK * (steering + avoidance + process_noise)
        places = places + TICK * velocities
        there = np.abs(goals - places) < 0.5
        origins[there], goals[there] = goals[there], origins[there]
    return np.array(rows)


def _repulsion(places: Complexes) -> Complexes:
    """(N,) accelerations in m/s²: from each other person, a push that fades with the gap."""
    apart = places[:, None] - np.append(places, _BYSTANDERS)
    return (2.0 * np.exp((2 * RADIUS - np.abs(apart)) / 0.3) * _unit(apart)).sum(axis=1)


def _unit(vectors: Complexes) -> Complexes:
    return vectors / np.maximum(np.abs(vectors), 1e-9)
