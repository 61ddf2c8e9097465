"""A sample of past forecasts, kept until the tracks show what really happened, and their scores."""

from typing import NamedTuple

import numpy as np

from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Ints, Records
from fsr_obstacles.geometry import probes
from fsr_obstacles.geometry.pieces import Pieces
from fsr_obstacles.prediction.distribution import TERMS, Distribution
from fsr_obstacles.tracking.footprint import Footprints
from fsr_obstacles.tracking.velocity import is_lost

PERIOD = 0.39  # s between samples of one track; closer ones would say the same again
DRAWS = 8  # from the model, for each sample

_PATIENCE = 0.6  # s past its time after which a forecast can no longer be scored
_PROBES = 16  # per piece, up to four pieces


class Scores(NamedTuple):
    """The scores of n sets against what happened. Points are complex.

    Attributes:
        probes: (n, k) points along each outline, as near as a planner may come; NaN for none.
        touched: (n, k) which of them the obstacle touched.
        hits: (n,) the share of them.
        escaped: (n,) whether the obstacle's centre ended outside the set.
        expected: (n,) the model's own probability of that.
    """

    probes: Complexes
    touched: Bools
    hits: Floats
    escaped: Bools
    expected: Floats


def score(
    block: Complexes, mean: Complexes, draws: Complexes, truth: Complexes, bodies: Footprints
) -> Scores:
    """For sets as in `geometry.probes`, draws (n, DRAWS) and bodies that include the robot.

    An empty set lets a planner go anywhere, so it is probed at the distribution's `mean`.
    """
    points = probes.outline(block, _PROBES * min(block.shape[1], 4))
    points[:, 0] = np.where(np.isnan(block[:, 0, 0]), mean, points[:, 0])
    touched = bodies.touch(points - truth[:, None])
    hits = touched.sum(axis=1) / np.maximum((~np.isnan(points)).sum(axis=1), 1)
    outside = ~probes.inside(block, np.column_stack([truth, draws]))
    return Scores(points, touched, hits, outside[:, 0], outside[:, 1:].mean(axis=1))


class Scorekeeper:
    """The forecasts of one model that await their outcomes, at `steps` (indices from 0)."""

    def __init__(self, steps: Ints, dt: float, modes: int) -> None:
        self._steps, self._ahead = steps, (steps + 1) * dt
        self._period = max(PERIOD, self._ahead[-1] / 10)
        self._rng = np.random.default_rng(0)
        self._waiting: Records = np.zeros(
            0,
            [
                ("due", float),
                ("serial", int),
                ("knot", int),  # index into `steps`
                ("category", int),
                ("behaviour", int),
                ("mean", complex),
                ("set", object),  # a row of a block
                ("draws", complex, (DRAWS,)),
                ("terms", np.float32, (TERMS, modes)),
                ("alpha", float),  # as promised
                ("share", float),  # of alpha that the set was computed for
                ("truth", complex),  # where the track then was
                ("hits", float),  # as in `Scores`
                ("predictable", bool),  # as its track was last judged
            ],
        )

    def keep(
        self,
        now: float,
        states: Records,
        behaviours: Ints,
        distribution: Distribution,
        sets: Pieces,
        alpha: float,
        shares: Floats,
    ) -> Ints:
        """Keep the forecasts of the tracks that are due for a sample, and return their indices."""
        due = ~(np.abs(now - states["sampled"]) < self._period) & ~is_lost(states["report"])
        (tracks,) = np.nonzero(due)
        if not len(tracks):
            return tracks
        count = len(self._steps)
        track, knot = tracks.repeat(count), np.tile(np.arange(count), len(tracks))
        index = track * (distribution.mean.shape[1] - 1) + self._steps[knot]
        new = np.zeros(len(index), self._waiting.dtype)
        new["due"], new["knot"] = now + self._ahead[knot], knot
        new["serial"], new["category"] = states["serial"][track], states["category"][track]
        new["behaviour"] = behaviours[track]
        new["mean"] = distribution.mean[track, self._steps[knot] + 1]
        new["set"] = np.fromiter(probes.block_of(sets, index), object, len(index))
        new["draws"] = distribution.draw(index, DRAWS, self._rng)
        new["terms"] = distribution.noise_terms(index)
        new["alpha"], new["share"] = alpha, shares[index]
        self._waiting = np.concatenate([self._waiting, new], dtype=new.dtype)
        return tracks

    def settle(self, states: Records, now: float) -> tuple[Records, Ints] | None:
        """The forecasts whose outcomes are in, with `truth` filled in, and their tracks' rows."""
        (due,) = np.nonzero(self._waiting["due"] <= now + 1e-3)
        if not len(due):
            return None
        times = self._waiting["due"][due]
        rows, known = rows_of(states, self._waiting["serial"][due])
        if len(states):
            past = states["since"][rows] - times
            known &= (past > -1e-3) & (past < _PATIENCE)
        done = known | (now - times > 2 * _PATIENCE)
        if not done.any():
            return None
        scored = self._waiting[due[known]]
        self._waiting = np.delete(self._waiting, due[done])
        if not known.any():
            return None
        rows, past = rows[known], past[known]
        own = states[rows]
        back = np.where(past <= own["gaps"][:, 0], own["slope"], own["velocity"])
        scored["truth"] = own["report"]["position"] - back * past
        return scored, rows


def rows_of(states: Records, serials: Ints) -> tuple[Ints, Bools]:
    """The row of the track with each serial, and whether there still is one."""
    if not len(states):
        return np.zeros(len(serials), int), np.zeros(len(serials), bool)
    order = np.argsort(states["serial"])
    rows = order.take(np.searchsorted(states["serial"][order], serials), mode="clip")
    return rows, states["serial"][rows] == serials
