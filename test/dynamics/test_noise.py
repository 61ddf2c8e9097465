import numpy as np
import pytest
from library_cases import pushed, two_spikes

import fsr_obstacles as fsr
from fsr_obstacles.errors import InvalidValueError, UnsupportedError

GAMMA = fsr.CustomNoise(
    lambda omega: (1 - 1j * omega) ** -2,
    mean=2,
    variance=2,
    support=(0, np.inf),
    log_concave=True,
    sample=lambda rng, n: rng.gamma(2, 1, n),
)
NOISES = [
    fsr.Gaussian(1, 0.5),
    fsr.Uniform(-1, 2),
    fsr.Exponential(0.7, loc=-1),
    fsr.Laplace(0.4, loc=2),
    GAMMA,
    two_spikes(),
]


@pytest.mark.parametrize("noise", NOISES)
def test_distribution_agrees_with_its_samples(noise):
    w = noise.sample(np.random.default_rng(0), 100_000)
    omega = np.array([-3, -0.4, 0, 1, 2.5])
    assert noise.cf(omega) == pytest.approx(np.exp(1j * omega[:, None] * w).mean(axis=1), abs=0.015)
    assert (noise.mean, noise.variance) == pytest.approx((w.mean(), w.var()), abs=0.04)
    assert noise.support[0] <= w.min() and w.max() <= noise.support[1]
    t = np.array([-0.4, -0.1, 0, 0.1, 0.4]) / np.sqrt(noise.variance)
    measured = np.log(np.exp(t[:, None] * (w - w.mean())).mean(axis=1))
    assert (noise.cumulant(t) >= 0.97 * measured).all()


@pytest.mark.parametrize("noise", NOISES)
def test_cf_bound_covers_all_higher_frequencies(noise):
    omega = np.linspace(0, 30, 1000)
    beyond = np.maximum.accumulate(np.abs(noise.cf(omega))[::-1])[::-1]
    assert (noise.cf_bound(omega) >= beyond - 1e-12).all()


@pytest.mark.parametrize(
    ("make", "field"),
    [
        (lambda: fsr.Gaussian(0, -1), "std"),
        (lambda: fsr.Uniform(2, 1), "high"),
        (lambda: fsr.Exponential(-1), "scale"),
        (lambda: fsr.Laplace(1, np.inf), "loc"),
        (lambda: fsr.CustomNoise(np.cos, mean=0.5, variance=1), "mean"),
        (lambda: fsr.CustomNoise(np.cos, mean=0, variance=0.5), "variance"),
        (lambda: fsr.CustomNoise(np.cos, mean=0, variance=1, support=(1, 2)), "support"),
        (lambda: fsr.CustomNoise(np.cosh, mean=0, variance=1), "cf"),
    ],
)
def test_bad_distribution_names_the_field(make, field):
    with pytest.raises(InvalidValueError) as caught:
        make()
    assert caught.value.field == field


def test_simulating_a_custom_distribution_needs_its_sampler():
    with pytest.raises(UnsupportedError, match="sample"):
        fsr.simulate(pushed(fsr.CustomNoise(np.cos, mean=0, variance=1)), 1, 10)
