"""The moment generating function of a unicycle's displacement, over any number of sequences."""

from collections.abc import Iterator

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats, Ints
from fsr_obstacles.keepout.live.sets import NORMALS
from fsr_obstacles.prediction.unicycle.model import Unicycle

RATES = (0.05 * 1.9 ** np.arange(16)).astype(np.float32)  # θ, in 1/m

_SPEEDS = np.array([0, 0.3, 0.7, 1.2, 2, 3, 4.5, 7, 12, 25, 100])  # m/s
_DIVERGES = 1e12  # stands for infinity, which would make NaN of a difference


class Moments:
    """Bounds on log E exp(θ n·x), for x the displacement after each number of steps.

    The unicycle starts in `mode`, heading along x. The normals n are NORMALS, and θ runs over
    RATES. Sequences that agree on mode and heading share their future, so they are summed.
    """

    def __init__(self, dynamics: Unicycle, mode: int) -> None:
        self._dynamics, self._steps = dynamics, self._walk(dynamics, mode)
        self._logs = np.zeros((1, len(_SPEEDS), len(NORMALS), len(RATES)), np.float32)
        self._means = np.zeros(1, complex)

    def mean(self, steps: Ints) -> Complexes:
        """The mean displacement per unit of speed."""
        self._reach(int(steps.max()))
        return self._means[steps]

    def at(self, steps: Ints, speeds: Floats) -> Floats:
        """(S, normals, rates). The logarithm is convex in the speed, so its chords bound it."""
        self._reach(int(steps.max()))
        place = np.interp(speeds, _SPEEDS, np.arange(len(_SPEEDS)))
        low = np.minimum(place.astype(int), len(_SPEEDS) - 2)
        share = (place - low).astype(np.float32)[:, None, None]
        logs = self._logs[steps, low] * (1 - share)
        logs += self._logs[steps, low + 1] * share
        if (speeds > _SPEEDS[-1]).any():
            extra = np.maximum(speeds - _SPEEDS[-1], 0) * steps * self._dynamics.dt
            logs += (1.001 * extra[:, None, None] * RATES).astype(np.float32)
        return logs

    def _reach(self, steps: int) -> None:
        if (missing := steps + 1 - len(self._means)) > 0:
            logs, strides = zip(*(next(self._steps) for _ in range(missing)), strict=True)
            self._logs = np.concatenate([self._logs, logs])
            self._means = np.concatenate([self._means, self._means[-1] + np.cumsum(strides)])

    @staticmethod
    def _walk(dynamics: Unicycle, mode: int) -> Iterator[tuple[Floats, complex]]:
        noise, dt = dynamics.speed_noise, dynamics.dt
        speeds = (_SPEEDS + noise.mean).astype(np.float32)[:, None, None]
        logs = np.zeros((1, len(_SPEEDS), len(NORMALS), len(RATES)), np.float32)
        chances = np.ones(1)
        for step, (headings, switch) in enumerate(states(dynamics, mode), 1):
            if switch is not None:
                source, chance, first = switch
                chances = np.add.reduceat(chances[source] * chance, first)
                terms = logs[source] + np.log(chance).astype(np.float32)[:, None, None, None]
                logs = np.array([_log_sum(part) for part in np.split(terms, first[1:])])
            ahead = np.exp(1j * headings)
            rates = dt * (ahead[:, None] * NORMALS.conj()).real[..., None] * RATES
            logs += rates.astype(np.float32)[:, None] * speeds
            logs += np.minimum(noise.cumulant(rates), _DIVERGES).astype(np.float32)[:, None]
            # Each step's rounding is below 1e-6 of the largest that the logarithm can be.
            rounding = 1e-6 * step * (10 + step * dt * RATES * (np.abs(speeds) + 1))
            yield _log_sum(logs) + rounding.astype(np.float32), dt * (chances @ ahead)


def states(
    dynamics: Unicycle, mode: int
) -> Iterator[tuple[Floats, tuple[Ints, Floats, Ints] | None]]:
    """For each step, the headings of the distinct pairs of a mode and a heading.

    After a switch it also gives, for each way to come to a pair, the earlier pair and the chance,
    and for each pair the first such way.
    """
    turns, transition = dynamics.dt * np.array(dynamics.turn_rates), np.array(dynamics.transition)
    transition /= transition.sum(axis=1, keepdims=True)
    modes, headings, switch, step = np.array([mode]), np.zeros(1), None, 0
    while True:
        yield headings, switch
        headings, switch = headings + turns[modes], None
        if step and step % dynamics.switch_every == 0:
            source, target = np.nonzero(transition[modes])
            keys = np.round(headings[source], 10) + 1j * target
            order = np.argsort(keys, kind="stable")
            source, target, first = source[order], target[order], np.unique(keys[order], True)[1]
            switch = source, transition[modes[source], target], first
            modes, headings = target[first], headings[source[first]]
        step += 1


def _log_sum(logs: Floats) -> Floats:
    top = logs.max(axis=0)
    return top + np.log(np.exp(np.maximum(logs - top, -80.0)).sum(axis=0))
