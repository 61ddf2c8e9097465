from dataclasses import replace

import numpy as np
import pytest
import shapely
from live_reference import area, disc_batch, disc_occupancy, edge_points, exact_area, turns_left

from fsr_obstacles.keepout.live import line_bound
from fsr_obstacles.keepout.live.methods import by_minkowski, by_projection
from fsr_obstacles.keepout.live.risk import path_risk
from fsr_obstacles.keepout.live.sets import polygons


def random_mixture(rng, spread=2.0):
    """Modes of unrelated sizes, shapes, directions and means."""
    modes = rng.integers(1, 5)
    angle = rng.uniform(0, np.pi, modes)
    axes = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]).T
    size = 10 ** rng.uniform(-spread, 0.7, (modes, 1, 1))
    roots = axes * size * 10 ** rng.uniform(-spread, 0, (modes, 1, 2))
    weights, means = rng.dirichlet(np.ones(modes)), rng.normal(size=(modes, 2)) * rng.uniform(0, 2)
    return weights, roots @ roots.swapaxes(1, 2), rng.uniform(0.1, 1.5), means - weights @ means


@pytest.mark.parametrize("seed", range(4))
def test_the_occupancy_is_below_alpha_on_the_edge_and_beyond(seed):
    rng = np.random.default_rng(seed)
    for _ in range(60):
        mixture, alpha = random_mixture(rng, 2.8), 10 ** rng.uniform(-8, -0.05)
        polygon = polygons(disc_batch(*mixture), np.array([alpha])).vertices
        points = np.r_[mixture[3], rng.normal(size=(30, 2)) * 2]
        if len(polygon):
            assert turns_left(polygon)
            outside = ~shapely.contains_xy(shapely.Polygon(polygon), points)
            points = np.r_[points[outside], edge_points(polygon)]
        assert disc_occupancy(*mixture, points).max() < alpha


def test_the_quick_search_is_about_as_tight_as_the_full_one():
    rng, ratios = np.random.default_rng(0), []
    for _ in range(300):
        batch, alpha = disc_batch(*random_mixture(rng)), 10 ** rng.uniform(-4, -0.7, 1)
        quick = polygons(batch, alpha).vertices
        full, wide = (polygons(replace(batch, version_1=True), alpha / k).vertices for k in (1, 3))
        assert len(quick) == len(full)
        if len(full):
            ratios.append(area(quick) / area(full))
            # It may keep a mode whose peak is a little below alpha.
            assert area(quick) < 1.05 * area(wide)
    assert np.median(ratios) < 1.02 and np.percentile(ratios, 95) < 1.1


@pytest.mark.parametrize("error", [-3.0, -0.7, 3.0])
def test_a_wrong_bracket_leaves_a_set_sound_and_tight(monkeypatch, error):
    mixture = [0.7, 0.3], np.array([0.04, 0.25])[:, None, None] * np.eye(2), 0.5, np.zeros((2, 2))
    monkeypatch.setattr(line_bound, "_BRACKET", np.subtract(line_bound._BRACKET, error).tolist())
    polygon = polygons(disc_batch(*mixture), np.array([0.01])).vertices
    assert disc_occupancy(*mixture, edge_points(polygon)).max() < 0.01
    assert area(polygon) < 1.15 * exact_area(*mixture, 0.01, polygon)


def test_one_gaussian_gets_nearly_the_exact_area():
    rng = np.random.default_rng(0)
    for _ in range(40):
        mixture = [1.0], np.diag(10 ** rng.uniform(-2, 0, 2))[None] ** 2, 0.5, np.zeros((1, 2))
        polygon = polygons(disc_batch(*mixture), np.array([0.01])).vertices
        assert area(polygon) < 1.15 * exact_area(*mixture, 0.01, polygon)


def test_a_set_is_empty_only_when_the_peak_is_below_alpha():
    peak = 1 - np.exp(-0.5 * (0.5 / 3) ** 2)
    batch = disc_batch([1.0], 9 * np.eye(2), 0.5)
    assert polygons(batch, np.array([peak * 0.999]))[1].size
    assert not polygons(batch, np.array([peak * 1.15]))[1].size


@pytest.mark.parametrize("deviation", [1e-13, 1e11])
def test_deviations_whose_fourth_power_is_beyond_single_precision(deviation):
    batch = disc_batch([1.0], deviation**2 * np.eye(2), deviation)
    polygon = polygons(batch, np.array([0.01])).vertices
    exact = disc_occupancy([1.0], [np.eye(2)], 1.0, [0], edge_points(polygon) / deviation)
    assert len(polygon) and exact.max() < 0.01 and np.isfinite(polygon).all()


def test_moving_the_centre_moves_the_set_without_loss_of_precision():
    mixture = random_mixture(np.random.default_rng(1))
    here, there = (polygons(disc_batch(*mixture, c), np.array([0.01]))[0] for c in (0j, 5e6 - 3e6j))
    np.testing.assert_allclose(there - [5e6, -3e6], here, atol=1e-8)


@pytest.mark.parametrize("method", [polygons, by_minkowski, by_projection])
@pytest.mark.parametrize("sweep", [0.0, 0.3, 2.0])
def test_a_box_is_covered_however_it_turns_within_its_sweep(method, sweep):
    rng = np.random.default_rng(2)
    covariance = np.array([[0.3, 0.1], [0.1, 0.1]])
    batch = replace(
        disc_batch([1.0], covariance, 0.3),
        half_size=np.array([[2.2], [0.9]]),
        yaw=np.array([0.7]),
        sweep=np.array([sweep]),
    )
    alpha = np.array([0.05])
    polygon = method(batch, alpha).vertices
    gaps = edge_points(polygon, 2) @ [1, 1j] - rng.multivariate_normal(
        [0, 0], covariance, (5000, 1)
    ) @ [1, 1j]
    touched = np.zeros(gaps.shape, bool)
    for yaw in 0.7 + np.linspace(-sweep, sweep, 15):  # the worst turn for each outcome
        local = gaps * np.exp(-1j * yaw)
        x, y = np.maximum(abs(local.real) - 2.2, 0), np.maximum(abs(local.imag) - 0.9, 0)
        touched |= np.hypot(x, y) <= 0.3
    assert 0.005 < touched.mean(axis=0).max() < 0.05 + 0.012
    assert sweep or area(polygon) < 0.75 * np.pi * (np.hypot(2.2, 0.9) + 0.3 + 0.7) ** 2


def test_risk_is_never_below_the_occupancy():
    rng = np.random.default_rng(5)
    for _ in range(60):
        mixture = random_mixture(rng)
        points = np.r_[np.zeros((1, 2)), rng.normal(size=(100, 2)) * rng.uniform(0, 3, (100, 1))]
        risk = path_risk(
            disc_batch(*mixture, 3 + 4j), points[:, None] @ [1, 1j] + (3 + 4j), np.ones(1)
        )
        assert (risk >= disc_occupancy(*mixture, points)).all()
