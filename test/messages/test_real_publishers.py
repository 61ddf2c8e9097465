"""Each known tracker's habits, in real bags and through the reader that the node uses."""

import math

import numpy as np
import pytest
from bags import header, message, write_bag
from publishers import PUBLISHERS, autoware, detection, marker, pose, stamped, xyz

from fsr_obstacles import Predictor, Settings, contains, read_tracks
from fsr_obstacles.messages import InputSettings, MessageReader, Transform
from fsr_obstacles.messages.description import load_descriptions, readable_types

UUID = "00010203-0405-0607-0809-0a0b0c0d0e0f"
BOX = (0.5, 0.4)
# The id, the class, whether a velocity is given, and the radius or the box.
EXPECTED = {
    "odometry": ("p", None, True, None),
    "poses": ("unnamed/1", None, False, None),
    "leg_detector": ("PEOPLE/4", "people", False, 0.1),
    "yolo_markers": ("yolo_3d/0", "person", False, BOX),
    "obstacle_detector_markers": (
        "tracked_obstacles_blobs/3",
        None,
        False,
        0.3,
    ),
    "obstacle_detector": ("3", "person", True, 0.3),
    "people": ("p", "person", True, None),
    "kf_hungarian": (UUID, None, True, BOX),
    "detector": ("unnamed/1", "person", False, BOX),
    "detector_without_bbox": ("unnamed/1", "person", False, None),
    "depthai": ("unnamed/1", "15", False, None),
    "autoware_tracked": (UUID, "person", True, 0.3),
    "autoware_detected": ("unnamed/1", "person", True, 0.3),
    "autoware_predicted": (UUID, "person", True, 0.3),
    "zed": ("5", "person", True, BOX),
    "yolo": ("5", "person", False, BOX),
    "carla": ("5", "person", True, BOX),
    "radar": (UUID, "dynamic", True, BOX),
    "hunav": ("5", "person", True, 0.3),
}
# The z axis looks along the world's x, from 1 m up.
OPTICAL = Transform(((0, 0, 1), (-1, 0, 0), (0, -1, 0)), (0, 0, 1))


def read(publisher, fields, locate=None, **settings):
    type_name, reader = PUBLISHERS[publisher][0], MessageReader(locate, patience=0)
    reader.configure(InputSettings(**settings))
    reader.add(type_name, message(type_name, **fields), 100.0)
    return reader.take(100.0)[0], reader


def sample(publisher, key):
    """A message, and its one obstacle to change."""
    fields = PUBLISHERS[publisher][1](100.0, 1.0)
    return fields, fields[key][0]


def test_every_shipped_description_has_a_publisher_here():
    assert {name for name, _ in PUBLISHERS.values()} == set(readable_types(load_descriptions()))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("publisher", PUBLISHERS)
def test_a_walker_is_read_from_a_bag_with_no_warning_and_gets_a_set(tmp_path, publisher):
    type_name, fill = PUBLISHERS[publisher]
    messages = [message(type_name, **fill(100 + k / 10, k / 10)) for k in range(11)]
    tracks = read_tracks(write_bag(tmp_path / "bag", {"/tracks": messages}))

    last, (id, kind, moving, body) = tracks[-1], EXPECTED[publisher]
    assert (len(tracks), last.id, last.kind, last.stamp) == (11, id, kind, 101)
    assert last.position == pytest.approx((1, 2))
    assert last.velocity == (pytest.approx((1, 0), abs=1e-6) if moving else None)
    assert (last.size or last.radius) == (body and pytest.approx(body))
    predictor = Predictor(Settings(steps=10))
    predictor.update(tracks)
    assert contains(predictor.predict(101.0).polygons(id, 10), [[2, 2], [0, 2]]).tolist() == [1, 0]
    assert not (predictor.status.findings or predictor.status.repaired)


@pytest.mark.parametrize("pixels", [(60, 181), (4, 9), (1, 0)])
def test_a_depth_cameras_person_is_two_metres_ahead_whatever_the_box(pixels):
    box = {"center": pose(pixels[0] * 3.5, pixels[1] / 2), "size": xyz(*pixels, 0.01)}
    (track,), _ = read("depthai", detection(100, box, pose(0.1, 0, 2)), lambda *_: OPTICAL)
    assert (track.position, track.size, track.radius) == ((2, -0.1), None, None)


