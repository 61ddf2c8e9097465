"""Online calibration of one model against the outcomes of its own past forecasts.

Two things adapt, each at a few look-aheads and interpolated between them:

- `scale` multiplies the model's wander along and across the heading. It follows the likelihood
  of the errors, which every forecast informs, so it finds a rougher site within seconds.
- `caution` multiplies alpha, and is never above one. It follows how often the edges of the sets
  were touched, and so makes up for whatever the shape of the model gets wrong.

Standing and moving tracks are calibrated apart. Otherwise tracked furniture, which is never
missed, would buy misses on the people who walk.
"""

from collections.abc import Sequence

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints, Records

SCALE_RANGE = (0.5, 6.0)
CAUTION_RANGE = (0.1, 1.0)
BLUR = 0.04  # m; errors are judged no finer than this, in fitting too

_FIRST_CAUTION = 0.8
_CAUTION_RATE = 1 / 500  # change of log caution per forecast and unit of hit rate / alpha
_NARROWING = 1 / 500  # greatest fall of log scale per forecast
_MEMORIES = np.array([100.0, 1500.0])[:, None, None]  # forecasts: the quick and the steady view
_REDUNDANCY = 4.0  # successive forecasts of one track are worth one independent one
_LOG_SCALES = np.log(np.geomspace(*SCALE_RANGE, 26))
_PRIOR = -0.5 * (_LOG_SCALES / 0.3) ** 2
_REPORT_MEMORY = 10_000.0  # forecasts behind the reported hit rate
_REPORT_LEAST = 500.0


class Calibration:
    """`knots` are the look-aheads in seconds. `earlier` hands on what it has learnt."""

    def __init__(self, knots: Floats, earlier: "Calibration | None" = None) -> None:
        self._knots = knots
        # Both are indexed by standing or moving, then by knot.
        self._logs = np.tile(np.log([1, 1, _FIRST_CAUTION]), (2, len(knots), 1))  # scales, caution
        self._likelihood = np.zeros((2, len(knots), 2, 2, len(_LOG_SCALES)))  # then view, axis
        self.scored, self.hits, self.weight = 0, np.zeros(2), np.zeros(2)
        if earlier is not None:
            nearest = np.abs(np.log(knots[:, None] / earlier._knots)).argmin(axis=1)
            self._logs = earlier._logs[:, nearest]
            self._likelihood = earlier._likelihood[:, nearest]
            self.scored = earlier.scored

    def at(self, ahead: Floats) -> Floats:
        """(3, 2, T) scale along, scale across and caution; standing and moving; by look-ahead."""
        logs = self._logs.transpose(2, 0, 1)
        return np.exp([[np.interp(ahead, self._knots, row) for row in rows] for rows in logs])

    @property
    def largest_scale(self) -> float:
        used = self._likelihood.any(axis=(2, 3, 4))
        return float(np.exp(self._logs[used, :2].max()).clip(*SCALE_RANGE)) if used.any() else 1.0

    @property
    def nearest_scale(self) -> float:
        """Of moving tracks, at the shortest look-ahead."""
        return float(np.exp(self._logs[1, 0, :2].mean()))

    @property
    def saturated(self) -> bool:
        """Whether it has widened as far as it may, so that the promise may not be holding."""
        failing = np.exp(self._logs[..., 2].min()) <= 1.05 * CAUTION_RANGE[0]
        return bool(failing or self.largest_scale >= 0.9 * SCALE_RANGE[1])

    def count(self, moving: Ints, hits: Floats) -> None:
        """Add to the observed hit rates, which are `hits / weight`."""
        counts = np.bincount(moving, minlength=2)
        decay = np.exp(-counts / _REPORT_MEMORY)
        self.scored += len(hits)
        self.hits[:] = self.hits * decay + np.bincount(moving, hits, minlength=2)
        self.weight[:] = self.weight * decay + counts

    def learn(self, scored: Records, errors: Floats, hits: Floats) -> None:
        """Adapt to the outcomes that `Scorekeeper.settle` returned."""
        likelihood = _log_likelihood(scored, errors)
        cells = scored["moving"] * len(self._knots) + scored["knot"]
        for cell in np.unique(cells):
            own, place = cells == cell, divmod(cell, len(self._knots))
            count, logs, views = int(own.sum()), self._logs[place], self._likelihood[place]
            views *= np.exp(-count / _MEMORIES)
            views += likelihood[..., own].sum(axis=-1)
            belief = views / _REDUNDANCY + _PRIOR
            belief = np.exp(belief - belief.max(axis=-1, keepdims=True))
            belief /= belief.sum(axis=-1, keepdims=True)
            mean = (belief * _LOG_SCALES).sum(axis=-1)
            doubt = np.sqrt((belief[0] * (_LOG_SCALES - mean[0, :, None]) ** 2).sum(axis=-1))
            floor = logs[:2] - count * _NARROWING
            logs[:2] = np.max([mean[0] - 2 * doubt, mean[1], floor], axis=0)

            # Outcomes arrive late. Allow for what has changed since, or the loop overshoots.
            since = np.exp(logs[2]) / scored["caution"][own]
            alpha = scored["alpha"][own]
            excess = float((hits[own] * since / alpha - _target(alpha)).sum())
            step = np.clip(excess * _CAUTION_RATE, -0.2, 0.5)
            logs[2] = np.clip(logs[2] - step, *np.log(CAUTION_RANGE))


def observed_rate(calibrations: Sequence[Calibration]) -> float | None:
    """The highest hit rate of any group that has enough outcomes, or else that of all together."""
    hits, weight = np.concatenate([[each.hits, each.weight] for each in calibrations], axis=1)
    if (enough := weight >= _REPORT_LEAST).any():
        return float((hits[enough] / weight[enough]).max())
    return float(hits.sum() / weight.sum()) if weight.any() else None


def _target(alpha: Floats) -> Floats:
    """The hit rate to aim at, over alpha. Rarer hits are noisier, so they need more room."""
    return np.clip(1 - 0.25 * (0.01 / alpha) ** 0.4, 0.5, 0.9)


def _log_likelihood(scored: Records, errors: Floats) -> Floats:
    """(2, scales, n): of each error along and across, under each candidate scale."""
    squares = np.exp(2 * _LOG_SCALES).astype(np.float32)[:, None]
    wander = np.ascontiguousarray(scored["wander"].transpose(2, 1, 0))[:, :, None]
    precision = 1 / (wander * squares + (scored["start"].T[:, None] + BLUR**2))
    square = (errors * errors + BLUR**2).astype(np.float32)[:, None]
    density = np.exp(np.maximum(-0.5 * square * precision, -40.0)) * np.sqrt(precision)
    # The constant lets a wild error, such as an unnoticed swap of ids, count for little.
    return np.log((density * scored["weights"].T[:, None, None]).sum(axis=0) + 1e-3)
