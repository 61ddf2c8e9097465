"""Polygons hold every marked cell, whatever the pattern."""

import numpy as np
import pytest
from library_cases import is_convex_and_counter_clockwise
from scipy.ndimage import gaussian_filter

from fsr_obstacles.geometry.polytopes import box_corners, contains
from fsr_obstacles.geometry.probes import union_area
from fsr_obstacles.keepout.tight.grid import Cells, Grid
from fsr_obstacles.keepout.tight.polygons import cover

X, Y = np.indices((201, 201)) - 100


def covered(marked, max_pieces):
    grid = Grid(np.array([3.0, -2.0]), 0.1, np.array(marked.shape))
    pieces = cover(Cells(grid, marked).lobes(8), max_pieces)
    corners = np.argwhere(marked)[:, None] + box_corners(np.full(2, 0.4999))
    assert contains(pieces, grid.origin + grid.cell * corners).all()
    assert len(pieces) <= max_pieces
    assert all(len(piece) <= 32 and is_convex_and_counter_clockwise(piece) for piece in pieces)
    return len(pieces), union_area(pieces) / (marked.sum() * grid.cell**2)


@pytest.mark.parametrize("seed", range(24))
def test_random_blots_and_dust_are_covered(seed):
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=rng.choice([1, 2, 40, 150], 2))
    field = gaussian_filter(noise, rng.choice([0, 3, 12]))
    covered(field >= np.quantile(field, rng.choice([0.3, 0.8, 0.99])), rng.choice([1, 2, 8, 20]))


@pytest.mark.parametrize(
    ("marked", "most_pieces", "most_area"),
    [
        (np.hypot(X, Y) < 100, 1, 1.02),
        (np.abs(np.hypot(X, Y) - 80) < 20, 8, 1.12),
        ((X < -50) | (Y < -50), 2, 1.01),
        ((np.abs(X) < 15) | (np.abs(Y) < 15), 4, 1.04),
        (np.hypot(np.abs(X) - 60, Y) < 30, 2, 1.05),
    ],
    ids=["disc", "ring", "corner", "cross", "two discs"],
)
def test_plain_shapes_take_few_pieces_and_little_area(marked, most_pieces, most_area):
    pieces, area = covered(marked, 8)
    assert pieces <= most_pieces and area <= most_area
