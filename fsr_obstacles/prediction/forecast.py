"""The keep-out sets of all obstacles over the coming steps."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Ints, Records
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.geometry.pieces import Pieces

# From n indices of sets, a count and a generator to (n, count) positions drawn from the model.
Draw = Callable[[Ints, int, np.random.Generator], Complexes]


class Predictions(NamedTuple):
    """One model's share of a forecast. The fields are as in `Forecast` and `Status`."""

    pieces: Pieces
    paths: Floats
    bodies: Floats
    risk: Callable[[Floats], Floats]
    draw: Draw | None = None
    states: Records | None = None  # of the filter
    substituted_sets: int = 0
    loose_sets: int = 0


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
    _shares: Sequence[Predictions] = field(default=(), repr=False)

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
        return np.searchsorted(pieces_of(self).sets, np.arange(len(self.ids) * self.steps + 1))

    def _pieces(self, index: int) -> list[Floats]:
        first, last = self._first_piece[index : index + 2]
        return [self.vertices[self.starts[i] : self.starts[i + 1]] for i in range(first, last)]


def assemble(
    time: float,
    dt: float,
    steps: int,
    alpha: float,
    ids: Sequence[str],
    shares: Sequence[Predictions],
) -> Forecast:
    """`ids` names the obstacles of all the shares, in order."""
    pieces = Pieces.join([(share.pieces, len(share.paths) * steps) for share in shares])
    obstacle, step = np.divmod(pieces.sets, steps)
    return Forecast(
        time=time,
        dt=dt,
        steps=steps,
        alpha=alpha,
        ids=tuple(ids),
        vertices=pieces.vertices,
        starts=np.concatenate([[0], pieces.counts.cumsum()]),
        piece_obstacle=obstacle,
        piece_step=step + 1,
        paths=np.concatenate([s.paths for s in shares]) if ids else np.zeros((0, steps + 1, 2)),
        bodies=np.concatenate([s.bodies for s in shares]) if ids else np.zeros((0, 16, 2)),
        _risk=partial(_total_risk, [share.risk for share in shares]),
        _shares=shares,
    )


def pieces_of(forecast: Forecast) -> Pieces:
    """Set number `obstacle * steps + step - 1` is that obstacle's at that step."""
    sets = forecast.piece_obstacle * forecast.steps + forecast.piece_step - 1
    return Pieces(forecast.vertices, np.diff(forecast.starts), sets)


def states_of(forecast: Forecast) -> Records:
    """(N,) the filter's states from which live tracks were predicted. N must not be 0."""
    parts = [share.states for share in forecast._shares if share.states is not None]
    return parts[0] if len(parts) == 1 else np.concatenate(parts, dtype=parts[0].dtype)


def draws(forecast: Forecast, sets: Ints, count: int, rng: np.random.Generator) -> Complexes:
    """(n, count) random positions of live tracks, for sets numbered as in `pieces_of`."""
    points, first = np.full((len(sets), count), np.nan, complex), 0
    for share in forecast._shares:
        end = first + len(share.paths) * forecast.steps
        if share.draw and (own := (first <= sets) & (sets < end)).any():
            points[own] = share.draw(sets[own] - first, count, rng)
        first = end
    return points


def _total_risk(risks: Sequence[Callable[[Floats], Floats]], paths: Floats) -> Floats:
    return sum((risk(paths) for risk in risks), np.zeros(len(paths)))
