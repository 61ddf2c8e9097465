import numpy as np
import pytest
import shapely
from ragged_forecast import ragged_forecast

from fsr_obstacles.ros.outputs.exports import outlines


@pytest.mark.parametrize("centre", [0.0, 5e6])
def test_an_outline_covers_its_tracks_sets_even_in_single_precision(centre):
    forecast = ragged_forecast(2, centre=centre)
    found = outlines(forecast, lookahead=0.45)
    for id, outline in zip(forecast.ids, found, strict=True):
        pieces = [piece for step in range(1, 6) for piece in forecast.polygons(id, step)]
        hull = shapely.MultiPoint(np.concatenate(pieces)).convex_hull
        assert shapely.Polygon(outline).exterior.is_ccw
        assert shapely.contains_xy(
            shapely.Polygon(outline.astype(np.float32)), *np.concatenate(pieces).T
        ).all()
        if not centre:
            assert shapely.Polygon(outline).area == pytest.approx(hull.area, rel=1e-3)


def test_an_empty_room_has_no_outlines():
    assert outlines(ragged_forecast(0, ids=()), 1.0) == []
