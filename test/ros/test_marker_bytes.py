"""Our bytes against rclpy's own serialization, in both directions."""

import struct

import numpy as np
import pytest
import shapely
from builtin_interfaces.msg import Duration
from geometry_msgs.msg import Point
from ragged_forecast import ragged_forecast
from rclpy.serialization import deserialize_message, serialize_message
from std_msgs.msg import ColorRGBA
from tracker_messages import header, marker, odometry, point, vector
from visualization_msgs.msg import Marker, MarkerArray, UVCoordinate

from fsr_obstacles.ros.outputs.drawing import picture, polygon_array
from fsr_obstacles.ros.wire import read

NOW = 12_500_000_000


def assert_same_bytes(ours, message):
    """Equal, but for padding, which rclpy leaves uninitialised and we leave zero."""
    theirs = serialize_message(message)
    assert len(ours) == len(theirs)
    a, b = np.frombuffer(ours, np.uint8), np.frombuffer(theirs, np.uint8)
    assert not a[a != b].any()
    assert deserialize_message(ours, MarkerArray) == deserialize_message(theirs, MarkerArray)


def expected_polygons(forecast, frame):
    markers = [Marker(header=header(12.5, frame), action=Marker.DELETEALL)]
    markers[0].scale.x = float(forecast.steps)
    for id, step, pieces in forecast:
        for piece in pieces:
            strip = Marker(header=header(12.5, frame), ns=str(step), id=len(markers), text=id)
            strip.type, strip.scale = Marker.LINE_STRIP, vector(0.02, 0)
            strip.points = [point(x, y) for x, y in [*piece, piece[0]]]
            strip.lifetime = Duration(sec=step // 10, nanosec=step % 10 * 10**8)
            markers.append(strip)
    return MarkerArray(markers=markers)


@pytest.mark.parametrize("length", range(1, 10))
@pytest.mark.parametrize("most", [3, 20], ids=["equal pieces", "ragged pieces"])
def test_polygons_equal_what_rclpy_serializes_at_every_alignment(length, most):
    frame, forecast = "odom_frame"[:length], ragged_forecast(length, most=most)
    ours, expected = polygon_array(forecast, frame, NOW), expected_polygons(forecast, frame)
    decoded = deserialize_message(ours, MarkerArray)
    for wanted, found in zip(expected.markers[1:], decoded.markers[1:], strict=True):
        assert found.color.a > 0
        wanted.color = found.color
    assert_same_bytes(ours, expected)


@pytest.mark.parametrize("frame", ["map", "odom"])
def test_an_empty_room_is_one_stamped_deleteall(frame):
    forecast = ragged_forecast(0, ids=())
    assert_same_bytes(polygon_array(forecast, frame, NOW), expected_polygons(forecast, frame))
    (only,) = deserialize_message(picture(forecast, frame, NOW, 1.0), MarkerArray).markers
    assert only.action == Marker.DELETEALL


@pytest.mark.parametrize("steps", [1, 3, 30])
def test_the_picture_is_valid_for_rclpy_and_for_rviz(steps):
    forecast = ragged_forecast(1, steps=steps)
    ours = picture(forecast, "odom", NOW, 1.5)
    message = deserialize_message(ours, MarkerArray)
    assert_same_bytes(ours, message)

    assert len({(m.ns, m.id) for m in message.markers}) == len(message.markers)
    drawn = {ns: [m for m in message.markers if m.ns == ns] for ns in ("sets", "bodies", "paths")}
    labels = [m for m in message.markers if m.ns == "labels"]
    assert [m.text for m in labels] == [*forecast.ids[:4], "xxxxxx..xxxxxx"]
    assert [m.pose.position.x for m in labels] == forecast.paths[:, 0, 0].tolist()
    assert ([m.pose.position.y for m in labels] > forecast.bodies[..., 1].T).all()
    assert len(drawn["paths"][0].points) == 2 * 5 * steps
    assert len(drawn["bodies"][0].points) == 3 * 5 * (8 - 2)
    assert len({(m.color.r, m.color.g) for m in drawn["sets"]}) == min(steps, 4)
    assert {(m.type, m.scale.x, m.scale.y, m.scale.z) for m in drawn["sets"]} == {(11, 1, 1, 1)}
    heights = [m.pose.position.z for m in drawn["sets"]]
    assert heights == sorted(set(heights)), "a sooner set lies above a later one"
    last = [shapely.Polygon(p) for _, step, pieces in forecast if step == steps for p in pieces]
    corners = np.reshape([(p.x, p.y) for p in drawn["sets"][0].points], (-1, 3, 2))
    assert {*map(tuple, corners.reshape(-1, 2))} == {*map(tuple, shapely.get_coordinates(last))}
    assert shapely.area(shapely.polygons(corners)).sum() == pytest.approx(shapely.area(last).sum())
    assert all(m.lifetime == Duration(sec=1, nanosec=5 * 10**8) for m in message.markers[1:])


def assert_fields_match(light, message):
    if isinstance(message, list):
        for ours, theirs in zip(light, message, strict=True):
            assert_fields_match(ours, theirs)
    elif isinstance(message, Point) and isinstance(light, tuple):
        assert light == (message.x, message.y, message.z)
    elif hasattr(message, "get_fields_and_field_types"):
        for name, value in vars(light).items():
            if name == "colors":  # left as bytes
                assert len(value) == 16 * len(message.colors)
            else:
                assert_fields_match(value, getattr(message, name))
    else:
        assert np.array_equal(light, message)


@pytest.mark.parametrize("length", range(9))
def test_odometry_is_read_as_rclpy_reads_it(length):
    rng = np.random.default_rng(length)
    message = odometry(
        "é" + "x" * length, *rng.normal(size=4), stamp=3.25, frame="f" * length, yaw=1
    )
    message.pose.covariance, message.twist.covariance = rng.normal(size=(2, 36))
    assert_fields_match(read.odometry(serialize_message(message)), message)


def full_marker(rng):
    def word():
        return "w" * rng.integers(9)

    full = marker(int(rng.integers(99)), *rng.normal(size=2), yaw=1, stamp=2.5, frame=word())
    full.ns, full.text, full.mesh_resource, full.texture_resource = word(), word(), word(), word()
    full.texture.header.frame_id, full.texture.format = word(), word()
    full.texture.data, full.mesh_file.data = word().encode(), word().encode()
    full.mesh_file.filename, full.action = word(), int(rng.integers(4))
    full.points = [point(*rng.normal(size=3)) for _ in range(rng.integers(3))]
    full.colors = [ColorRGBA(r=1.0)] * rng.integers(3)
    full.color = ColorRGBA(r=0.25, a=int(rng.integers(3)) / 2)
    full.uv_coordinates = [UVCoordinate(u=1.0)] * rng.integers(3)
    return full


def test_markers_are_read_as_rclpy_reads_them_whatever_they_carry():
    rng = np.random.default_rng(0)
    message = MarkerArray(markers=[full_marker(rng) for _ in range(200)])
    assert_fields_match(read.marker_array(serialize_message(message)), message)


def test_bytes_that_are_cut_short_raise():
    data = serialize_message(MarkerArray(markers=[full_marker(np.random.default_rng(0))]))
    for length in range(4, len(data) - 4):
        with pytest.raises((ValueError, struct.error)):
            read.marker_array(data[:length])
