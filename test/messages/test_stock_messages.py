import math

import numpy as np
import pytest
from builtin_interfaces.msg import Duration
from geometry_msgs.msg import Quaternion, Transform as TransformMessage
from scipy.spatial.transform import Rotation
from tracker_messages import marker, odometry, point, vector
from visualization_msgs.msg import Marker, MarkerArray

from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.messages import MessageReader, NoTransformError, Transform

ODOMETRY, MARKERS = "nav_msgs/msg/Odometry", "visualization_msgs/msg/MarkerArray"
ZERO = Quaternion(w=0.0)


def read(reader, *messages, now=100.0):
    for message in messages:
        if isinstance(message, list):
            reader.add(MARKERS, MarkerArray(markers=message), now)
        else:
            reader.add(ODOMETRY, message, now)
    return reader.take(now)


def only(message, locate=None):
    (track,), _ = read(MessageReader(locate), message)
    return track


def quaternion(rotation):
    return Quaternion(**dict(zip("xyzw", rotation.as_quat().tolist(), strict=True)))


def transform(rotation, shift):
    message = TransformMessage(rotation=quaternion(rotation), translation=vector(*shift))
    return Transform.from_message(message)


def covariance(block):
    full = np.eye(6)
    full[:3, :3] = block
    return full.ravel()


