"""Online calibration of one model against the outcomes of its own past forecasts.

Two things adapt for each class and behaviour, at a few look-aheads and interpolated between them:

- `scale` multiplies the process noise along and across the heading. It follows the likelihood of
  the errors, which every forecast informs, so it finds a rougher site within seconds.
- `gain` follows how often the edges of the sets were touched, and so makes up for whatever the
  shape of the model gets wrong. Below one it multiplies alpha, as its `share`. Above one it divides
  the variance of the process noise, so a set always contains the calibrated model's exact set.
"""

import numpy as np

from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Ints, Records
from fsr_obstacles.prediction.groups import BEHAVIOURS, FIRST_SEEN, STANDING

SCALE_RANGE = (0.5, 6.0)
GAIN_RANGE = (0.1, 2.0)
BLUR = 0.04  # m; errors are judged no finer than this

_FIRST_SEEN_GAIN = 0.6
_GAIN_RATE = 1 / 350  # change of log gain per forecast and unit of hit rate / alpha
_ROOM = (0.1, 0.3)  # below the promise at alpha 0.01, for a gain below and above one
_NARROWING = 1 / 400  # greatest fall of log scale per forecast
_MEMORIES = np.array([100.0, 1000.0])[:, None, None]  # forecasts: the quick and the steady view
_REDUNDANCY = 4.0  # successive forecasts of one track are worth one independent one
_LOG_SCALES = np.log(np.geomspace(0.6, SCALE_RANGE[1], 20))
_PRIOR = -0.5 * (_LOG_SCALES / 0.3) ** 2


class Calibration:
    """The scales and gains of one model.

    Args:
        knots: The look-aheads in seconds at which forecasts are scored.
        ahead: Those of all steps.
        earlier: Hands on what it has learnt. It must have as many categories.
    """

    def __init__(
        self, knots: Floats, ahead: Floats, categories: int, earlier: "Calibration | None" = None
    ) -> None:
        self._knots = knots
        self._spread = np.array([np.interp(ahead, knots, row) for row in np.eye(len(knots))])
        cells = (categories, len(BEHAVIOURS), len(knots))
        self._logs = np.zeros((*cells, 3))  # of the two scales and the gain
        self._logs[:, FIRST_SEEN, :, 2] = np.log(_FIRST_SEEN_GAIN)
        self._likelihood = np.zeros((*cells, 2, 2, len(_LOG_SCALES)))  # by view and axis
        self._used = np.zeros(cells, bool)
        if earlier is not None:
            nearest = np.abs(np.log(knots[:, None] / earlier._knots)).argmin(axis=1)
            self._logs, self._likelihood, self._used = (
                each.take(nearest, axis=2)
                for each in (earlier._logs, earlier._likelihood, earlier._used)
            )
        self._by_step = self._at_steps(self._logs)

    def at(self, categories: Ints, behaviours: Ints) -> Floats:
        """(3, N, T) the scale along, the scale across and the share, for each track and step."""
        return self._by_step[:, categories, behaviours]

    @property
    def largest_scale(self) -> float | None:
        """None until something has been learnt."""
        logs = _factors(self._logs[self._used])[:, :2]
        return float(np.exp(logs.max()).clip(*SCALE_RANGE)) if logs.size else None

    @property
    def saturated(self) -> bool:
        """Whether it has widened as far as it may, so that the promise may not be holding."""
        failing = np.exp(self._logs[..., 2].min()) <= 1.05 * GAIN_RANGE[0]
        return bool(failing or np.exp(self._logs[..., :2].max()) >= 0.9 * SCALE_RANGE[1])

    def learn(self, scored: Records) -> None:
        """Adapt to the outcomes of forecasts that a `Scorekeeper` has kept."""
        index = scored["category"], scored["behaviour"], scored["knot"]
        cells, inverse = np.unique(
            np.ravel_multi_index(index, self._used.shape), return_inverse=True
        )
        place = np.unravel_index(cells, self._used.shape)
        member = (inverse == np.arange(len(cells))[:, None]).astype(np.float32)
        logs, counts = self._logs[place], member.sum(axis=1)

        if scored["terms"].size:
            likelihood = _log_likelihood(scored["terms"], scored["truth"] - scored["mean"])
            views = self._likelihood[place] * np.exp(-counts[:, None, None, None] / _MEMORIES)
            views += (likelihood @ member.T).transpose(2, 0, 1)[:, None]
            self._likelihood[place] = views
            belief = views / _REDUNDANCY + _PRIOR
            belief = np.exp(belief - belief.max(axis=-1, keepdims=True))
            belief /= belief.sum(axis=-1, keepdims=True)
            quick, steady = (belief @ _LOG_SCALES).swapaxes(0, 1)
            doubt = np.sqrt(np.maximum(belief[:, 0] @ _LOG_SCALES**2 - quick**2, 0.0))
            floor = logs[:, :2] - counts[:, None] * _NARROWING
            logs[:, :2] = np.max([quick - 2 * doubt, steady, floor], axis=0)

        # Outcomes arrive late. Allow for what has changed since, or the loop overshoots.
        since, alpha = np.exp(np.minimum(logs[inverse, 2], 0)) / scored["share"], scored["alpha"]
        target = _target(alpha, narrowed=logs[inverse, 2] > 0)
        excess = member @ (scored["hits"] * since / alpha - target)
        step = np.clip(excess * _GAIN_RATE, -0.2, 0.5)
        logs[:, 2] = np.clip(logs[:, 2] - step, *np.log(GAIN_RANGE))
        standing = place[1] == STANDING  # furniture may be among them, so their sets never narrow
        logs[standing] = logs[standing].clip((0, 0, -np.inf), (np.inf, np.inf, 0))
        self._logs[place], self._used[place] = logs, True
        self._by_step[:, place[0], place[1]] = self._at_steps(self._logs[place[:2]])

    def _at_steps(self, logs: Floats) -> Floats:
        """(3, ..., T) from logarithms (..., knots, 3)."""
        return np.exp(np.moveaxis(_factors(logs), -1, 0) @ self._spread)


