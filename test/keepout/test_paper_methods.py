import numpy as np
import pytest
from library_cases import (
    TRIANGLE,
    banana,
    gaussian,
    is_convex_and_counter_clockwise,
    least_inside,
    noise_in,
    one_push,
    pushed,
    random_case,
    touch_rates,
    two_spikes,
    worst_outside,
)
from scipy import optimize, special, stats

import fsr_obstacles as fsr
from fsr_obstacles.errors import InvalidValueError, UnsupportedError
from fsr_obstacles.geometry import polytopes
from fsr_obstacles.keepout.minkowski import minkowski_batch

both_methods = pytest.mark.parametrize("method", [fsr.minkowski, fsr.projection])
SPEEDS = [fsr.Gaussian(5, 1), fsr.Uniform(3, 7)]


@pytest.mark.parametrize(
    ("seed", "normal", "d"),
    [(seed, True, 2) for seed in range(24)]
    + [(seed, False, 2) for seed in range(8)]
    + [(seed, True, 3) for seed in (1, 2, 7)],
)
def test_inner_within_simulated_set_within_outer(seed, normal, d):
    obstacle, body, step, alpha = random_case(seed, normal=normal, d=d)
    mixture, ends = (
        fsr.distribution(obstacle, step),
        fsr.simulate(obstacle, step, 20_000)[-1, :, :d],
    )
    inner, outer = fsr.projection_bracket(mixture, body, alpha)
    assert least_inside(inner, ends, body, 10) >= alpha - noise_in(alpha, ends)
    for pieces in outer, fsr.minkowski(mixture, body, alpha):
        assert worst_outside(pieces, ends, body, 15) <= alpha + noise_in(alpha, ends)
        assert d == 3 or all(map(is_convex_and_counter_clockwise, pieces))


def test_the_judge_notices_a_set_that_is_a_little_small():
    obstacle = banana()
    ends = fsr.simulate(obstacle, 5, 20_000)[-1]
    (piece,) = fsr.projection(fsr.distribution(obstacle, 5), obstacle.body, 0.02)
    assert worst_outside([polytopes.scaled(piece, 0.93)], ends, obstacle.body, 15) > 0.026


@pytest.mark.parametrize("std", [1e-3, 0.1, 1.0])
@pytest.mark.parametrize("alpha", [1e-6, 0.01])
def test_projection_brackets_the_exact_circle_of_the_small_disc(std, alpha):
    radius = optimize.brentq(
        lambda r: stats.ncx2.cdf((0.2 / std) ** 2, 2, (r / std) ** 2) - alpha, 1e-9, 0.2 + 6 * std
    )
    mixture = gaussian([0, 0], std**2 * np.eye(2))
    (inner,), (outer,) = fsr.projection_bracket(mixture, fsr.Disc(0.2), alpha)
    assert np.linalg.norm(inner, axis=1).max() <= radius <= polytopes.half_spaces(outer)[1].min()
    assert polytopes.volume(outer) < 1.05 * polytopes.volume(inner)


def test_both_methods_bracket_the_exact_set_in_space():
    mixture, body = gaussian([1, 2, 3], np.diag([0.1, 0.3, 0.02])), fsr.Box(1, 2, 0.5)
    (inner,), (outer,) = fsr.projection_bracket(mixture, body, 0.01)
    (loose,) = fsr.minkowski(mixture, body, 0.01)
    points = np.random.default_rng(0).uniform(-2.5, 2.5, (20_000, 3))
    ends = stats.norm.cdf(
        [points - body.sides / 2, points + body.sides / 2], 0, [0.1**0.5, 0.3**0.5, 0.02**0.5]
    )
    exact = (ends[1] - ends[0]).prod(axis=1) >= 0.01
    in_inner, in_outer, in_loose = (
        fsr.contains([piece], points + mixture.means) for piece in (inner, outer, loose)
    )
    assert (in_inner <= exact).all() and (exact <= in_outer).all() and (exact <= in_loose).all()
    assert in_outer.sum() < 1.2 * in_inner.sum() and in_loose.sum() < 1.5 * exact.sum()