@pytest.mark.parametrize(
    ("box", "cause"),
    [
        ({"center": pose(208, 150.5), "size": xyz(60, 181, 0.01)}, "pixels"),
        ({"center": pose(208, 150.5), "size": xyz(4, 9, 0.01)}, "pixels"),
        ({}, "neither bbox nor results"),
    ],
)
def test_a_detection_with_no_place_in_metres_is_set_aside_with_the_cause(box, cause):
    tracks, reader = read("depthai", detection(100, box))
    assert not tracks and cause in reader.last_problem


def test_a_flat_box_in_metres_is_not_taken_for_pixels():
    (track,), _ = read("detector", detection(100, {"center": pose(9, 2), "size": xyz(12, 3)}))
    assert (track.position, track.size) == ((9, 2), (12, 3))


def test_yolo_without_depth_says_what_to_turn_on():
    fields, found = sample("yolo", "detections")
    found["bbox3d"] = {}
    tracks, reader = read("yolo", fields)
    assert not tracks and "use_3d" in reader.last_problem


@pytest.mark.parametrize("yaw", [0.0, 0.7, math.pi / 2])
@pytest.mark.parametrize("offset", [0, 2 + 1j])
def test_a_long_still_cluster_does_not_cover_a_robot_three_metres_away(yaw, offset):
    wall = np.array([-4 + 2.9j, 4 + 2.9j, 4 + 3.1j, -4 + 3.1j])
    corners = (wall - 3j - offset) * np.exp(-1j * yaw)
    shape = {"type": 2, "footprint": {"points": [xyz(z.real, z.imag) for z in corners]}}
    body = {"pose_with_covariance": {"pose": pose(offset.real, 3 + offset.imag, yaw=yaw)}}
    cluster = {"kinematics": body | {"is_stationary": True}, "shape": shape}
    predictor = Predictor()
    for k in range(20):
        predictor.update(read("autoware_tracked", stamped(98 + k / 10, objects=[cluster]))[0])
    forecast = predictor.predict(99.9)
    for step in (1, 10, 30):
        places = [[0, 0], [-3.9, 3], [3.9, 3]]
        assert contains(forecast.polygons(forecast.ids[0], step), places).tolist() == [0, 1, 1]


@pytest.mark.parametrize(("label", "length", "kind"), [(0, 3, None), (7, 8, "person")])
def test_what_may_be_people_is_not_called_a_structure(label, length, kind):
    body = {"classification": [{"label": label}], "shape": {"dimensions": xyz(length, 1, 2)}}
    (track,), _ = read("autoware_tracked", stamped(100, objects=[autoware(0) | body]))
    assert track.kind == kind


def test_what_autoware_calls_drivable_or_unlikely_is_left_out_and_counted():
    leaf, bridge = (autoware(0) | {"classification": [{"label": label}]} for label in (10, 11))
    ghost, unstated = (autoware(3) | {"existence_probability": p} for p in (0.1, 0.0))
    fields = stamped(100, objects=[leaf, bridge, ghost, unstated])
    tracks, reader = read("autoware_tracked", fields, min_confidence=0.3)
    assert len(tracks) == 1 and reader.left_out == {"class": 2, "confidence": 1}


def test_an_autoware_detection_without_a_twist_has_no_velocity():
    (track,), _ = read("autoware_detected", stamped(100, objects=[autoware(0, has_twist=False)]))
    assert track.velocity is None


def test_obstacle_detectors_segments_are_thin_boxes_in_both_of_its_outputs():
    ends = [xyz(1, 1), xyz(4, 5)]
    line = marker(100, 4, "tracked_obstacles_blobs", points=ends, pose=pose(0, 0))
    segment = {"uid": 3, "first_point": ends[0], "last_point": ends[1]}
    for publisher, fields in [
        ("obstacle_detector_markers", {"markers": [line]}),
        ("obstacle_detector", stamped(100, segments=[segment])),
    ]:
        (track,), _ = read(publisher, fields)
        assert [*track.position, *track.size] == pytest.approx([2.5, 3, 5, 0.1])
        assert math.tan(track.yaw) == pytest.approx(4 / 3) and track.kind == "structure"


