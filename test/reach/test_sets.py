import numpy as np
import pytest
from library_cases import banana, gaussian, one_push, pushed, random_case, two_spikes

import fsr_obstacles as fsr
from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.geometry import polytopes


def test_bounded_speed_reaches_a_segment_and_then_polygons():
    obstacle = banana(fsr.Uniform(3, 7))
    segment = fsr.reach_set(fsr.distribution(obstacle, 4))
    assert segment.rank == 1
    assert np.sort(segment.vertices()[0], axis=0) == pytest.approx(
        10 + np.array([[0.6, 0.6], [1.4, 1.4]]) / np.sqrt(2)
    )
    region = fsr.reach_set(fsr.distribution(obstacle, 15))
    assert region.bounded and region.rank == 2
    assert region.contains(fsr.simulate(obstacle, 15, 5000)[-1]).all()
    points = np.random.default_rng(0).uniform(9, 15, (2000, 2))
    solid = [piece for piece in region.vertices() if len(piece) > 2]
    assert np.array_equal(region.contains(points), fsr.contains(solid, points))


def test_reach_set_of_uniform_pushes_is_their_sum():
    region = fsr.reach_set(one_push(*[fsr.Uniform(0, 1)] * 3, F=[[1, 0, 1], [0, 1, 1]]))
    assert polytopes.volume(region.vertices()[0]) == pytest.approx(3)
    assert region.contains([[2, 2], [1, 0], [2, 0.9], [-0.01, 0]]).tolist() == [1, 1, 0, 0]


def test_unbounded_noise_reaches_a_line_or_a_half_strip():
    line = fsr.reach_set(fsr.distribution(banana(), 3))
    assert not line.bounded and line.rank == 1
    assert line.contains([[-90, -90], [11, 11.01]]).tolist() == [True, False]
    strip = fsr.reach_set(one_push(fsr.Exponential(1, loc=2), fsr.Uniform(0, 1)))
    assert strip.support([[1, 0], [-1, 0], [0, 1]]) == pytest.approx([np.inf, -2, 1])
    assert strip.contains([[99, 0.5], [1.9, 0.5], [3, 1.1]]).tolist() == [True, False, False]
    with pytest.raises(UnsupportedError, match="bounded"):
        strip.vertices()


def test_reach_set_in_five_dimensions():
    obstacle = pushed(*[fsr.Uniform(0, 1)] * 5)
    region = fsr.reach_set(fsr.distribution(obstacle, 4, coordinates=range(5)))
    assert region.contains([[0, 4, 1, 2, 3], [0, 4.01, 1, 2, 3]]).tolist() == [True, False]


@pytest.mark.parametrize("seed", range(8))
def test_regions_hold_the_simulated_states(seed):
    obstacle, _, step, _ = random_case(seed, normal=seed % 4)
    mixture, ends = (
        fsr.distribution(obstacle, step),
        fsr.simulate(obstacle, step, 10_000)[-1, :, :2],
    )
    assert fsr.reach_set(mixture).contains(ends).all()
    share = fsr.confidence_region(mixture, 0.9).contains(ends).mean()
    assert 0.888 < share < (0.96 if len(mixture) == 1 else 1)


def test_level_set_is_not_the_confidence_region():
    mixture = gaussian([1, 2], [[4, 1], [1, 1]])
    rim = fsr.level_set(mixture, 0.01).vertices()[0]
    assert fsr.density(mixture, rim) == pytest.approx(0.01, rel=2e-3)
    area = polytopes.volume(fsr.confidence_region(mixture, 0.99).vertices()[0])
    assert area == pytest.approx(-2 * np.log(0.01) * np.pi * np.sqrt(3), rel=1e-3)
    assert polytopes.volume(rim) < area / 2
    assert fsr.level_set(mixture, 1.0).pieces == ()


def test_level_set_of_a_mixture_covers_where_it_is_dense():
    mixture = fsr.distribution(banana(), 15)
    points = np.random.default_rng(0).uniform(10, 14, (5000, 2))
    dense = fsr.density(mixture, points) >= 0.1
    inside = fsr.level_set(mixture, 0.1).contains(points)
    assert inside[dense].all() and 0 < inside.sum() < 3 * dense.sum()


def test_inverted_level_set_keeps_its_sharp_corners():
    # The density exp(-x - y) is at least exp(-3) on a triangle.
    region = fsr.level_set(one_push(fsr.Exponential(1), fsr.Exponential(1)), np.exp(-3))
    assert region.contains([[0, 0], [3, 0], [0, 3]]).all()
    assert polytopes.volume(region.vertices()[0]) < 1.6 * 4.5


def test_inverted_level_set_on_a_line():
    region = fsr.level_set(one_push(fsr.Laplace(1)), np.exp(-2) / 2)
    assert region.contains([[-2], [2], [2.1], [-2.1]]).tolist() == [1, 1, 0, 0]


def test_a_known_state_is_its_own_region():
    mixture = gaussian([1, 2], np.zeros((2, 2)))
    for region in fsr.reach_set(mixture), fsr.confidence_region(mixture, 0.5):
        assert region.contains([[1, 2], [1, 2.001]]).tolist() == [True, False]


def test_level_set_says_that_it_needs_log_concave_noise():
    with pytest.raises(UnsupportedError, match="log-concave"):
        fsr.level_set(one_push(two_spikes(), two_spikes()), 0.1)