def test_algorithm_3_as_printed_has_the_support_of_the_paper():
    covariance, body = np.array([[11.62, 0.59], [0.59, 3.75]]), fsr.Box(20, 20)
    mixture, along = gaussian([2, 2], covariance), polytopes.directions(2, 12)
    (piece,) = fsr.minkowski(mixture, body, 0.001, sides=256, half_planes=False)
    Q = -2 * np.log(0.001 / 400 * np.sqrt(np.linalg.det(2 * np.pi * covariance))) * covariance
    expected = along @ [2, 2] + np.sqrt(((along @ Q) * along).sum(axis=1)) + body.support(along)
    assert (along @ piece.T).max(axis=1) == pytest.approx(expected, rel=2e-3)


@both_methods
def test_cover_holds_where_no_sequence_reaches_alpha_alone(method):
    mixture = fsr.Mixture.gaussian([0.1] * 10, np.arange(20).reshape(10, 2) / 100, [np.eye(2)] * 10)
    points = np.random.default_rng(0).uniform(-2, 2, (500, 2))
    exact = fsr.occupancy(mixture, fsr.Disc(1), points) >= 0.2
    assert exact.any() and fsr.contains(method(mixture, fsr.Disc(1), 0.2), points[exact]).all()


@both_methods
@pytest.mark.parametrize("thin", [0, 1e-16, 1e-10, 1e-6])
def test_singular_and_nearly_singular_sets_are_finite_and_snug(method, thin):
    (piece,) = method(gaussian([0, 0], np.diag([1, thin])), fsr.Box(1, 1), 0.01)
    reach = optimize.brentq(lambda x: np.diff(stats.norm.cdf([x - 0.5, x + 0.5]))[0] - 0.01, 0, 9)
    assert fsr.contains([piece], [[reach, 0], [-reach, 0], [0, 0.5]]).all()
    assert polytopes.volume(piece) < 1.03 * 2 * reach


@both_methods
@pytest.mark.parametrize("alpha", [1e-9, 0.5, 1])
def test_an_obstacle_without_noise_keeps_out_its_own_body(method, alpha):
    (piece,) = method(gaussian([1e6, 5], np.zeros((2, 2))), TRIANGLE, alpha)
    assert fsr.contains([piece], TRIANGLE.vertices + np.array([1e6, 5])).all()
    assert polytopes.volume(piece) < 1.01 * TRIANGLE.volume


@pytest.mark.parametrize("speed", SPEEDS)
def test_alpha_of_zero_is_everywhere_and_above_the_peak_is_nowhere(speed):
    mixture, body = fsr.distribution(banana(speed, [0.5, 0, 0, 0, 0.5]), 11), fsr.Disc(0.1)
    where, peak = fsr.occupancy_peak(mixture, body)
    for method in fsr.minkowski, fsr.projection:
        assert fsr.contains(method(mixture, body, 0), [[-1e30, 1e9], [0, 0]]).all()
        assert fsr.contains(method(mixture, body, 0.999 * peak), where)
        assert method(mixture, body, 1.5 * peak) == []
        assert method(mixture, body, 1.5) == []
        with pytest.raises(InvalidValueError, match="alpha"):
            method(mixture, body, -0.1)


def test_a_body_with_tiny_edges_far_from_the_origin_gives_a_convex_piece():
    body = fsr.combined(fsr.Box(1, 1), fsr.Disc(1e-7))
    (piece,) = fsr.minkowski(gaussian([4e6, -5e6], [[1, 0.3], [0.3, 2]]), body, 0.02)
    assert is_convex_and_counter_clockwise(piece)


@both_methods
def test_a_tiny_body_is_not_grown_by_the_lattice(method):
    mixture, body = one_push(fsr.Laplace(1), fsr.Laplace(1)), fsr.Box(0.02, 0.02)
    assert method(mixture, body, 2e-4) == []
    # φ is about 1e-4 exp(-|x| - |y|).
    (piece,) = method(mixture, body, 1e-4 * np.exp(-4))
    assert fsr.contains([piece], 4 * polytopes.directions(2, 4)).all()
    assert polytopes.volume(piece) < 1.8 * 32


