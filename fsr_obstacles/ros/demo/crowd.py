"""People crossing a square, as a tracker would report them."""

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.tracking.track import Track

HALF_SIZE = np.array([11.0, 7.0])
RADIUS = 0.25
PERIOD = 0.1
_WALKERS = 7
_BYSTANDERS = np.array([[-4.5, 3.4], [5.0, -3.2]])
_TRACKER_ERROR = 0.01
_FORESIGHT = 0.7  # seconds


def simulate_crowd(seconds: float, seed: int = 21) -> list[Track]:
    """Noisy positions every `PERIOD`. Whoever reaches the far side is replaced by a newcomer.

    People steer for their goals and away from each other. The predictor's model knows neither.
    """
    rng = np.random.default_rng(seed)
    count = _WALKERS + len(_BYSTANDERS)
    starts, goals = np.stack([_route(rng) for _ in range(_WALKERS)], axis=1)
    positions = starts + (goals - starts) * rng.uniform(0, 0.7, (_WALKERS, 1))
    positions, goals = np.vstack([positions, _BYSTANDERS]), np.vstack([goals, _BYSTANDERS])
    walking = np.arange(count) < _WALKERS
    speeds = (rng.uniform(0.8, 1.5, count) * walking)[:, None]
    velocities = speeds * _unit(goals - positions)
    ids = np.arange(count) + 1

    tracks = []
    for tick in range(round(seconds / PERIOD)):
        seen = positions + rng.normal(0, _TRACKER_ERROR, positions.shape)
        tracks += [
            Track(str(id), tick * PERIOD, position, radius=RADIUS, kind="person")
            for id, position in zip(ids, seen, strict=True)
        ]
        steering = speeds * _unit(goals - positions) - velocities
        whim = rng.normal(0, 0.4, positions.shape)
        avoidance = _repulsion(positions) + _repulsion(positions + _FORESIGHT * velocities)
        velocities += PERIOD * (steering + avoidance + whim) * walking[:, None]
        positions += PERIOD * velocities
        for person in np.flatnonzero(walking & (np.hypot(*(goals - positions).T) < 0.5)):
            positions[person], goals[person] = _route(rng)
            velocities[person] = speeds[person] * _unit(goals[person] - positions[person])
            ids[person] = ids.max() + 1
    return tracks


def _route(rng: np.random.Generator) -> Floats:
    """A start on one side of the square and a goal on the opposite side."""
    ends = rng.uniform(-0.65, 0.65, (2, 2))
    ends[:, int(rng.random() < 0.3)] = rng.permutation([-1, 1])
    return ends * HALF_SIZE


def _repulsion(positions: Floats) -> Floats:
    apart = positions[:, None] - positions
    gaps = np.linalg.norm(apart, axis=-1, keepdims=True) - 2 * RADIUS
    return (2.0 * np.exp(-gaps / 0.5) * _unit(apart)).sum(axis=1)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9)
