import numpy as np
import pytest
import shapely

import fsr_obstacles as fsr


@pytest.mark.parametrize("seed", range(5))
def test_clearance_is_the_distance_to_what_is_not_free(seed):
    rng = np.random.default_rng(seed)
    cells = rng.choice([0, 98, 100, -1], (30, 40), p=[0.9, 0.08, 0.01, 0.01])
    rows, columns = np.nonzero((cells == 100) | (cells < 0))
    blocked = shapely.union_all(shapely.box(columns, rows, columns + 1, rows + 1))
    blocked = blocked.union(shapely.box(-99, -99, 99, 99) - shapely.box(0, 0, 40, 30))
    local = rng.uniform(-3, 25, 200) + 1j * rng.uniform(10, 33, 200)
    exact = 0.1 * shapely.distance(blocked, shapely.points(local.real, local.imag))
    found = fsr.Floor(cells, (7, -2, 2.0), 0.1).clearance(7 - 2j + 0.1 * local * np.exp(2j), 0.5)
    assert found == pytest.approx(np.minimum(exact, 0.5), abs=0.07)


def test_the_edge_is_no_obstacle_to_unbounded_points_but_a_wall_goes_on_beyond_it():
    cells = np.zeros((30, 30))
    grid, points = fsr.Floor(cells, (0, 0, 0), 0.1), np.array([2.9 + 1j, 4 + 1j, 4 + 2.55j])
    assert grid.clearance(points, 0.5) == pytest.approx([0.1, 0, 0])
    assert grid.clearance(points, 0.5, np.zeros(3, bool)) == pytest.approx([0.5] * 3)
    cells[25] = 100
    walled = fsr.Floor(cells, (0, 0, 0), 0.1)
    assert walled.clearance(points, 0.5, np.zeros(3, bool)) == pytest.approx([0.5, 0.5, 0])


def reachable(cells, start, point, reach=1.5):
    area = start + reach * np.array([1 + 1j, -1 - 1j])
    return fsr.Floor(cells, (0, 0, 0), 0.1).reachable(start, area, np.array([point]))[0]


def test_a_diagonal_wall_holds():
    cells = 100 * np.eye(100)
    assert reachable(cells, 5 + 4j, 4.6 + 4.4j)
    assert not reachable(cells, 5 + 4j, 4.2 + 4.8j)


def test_in_doubt_a_place_is_reachable():
    cells = np.zeros((100, 100))
    cells[50] = 100
    assert not reachable(cells, 5 + 4.7j, 5 + 5.5j)
    assert reachable(cells, 5 + 5.05j, 5 + 5.5j) and reachable(cells, 5 + 5.05j, 5 + 4.5j)
    assert reachable(cells, 0.5 + 4.7j, 0.5 + 5.5j)  # Round the wall's end, off the map.
    assert reachable(cells, -20 + 0j, -20.5 + 0j)
    assert reachable(np.full((100, 100), 100), 5 + 5j, 5 + 6j)
