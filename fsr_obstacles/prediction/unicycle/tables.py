"""Stored keep-out sets of one unicycle, each of which serves all states near its own.

This is the offline and online split of the paper's Proposition 7. A set is computed by method
`tight` for a start at the origin, heading along x, and is then only moved and turned.
"""

import math
import time

import numpy as np

from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Ints
from fsr_obstacles.geometry.bodies import Disc
from fsr_obstacles.geometry.pieces import Pieces, runs
from fsr_obstacles.keepout.live.sets import MARGIN
from fsr_obstacles.keepout.methods import keep_out
from fsr_obstacles.prediction.unicycle.future import Future, check_size
from fsr_obstacles.prediction.unicycle.model import UnicycleModel

_RADIUS_RATIO, _RATIO = 1.04, 1.25  # between the stored radii, and variances or thresholds
_GROWTH = 0.06  # of radius plus deviation, by which the body grows to serve a range of speeds
_WIDEST_RANGE = 4.0  # m/s
_MOST_DILUTION = 4.0  # of alpha, for a covariance that is not the stored one
_EXACT = -100  # the rung of a start with no variance
_KEY_SHAPE, _KEY_ZERO = (64, 4096, 4096, 1024, 256, 256), (0, 0, 0, 512, 128, 128)
_MOST_SETS = 10_000

# Work is counted in small sets, of about 50 ms each, so that the same input gives the same output.
_SAVED_WORK, _WORK_PER_SECOND = 100.0, 4.0


