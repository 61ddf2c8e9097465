"""The free parameters of a fit, their prior, and the model that they stand for."""

from dataclasses import replace
from typing import Any

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.prediction.model import CUES, Mode, MotionModel

SPEEDS = np.array([0.0, 0.15, 0.5, 1.0, 1.6, 2.4])  # m/s for walkers; stretched for faster tracks
PACE = 1.6  # m/s that nine tenths of walkers stay below
MODES = ("carry on or stay", "keep turning", "turn", "slow or stop", "start or swerve")

_BY_SPEED = ("weight", "along", "across", "turn", "acceleration")
_LOGARITHMS = ("weight", "along", "across")
# For each key: the start for each mode, the bounds, and the prior's deviation. A pair of equal
# bounds fixes a value. Noise and acceleration are for walkers, and grow with the stretch's root.
_TABLE: dict[str, tuple[Any, ...]] = {
    "weight": ([0.5, 0, -1, -1.5, -2], -7, 4, 1.5),
    "along": ([-3, -2, -2, -1.8, -1], -5.5, 1.5, 1.0),
    "across": ([-3, -2, -2, -2, -1], -5.5, 1.5, 1.0),
    "turn": ([0, 0, 0.25, 0, 0], [0, 0, 0.06, 0, 0], [0, 0, 1.5, 0, 0], 0.3),
    "acceleration": (
        [0, 0, 0, -0.4, 0],
        [-0.15, -0.15, -0.5, -3, 0],
        [0.15, 0.15, 0.5, -0.1, 2],
        0.3,
    ),
    "switch_time": ([1, 6, 0.5, 0.5, 0.5], [0.2, 6, 0.1, 0.1, 0.1], [3, 6, 2, 2, 2], 0.5),
    "keep_turn": ([0.3, 1, 0.5, 0.5, 0.5], [0, 0.9, 0, 0, 0], 1.2, 0.5),
    "keep_acceleration": ([0.3, 0.3, 0.5, 0.5, 0.5], 0, 1.5, 0.5),
    "lag": ([0.1] * 5, 0, 3, 0.5),
    "weight_cues": ([0] * 5, -3, 3, 0.7),
    "noise_cues": ([0] * 5, -1, 1, 0.3),
}
_SHARED = {"lead": (0.2, 0, 1, 0.5), "smoothing": (0.3, 0, 1, 0.5)}
# Seconds for each walking pace above the first. A large body's hit rate is steep in the errors a
# short way ahead, where room costs little area, so the fit must leave some there.
_LEAST_LAG = 0.04
_SMOOTHNESS = 3.0  # how much more the prior resists a step between speeds than a shift of all


class Parameters:
    """A flat vector's layout: a block (modes, columns) for each key, and then the shared values.

    Attributes:
        columns: For each key and column, the (modes,) indices into the vector.
        precision: The inverse of the prior's covariance, whose mean is `start`.
    """

    def __init__(self, base: MotionModel) -> None:
        self._base, self._root = base, np.sqrt(base.speeds[-1] / SPEEDS[-1])
        self._blocks, rows, size = {}, [], 0
        for key, entries in _TABLE.items():
            width = len(SPEEDS) if key in _BY_SPEED else len(CUES) if "cues" in key else 1
            self._blocks[key] = size + np.arange(len(MODES) * width).reshape(-1, width)
            rows.append([np.broadcast_to(entry, len(MODES)).repeat(width) for entry in entries])
            size += len(MODES) * width
        self.shared = size + np.arange(len(_SHARED))
        table = np.hstack([*rows, np.array(list(_SHARED.values())).T])
        for key in ("turn", "acceleration"):  # at rest there is no heading to turn or to follow
            table[:3, self._blocks[key][:, 0]] = 0.0
        table[0, self._blocks["weight"][0, 0]] = 2.0
        if base.wheeled:  # the longer that it has been parked, the likelier it is to stay
            table[:2, self._blocks["weight_cues"][0, CUES.index("standing")]] = 1.0, 0.8
        lag = self._blocks["lag"]
        table[:2, lag] = np.maximum(table[:2, lag], min(_LEAST_LAG * (self._root**2 - 1), 1.0))
        self.start, self.low, self.high, deviation = table
        self.columns = [(key, column) for key, block in self._blocks.items() for column in block.T]
        self.precision = np.diag(deviation**-2.0)
        for key in _BY_SPEED:
            steps = np.diff(np.eye(len(deviation))[self._blocks[key][:, 1:]] / deviation, axis=1)
            steps = steps.reshape(-1, len(deviation))
            self.precision += _SMOOTHNESS * steps.T @ steps

    def model(self, free: Floats) -> MotionModel:
        values = {key: free[block] for key, block in self._blocks.items()}
        values |= {key: np.exp(values[key]) for key in _LOGARITHMS}
        values["weight"] = values["weight"] / np.exp(_TABLE["weight"][2])
        for key in ("along", "across", "acceleration"):
            values[key] = values[key] * self._root
        if not self._base.wheeled:
            values["across"][:, 0] = values["along"][:, 0]
        modes = []
        for index, name in enumerate(MODES):
            own: dict[str, Any] = {key: block[index].tolist() for key, block in values.items()}
            own |= {key: row[0] for key, row in own.items() if len(row) == 1}
            own |= {key: dict(zip(CUES, own[key], strict=True)) for key in own if "cues" in key}
            own["turn"] = own["turn"] if any(own["turn"]) else ()
            modes.append(Mode(name=name, **own))
        shared = dict(zip(_SHARED, free[self.shared].tolist(), strict=True))
        return replace(self._base, modes=modes, **shared)
