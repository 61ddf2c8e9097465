import numpy as np
import pytest
import shapely

from fsr_obstacles.geometry import probes
from fsr_obstacles.geometry.pieces import Pieces

SQUARE = np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])
TRIANGLE = np.array([[0.5, -1], [3, 0], [0.5, 1]])
SETS = [[SQUARE + np.array([5, 0]), TRIANGLE, SQUARE], [], [TRIANGLE]]
BLOCK = probes.block_of(Pieces.from_lists(SETS), np.arange(3))


def test_probes_stand_on_the_whole_outline_of_a_union_and_nowhere_else():
    points = probes.outline(BLOCK, 400)
    found = points[0][~np.isnan(points[0])]
    outline = shapely.union_all([*map(shapely.Polygon, SETS[0])]).boundary
    spots = shapely.points(found.real, found.imag)
    assert shapely.distance(outline, spots).max() < 1e-9
    assert shapely.MultiPoint(spots).buffer(0.07).covers(outline)
    assert np.isnan(points[1]).all() and not np.isnan(points[2]).any()


def test_inside_and_area_count_every_piece_once():
    inside = probes.inside(BLOCK, np.tile([-0.5, 2.5, 3.5, 5], (3, 1)) + 0j)
    assert inside.astype(int).tolist() == [[1, 1, 0, 1], [0, 0, 0, 0], [0, 1, 0, 0]]
    assert probes.areas(BLOCK) == pytest.approx([8 + 2.5 * 0.8**2, 0, 2.5])