def _factors(logs: Floats) -> Floats:
    """From the logarithms (..., 3) of two scales and a gain to those of two scales and a share."""
    scales, gain = logs[..., :2], logs[..., 2:]
    # The likelihood narrows the tails with the core, so too many hits take that narrowing back.
    restored = np.minimum(scales - gain, np.maximum(scales, 0))
    scales = np.where(gain < 0, restored, np.maximum(scales - gain / 2, np.log(SCALE_RANGE[0])))
    return np.concatenate([scales, np.minimum(gain, 0)], axis=-1)


def _target(alpha: Floats, narrowed: Bools) -> Floats:
    """The hit rate to aim at, over alpha. Rarer hits are noisier, so they need more room."""
    return np.clip(1 - np.take(_ROOM, narrowed) * (0.01 / alpha) ** 0.4, 0.5, 0.9)


def _log_likelihood(terms: Floats, errors: Complexes) -> Floats:
    """(2, scales, n): of each error along and across, under each candidate scale."""
    terms = np.ascontiguousarray(terms.transpose(1, 2, 0))
    weights, x, y, cos, sin = terms[:5]
    x, y = errors.real.astype(np.float32) - x, errors.imag.astype(np.float32) - y
    square = np.square([cos * x + sin * y, cos * y - sin * x])[:, :, None] + np.float32(BLUR**2)
    factors = np.exp(2 * _LOG_SCALES).astype(np.float32)[:, None]
    precision = 1 / (terms[7:, :, None] * factors + (terms[5:7, :, None] + np.float32(BLUR**2)))
    density = np.exp(np.maximum(-0.5 * square * precision, -40.0)) * np.sqrt(precision)
    # The constant lets a wild error, such as an unnoticed swap of ids, count for little.
    return np.log((density * weights[:, None]).sum(axis=1) + 1e-3)
