import numpy as np
import pytest
import shapely

from fsr_obstacles.geometry.raster import Outlines, Window, paint

WINDOW = Window(-1.3, 0.7, 0.1, 41, 33)


def random_polygons(rng, count, scale):
    polygons = []
    for _ in range(count):
        cloud = rng.normal(size=(rng.integers(3, 30), 2)) @ rng.normal(size=(2, 2)) * scale
        hull = shapely.MultiPoint(cloud + rng.uniform([-2, 0], [3.5, 4.5])).convex_hull
        polygons.append(np.array(shapely.geometry.polygon.orient(hull).exterior.coords)[:-1])
    return polygons


def outlines(polygons):
    points = np.concatenate([np.empty((0, 2)), *polygons]) @ [1, 1j]
    return Outlines(points, np.cumsum([0, *map(len, polygons)]))


def painted(shapes, window=WINDOW):
    grid = np.zeros((window.height, window.width), np.int8)
    paint(grid, window, shapes, 7)
    return grid == 7


def assert_marks_what_it_touches(marked, shapes):
    row, column = np.indices(marked.shape)
    x, y = WINDOW.x + column * WINDOW.resolution, WINDOW.y + row * WINDOW.resolution
    cells = shapely.box(x, y, x + WINDOW.resolution, y + WINDOW.resolution)
    distance = shapely.distance(cells, shapely.GeometryCollection(shapes))
    assert marked[distance == 0].all()
    assert not marked[distance > 1e-6].any()


@pytest.mark.parametrize("scale", [0.003, 0.05, 0.3, 2.0])
@pytest.mark.parametrize("seed", range(4))
def test_marks_exactly_the_cells_that_polygons_touch(seed, scale):
    polygons = random_polygons(np.random.default_rng(seed), 1 if scale > 1 else 8, scale)
    assert_marks_what_it_touches(painted(outlines(polygons)), [*map(shapely.Polygon, polygons)])


@pytest.mark.parametrize("seed", range(8))
def test_a_sweep_is_the_hull_of_its_two_ends(seed):
    rng = np.random.default_rng(seed)
    polygons = random_polygons(rng, 5, 0.1)
    shifts = rng.normal(size=(5, 2)) * [[0], [1e-12], [0.1], [1], [2]]
    hulls = [
        shapely.MultiPoint(np.vstack([polygon, polygon + shift])).convex_hull
        for polygon, shift in zip(polygons, shifts, strict=True)
    ]
    swept = outlines(polygons).swept(shifts @ [1, 1j])
    assert_marks_what_it_touches(painted(swept), hulls)
    for hull in hulls:
        x, y = hull.centroid.coords[0] + rng.normal(size=2) * 0.1
        assert swept.contain(complex(x, y)).tolist() == shapely.contains_xy(hulls, x, y).tolist()


@pytest.mark.parametrize(
    "points",
    [
        [[0, 1], [0.5, 1], [0.5, 2], [0, 2]],
        [[0, 1], [0.5, 1], [0.5, 1], [0.5, 1.5], [0.5, 2], [0, 2], [0, 1]],
        [[0.02, 1.03], [1.5, 1.03 + 1e-15], [0.7, 1.03 + 2e-15]],
        [[-1e6, -1e6], [1e6, -1e6], [0, 1e6]],
    ],
    ids=["on cell borders", "repeated vertices", "sliver", "huge"],
)
def test_degenerate_polygons(points):
    marked = painted(outlines([np.array(points, float)]))
    assert_marks_what_it_touches(marked, [shapely.MultiPoint(points).convex_hull])


def test_a_large_batch_is_the_union_of_its_polygons():
    polygons = random_polygons(np.random.default_rng(0), 30, 0.05)
    together = painted(outlines([polygon for polygon in polygons for _ in range(100)]))
    assert np.array_equal(together, np.any([painted(outlines([p])) for p in polygons], axis=0))


def test_nothing_in_the_window_marks_nothing():
    far = outlines([np.array([[50.0, 0], [51, 0], [50, 9]])])
    assert not painted(far).any()
    assert not far.near(WINDOW.corner, WINDOW.corner + WINDOW.size).any()
    assert not painted(outlines([]).swept(1j)).any()
