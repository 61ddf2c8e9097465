"""The outcomes that calibration may learn from: those of tracks that are not too predictable.

A cart among people is never missed, and would narrow the people's sets. It is told by the rank of
its errors: the share of the model's own errors that are smaller, which is a half on average. A
track's outcomes are held back until it has such a rank, so that a new cart does not count either.
Someone who pauses is predictable too, but counts for the first seconds of standing.
"""

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats, Ints, Records
from fsr_obstacles.prediction.groups import NEW, STANDING
from fsr_obstacles.prediction.scorekeeper import rows_of

_PREDICTABLE_RANK = 0.3
_LEAST, _MEMORY = 2.5, 30.0  # outcomes
_TELLING = 1.5  # s ahead from which an error shows the motion, and not the tracker's noise
_DOUBT = 0.2  # of a rank from one outcome
_PATIENCE, _PAUSE = 10.0, 5.0  # s


def is_predictable(states: Records) -> Bools:
    total, count = states["error_ranks"].T
    return (count >= _LEAST) & (total < _PREDICTABLE_RANK * count)


class Evidence:
    """The scored forecasts that wait for a rank. `knots` are their look-aheads in seconds."""

    def __init__(self, knots: Floats) -> None:
        self._telling = knots >= min(_TELLING, knots[-1]) - 1e-6
        self._held: list[Records] = []

    def release(self, table: Records, scored: Records, rows: Ints, now: float) -> Records:
        """Rank the errors of these rows of the table, and return all that may be learnt from."""
        telling = self._telling[scored["knot"]] & (scored["behaviour"] > NEW)
        own, rows = scored[telling], rows[telling]
        errors = np.abs(own["draws"] - own["mean"][:, None])
        ranks = (errors < np.abs(own["truth"] - own["mean"])[:, None]).mean(axis=1)
        table["error_ranks"][rows] *= 1 - 1 / _MEMORY
        np.add.at(table["error_ranks"], rows, np.column_stack([ranks, np.ones(len(rows))]))

        held = np.concatenate([*self._held, scored], dtype=scored.dtype) if self._held else scored
        rows, present = rows_of(table, held["serial"])
        total, count = table["error_ranks"][rows].T
        held["predictable"] = np.where(present, is_predictable(table)[rows], held["predictable"])
        unsure = np.abs(total - _PREDICTABLE_RANK * count) < _DOUBT * np.sqrt(count)
        waiting = present & (unsure | (count < _LEAST)) & (now - held["due"] < _PATIENCE)
        pausing = present & (held["behaviour"] == STANDING) & (table["stood"][rows] < _PAUSE)
        waiting &= ~pausing
        self._held = [held[waiting]] if waiting.any() else []
        return held[~waiting & (pausing | ~held["predictable"])]