@both_methods
@pytest.mark.parametrize("speed", SPEEDS)
def test_moving_the_start_moves_the_set(method, speed):
    here = banana(speed)
    there = fsr.Obstacle("b", here.body, here.system, here.state + np.array([30, -70]))
    first, second = (method(fsr.distribution(o, 8), TRIANGLE, 0.01) for o in (here, there))
    along = polytopes.directions(2, 16)
    for a, b in zip(first, second, strict=True):
        moved = (along @ (a + np.array([30, -70])).T).max(axis=1)
        assert (along @ b.T).max(axis=1) == pytest.approx(moved, abs=1e-4)


def test_without_log_concavity_minkowski_works_and_projection_says_why_not():
    mixture, body = one_push(two_spikes(), two_spikes()), fsr.Disc(0.01)
    corners = polytopes.box_corners(np.full(2, 1.007))
    assert fsr.contains(fsr.minkowski(mixture, body, 0.25), corners).all()
    assert fsr.minkowski(mixture, body, 0.4) == []
    with pytest.raises(UnsupportedError, match="log-concave"):
        fsr.projection(mixture, body, 0.25)


def test_a_heavy_tailed_distribution_known_only_by_its_variance():
    def cf(omega):
        return (1 + np.sqrt(3) * np.abs(omega)) * np.exp(-np.sqrt(3) * np.abs(omega))

    mixture = one_push(*[fsr.CustomNoise(cf, mean=0, variance=3)] * 2)
    points = np.random.default_rng(0).uniform(-15, 15, (20_000, 2))
    exact = (special.stdtr(3, points + 1) - special.stdtr(3, points - 1)).prod(axis=1) >= 0.005
    inside = fsr.contains(fsr.minkowski(mixture, fsr.Box(2, 2), 0.005), points)
    assert inside[exact].all() and inside.sum() < 3.5 * exact.sum()


@pytest.mark.parametrize("work", [10, 10_000])
def test_sets_stay_sound_when_there_is_no_time_for_a_lattice(work, monkeypatch):
    monkeypatch.setattr("fsr_obstacles.reach.lattice._WORK", work)
    obstacle = pushed(fsr.Exponential(0.5), fsr.Uniform(0, 1), body=TRIANGLE)
    ends = fsr.simulate(obstacle, 3, 20_000)[-1]
    pieces = fsr.projection(fsr.distribution(obstacle, 3), TRIANGLE, 0.02)
    assert worst_outside(pieces, ends, TRIANGLE, 15) <= 0.02
    assert touch_rates(ends, TRIANGLE.vertices, [pieces[0].mean(axis=0)]) > 0.02


def test_non_gaussian_sets_in_space_are_refused_in_words():
    with pytest.raises(UnsupportedError, match="Gaussian"):
        fsr.minkowski(one_push(*[fsr.Uniform(0, 1)] * 3), fsr.Ball(1), 0.01)


def test_batch_is_sound_for_each_gaussian_and_its_own_body():
    rng = np.random.default_rng(0)
    roots = rng.normal(size=(40, 2, 2)) * rng.choice([0, 1e-5, 0.3, 1], (40, 1, 2))
    means, covariances = rng.normal(size=(40, 2)), roots @ roots.swapaxes(1, 2)
    radii, thresholds = rng.uniform(0.05, 1, 40), rng.choice([1e-4, 0.01, 0.7, 2], 40)
    polygons, solid = minkowski_batch(
        means, covariances, thresholds, np.outer(radii, np.ones(16)), np.pi * radii**2
    )
    assert 10 < solid.sum() < 35
    for k, polygon in enumerate(polygons):
        rim = (polygon + np.roll(polygon, 1, axis=0)) / 2 if solid[k] else means[k]
        found = fsr.occupancy(gaussian(means[k], covariances[k]), fsr.Disc(radii[k]), rim)
        assert found.max() < thresholds[k]
        assert is_convex_and_counter_clockwise(polygon)
