"""Distributions of one scalar disturbance. A system draws each of its own anew at every step."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import InvalidValueError, UnsupportedError

Spectrum = NDArray[np.inexact]


class Noise(ABC):
    """The distribution of a scalar w.

    Attributes:
        support: The smallest interval (low, high) that holds w. Either end may be infinite.
        log_concave: Whether the distribution is, which makes each sequence's keep-out set convex.
    """

    mean: float
    variance: float
    support: tuple[float, float] = (-np.inf, np.inf)
    log_concave: bool = True

    def cf(self, omega: ArrayLike) -> Spectrum:
        """The characteristic function E exp(i omega w)."""
        omega = np.asarray(omega, float)
        return self.centred_cf(omega) * np.exp(1j * self.mean * omega)

    def cf_bound(self, t: Floats) -> Floats:
        """At least |cf(omega)| for every |omega| >= t. It never rises with t."""
        return np.abs(self.centred_cf(t))

    @abstractmethod
    def centred_cf(self, omega: Floats) -> Spectrum:
        """E exp(i omega (w - mean)). It is real for a symmetric distribution."""

    @abstractmethod
    def cumulant(self, t: Floats) -> Floats:
        """At least log E exp(t (w - mean)), and infinite where no bound is known.

        It bounds the tails: P(w - mean >= r) <= exp(cumulant(t) - t r) for every t > 0. Over
        independent terms it adds.
        """

    @abstractmethod
    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        """Draw n values. Only the simulator does this."""

    def _store(self, **values: object) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class Gaussian(Noise):
    """A normal distribution. With `std` 0 it is a constant."""

    mean: float
    std: float

    def __post_init__(self) -> None:
        mean, std = checks.number("mean", self.mean), checks.number("std", self.std, 0)
        self._store(mean=mean, std=std, variance=std**2)
        if std == 0:
            self._store(support=(mean, mean))

    def centred_cf(self, omega: Floats) -> Spectrum:
        return np.exp(-self.cumulant(omega))

    def cumulant(self, t: Floats) -> Floats:
        return self.variance * t**2 / 2

    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        return rng.normal(self.mean, self.std, n)


@dataclass(frozen=True)
class Uniform(Noise):
    """The uniform distribution from `low` to `high`."""

    low: float
    high: float

    def __post_init__(self) -> None:
        low = checks.number("low", self.low)
        high = checks.number("high", self.high, low)
        self._store(low=low, high=high, support=(low, high))
        self._store(mean=(low + high) / 2, variance=(high - low) ** 2 / 12)

    def centred_cf(self, omega: Floats) -> Spectrum:
        x = np.abs(omega) * ((self.high - self.low) / 2) + 1e-30
        return np.sin(x) / x

    def cf_bound(self, t: Floats) -> Floats:
        return 1 / np.sqrt(1 + self.variance * t**2)

    def cumulant(self, t: Floats) -> Floats:
        x = np.abs(t) * ((self.high - self.low) / 2) + 1e-30
        return x + np.log(-np.expm1(-2 * x) / (2 * x))

    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        return rng.uniform(self.low, self.high, n)


@dataclass(frozen=True)
class Exponential(Noise):
    """An exponential distribution whose mean is `scale`, moved by `loc`."""

    scale: float
    loc: float = 0.0

    def __post_init__(self) -> None:
        scale, loc = checks.number("scale", self.scale, 0), checks.number("loc", self.loc)
        self._store(scale=scale, loc=loc, mean=loc + scale, variance=scale**2)
        self._store(support=(loc, np.inf if scale else loc))

    def centred_cf(self, omega: Floats) -> Spectrum:
        x = -1j * self.scale * omega
        return np.exp(x) / (1 + x)

    def cumulant(self, t: Floats) -> Floats:
        return _minus_log1m(self.scale * t) - self.scale * t

    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        return self.loc + rng.exponential(self.scale, n)


@dataclass(frozen=True)
class Laplace(Noise):
    """The Laplace distribution, with density exp(-|w - loc| / scale) / (2 scale)."""

    scale: float
    loc: float = 0.0

    def __post_init__(self) -> None:
        scale, loc = checks.number("scale", self.scale, 0), checks.number("loc", self.loc)
        self._store(scale=scale, loc=loc, mean=loc, variance=2 * scale**2)
        if scale == 0:
            self._store(support=(loc, loc))

    def centred_cf(self, omega: Floats) -> Spectrum:
        return 1 / (1 + (self.scale * omega) ** 2)

    def cumulant(self, t: Floats) -> Floats:
        return _minus_log1m((self.scale * t) ** 2)

    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        return rng.laplace(self.loc, self.scale, n)


class CustomNoise(Noise):
    """A distribution of your own, by its characteristic function.

    Sets are sound if what is given here is true. The mean and variance are checked against `cf`;
    `support` and `log_concave` are taken on trust.

    Args:
        cf: From an array of omega, of any shape, to E exp(i omega w).
        support: The smallest interval (low, high) that holds w.
        log_concave: Needed by `projection`. It also bounds the tails, as a finite support does;
            with neither, only the variance bounds them, which is slower and looser.
        sample: From (generator, n) to n draws. Only the simulator needs it.
    """

    def __init__(
        self,
        cf: Callable[[Floats], ArrayLike],
        *,
        mean: float,
        variance: float,
        support: tuple[float, float] = (-np.inf, np.inf),
        log_concave: bool = False,
        sample: Callable[[np.random.Generator, int], ArrayLike] | None = None,
    ) -> None:
        self.mean = checks.number("mean", mean)
        self.variance = checks.positive("variance", variance)
        if np.shape(support) != (2,) or not support[0] < self.mean < support[1]:
            raise InvalidValueError("support", f"must be (low, high) around the mean: {support}")
        self.support = (float(support[0]), float(support[1]))
        self.log_concave = bool(log_concave)
        if not callable(cf):
            raise InvalidValueError("cf", f"must be a function, not {cf!r}")
        self._cf, self._sample = cf, sample
        # Near 0 the centred cf is 1 - variance omega² / 2.
        step = 1e-2
        near = complex(self.centred_cf(np.array([step / np.sqrt(self.variance)]))[0])
        if abs(near.imag) > 1e-2 * step:
            raise InvalidValueError("mean", f"is {mean:g}, which is not the mean of cf")
        if not 0.8 < 2 * (1 - near.real) / step**2 < 1.001:
            raise InvalidValueError("variance", f"is {variance:g}, which is not the variance of cf")

    def centred_cf(self, omega: Floats) -> Spectrum:
        # Many formulas divide by omega, so 0, where every cf is 1, is never passed on.
        zero = np.abs(omega) * np.sqrt(self.variance) < 1e-8
        omega = np.where(zero, 1.0, omega)
        values = np.asarray(self._cf(omega), complex)
        if values.shape != omega.shape or not (np.abs(values) <= 1 + 1e-6).all():
            raise InvalidValueError("cf", "must give one value of modulus at most 1 for each omega")
        return np.where(zero, 1.0, values * np.exp(-1j * self.mean * omega))

    def cf_bound(self, t: Floats) -> Floats:
        return np.ones(np.shape(t))

    def cumulant(self, t: Floats) -> Floats:
        bound = np.where(t == 0, 0.0, np.inf)
        if np.isfinite(self.support).all():  # Hoeffding's lemma
            bound = (t * (self.support[1] - self.support[0])) ** 2 / 8
        if self.log_concave:
            # P(|w - mean| > r std) <= exp(1 - r), so the k-th absolute moment is at most e k!.
            s = np.abs(t) * np.sqrt(self.variance)
            series = np.log1p(s**2 / 2 + np.e * s**3 * np.exp(_minus_log1m(s)))
            bound = np.minimum(bound, series)
        return bound

    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        if self._sample is None:
            raise UnsupportedError("to simulate a CustomNoise, give it a `sample` function")
        return checks.array("sample", self._sample(rng, n), n)


def _minus_log1m(x: Floats) -> Floats:
    """-log(1 - x), and infinity from 1 on."""
    with np.errstate(divide="ignore"):
        return -np.log1p(-np.minimum(x, 1.0))