class Tables:
    """The sets that have been computed so far, for look-aheads up to `horizon` seconds."""

    def __init__(self, model: UnicycleModel, horizon: float, max_pieces: int) -> None:
        self.model, self._max_pieces = model, max_pieces
        self._variance = model.position_std**2 if model.position_std > 1e-9 else 1e-4
        modes = range(len(model.unicycle.turn_rates))
        self.futures = [Future(model.unicycle, mode) for mode in modes]
        self._work, self._clock = _SAVED_WORK, math.inf
        self._clear()
        check_size(model, horizon)

    def earn(self, now: float) -> None:
        """Allow more work, as the time of the forecasts moves on."""
        earned = _WORK_PER_SECOND * max(now - self._clock, 0.0)
        self._work, self._clock = min(self._work + earned, _SAVED_WORK), now

    def keys(
        self,
        modes: Ints,
        steps: Ints,
        speeds: Floats,
        radii: Floats,
        covariance: Floats,
        alpha: Floats,
    ) -> tuple[Ints, Floats]:
        """For S states: the key of a set that serves each, or -1, and its speed less that set's."""
        xx, xy, yy = covariance
        largest = (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)
        exact = largest == 0
        variance = np.where(exact, _EXACT, _rung(largest / self._variance, _RATIO, _EXACT + 1))
        root = np.sqrt(np.maximum(xx * yy - xy * xy, 1e-100))
        dilution = np.where(exact, 1.0, self._variance_at(variance) / root)
        radius, threshold = (
            _rung(radii / 0.5, _RADIUS_RATIO),
            _rung(0.01 * dilution / alpha, _RATIO),
        )

        spread = np.full(len(steps), np.nan)
        for mode in np.unique(modes).tolist():
            spread[modes == mode] = self.futures[mode].spread(steps[modes == mode])
        usable = ~np.isnan(spread) & (steps > 0) & (dilution <= _MOST_DILUTION)
        width = self._speed_range(np.nan_to_num(spread), radius, variance)
        speed = np.round(speeds / width)
        digits = np.array([modes, steps, speed, radius, variance, threshold]).T + _KEY_ZERO
        usable &= ((digits >= 0) & (digits < _KEY_SHAPE)).all(axis=1)
        keys = np.ravel_multi_index(tuple((digits * usable[:, None]).astype(int).T), _KEY_SHAPE)
        return np.where(usable, keys, -1), speeds - speed * width

    def fill(self, keys: Ints, deadline: float) -> None:
        """Compute missing sets: all if there is time and work enough, or else the most wanted."""
        missing, counts = np.unique(keys[(keys >= 0) & ~self.has(keys)], return_counts=True)
        modes, steps = np.unravel_index(missing, _KEY_SHAPE)[:2]
        if not len(missing) or self._work <= 0:
            return
        pairs = zip(modes.tolist(), steps.tolist(), strict=True)
        jobs = np.array([self.futures[mode].work[step] for mode, step in pairs])
        chosen = np.lexsort((-steps, -counts))
        if deadline < math.inf or jobs.sum() > self._work:
            chosen, self._work = chosen[:1], min(self._work, 1.0)
        if len(self._keys) + len(chosen) > _MOST_SETS:
            self._clear()
        for index in chosen.tolist():
            if time.monotonic() < deadline:
                self._work -= jobs[index]
                self._add(int(missing[index]))

    def has(self, keys: Ints) -> Bools:
        return self._keys.take(self._keys.searchsorted(keys), mode="clip") == keys

    def place(self, keys: Ints, origins: Complexes, headings: Complexes) -> Pieces:
        """The stored sets, turned and moved. The set of key i has number i."""
        first, count = self._entries[self._keys.searchsorted(keys)].T
        owner, (start, sizes) = (
            np.arange(len(keys)).repeat(count),
            self._pieces[runs(first, count)].T,
        )
        vertices = self._vertices[runs(start, sizes)] * headings[owner].repeat(sizes)
        vertices += origins[owner].repeat(sizes)
        return Pieces(vertices[:, None].view(float), sizes, owner)

    def _clear(self) -> None:
        self._keys: Ints = np.array([np.iinfo(int).max])
        self._entries: Ints = np.zeros((1, 2), int)  # per key: the first piece, and how many
        self._pieces: Ints = np.zeros((0, 2), int)  # the first vertex, and how many
        self._vertices: Complexes = np.zeros(0, complex)

    def _add(self, key: int) -> None:
        digits = np.subtract(np.unravel_index(key, _KEY_SHAPE), _KEY_ZERO).tolist()
        mode, steps, speed, radius, variance, threshold = digits
        future = self.futures[mode]
        spread = float(future.spread(np.array(steps)))
        width = float(self._speed_range(spread, radius, variance))
        mixture = future.mixture(steps, speed * width, self._variance_at(variance) * np.eye(2))
        assert mixture is not None
        body = Disc(0.5 * _RADIUS_RATIO**radius + spread * width / 2 + MARGIN)
        alpha = 0.01 * _RATIO**-threshold * (1 - 1e-6)
        new = Pieces.from_lists([keep_out(mixture, body, alpha, "tight", self._max_pieces)])
        at = int(self._keys.searchsorted(key))
        self._keys = np.insert(self._keys, at, key)
        self._entries = np.insert(self._entries, at, (len(self._pieces), len(new.counts)), axis=0)
        starts = len(self._vertices) + new.counts.cumsum() - new.counts
        self._pieces = np.concatenate([self._pieces, np.column_stack([starts, new.counts])])
        self._vertices = np.concatenate([self._vertices, new.vertices @ [1, 1j]])

    def _variance_at(self, rung: Floats) -> Floats:
        return np.where(rung == _EXACT, 0.0, self._variance * _RATIO**rung)

    def _speed_range(self, spread: Floats | float, radius: Floats, variance: Floats) -> Floats:
        growth = _GROWTH * (0.5 * _RADIUS_RATIO**radius + np.sqrt(self._variance_at(variance)))
        return 2 * growth / np.maximum(spread, 2 * growth / _WIDEST_RANGE)


def _rung(ratio: Floats, step: float, least: float = -1e4) -> Floats:
    """The least whole k with step**k >= ratio, give or take 1e-9."""
    return np.maximum(np.ceil(np.log(np.maximum(ratio, 1e-300)) / np.log(step) - 1e-9), least)
