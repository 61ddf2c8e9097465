from dataclasses import replace

import numpy as np
import pytest
import shapely
from ragged_forecast import ragged_forecast
from rclpy.serialization import deserialize_message, serialize_message
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.ros.outputs.drawing import picture, polygon_array
from fsr_obstacles.ros.planner import read_polygons

NOW = 12_500_000_000
FORMS = {
    "our bytes": lambda data: data,
    "object": lambda data: deserialize_message(data, MarkerArray),
    "rclpy's bytes": lambda data: serialize_message(deserialize_message(data, MarkerArray)),
    "padded by DDS": lambda data: data + bytes(3),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("frame", ["map", "odom"])
def test_the_forecast_comes_back_exactly(form, frame):
    forecast = ragged_forecast(3)
    sets = read_polygons(FORMS[form](polygon_array(forecast, frame, NOW)))
    assert (sets.time, sets.frame_id, sets.ids) == (12.5, frame, forecast.ids)
    for name in ("vertices", "starts", "piece_obstacle", "piece_step"):
        np.testing.assert_array_equal(getattr(sets, name), getattr(forecast, name))
    np.testing.assert_allclose(sets.piece_look_ahead, 0.1 * forecast.piece_step)
    for id, step, pieces in forecast:
        assert [p.tolist() for p in sets.polygons(id, step)] == [p.tolist() for p in pieces]


@pytest.mark.parametrize("form", FORMS)
def test_an_empty_room_keeps_its_time(form):
    sets = read_polygons(FORMS[form](polygon_array(ragged_forecast(0, ids=()), "odom", NOW)))
    assert (sets.time, sets.ids, sets.polygons("a", 1)) == (12.5, (), [])
    assert sets.half_planes()[0].shape == (0, 3, 2)
    assert not sets.contains([0, 0], 1)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("ids", [(), ("a",)])
def test_a_step_outside_the_horizon_is_refused_rather_than_read_as_clear(form, ids):
    sets = read_polygons(FORMS[form](polygon_array(ragged_forecast(0, ids=ids, steps=7), "a", NOW)))
    assert sets.steps == 7 and not sets.contains([99, 99], 7)
    for step in (0, 8, 1.5):
        with pytest.raises(InvalidValueError, match="step: must be from 1 to 7"):
            sets.contains([0, 0], step)
        with pytest.raises(InvalidValueError, match="step: must be from 1 to 7"):
            sets.polygons("a", step)


def test_bytes_that_look_like_a_header_do_not_mislead():
    """At time 0 in the frame "", the header's bytes recur in every marker's empty texture."""
    forecast = ragged_forecast(5)
    sets = read_polygons(polygon_array(forecast, "", 0))
    np.testing.assert_array_equal(sets.vertices, forecast.vertices)


def test_half_planes_and_contains_agree_with_shapely():
    sets = read_polygons(polygon_array(ragged_forecast(4), "odom", NOW))
    points = np.random.default_rng(0).uniform(-7, 7, (1000, 2))
    pieces = np.split(sets.vertices, sets.starts[1:-1])
    inside = np.array([shapely.contains_xy(shapely.Polygon(piece), *points.T) for piece in pieces])
    normals, offsets = sets.half_planes()
    np.testing.assert_allclose(np.linalg.norm(normals, axis=-1), 1)
    np.testing.assert_array_equal((normals @ points.T <= offsets[..., None]).all(axis=1), inside)
    np.testing.assert_array_equal(
        sets.contains(points, 5), inside[sets.piece_step == 5].any(axis=0)
    )


def test_an_edge_of_rounding_error_cuts_nothing_off():
    square = np.array([[0, 0], [1, 0], [1 - 1e-15, -1e-15], [1, 1], [1, 1], [0, 1]], float)
    forecast = replace(
        ragged_forecast(0),
        vertices=square,
        starts=np.array([0, 6]),
        piece_obstacle=np.array([0]),
        piece_step=np.array([1]),
    )
    sets = read_polygons(polygon_array(forecast, "odom", NOW))
    assert sets.contains([[0.01, 0.99], [0.99, 0.01], [1.01, 0.5]], 1).tolist() == [1, 1, 0]


def test_other_messages_are_refused_rather_than_read_as_clear():
    forecast = ragged_forecast(0)
    wrong, right = picture(forecast, "odom", NOW, 1.0), polygon_array(forecast, "odom", NOW)
    blank = [
        picture(ragged_forecast(0, ids=()), "odom", NOW, 1.0),
        serialize_message(MarkerArray()),
    ]
    objects = map(FORMS["object"], [wrong, *blank])
    for message in (wrong, *blank, *objects, right[:-40], right[:999], b"", right[:4]):
        with pytest.raises(InvalidValueError, match="message"):
            read_polygons(message)
