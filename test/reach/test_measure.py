import numpy as np
import pytest
from library_cases import banana, gaussian, one_push, two_spikes
from scipy import stats

import fsr_obstacles as fsr
from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.reach import inversion
from fsr_obstacles.reach.lattice import Lattice, lattices

POINTS = np.random.default_rng(0).uniform(-1, 2, (40, 2))


@pytest.mark.parametrize("speed", [fsr.Gaussian(5, 1), fsr.Uniform(3, 7)])
def test_probability_of_a_region_agrees_with_simulation(speed):
    obstacle = banana(speed)
    ends = fsr.simulate(obstacle, 10, 50_000)[-1]
    corner = fsr.Polygon([[0, 0], [0.4, 0], [0, 0.3]])
    places = ends[:10] - 0.1
    shifts = (ends - places[:, None]) / [0.4, 0.3]
    expected = ((shifts >= 0).all(axis=2) & (shifts.sum(axis=2) <= 1)).mean(axis=1)
    found = fsr.probability(fsr.distribution(obstacle, 10), corner, places)
    assert found == pytest.approx(expected, abs=0.008)


@pytest.mark.parametrize(
    ("position", "reference"),
    [
        (fsr.Gaussian(0.5, 0.7), stats.norm(0.5, 0.7)),
        (fsr.Uniform(-0.5, 1), stats.uniform(-0.5, 1.5)),
        (fsr.Exponential(0.5, -0.2), stats.expon(-0.2, 0.5)),
        (fsr.Laplace(0.3, 0.4), stats.laplace(0.4, 0.3)),
    ],
)
def test_scalar_distribution_matches_closed_form(position, reference):
    x = POINTS[:, 0]
    expected = reference.cdf(x + 0.3) - reference.cdf(x - 0.3)
    assert fsr.probability(one_push(position), fsr.Box(0.6), x[:, None]) == pytest.approx(
        expected, abs=1e-4
    )
    assert fsr.density(one_push(position), x[:, None]) == pytest.approx(reference.pdf(x), abs=0.02)


def test_density_of_a_gaussian_mixture_in_four_dimensions():
    rng = np.random.default_rng(0)
    means, roots, points = rng.normal(size=(2, 4)), rng.normal(size=(2, 4, 4)), rng.random((9, 4))
    covariances = roots @ roots.swapaxes(1, 2)
    parts = [stats.multivariate_normal(means[k], covariances[k]).pdf(points) for k in (0, 1)]
    position = fsr.Mixture.gaussian([0.3, 0.7], means, covariances)
    assert fsr.density(position, points) == pytest.approx(0.3 * parts[0] + 0.7 * parts[1])


def test_inverted_density_matches_a_convolution_in_closed_form():
    position = one_push(
        *[fsr.Exponential(0.4)] * 3, *[fsr.Uniform(0, 1)] * 2, F=np.eye(2)[:, [0] * 3 + [1] * 2]
    )
    expected = stats.gamma(3, scale=0.4).pdf(POINTS[:, 0]) * stats.triang(0.5, 0, 2).pdf(
        POINTS[:, 1]
    )
    assert fsr.density(position, POINTS) == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize(
    ("speed", "peak"), [(fsr.Gaussian(5, 1), 1 / np.sqrt(2 * np.pi)), (fsr.Uniform(3, 7), 1 / 4)]
)
def test_density_of_a_line_is_per_metre_along_it(speed, peak):
    position = fsr.distribution(banana(speed), 1)
    on, off = position.means[0], position.means[0] + [1e-3, 0]
    assert fsr.density(position, [on, off]) == pytest.approx([peak / 0.05, 0], rel=1e-3)


@pytest.mark.parametrize("cells", [48, 256, 4096])
def test_rounding_kernel_strays_no_more_than_stated(cells):
    for offset in np.linspace(1e-9, 1 - 1e-9, 41):
        series = inversion.taper(cells) * np.exp(2j * np.pi * np.arange(cells) * offset / cells)
        masses = (2 * np.fft.fft(series).real - 1) / cells
        distance = np.abs((np.arange(cells) - offset + cells / 2) % cells - cells / 2)
        assert masses.min() > -1e-15 and masses.sum() == pytest.approx(1)
        assert masses[distance > inversion.NEAR].sum() < inversion.STRAY_NEAR
        assert masses[distance > inversion.FAR].sum() < inversion.STRAY_FAR