def test_an_object_that_zed_does_not_track_yet_has_no_id_and_no_velocity():
    fields, found = sample("zed", "objects")
    found |= {"label_id": -1, "velocity": [math.nan] * 3}
    (track,), reader = read("zed", fields, min_confidence=0.7)
    assert (track.id, track.velocity, reader.repaired) == ("", None, 0)
    assert not read("zed", fields, min_confidence=0.9)[0]


def test_a_radars_velocity_gets_the_radars_own_motion():
    def driving(frame, stamp):
        return Transform(translation=(3 * (stamp - 100), 0, 0))

    fields, found = sample("radar", "tracks")
    fields["header"], found["velocity"] = header(100, "radar"), xyz(-3, 1)
    (track,), _ = read("radar", fields, driving)
    assert track.velocity == pytest.approx((0, 1), abs=1e-9)


@pytest.mark.parametrize(
    ("axes", "velocity"),
    [
        ("auto", (0, -1)),
        ("body", (0, -1)),
        ("header", (1, 0)),
        ("world", (0, -1)),
        ("ignore", None),
    ],
)
def test_the_user_may_state_the_frame_of_a_twist(axes, velocity):
    turned = Transform(((0, -1, 0), (1, 0, 0), (0, 0, 1)))
    fields = PUBLISHERS["odometry"][1](100, 1)
    fields["pose"]["pose"] = pose(1, 2, yaw=-math.pi / 2 if axes != "world" else 1.0)
    (track,), _ = read("odometry", fields, lambda *_: turned, velocity_frame=axes)
    assert track.velocity == (velocity and pytest.approx(velocity, abs=1e-9))


def test_covariances_turn_with_what_they_describe():
    turned, stated = (
        Transform(((0, -1, 0), (1, 0, 0), (0, 0, 1))),
        np.diag([0.09, 0.01, 0, 0, 0, 0]),
    )
    fields, found = sample("kf_hungarian", "obstacles")
    assert read("kf_hungarian", fields)[0][0].velocity_covariance is None
    found["velocity_covariance"] = stated[:3, :3].ravel()
    (track,), _ = read("kf_hungarian", fields, lambda *_: turned)
    np.testing.assert_allclose(track.velocity_covariance, np.diag([0.01, 0.09]))

    fields, found = sample("autoware_tracked", "objects")
    found["kinematics"]["twist_with_covariance"]["covariance"] = stated.ravel()
    (track,), _ = read("autoware_tracked", fields)
    np.testing.assert_allclose(track.velocity_covariance, np.diag([0.01, 0.09]), atol=1e-12)

    fields, found = sample("radar", "tracks")
    found["position_covariance"] = [0.5, 0.125, 0, 0.25, 0, 1]
    assert read("radar", fields)[0][0].position_covariance == ((0.5, 0.125), (0.125, 0.25))


def test_a_detection_takes_its_class_and_covariance_from_the_best_result():
    fields, found = sample("detector", "detections")
    best = {"class_id": "Bicycle", "score": 0.9}
    found["results"].append({"hypothesis": best, "pose": {"covariance": np.eye(6).ravel() / 4}})
    (track,), _ = read("detector", fields)
    assert (track.kind, track.position_covariance) == ("bicycle", ((0.25, 0), (0, 0.25)))
    found["results"] = []
    assert read("detector", fields)[0][0].position == (1, 2)


@pytest.mark.parametrize(
    ("shape", "availability", "size", "yaw"),
    [
        ({"dimensions": xyz(4, 2, 1.5)}, 2, (4, 2), math.pi / 2),
        ({"dimensions": xyz(4, 2, 1.5)}, 0, (4, 2), None),
        ({"type": 2, "footprint": {"points": [xyz(1, 0)]}}, 0, (0.5, 0.5), math.pi / 2),
        ({"type": 2, "footprint": {"points": [xyz(0, 0)]}}, 0, None, None),
        ({"type": 2}, 0, None, None),
    ],
)
def test_autoware_shapes(shape, availability, size, yaw):
    found = autoware(0, orientation_availability=availability) | {"shape": shape}
    (track,), _ = read("autoware_tracked", stamped(100, objects=[found]))
    assert (track.size, track.yaw) == (size and pytest.approx(size), yaw and pytest.approx(yaw))


def test_a_uuid_of_zeros_is_no_id():
    tracks, _ = read("kf_hungarian", stamped(100, obstacles=[{"position": xyz(x)} for x in (0, 3)]))
    assert [track.id for track in tracks] == ["", ""]
