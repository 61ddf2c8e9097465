"""Estimates of the variance of a tracker's position noise, from the tracks themselves."""

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats, Records

_FIRST_GUESS = 0.03**2  # m²
_LEAST, _MOST = 0.002**2, 0.5**2
_GUESS_WEIGHT = 10.0  # samples
_TRACK_MEMORY, _TRACK_PRIOR_WEIGHT = 30.0, 8.0  # samples


class _RunningMean:
    """A fading mean of variances, which starts from a guess and stays within limits."""

    def __init__(self, memory: float) -> None:
        self._mean, self._weight, self._memory = _FIRST_GUESS, _GUESS_WEIGHT, memory

    @property
    def value(self) -> float:
        return min(max(self._mean, _LEAST), _MOST)

    def add(self, samples: Floats) -> None:
        limit = 20 * max(self._mean, _FIRST_GUESS)
        self._weight = min(self._weight, self._memory) + len(samples)
        self._mean += float((samples.clip(-limit, limit) - self._mean).sum()) / self._weight


class Jitter:
    """The variance of position noise, for each track or pooled over all of them.

    Noise makes successive changes of slope alternate in sign, and real motion does not. One
    combination of their square and their product has the noise variance as its mean, whatever
    the intensity of the motion.

    A track's own estimate starts from that of other young, moving tracks, so long-lived or still
    things such as furniture have no say in it. Version 1 models use the pooled estimate.
    """

    def __init__(self) -> None:
        self._pooled, self._young = _RunningMean(3000.0), _RunningMean(500.0)

    def of(self, states: Records, pooled: Bools) -> Floats:
        """(N,) variances in m²."""
        total, weight = states["jitter_sums"].T
        own = (np.maximum(total, 0) + _TRACK_PRIOR_WEIGHT * self._young.value) / (
            weight + _TRACK_PRIOR_WEIGHT
        )
        return np.where(pooled, self._pooled.value, own.clip(_LEAST, _MOST))

    def learn(self, old: Records, new: Records, moving: Bools) -> None:
        """Take a sample from each track's last four reports, and add it to `new`."""
        (ready,) = np.nonzero(new["count"] >= 4)
        if not len(ready):
            return
        a, (b, c) = 1 / new["gaps"][ready, 0], 1 / old["gaps"][ready].T
        bend, before = new["bend"][ready], old["bend"][ready]
        mix = 2 * (b / a + 1)
        divisor = 2 * (a * a + (a + b) ** 2 + b * b + mix * b * (a + 2 * b + c))
        samples = (bend * np.conj(bend - mix * before)).real / divisor
        self._pooled.add(samples)
        self._young.add(samples[moving[ready] & (new["count"][ready] < _TRACK_MEMORY)])
        limit = 20 * np.maximum(new["jitter"][ready], _FIRST_GUESS)
        sums = new["jitter_sums"][ready] * (1 - 1 / _TRACK_MEMORY)
        sums[:, 0] += samples.clip(-limit, limit)
        sums[:, 1] += 1
        new["jitter_sums"][ready] = sums
