"""Mixtures whose occupancy has a closed form: independent noises along a parallelogram's sides."""

import numpy as np
from scipy import stats

from fsr_obstacles.dynamics.noise import CustomNoise, Exponential, Gaussian, Laplace, Uniform
from fsr_obstacles.geometry.bodies import Polygon
from fsr_obstacles.reach.mixture import Mixture

DISTRIBUTIONS = {
    "gaussian": (Gaussian(0, 1), stats.norm()),
    "uniform": (Uniform(-1, 2), stats.uniform(-1, 3)),
    "exponential": (Exponential(0.7, 0.5), stats.expon(0.5, 0.7)),
    "laplace": (Laplace(0.8, -1), stats.laplace(-1, 0.8)),
    "gamma": (CustomNoise(lambda w: (1 - 1j * w) ** -2, mean=2, variance=2), stats.gamma(2)),
}


class Separable:
    """Component k is skew @ (centres[k] + scales[k] * w); the body is skew @ an off-centre box."""

    def __init__(self, seed, first, second, count=4, spread=1.0):
        rng = np.random.default_rng(seed)
        self.skew = rng.normal(size=(2, 2)) + 2 * np.eye(2)
        self.weights = rng.dirichlet(np.full(count, 3))
        self.centres = rng.normal(size=(count, 2)) * 1.5
        self.scales = spread * rng.choice([0, 0.03, 0.3, 0.6, 1], (count, 2))
        self.low = rng.normal(size=2)
        self.high = self.low + rng.uniform(0.7, 1.5, 2)
        (x0, y0), (x1, y1) = self.low, self.high
        self.body = Polygon(np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]) @ self.skew.T)
        self.cdfs = [DISTRIBUTIONS[name][1].cdf for name in (first, second)]
        normal = np.array([first, second]) == "gaussian"
        gains = self.skew * self.scales[:, None]
        self.mixture = Mixture(
            self.weights,
            self.centres @ self.skew.T,
            gains[..., normal] @ gains[..., normal].swapaxes(1, 2),
            gains[..., ~normal],
            tuple(DISTRIBUTIONS[name][0] for name in (first, second) if name != "gaussian"),
        )

    def occupancy(self, points):
        local = np.linalg.solve(self.skew, points.T).T[:, None] - self.centres
        chance = self.weights
        for axis, cdf in enumerate(self.cdfs):
            scale = np.maximum(self.scales[:, axis], 1e-100)
            most, least = (local[..., axis] - end[axis] for end in (self.low, self.high))
            with np.errstate(over="ignore"):
                chance = chance * (cdf(most / scale) - cdf(least / scale))
        return chance.sum(axis=1)
