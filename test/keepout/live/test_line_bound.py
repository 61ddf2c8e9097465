import numpy as np
import pytest
from live_reference import disc_occupancy
from scipy.special import ndtr

from fsr_obstacles.keepout.live.line_bound import LineBound


def bound(sigma, across_sigma, offsets, is_round=True):
    """For a unit disc, or the square around it."""
    one = np.ones((1, 1), np.float32)
    area = np.log2(sigma * across_sigma) * one.astype(float)
    sigma, zero = (sigma * one).astype("f"), 0 * one
    line = LineBound(one, zero, sigma, area.astype("f"), (one, one), np.array([is_round]), zero)
    return line.beyond(np.array([offsets, offsets], np.float32))[0]


def deviations():
    """Random ones, and ones on and beside the table's rows and past its ends."""
    rng = np.random.default_rng(0)
    rows = 2.0 ** (np.r_[-225, -224, -223, rng.integers(-224, 224, 30), 223, 224, 225] / 32)
    sigmas = np.r_[np.outer(rows, [1 - 1e-6, 1, 1 + 1e-6]).ravel(), 10 ** rng.uniform(-3.5, 3, 150)]
    return zip(sigmas, sigmas * 10 ** rng.uniform(-2, 2, len(sigmas)), strict=True)


def offsets_for(sigma):
    columns = np.arange(-110, 190, 7) / 25
    near = 1 + sigma * np.r_[columns, columns - 1e-4, columns + 0.02]
    return np.r_[0, near[near > 0]].astype(np.float32).astype(float)


def test_never_below_the_occupancy_of_a_disc_and_seldom_far_above():
    ratios = []
    for sigma, across in deviations():
        offsets = offsets_for(sigma)
        points = np.column_stack([offsets, 0 * offsets])
        exact = disc_occupancy([1], [np.diag([sigma, across]) ** 2], 1.0, [0], points)
        above = bound(sigma, across, offsets)
        assert (above >= exact).all(), (sigma, across)
        if 0.02 < sigma < 50:
            ratios += list((above / exact)[exact > 1e-3])
    assert np.median(ratios) < 1.1


def test_never_below_the_occupancy_of_a_square():
    for sigma, across in deviations():
        offsets = offsets_for(sigma)
        along = ndtr((1 - offsets) / sigma) - ndtr((-1 - offsets) / sigma)
        exact = along * (2 * ndtr(1 / across) - 1)
        assert (bound(sigma, across, offsets, is_round=False) >= exact).all(), (sigma, across)


def test_a_certain_touch_is_bounded_by_about_one():
    assert bound(0.01, 0.01, [0.0]) == pytest.approx(1, abs=0.01)