def test_inversion_brackets_the_truth_for_a_discontinuous_density():
    position = one_push(fsr.Exponential(0.5), fsr.Uniform(0, 1))
    x, y = POINTS.T
    across = np.diff(stats.expon(0, 0.5).cdf([x - 0.5, x + 0.5]), axis=0)[0]
    truth = across * np.diff(stats.uniform.cdf([y - 0.25, y + 0.25]), axis=0)[0]
    (lattice,), box = lattices(position), fsr.Box(1, 0.5)
    low, high = (
        bound(box.vertices, POINTS - position.means) for bound in (lattice.lower, lattice.upper)
    )
    assert (low <= truth).all() and (truth <= high).all()
    assert (high - low).max() < 0.25
    assert fsr.probability(position, box, POINTS) == pytest.approx(truth, abs=3e-3)


@pytest.mark.parametrize("tail", [0.6, 0.01, 1e-6, 1e-14])
def test_quantile_bounds_enclose_the_true_quantiles_closely(tail):
    position = one_push(*[fsr.Exponential(1)] * 3, F=[[1, 1, 1], [0, 0, 0]])
    (low,), (high,) = np.add(inversion.quantile_bounds(position, np.eye(2)[:1], tail), 3)
    assert stats.gamma(3).ppf(tail) - 0.3 < low <= stats.gamma(3).ppf(tail)
    assert stats.gamma(3).isf(tail) <= high < 1.35 * stats.gamma(3).isf(tail)


def test_atoms_are_not_smoothed_out_of_the_bound():
    position = one_push(two_spikes(), two_spikes())
    assert fsr.occupancy_bound(position, fsr.Disc(1e-6), [1, -1]) >= 0.25


def test_non_gaussian_noise_in_space_is_refused_in_words():
    with pytest.raises(UnsupportedError, match="two coordinates"):
        fsr.probability(one_push(*[fsr.Uniform(0, 1)] * 3), fsr.Ball(1))


def test_region_defaults_to_the_origin():
    assert fsr.probability(gaussian([0, 0], np.eye(2)), fsr.Disc(1)) == pytest.approx(
        1 - np.exp(-0.5)
    )


def test_too_many_components_to_invert_are_refused():
    position = one_push(fsr.Uniform(0, 1), fsr.Uniform(0, 1))
    parts = (
        part.repeat(20_001, axis=0)
        for part in (position.offsets, position.covariances, position.gains)
    )
    with pytest.raises(fsr.FsrError, match="occupancy_bound"):
        fsr.probability(
            fsr.Mixture(np.full(20_001, 1 / 20_001), *parts, position.laws), fsr.Disc(1)
        )


def test_wrong_arguments_are_named():
    with pytest.raises(fsr.FsrError, match="mixture: must come from distribution"):
        fsr.minkowski(banana(), fsr.Disc(1), 0.01)
    with pytest.raises(fsr.FsrError, match="region: has 3 dimensions"):
        fsr.probability(gaussian([0, 0], np.eye(2)), fsr.Ball(1))


def test_a_long_sum_of_terms_is_inverted_from_few_frequencies(monkeypatch):
    system = fsr.unicycle(dt=0.1, heading=0.3, speed=fsr.Exponential(1.0), turn_rates=[0.4])
    mixture = fsr.distribution(fsr.Obstacle("a", fsr.Disc(0.4), system, [0, 0]), 71)
    sizes, cf = [], fsr.Exponential.centred_cf
    monkeypatch.setattr(
        fsr.Exponential, "centred_cf", lambda n, w: sizes.append(w.size) or cf(n, w)
    )
    pruned, work = Lattice(mixture, 1e-6, 128).masses, sum(sizes)
    monkeypatch.setattr(inversion, "NEGLIGIBLE", -1.0)
    assert np.abs(Lattice(mixture, 1e-6, 128).masses - pruned).sum() < inversion.ROUNDING
    assert work < (sum(sizes) - work) / 3
