"""The mode sequences of a unicycle from one initial mode, worked out as far as they are needed."""

import math
from itertools import islice

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.dynamics.noise import Gaussian
from fsr_obstacles.dynamics.obstacle import Obstacle
from fsr_obstacles.dynamics.system import MAX_STEPS
from fsr_obstacles.errors import TooLargeError
from fsr_obstacles.geometry.bodies import Disc
from fsr_obstacles.prediction.unicycle.model import Unicycle, UnicycleModel
from fsr_obstacles.prediction.unicycle.moments import Moments, states
from fsr_obstacles.reach.mixture import Mixture
from fsr_obstacles.reach.propagate import distribution, positions

_MOST_STATES, _MOST_STATE_STEPS = 3000, 150_000
_GAUSSIANS_PER_WORK, _TERMS_PER_WORK, _LARGEST_JOB = 4000, 1500, 5.0


class Future:
    """A unicycle that starts at the origin in `mode`, heading along x.

    Attributes:
        work: For each number of steps so far, the cost of a set, in units of a small one's. It
            ends where the sequences become too many to list.
    """

    def __init__(self, dynamics: Unicycle, mode: int) -> None:
        self._dynamics, self._mode = dynamics, mode
        self.moments, self.work = Moments(dynamics, mode), [0.0]
        self._spreads, self._listed = [np.nan], 0

    def spread(self, steps: Ints) -> Floats:
        """The farthest that a sequence ends from the mean at 1 m/s; NaN if they are too many."""
        if (most := int(steps.max())) > self._listed:
            self._list(most + 10)
        return np.r_[self._spreads, np.nan].take(steps, mode="clip")

    def mixture(self, steps: int, speed: float, covariance: Floats) -> Mixture | None:
        """The exact distribution, or None if the sequences are too many."""
        if np.isnan(self.spread(np.array(steps))):
            return None
        system = self._dynamics.system(speed, self._mode)
        return distribution(Obstacle("", Disc(1.0), system, [0, 0], covariance), steps)

    def _list(self, steps: int) -> None:
        system = self._dynamics.system(1.0, self._mode, Gaussian(0, 0))
        normal = isinstance(self._dynamics.speed_noise, Gaussian)
        counts, self.work, self._listed = np.eye(system.modes)[self._mode], [0.0], steps
        for step in range(1, min(steps, MAX_STEPS) + 1):
            work = 1 + counts.sum() * (
                1 / _GAUSSIANS_PER_WORK if normal else step / _TERMS_PER_WORK
            )
            if work > _LARGEST_JOB:
                self._listed = MAX_STEPS
                break
            self.work.append(work)
            counts = counts @ (system.transition(step - 1) > 0)
        ends = positions(Obstacle("", Disc(1.0), system, [0, 0]), len(self.work) - 1)
        means = self.moments.mean(np.arange(1, len(self.work)))
        farthest = (
            np.abs(end.means @ [1, 1j] - m).max() for end, m in zip(ends, means, strict=True)
        )
        self._spreads = [np.nan, *farthest]


def check_size(model: UnicycleModel, horizon: float) -> None:
    """Refuse a model whose `Moments` over `horizon` seconds would take many seconds."""
    steps = math.ceil(horizon / model.unicycle.dt)
    for mode in range(len(model.unicycle.turn_rates)):
        total = 0
        for headings, _ in islice(states(model.unicycle, mode), steps):
            total += len(headings) + 30
            if len(headings) > _MOST_STATES or total > _MOST_STATE_STEPS:
                raise TooLargeError(
                    f"model '{model.name}' has too many headings in {steps:,} of its steps. Raise "
                    "its dt or switch_every, space its turn_rates evenly, or shorten the horizon "
                    "or track_timeout"
                )