def test_odometry_velocity_is_along_the_body_and_position_covariance_is_not():
    message = odometry("a", 1, 2, vx=1.5, yaw=math.pi / 2, stamp=99.5)
    message.pose.covariance = covariance(np.diag([0.04, 0.01, 0]))
    message.twist.covariance = covariance(np.diag([0.09, 0.01, 0]))
    track = only(message)
    assert (track.id, track.stamp, track.position) == ("a", 99.5, (1, 2))
    np.testing.assert_allclose(track.velocity, [0, 1.5], atol=1e-12)
    np.testing.assert_allclose(track.position_covariance, np.diag([0.04, 0.01]))
    np.testing.assert_allclose(track.velocity_covariance, np.diag([0.01, 0.09]), atol=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_any_frame_and_attitude_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    frame, body = Rotation.random(2, rng)
    shift, position, velocity = rng.normal(size=(3, 3))
    p, v = (root @ root.T for root in rng.normal(size=(2, 3, 3)))
    message = odometry("a", 0, 0, frame="camera")
    message.pose.pose.position, message.twist.twist.linear = point(*position), vector(*velocity)
    message.pose.pose.orientation = quaternion(body)
    message.pose.covariance, message.twist.covariance = covariance(p), covariance(v)

    track = only(message, lambda *_: transform(frame, shift))

    outer, both = frame.as_matrix()[:2], (frame * body).as_matrix()[:2]
    np.testing.assert_allclose(track.position, outer @ position + shift[:2])
    np.testing.assert_allclose(track.velocity, both @ velocity)
    np.testing.assert_allclose(track.position_covariance, outer @ p @ outer.T)
    np.testing.assert_allclose(track.velocity_covariance, both @ v @ both.T)


def test_transforms_compose_and_invert():
    a, b = (transform(r, (1, 2, 3)) for r in Rotation.random(2, np.random.default_rng(0)))
    np.testing.assert_allclose((a @ b)((4, 5, 6)), a(b((4, 5, 6))))
    np.testing.assert_allclose(a.inverse()(a((4, 5, 6))), (4, 5, 6))
    with pytest.raises(NoTransformError):
        Transform.from_message(TransformMessage(rotation=ZERO))


@pytest.mark.parametrize("diagonal", [(0, 0, 0), (-1, 5, 5)])
def test_unknown_covariance_stays_unknown_when_rotated(diagonal):
    message = odometry("a", 0, 0, yaw=1.2)
    message.twist.covariance = covariance(np.diag(diagonal))
    assert only(message).velocity_covariance is None


@pytest.mark.parametrize("variance", [1e9, math.nan])
def test_a_height_that_is_not_estimated_does_not_leak_into_the_plane(variance):
    message = odometry("a", 1, 2)
    message.pose.pose.position.z = math.nan
    message.pose.covariance = covariance(np.diag([0.01, 0.01, variance]))
    track = only(message, lambda *_: transform(Rotation.from_euler("x", 0.01), (0, 0, 0)))
    np.testing.assert_allclose(track.position, [1, 2], atol=1e-3)
    np.testing.assert_allclose(track.position_covariance, 0.01 * np.eye(2), atol=1e-5)


def test_a_zero_quaternion_keeps_the_position_and_forgets_directions():
    moving, box = odometry("a", 1, 2, vx=1), marker(1, 3, 4, type=Marker.CUBE, size=(4, 2, 1))
    moving.pose.pose.orientation = box.pose.orientation = ZERO
    reader = MessageReader()
    (first, second), _ = read(reader, moving, [box])
    assert (first.position, first.velocity) == ((1, 2), None)
    assert (second.size, second.yaw) == ((4, 2), None)
    assert reader.repaired == 2
    assert "quaternion" in reader.last_problem


def test_a_quaternion_of_any_length_gives_the_same_speed():
    message = odometry("a", 0, 0, vx=1)
    message.pose.pose.orientation = Quaternion(z=3.0, w=3.0)
    np.testing.assert_allclose(only(message).velocity, [0, 1], atol=1e-12)


def test_one_bad_marker_does_not_harm_the_others():
    reader = MessageReader()
    tracks, _ = read(
        reader,
        [
            marker(1, math.nan, 0),
            marker(2, 1, 0, size=(-0.8, 0.6, 1)),
            marker(3, 2, 0, size=(math.inf, 1, 1)),
            marker(4, 3, 0, size=(0, 0, 0)),
            marker(5, 4, 0),
        ],
    )
    assert {t.id: t.radius for t in tracks} == {"2": 0.4, "3": None, "4": None, "5": 0.25}
    assert (reader.set_aside, reader.repaired) == (1, 1)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("shape", [Marker.CUBE, Marker.CYLINDER, Marker.SPHERE])
def test_the_planar_body_contains_the_shadow_of_a_tilted_one(seed, shape):
    rng = np.random.default_rng(seed)
    size, attitude = rng.uniform(0.2, 4, 3), Rotation.random(None, rng)
    body = marker(1, 0, 0, type=shape, size=size)
    body.pose.orientation = quaternion(attitude)
    surface = rng.normal(size=(500, 3))
    if shape == Marker.SPHERE:
        surface /= np.linalg.norm(surface, axis=1, keepdims=True)
    elif shape == Marker.CYLINDER:
        surface /= np.hypot(surface[:, :1], surface[:, 1:2])
        surface[:, 2] = np.sign(surface[:, 2])
    else:
        surface = np.sign(surface)
    shadow = attitude.apply(surface * size / 2)[:, :2] @ [1, 1j]

    track = only([body])

    if shape == Marker.CUBE:
        along = shadow * np.exp(-1j * track.yaw)
        np.testing.assert_allclose([np.ptp(along.real), np.ptp(along.imag)], track.size)
    else:
        assert np.abs(shadow).max() <= track.radius + 1e-9


def test_labels_arrows_and_trails_are_not_obstacles():
    trail = [point(i, 0) for i in range(24)]
    kinds = (Marker.TEXT_VIEW_FACING, Marker.ARROW, Marker.LINE_STRIP, Marker.LINE_LIST)
    drawing = [marker(i, 0, 0, type=kind, points=trail) for i, kind in enumerate(kinds)]
    tracks, _ = read(MessageReader(), [*drawing, marker(7, 0, 0, ns="Car")])
    assert [(track.id, track.kind) for track in tracks] == [("Car/7", "car")]


def test_wire_boxes_lists_and_meshes_are_obstacles():
    corners = [point(x, y, z) for x in (0, 4) for y in (0, 2) for z in (0, 1)]
    tracks, _ = read(
        MessageReader(),
        [
            marker(1, 10, 0, type=Marker.LINE_LIST, points=corners * 3),
            marker(2, 0, 0, type=Marker.SPHERE_LIST, points=[point(1, 1), point(5, 5)]),
            marker(3, 7, 7, type=Marker.MESH_RESOURCE, size=(0.01, 0.01, 0.01)),
        ],
    )
    assert [(t.position, t.size, t.radius) for t in tracks] == [
        ((12, 1), (4, 2), None),
        ((1, 1), None, 0.25),
        ((5, 5), None, 0.25),
        ((7, 7), None, None),
    ]


@pytest.mark.parametrize(
    ("message", "removed"),
    [
        ([Marker(ns="a", id=1, action=Marker.DELETE)], {"a/1"}),
        ([Marker(ns="a", action=Marker.DELETEALL)], {"a/1", "a/2"}),
        ([Marker(action=Marker.DELETEALL)], {"a/1", "a/2", "b/1"}),
        ([Marker(action=Marker.DELETEALL), marker(2, 0, 0, ns="a")], {"a/1", "b/1"}),
        ([marker(9, 0, 0, ns="a"), Marker(ns="a", id=9, action=Marker.DELETE)], {"a/9"}),
        ([], set()),
    ],
)
def test_deletes_are_honoured_in_order(message, removed):
    reader = MessageReader()
    read(reader, [marker(1, 0, 0, ns="a"), marker(2, 1, 0, ns="a"), marker(1, 2, 0, ns="b")])
    assert not read(reader, message)[1]
    assert reader.take(105.0)[1] == ({"": removed} if removed else {})


def test_a_marker_lifetime_does_not_clear_a_track():
    reader = MessageReader()
    read(reader, [marker(1, 0, 0, lifetime=Duration(nanosec=10**8))])
    assert reader.take(105.0) == ([], {})


@pytest.mark.parametrize(
    ("stamp", "used", "restamped", "late"),
    [(0, 100, 0, 0), (99.5, 99.5, 0, 0), (100.125, 100.125, 0, 0), (500, 100, 1, 0), (9, 9, 0, 1)],
)
def test_stamps(stamp, used, restamped, late):
    reader = MessageReader(lead=0.25, memory=1.0)
    (track,), _ = read(reader, odometry("a", 0, 0, stamp=stamp))
    assert (track.stamp, reader.restamped, reader.late) == (used, restamped, late)


def test_a_report_waits_for_the_transform_at_its_stamp_while_others_go_ahead():
    known = {("odom", 99.0): Transform()}

    def locate(frame, stamp):
        if (frame, stamp) not in known:
            raise NoTransformError(f"no {frame}")
        return known[frame, stamp]

    reader = MessageReader(locate, patience=0.5)
    frames = ("odom", "/laser", "nowhere")
    tracks, _ = read(reader, [marker(i, 1, 0, frame=f, stamp=99) for i, f in enumerate(frames)])
    assert [track.id for track in tracks] == ["0"]

    known["laser", 99.0] = Transform(translation=(10, 0, 0))
    (track,), _ = reader.take(100.2)
    assert (track.id, track.position, track.stamp, reader.set_aside) == ("1", (11, 0), 99, 0)

    assert reader.take(100.6) == ([], {})
    assert (reader.unplaced, reader.transform_problem) == (1, "no nowhere")


def test_an_unknown_type_is_refused_with_a_description_to_fill_in():
    with pytest.raises(UnsupportedError, match=r"descriptions: my_msgs/msg/Folk: \{list: "):
        MessageReader().add("my_msgs/msg/Folk", None, 0.0)


def test_after_a_jump_back_reports_from_before_it_are_dropped_once():
    reader = MessageReader(lead=0.25)
    reader.reset(rewound=True)
    old, new = odometry("old", 0, 0, stamp=900), odometry("new", 0, 0, stamp=100)
    assert [track.id for track in read(reader, old, new)[0]] == ["new"]
    assert [track.id for track in read(reader, old)[0]] == ["old"]


def test_a_tracker_that_only_ever_draws_lines_is_noticed():
    reader, outline = MessageReader(), marker(1, 0, 0, type=Marker.LINE_STRIP)
    read(reader, [outline], [marker(2, 0, 0, type=Marker.TEXT_VIEW_FACING)])
    assert reader.unread == 1
    read(reader, [outline, marker(3, 0, 0)])
    read(reader, [outline])
    assert reader.unread == 1


def test_a_tracker_that_clears_and_redraws_is_not_lost_while_transforms_lag():
    def locate(frame, stamp):
        if stamp > now - 0.25:
            raise NoTransformError("not yet")
        return Transform()

    reader, live = MessageReader(locate), set()
    for frame in range(10):
        now = 100 + frame / 10
        drawing = [Marker(action=Marker.DELETEALL), marker(7, 0, 0, stamp=now)]
        tracks, removed = read(reader, drawing, now=now)
        live = (live | {track.id for track in tracks}) - removed.get("", set())
        assert live == ({"7"} if frame >= 3 else set())
