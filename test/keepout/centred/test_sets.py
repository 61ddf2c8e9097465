from dataclasses import replace

import numpy as np
import pytest
from live_reference import area, disc_batch, disc_occupancy, edge_points, exact_area, turns_left

from fsr_obstacles.keepout.centred.methods import pieces_by
from fsr_obstacles.keepout.centred.risk import path_risk
from fsr_obstacles.keepout.centred.sets import polygons


def random_law(rng, spread=2.0):
    """Modes of unrelated sizes, shapes and directions."""
    modes = rng.integers(1, 5)
    angle = rng.uniform(0, np.pi, modes)
    axes = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]).T
    size = 10 ** rng.uniform(-spread, 0.7, (modes, 1, 1))
    roots = axes * size * 10 ** rng.uniform(-spread, 0, (modes, 1, 2))
    return rng.dirichlet(np.ones(modes)), roots @ roots.swapaxes(1, 2), rng.uniform(0.1, 1.5)


@pytest.mark.parametrize("seed", range(4))
def test_the_occupancy_is_below_alpha_on_the_edge_and_beyond(seed):
    rng = np.random.default_rng(seed)
    for _ in range(60):
        law, alpha = random_law(rng, 2.8), 10 ** rng.uniform(-8, -0.05)
        (polygon,), (present,) = polygons(disc_batch(*law), np.array([alpha]))
        points = edge_points(polygon) if present else np.zeros((1, 2))
        assert disc_occupancy(*law, np.r_[points, 1.3 * points]).max() < alpha
        assert turns_left(polygon)


def test_one_gaussian_gets_nearly_the_exact_area():
    rng = np.random.default_rng(0)
    for _ in range(40):
        law = [1.0], np.diag(10 ** rng.uniform(-2, 0, 2))[None] ** 2, 0.5
        (polygon,), _ = polygons(disc_batch(*law), np.array([0.01]))
        assert area(polygon) < 1.15 * exact_area(*law, 0.01, polygon)


def test_a_set_is_empty_only_when_the_peak_is_below_alpha():
    peak = 1 - np.exp(-0.5 * (0.5 / 3) ** 2)
    batch = disc_batch([1.0], 9 * np.eye(2), 0.5)
    assert polygons(batch, np.array([peak * 0.999]))[1].all()
    assert not polygons(batch, np.array([peak * 1.15]))[1].any()


def test_moving_the_centre_moves_the_set_without_loss_of_precision():
    law = random_law(np.random.default_rng(1))
    here, there = (
        polygons(disc_batch(*law, c), np.array([0.01]))[0] for c in ((0, 0), (5e6, -3e6))
    )
    np.testing.assert_allclose(there - [5e6, -3e6], here, atol=1e-8)


@pytest.mark.parametrize("method", ["tight", "minkowski", "projection"])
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
    polygon = pieces_by(method, batch, alpha, polygons(batch, alpha), np.inf).vertices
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


def test_past_the_deadline_the_tight_sets_stand_in():
    batch, alpha = disc_batch(*random_law(np.random.default_rng(1))), np.array([0.001])
    tight = polygons(batch, alpha)
    assert (pieces_by("projection", batch, alpha, tight, 0.0).vertices == tight[0][0]).all()


def test_risk_is_never_below_the_occupancy():
    rng = np.random.default_rng(5)
    for _ in range(60):
        law = random_law(rng)
        points = np.r_[np.zeros((1, 2)), rng.normal(size=(100, 2)) * rng.uniform(0, 3, (100, 1))]
        risk = path_risk(disc_batch(*law, (3, 4)), points[:, None] + [3, 4], np.ones(1))
        assert (risk >= disc_occupancy(*law, points)).all()
