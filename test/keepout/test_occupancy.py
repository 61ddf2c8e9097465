import numpy as np
import pytest
from library_cases import TRIANGLE, banana, gaussian, one_push, random_case, touch_rates
from scipy import integrate, stats
from scipy.spatial.transform import Rotation

import fsr_obstacles as fsr


@pytest.mark.parametrize("d", [2, 3])
@pytest.mark.parametrize("std", [1e-3, 0.05, 1, 30])
def test_round_body_matches_the_noncentral_chi_square(std, d):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(60, d)) * 10.0 ** rng.integers(-2, 1, (60, d))
    points *= (1 + 2 * std * rng.normal(size=(60, 1))) / np.linalg.norm(points, axis=1)[:, None]
    expected = stats.ncx2.cdf(std**-2, d, (points**2).sum(axis=1) / std**2)
    mixture, body = (
        gaussian(np.zeros(d), std**2 * np.eye(d)),
        fsr.Disc(1) if d == 2 else fsr.Ball(1),
    )
    assert fsr.occupancy(mixture, body, points) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    "stds",
    [(1, 2), (1e-4, 0.5), (0, 1), (0, 0), (1, 2, 0.3), (1e-3, 1, 0.1), (0, 1, 1), (0, 0, 1)],
)
def test_turned_box_matches_a_product_of_normal_integrals(stds):
    d, rng = len(stds), np.random.default_rng(0)
    turn = Rotation.from_rotvec([0, 0, 0.7] if d == 2 else [0.3, 0.5, 0.7]).as_matrix()[:d, :d]
    half, stds = np.array([1, 0.5, 2])[:d], np.array(stds)
    own = rng.normal(size=(60, d)) * (stds + 0.7)
    ends = stats.norm.cdf([own - half, own + half], scale=stds + 1e-30)
    body = fsr.Polytope(fsr.Box(*2 * half).vertices @ turn.T)
    mixture = gaussian(np.full(d, 5), turn @ np.diag(stds**2) @ turn.T)
    expected = (ends[1] - ends[0]).prod(axis=1)
    assert fsr.occupancy(mixture, body, 5 + own @ turn.T) == pytest.approx(expected, abs=1e-6)
    assert (fsr.occupancy_bound(mixture, body, 5 + own @ turn.T) >= expected).all()


def test_line_through_a_disc_is_an_integral_over_the_chord():
    mixture = fsr.distribution(banana(), 4)
    along, across = np.random.default_rng(0).normal(size=(2, 50)) * 0.15
    points = 10 + np.column_stack([1 + along - across, 1 + along + across]) / np.sqrt(2)
    chord = np.sqrt(np.maximum(0.2**2 - across**2, 0))
    expected = stats.norm.cdf(along + chord, scale=0.1) - stats.norm.cdf(along - chord, scale=0.1)
    assert fsr.occupancy(mixture, fsr.Disc(0.2), points) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("stds", [(0.5, 0.2), (0.02, 1.0)])
@pytest.mark.parametrize("flat", [0, 1])
def test_curved_bodies_match_adaptive_quadrature(stds, flat):
    ellipse = fsr.Ellipse(0.6, 0.3)
    body = fsr.combined(ellipse, fsr.Box(2, 2)) if flat else ellipse

    def slice_mass(x, point):
        top = flat + 0.3 * np.sqrt(1 - (max(abs(x) - flat, 0) / 0.6) ** 2)
        ends = stats.norm.cdf([-top, top], point[1], stds[1])
        return stats.norm.pdf(x, point[0], stds[0]) * (ends[1] - ends[0])

    for point in np.array([[0.55, 0.1], [0.2, 0.4]]) + flat:
        span = -flat - 0.6, flat + 0.6
        expected = integrate.quad(slice_mass, *span, args=(point,), points=[point[0], -flat, flat])[
            0
        ]
        found = fsr.occupancy(gaussian([0, 0], np.diag(stds) ** 2), body, point)
        assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_occupancy_and_its_bound_agree_with_simulation(seed):
    obstacle, body, step, _ = random_case(seed, normal=seed % 3)
    mixture, ends = (
        fsr.distribution(obstacle, step),
        fsr.simulate(obstacle, step, 40_000)[-1, :, :2],
    )
    points = ends[:8] + 0.6 * body.inner(8)[0] + 0.4 * body.inner(8).mean(axis=0)
    found, bound = fsr.occupancy(mixture, body, points), fsr.occupancy_bound(mixture, body, points)
    assert found == pytest.approx(touch_rates(ends, body.inner(64), points), abs=0.012)
    assert (found <= bound + 1e-8).all()
    assert mixture.laws or (bound <= 1.05 * found + 1e-6).all()


@pytest.mark.parametrize("speed", [fsr.Gaussian(5, 1), fsr.Uniform(3, 7)])
def test_bound_holds_for_hundreds_of_sequences(speed):
    obstacle = banana(speed, switch_every=2)
    ends = fsr.simulate(obstacle, 12, 20_000)[-1]
    points = np.vstack([ends[:20], [0, 0]])
    bound = fsr.occupancy_bound(fsr.distribution(obstacle, 12), obstacle.body, points)
    assert (bound >= touch_rates(ends, obstacle.body.inner(), points) - 0.01).all()
    assert bound[-1] < 1e-6


def test_grid_is_indexed_by_x_then_y_and_integrates_to_the_area():
    mixture, xs, ys = (
        gaussian([1, 0], np.eye(2) / 9),
        np.arange(-1, 4, 0.1),
        np.arange(-2, 3.5, 0.1),
    )
    grid = fsr.occupancy_grid(mixture, TRIANGLE, xs, ys)
    assert grid[25, 21] == pytest.approx(fsr.occupancy(mixture, TRIANGLE, [xs[25], ys[21]]))
    assert grid.sum() * 0.01 == pytest.approx(TRIANGLE.volume, rel=1e-5)


def test_peak_is_the_mean_under_symmetry():
    where, value = fsr.occupancy_peak(gaussian([3, 4], np.eye(2)), fsr.Disc(1))
    assert where == pytest.approx([3, 4], abs=1e-4)
    assert value == pytest.approx(1 - np.exp(-0.5))


def test_peak_of_skewed_noise_is_not_at_the_mean():
    where, value = fsr.occupancy_peak(one_push(fsr.Exponential(2), fsr.Laplace(1)), fsr.Box(1, 1))
    assert where == pytest.approx([0.5, 0], abs=0.05)
    assert value == pytest.approx((1 - np.exp(-0.5)) ** 2, abs=3e-3)


@pytest.mark.parametrize("weights", [[1, 0, 0], [0.4, 0.3, 0.3]])
def test_peak_beats_a_grid_without_symmetry(weights):
    covariances = [np.diag([0.3, 0.01]), np.eye(2) / 20, np.eye(2) / 20]
    mixture = fsr.Mixture.gaussian(weights, [[0, 0], [2, 1], [2.3, 1]], covariances)
    where, value = fsr.occupancy_peak(mixture, TRIANGLE)
    assert value == pytest.approx(fsr.occupancy(mixture, TRIANGLE, where))
    assert value >= fsr.occupancy_grid(mixture, TRIANGLE, *[np.arange(-1, 4, 0.04)] * 2).max()
