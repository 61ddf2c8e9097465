"""The keep-out sets of all obstacles over the coming steps."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Bools, Floats, Ints
from fsr_obstacles.errors import InvalidValueError


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecast:
    """A predictor's answer. Step k, from 1 to `steps`, holds at `time + k * dt`.

    The convex pieces lie end to end in flat arrays, sorted by obstacle and then by step.
    With N obstacles, P pieces and V vertices:

    Attributes:
        alpha: The chance of a touch allowed per obstacle and step.
        ids: (N,) names of the obstacles.
        vertices: (V, 2); each piece runs counter-clockwise and does not repeat its first vertex.
        starts: (P + 1,); piece i is `vertices[starts[i]:starts[i + 1]]`.
        piece_obstacle: (P,) index into `ids`.
        piece_step: (P,) from 1 to `steps`.
        paths: (N, steps + 1, 2) mean positions; index 0 is at `time`.
        bodies: (N, any, 2) outlines of the obstacles alone at `time`, for drawing.
    """

    time: float
    dt: float
    steps: int
    alpha: float
    ids: tuple[str, ...]
    vertices: Floats
    starts: Ints
    piece_obstacle: Ints
    piece_step: Ints
    paths: Floats
    bodies: Floats
    # From robot positions (M, steps, 2) to bounds (M,) on the occupancy summed over all obstacles
    # and steps.
    _risk: Callable[[Floats], Floats] = field(repr=False)

    def polygons(self, id: str, step: int) -> list[Floats]:
        """The convex pieces of one obstacle's set at one step."""
        if id not in self.ids:
            raise InvalidValueError("id", f"{id!r} is not in this forecast")
        return self._pieces(self.ids.index(id) * self.steps + checks.step(step, self.steps) - 1)

    def __iter__(self) -> Iterator[tuple[str, int, list[Floats]]]:
        """Yield (id, step, pieces) for every obstacle and step, empty sets included."""
        for index in range(len(self.ids) * self.steps):
            yield self.ids[index // self.steps], index % self.steps + 1, self._pieces(index)

    @property
    def diffuse(self) -> Bools:
        """(N, steps): where a set is empty because the prediction has spread.

        No single place there reaches alpha, yet the obstacle is still somewhere.
        """
        return (np.diff(self._first_piece) == 0).reshape(len(self.ids), self.steps)

    def path_risk(self, paths: ArrayLike) -> Floats:
        """An upper bound on each path's chance of touching any of `ids` at any step.

        `paths` is (M, steps, 2), the robot's origin at steps 1 to `steps`, or one such path.
        The bound is the sum over obstacles and steps, capped at 1. It says nothing of the time
        between steps.
        """
        try:
            points = np.asarray(paths, float)
        except (TypeError, ValueError) as error:
            raise InvalidValueError("paths", f"must be an array of numbers: {error}") from None
        if points.shape[-2:] != (self.steps, 2):
            raise InvalidValueError(
                "paths", f"must have shape (paths, {self.steps}, 2), not {points.shape}"
            )
        if not np.isfinite(points).all():
            raise InvalidValueError("paths", "must be finite")
        risk = self._risk(points.reshape(-1, self.steps, 2))
        return np.minimum(risk, 1.0).reshape(points.shape[:-2])

    @cached_property
    def _first_piece(self) -> Ints:
        sets = self.piece_obstacle * self.steps + self.piece_step - 1
        return np.searchsorted(sets, np.arange(len(self.ids) * self.steps + 1))

    def _pieces(self, index: int) -> list[Floats]:
        first, last = self._first_piece[index : index + 2]
        return [self.vertices[self.starts[i] : self.starts[i + 1]] for i in range(first, last)]
