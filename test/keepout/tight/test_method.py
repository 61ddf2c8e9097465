"""Method `tight` against closed forms and against simulations of the raw dynamics."""

import numpy as np
import pytest
from library_cases import (
    TRIANGLE,
    banana,
    gaussian,
    is_convex_and_counter_clockwise,
    noise_in,
    one_push,
    random_case,
    two_spikes,
    worst_outside,
)
from scipy import optimize, stats
from scipy.spatial import KDTree
from tight_cases import DISTRIBUTIONS, Separable

from fsr_obstacles.dynamics.noise import Exponential, Uniform
from fsr_obstacles.dynamics.simulate import simulate
from fsr_obstacles.errors import InvalidValueError, UnsupportedError
from fsr_obstacles.geometry.bodies import Ball, Box, Disc
from fsr_obstacles.geometry.polytopes import contains, directions
from fsr_obstacles.geometry.probes import union_area
from fsr_obstacles.keepout.tight import tight
from fsr_obstacles.reach.mixture import Mixture
from fsr_obstacles.reach.propagate import distribution


def checked(mixture, body, alpha, max_pieces=8):
    pieces = tight(mixture, body, alpha, max_pieces)
    assert len(pieces) <= max_pieces
    assert all(len(piece) <= 32 and is_convex_and_counter_clockwise(piece) for piece in pieces)
    return pieces


@pytest.mark.parametrize("seed", range(24))
def test_no_simulated_point_outside_is_touched_too_often(seed):
    obstacle, body, step, alpha = random_case(seed, normal=seed % 2 == 0)
    samples = simulate(obstacle, step, 100_000, seed=seed)[-1, :, :2]
    pieces = checked(distribution(obstacle, step), body, alpha, [1, 3, 8][seed % 3])
    assert worst_outside(pieces, samples, body) <= alpha + noise_in(alpha, samples)


@pytest.mark.parametrize("alpha", [1e-4, 0.02])
@pytest.mark.parametrize("position", DISTRIBUTIONS)
def test_it_holds_the_exact_set_and_little_more(position, alpha):
    case = Separable(len(position), position, "gaussian" if alpha < 0.01 else position, spread=0.5)
    pieces = checked(case.mixture, case.body, alpha)
    low, size = np.vstack(pieces).min(axis=0), np.ptp(np.vstack(pieces), axis=0)
    points = low + size * np.random.default_rng(0).uniform(-0.1, 1.1, (60_000, 2))
    exact, inside = case.occupancy(points) >= alpha, contains(pieces, points)
    assert inside[exact].all()
    assert inside.sum() <= 1.2 * exact.sum()


@pytest.mark.parametrize(
    ("radius", "alpha"), [(0.02, 5e-5), (0.2, 0.015), (1, 1e-9), (1, 0.3), (300, 1e-6), (300, 0.9)]
)
@pytest.mark.parametrize(("scale", "centre"), [(1e-3, 0.0), (1, 5e6), (1e3, 0.0)])
def test_a_round_gaussian_gives_its_disc_at_any_scale(radius, alpha, scale, centre):
    exact = optimize.brentq(lambda d: stats.ncx2.cdf(radius**2, 2, d**2) - alpha, 0, radius + 7)
    position = gaussian([centre, -centre], scale**2 * np.eye(2))
    (piece,) = checked(position, Disc(scale * radius), alpha)
    piece = (piece - [centre, -centre]) / scale
    assert contains([piece], exact * directions(2, 720)).all()
    assert union_area([piece]) <= 1.1 * np.pi * exact**2


@pytest.mark.parametrize("speed", [None, Uniform(3, 7), Exponential(1, 4)])
def test_the_papers_unicycle_is_near_the_simulated_area(speed):
    obstacle = banana(speed)
    samples = simulate(obstacle, 15, 50_000)[-1]
    pieces = checked(distribution(obstacle, 15), obstacle.body, 0.01)
    points = np.random.default_rng(1).uniform(9, 15.5, (40_000, 2))
    rates = KDTree(samples).query_ball_point(points, 0.2, return_length=True) / len(samples)
    inside = contains(pieces, points)
    assert rates[~inside].max() <= 0.01 + noise_in(0.01, samples)
    assert inside.sum() <= 1.2 * (rates >= 0.01).sum()


@pytest.mark.parametrize("alpha", [1e-15, 0.01, 1.0])
def test_without_noise_the_set_holds_the_body_the_right_way_round(alpha):
    pieces = checked(gaussian([3, 4], np.zeros((2, 2))), TRIANGLE, alpha)
    assert contains(pieces, TRIANGLE.vertices + np.array([3, 4])).all()
    assert union_area(pieces) <= (1.1 if alpha > 1e-10 else 5) * TRIANGLE.volume


def test_a_chance_of_exactly_alpha_is_kept_out():
    pieces = checked(one_push(two_spikes(), two_spikes()), Box(0.5, 0.5), 0.25)
    assert contains(pieces, [[0.75, 0.75], [-1.25, 1.25], [1, -1], [-1, -1]]).all()
    assert len(pieces) == 4 and union_area(pieces) <= 1.2


def test_distant_modes_count_by_their_weight():
    means = [[0, 0], [1e4, 0], [0, -1e4]]
    position = Mixture.gaussian([0.98, 0.015, 0.005], means, [0.01 * np.eye(2)] * 3)
    pieces = checked(position, Disc(1), 0.01)
    assert contains(pieces, means).tolist() == [True, True, False]
    assert union_area(pieces) < 2 * np.pi * 1.15**2
    assert contains(checked(position, Disc(1), 0.01, max_pieces=1), means[:2]).all()


def test_the_set_is_empty_just_above_the_peak_and_not_just_below():
    position, peak = gaussian([1, 2], np.eye(2)), stats.chi2.cdf(0.3**2, 2)
    assert tight(position, Disc(0.3), 1.02 * peak) == []
    assert contains(tight(position, Disc(0.3), 0.9999 * peak), [1, 2])


def test_the_same_input_gives_the_same_vertices():
    first, second = (tight(distribution(banana(), 15), Disc(0.2), 0.01) for _ in range(2))
    assert np.array_equal(np.vstack(first), np.vstack(second))


def test_bad_arguments_are_named():
    position = gaussian([0, 0], np.eye(2))
    with pytest.raises(InvalidValueError, match="max_pieces"):
        tight(position, Disc(1), 0.01, 0)
    with pytest.raises(InvalidValueError, match="alpha"):
        tight(position, Disc(1), np.nan)
    with pytest.raises(UnsupportedError, match="plane"):
        tight(gaussian([0, 0, 0], np.eye(3)), Ball(1), 0.01)
