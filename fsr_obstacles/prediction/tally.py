"""Running rates of hits and escapes for each group of tracks, and the worst of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats, Ints
from fsr_obstacles.prediction.groups import BEHAVIOURS
from fsr_obstacles.prediction.scorekeeper import Scores

# A track whose errors are far smaller than its model's is counted apart, under the last name.
NAMES = (*BEHAVIOURS, "predictable")
PREDICTABLE = len(BEHAVIOURS)

_HIT_MEMORY, _HIT_LEAST = 10_000.0, 500.0  # forecasts
_ESCAPE_MEMORY, _ESCAPE_LEAST = 200.0, 30.0


class Worst(NamedTuple):
    """The worst groups' rates, as in the fields of `Status` that have the same names."""

    hit_rate: float | None
    worst_group: str
    escape_rate: float | None
    expected_escape_rate: float | None
    misplaced: str


def is_misplaced(escapes: Floats | float, expected: Floats | float) -> Bools:
    """Whether obstacles leave their sets so much more often than expected that it is no chance."""
    return np.greater(escapes, np.minimum(2 * expected + 0.15, 0.6 + 0.4 * expected))


class Tally:
    """Fading sums over the scored forecasts of all models."""

    def __init__(self, categories: Sequence[str], scored: int = 0) -> None:
        self._names = [f"{category}, {name}" for category in categories for name in NAMES]
        self._hits = np.zeros((2, len(self._names)))  # count, hits
        self._escapes = np.zeros((3, len(self._names)))  # count, escapes, expected escapes
        self.scored = scored

    def add(self, categories: Ints, groups: Ints, scores: Scores) -> None:
        """`groups` index NAMES."""
        cells, size = categories * len(NAMES) + groups, len(self._names)
        count = np.bincount(cells, minlength=size)
        hits, *escapes = (np.bincount(cells, values, size) for values in scores[2:])
        self._hits = self._hits * np.exp(-count / _HIT_MEMORY) + [count, hits]
        self._escapes = self._escapes * np.exp(-count / _ESCAPE_MEMORY) + [count, *escapes]
        self.scored += len(cells)

    def worst(self) -> Worst:
        """Among the groups that have enough outcomes, or else for all of them together."""
        if not self._hits[0].any():
            return Worst(None, "", None, None, "")
        (hits,), names = self._rates(self._hits, _HIT_LEAST)
        (escapes, expected), others = self._rates(self._escapes, _ESCAPE_LEAST)
        wrong = is_misplaced(escapes, expected) & (self._escapes[0].sum() >= _ESCAPE_LEAST)
        i, j = hits.argmax(), (escapes - expected + wrong).argmax()
        misplaced = others[j] if wrong[j] else ""
        return Worst(float(hits[i]), names[i], float(escapes[j]), float(expected[j]), misplaced)

    def _rates(self, sums: Floats, least: float) -> tuple[Floats, list[str]]:
        if len(enough := np.flatnonzero(sums[0] >= least)):
            return sums[1:, enough] / sums[0, enough], [self._names[i] for i in enough]
        return sums[1:].sum(axis=1, keepdims=True) / sums[0].sum(), ["all tracks"]
