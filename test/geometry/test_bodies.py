import numpy as np
import pytest
import shapely
from library_cases import TRIANGLE, random_body

import fsr_obstacles as fsr
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.geometry import clipping, polytopes


@pytest.mark.parametrize("d", [2, 3])
@pytest.mark.parametrize("seed", range(8))
def test_combined_body_is_obstacle_plus_mirrored_robot(seed, d):
    rng = np.random.default_rng(seed)
    obstacle, robot = random_body(rng, d, 1.0), random_body(rng, d, 0.5)
    body, along = fsr.combined(obstacle, robot), rng.normal(size=(50, d))
    support = obstacle.support(along) + robot.support(-along)
    assert body.support(along) == pytest.approx(support)
    assert body.reflected().support(-along) == pytest.approx(support)
    assert ((along @ body.inner(12).T).max(axis=1) <= support + 1e-9).all()
    assert ((along @ body.outer(12).T).max(axis=1) >= support - 1e-9).all()


@pytest.mark.parametrize(
    ("body", "volume", "excess"),
    [
        (fsr.Box(2, 3), 6, 0),
        (fsr.Ellipse(1, 2, 3), 8 * np.pi, 0),
        (TRIANGLE, 0.415, 0),
        (fsr.combined(fsr.Disc(1), fsr.Box(1, 2)), 8 + np.pi, 1e-6),
        (fsr.combined(fsr.Ball(1), fsr.Box(1, 1, 1)), 7 + 13 * np.pi / 3, 0.01),
    ],
)
def test_volume_matches_closed_form_and_errs_high(body, volume, excess):
    assert volume - 1e-12 <= body.volume <= volume * (1 + excess) + 1e-12


def test_clockwise_outline_is_turned_round():
    assert shapely.LinearRing(fsr.Polygon(TRIANGLE.vertices[::-1]).vertices).is_ccw


def test_concave_outline_becomes_its_hull_with_a_warning():
    with pytest.warns(fsr.FsrWarning, match="convex hull"):
        body = fsr.Polygon([[0, 0], [2, 0], [2, 2], [1, 0.5], [0, 2]])
    assert body.volume == pytest.approx(4)


@pytest.mark.parametrize(
    ("make", "field"),
    [
        (lambda: fsr.Disc(0), "radius"),
        (lambda: fsr.Disc("1"), "radius"),
        (lambda: fsr.Box(1, -1), "height"),
        (lambda: fsr.Ellipse(1, np.nan), "b"),
        (lambda: fsr.Polygon([[0, 0], [1, 1], [2, 2]]), "vertices"),
        (lambda: fsr.Polygon([[0, 0], [1, 1]]), "vertices"),
        (lambda: fsr.Polytope(np.eye(3)[[0, 1, 2, 2]]), "vertices"),
        (lambda: fsr.combined(fsr.Disc(1), fsr.Ball(1)), "robot"),
    ],
)
def test_bad_body_names_the_field(make, field):
    with pytest.raises(InvalidValueError) as caught:
        make()
    assert caught.value.field == field


@pytest.mark.parametrize("seed", range(20))
def test_clip_agrees_with_shapely_and_never_cuts_too_much(seed):
    rng = np.random.default_rng(seed)
    stretch = [1, 10.0 ** -rng.integers(5)]
    first, second = (polytopes.hull((rng.normal(size=(6, 2)) + s) * stretch) for s in (0, 1.5))
    expected = shapely.Polygon(first).intersection(shapely.Polygon(second))
    found = clipping.clip(first, *polytopes.half_spaces(second))
    if expected.is_empty:
        assert found is None
    else:
        assert shapely.Polygon(found).covers(expected)
        assert polytopes.volume(found) == pytest.approx(expected.area, abs=1e-3 * stretch[1])


def test_tidy_drops_a_tiny_edge_and_keeps_its_corner_covered():
    rough = np.array([[0, 0], [1, 0], [1, 1 - 1e-7], [1 - 1e-7, 1], [0, 1]])
    neat = clipping.tidy(rough)
    assert len(neat) == 4
    assert shapely.Polygon(neat).buffer(1e-12).covers(shapely.Polygon(rough))
