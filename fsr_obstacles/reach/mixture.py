"""The distribution of a state at one step, as a mixture over mode sequences."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.dynamics.noise import Noise, Spectrum


@dataclass(frozen=True, eq=False, repr=False)
class Mixture:
    """A mixture distribution of a state x, with one component for each mode sequence.

    With probability weights[k], x = offsets[k] + N(0, covariances[k]) + gains[k] @ w.

    The w[j] follow laws[j] and are independent. With K components in d dimensions:

    Attributes:
        weights: (K,), above zero, summing to one.
        offsets: (K, d).
        covariances: (K, d, d), of all the Gaussian parts together. They may be singular.
        gains: (K, d, J).
        laws: The J distributions that are not Gaussian.
    """

    weights: Floats
    offsets: Floats
    covariances: Floats
    gains: Floats
    laws: tuple[Noise, ...] = ()

    @classmethod
    def gaussian(cls, weights: ArrayLike, means: ArrayLike, covariances: ArrayLike) -> "Mixture":
        """A mixture of Gaussians, from arrays (K,), (K, d) and (K, d, d)."""
        chances = checks.probabilities("weights", weights, None)
        centres = checks.array("means", means, len(chances), None)
        count, d = centres.shape
        spreads = checks.covariance("covariances", covariances, count, d, d)
        keep = chances > 0
        return cls(chances[keep], centres[keep], spreads[keep], np.zeros((keep.sum(), d, 0)))

    def __len__(self) -> int:
        return len(self.weights)

    def __repr__(self) -> str:
        kind = "non-Gaussian" if self.laws else "Gaussian"
        return f"<Mixture of {len(self)} {kind} components in {self.dimension} dimensions>"

    @property
    def dimension(self) -> int:
        return self.offsets.shape[1]

    @property
    def log_concave(self) -> bool:
        """Whether each component is. The mixture as a whole seldom is."""
        return all(noise.log_concave for noise in self.laws)

    @cached_property
    def means(self) -> Floats:
        """(K, d) the mean of each component."""
        return self.offsets + self.gains @ np.array([noise.mean for noise in self.laws])

    @cached_property
    def spreads(self) -> Floats:
        """(K, d, d) the covariance of each component, with the non-Gaussian terms included."""
        variances = np.array([noise.variance for noise in self.laws])
        return self.covariances + (self.gains * variances) @ self.gains.swapaxes(1, 2)

    def component(self, k: int) -> "Mixture":
        """The distribution given that component k applies."""
        parts = (array[k][None] for array in (self.offsets, self.covariances, self.gains))
        offsets, covariances, gains = parts
        return Mixture(np.ones(1), offsets, covariances, gains, self.laws)

    def extent(self, directions: Floats) -> Floats:
        """(K, D) the most that l . (x - mean) can be in each component, for directions (D, d)."""
        along = directions @ self.gains
        ends = np.array([np.subtract(noise.support, noise.mean) for noise in self.laws]).reshape(
            -1, 2
        )
        end = np.where(along > 0, ends[:, 1], np.where(along < 0, ends[:, 0], 0.0))
        return np.where(variance_along(self.covariances, directions) > 0, np.inf, 0.0) + (
            along * end
        ).sum(axis=2)

    def tail_bound(self, directions: Floats, tail: float) -> Floats:
        """(K, D) values r with P(l . (x - mean) > r) <= tail in each component, for l in (D, d).

        It is the least of three bounds that need no inversion: Chernoff's, Cantelli's, the extent.
        """
        std = np.sqrt(variance_along(self.spreads, directions))
        best = np.minimum(std * np.sqrt(1 / tail - 1), self.extent(directions))
        unit = np.where(std > 0, std, 1.0)
        normal = variance_along(self.covariances, directions) / unit**2
        along = directions @ self.gains / unit[..., None]
        groups = {
            noise: along[..., [other == noise for other in self.laws]] for noise in set(self.laws)
        }
        for t in np.sqrt(-2 * np.log(tail) + 1e-9) * np.geomspace(0.1, 2.0, 10):
            cumulant = normal * t**2 / 2
            for noise in dict.fromkeys(self.laws):
                cumulant = cumulant + noise.cumulant(t * groups[noise]).sum(axis=2)
            best = np.minimum(best, unit * (cumulant - np.log(tail)) / t)
        return best

    def cf(self, omega: ArrayLike) -> Spectrum:
        """The characteristic function E exp(i omega . x), from (..., d) to (...)."""
        at = checks.points("omega", omega, self.dimension)
        return sum(
            (
                weight * self.centred_cf(k, at) * np.exp(1j * (at @ self.means[k]))
                for k, weight in enumerate(self.weights)
            ),
            np.zeros(at.shape[:-1], complex),
        )

    def centred_cf(self, k: int, omega: Floats) -> Spectrum:
        """The characteristic function of component k about its mean."""
        result: Spectrum = np.ones(omega.shape[:-1])
        if self.covariances[k].any():
            square = np.einsum("...i,...i", omega @ self.covariances[k], omega)
            result = np.exp(-np.maximum(square, 0) / 2)
        for noise, gain in zip(self.laws, self.gains[k].T, strict=True):
            if gain.any():
                result = result * noise.centred_cf(omega @ gain)
        return result


def variance_along(covariances: Floats, directions: Floats) -> Floats:
    """(K, D) the variance of l . x, for covariances (K, d, d) and directions (D, d)."""
    products = (directions[:, :, None] * directions[:, None]).reshape(len(directions), -1)
    return np.maximum(covariances.reshape(len(covariances), -1) @ products.T, 0.0)
