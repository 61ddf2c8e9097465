"""Ids for detections that come without one, so that their velocity can be estimated."""

from collections.abc import Sequence

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.tracking.track import Track

_MEMORY = 1.0  # seconds for which an unseen detection can be continued
_GATE, _GATE_SPEED = 0.4, 3.0  # metres, or the body's length if more, and its growth in m/s
# Detections this close in time are one frame, hence two obstacles, unless they coincide.
_SAME_FRAME, _SAME_PLACE = 0.01, 0.05
_MOST_PAIRS = 4_000_000


class Linker:
    """Continues each detection from the nearest earlier one, one to one.

    A wrong link only spoils a velocity estimate and a missed one only starts a new track:
    every detection is predicted either way.
    """

    def __init__(self) -> None:
        self._count = 0
        self._numbers: Ints = np.empty(0, int)
        self._stamps: Floats = np.empty(0)
        self._positions: Floats = np.empty((0, 2))
        self._velocities: Floats = np.empty((0, 2))

    def ids(self, frame: Sequence[Track]) -> list[str]:
        """Name detections that share a stamp and have finite positions."""
        stamp = frame[0].stamp
        positions = np.array([track.position for track in frame], float)
        ages = stamp - self._stamps
        earlier = self._match(frame, positions, ages)
        linked, source = earlier >= 0, earlier[earlier >= 0]

        numbers = self._count + np.cumsum(~linked)
        self._count = int(numbers[-1])
        numbers[linked] = self._numbers[source]
        velocities = np.zeros_like(positions)
        moved = positions[linked] - self._positions[source]
        measured = moved / np.maximum(ages[source], _SAME_FRAME)[:, None]
        velocities[linked] = (self._velocities[source] + measured) / 2

        kept = np.abs(ages) <= _MEMORY
        kept[source] = False
        self._numbers = np.concatenate([self._numbers[kept], numbers])
        self._stamps = np.concatenate([self._stamps[kept], np.full(len(frame), stamp)])
        self._positions = np.concatenate([self._positions[kept], positions])
        self._velocities = np.concatenate([self._velocities[kept], velocities])
        return [f"unnamed/{number}" for number in numbers.tolist()]

    def _match(self, frame: Sequence[Track], positions: Floats, ages: Floats) -> Ints:
        """For each detection, the index of the one it continues, or -1. Nearest pairs go first."""
        earlier = np.full(len(frame), -1)
        if len(frame) * len(ages) > _MOST_PAIRS:
            return earlier
        expected = self._positions + ages[:, None] * self._velocities
        with np.errstate(over="ignore"):
            distance = np.hypot(*(positions.T[:, :, None] - expected.T[:, None, :]))
        lengths = np.array([_GATE if t.size is None else np.max(t.size) for t in frame])
        gate = np.maximum(lengths, _GATE)[:, None] + _GATE_SPEED * np.abs(ages)
        gate[:, np.abs(ages) < _SAME_FRAME] = _SAME_PLACE
        new, old = np.nonzero((distance <= gate) & (np.abs(ages) <= _MEMORY))
        order = np.argsort(distance[new, old], kind="stable")
        taken = set()
        for i, j in zip(new[order].tolist(), old[order].tolist(), strict=True):
            if earlier[i] < 0 and j not in taken:
                earlier[i] = j
                taken.add(j)
        return earlier
