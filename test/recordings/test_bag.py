import math
import sqlite3
import sys
from contextlib import closing

import pytest

from fsr_obstacles.errors import FileError, FsrWarning, UnsupportedError
from fsr_obstacles.recordings.track_file import read_tracks

pytest.importorskip("rosbags")
from bags import header, message, odometry, transform, turned, write_bag

pytestmark = pytest.mark.filterwarnings("error::fsr_obstacles.errors.FsrWarning")

WALK = [odometry(12.4, "7", 1, 2, math.pi / 2, 1.5), odometry(12.8, "7", 1, 2.6, math.pi / 2, 1.5)]
PEOPLE = message(
    "people_msgs/msg/People",
    header=header(3, "map"),
    people=[{"name": "a", "position": {"x": 4}, "velocity": {"y": 1}}],
)


@pytest.fixture
def bag(tmp_path):
    return lambda topics, storage="MCAP": write_bag(tmp_path / "bag", topics, storage)


@pytest.mark.parametrize(("storage", "pattern"), [("MCAP", "*.mcap"), ("SQLITE3", "*.db3")])
def test_both_storages_are_read_from_the_folder_or_a_file(bag, storage, pattern):
    folder = bag({"/tracks": WALK}, storage)
    for path in (folder, folder / "metadata.yaml", next(folder.glob(pattern))):
        first, second = read_tracks(path)
        assert (first.id, first.stamp, second.stamp) == ("7", 12.4, 12.8)
        assert tuple(second.position) == (1, 2.6)
        assert first.velocity == pytest.approx((0, 1.5))  # The twist was in the body's frame.


def test_markers_are_read_without_their_labels_and_a_zero_stamp_is_the_time_of_receipt(bag):
    body = {"id": 3, "type": 3, "header": header(0, "map"), "scale": {"x": 0.8, "y": 0.8}}
    body["pose"] = {"position": {"x": 5}, "orientation": turned(0)}
    markers = message("visualization_msgs/msg/MarkerArray", markers=[body, {**body, "type": 9}])
    (track,) = read_tracks(bag({"/people": [markers]}))
    assert (track.id, track.stamp, track.radius) == ("3", 100.0, 0.4)


def test_a_message_package_need_not_be_installed(bag):
    (track,) = read_tracks(bag({"/people": [PEOPLE]}))
    assert (track.id, *track.position, *track.velocity) == ("a", 4, 0, 0, 1)


def test_a_bag_without_definitions_serves_stock_messages_only(bag):
    folder = bag({"/tracks": WALK, "/people": [PEOPLE]}, "SQLITE3")
    with closing(sqlite3.connect(next(folder.glob("*.db3")))) as database:
        database.executescript("DROP TABLE message_definitions; UPDATE schema SET schema_version=3")
    assert len(read_tracks(folder)) == 2
    with pytest.raises(FileError, match="no definition of people_msgs/msg/People"):
        read_tracks(folder, topic="/people")


def test_the_topic_is_never_a_guess(bag):
    folder = bag({"/front": WALK, "/rear": [PEOPLE], "/tf": [transform(1, "a", "b", 0, 0)]})
    assert [track.id for track in read_tracks(folder, topic="rear")] == ["a"]
    for topic, error in {
        None: r"--topic .*/front \(nav_msgs/msg/Odometry\), /rear",
        "/frnt": "did you mean '/front'",
        "/tf": "TFMessage has no description.*--descriptions.*position: ",
    }.items():
        with pytest.raises(FileError, match=error):
            read_tracks(folder, topic=topic)


def test_the_robots_own_odometry_is_not_taken_for_a_track(bag, tmp_path):
    with pytest.warns(FsrWarning, match="from /people"):
        assert len(read_tracks(bag({"/odom": WALK, "/people": [PEOPLE]}))) == 1
    with pytest.raises(FileError, match="--topic"):
        read_tracks(write_bag(tmp_path / "alone", {"/odom": WALK}))


def test_mixed_frames_without_transforms_are_refused(bag):
    folder = bag({"/tracks": [*WALK, odometry(13, "8", 0, 0, frame="map")]})
    with pytest.raises(FileError, match=r"uses the frames \['map', 'odom'\]"):
        read_tracks(folder)
    with pytest.warns(FsrWarning, match="1 set aside.*no transform from 'map' to 'odom'"):
        assert {track.id for track in read_tracks(folder, frame_id="odom")} == {"7"}
    with pytest.raises(FileError, match=r"no usable tracks: .*no transform"):
        read_tracks(folder, frame_id="world")


def test_a_moving_frame_is_transformed_at_each_stamp(bag):
    # The robot drives 4 m and turns 2 rad in 4 s, through the angle where quaternions flip sign.
    turn = [
        transform(10, "odom", "base", 0, 0, 2),
        transform(14, "odom", "base", 4, 0, 4 - math.tau),
    ]
    folder = bag(
        {
            "/tracks": [odometry(t, "7", 2, 0, speed=1, frame="laser") for t in (11, 15)],
            "/tf": turn,
            "/tf_static": [
                transform(0, "base", "laser", 1, 0),
                transform(0, "odom", "dock", 0, 5, math.pi),
            ],
        }
    )
    with pytest.warns(FsrWarning) as caught:
        (track,) = read_tracks(folder)
    assert "transforming to 'odom'" in str(caught[0].message)
    assert "not recorded at 15.000 s" in str(caught[1].message)
    x, y = 1 + 3 * math.cos(2.5), 3 * math.sin(2.5)
    assert track.position == pytest.approx((x, y))
    assert track.velocity == pytest.approx((math.cos(2.5), math.sin(2.5)))
    with pytest.warns(FsrWarning, match="1 set aside"):
        assert read_tracks(folder, frame_id="dock")[0].position == pytest.approx((-x, 5 - y))


def test_a_frame_on_the_robot_without_transforms_gets_a_warning(bag):
    with pytest.warns(FsrWarning, match="only if that frame stood still"):
        assert read_tracks(bag({"/tracks": [odometry(1, "7", 0, 0, frame="base_link")]}))


def test_two_laps_of_a_looping_source_are_not_shuffled_together(bag):
    laps = [odometry(lap / 2 + t, "7", lap, 0) for lap in (0, 1) for t in range(1, 9)]
    with pytest.warns(FsrWarning, match="only the first 8 of 16"):
        assert {track.position[0] for track in read_tracks(bag({"/tracks": laps}))} == {0}


def test_a_tracker_that_counts_in_centimetres_gets_a_warning(bag):
    with pytest.warns(FsrWarning, match="move at 130 m/s.*centimetres or pixels"):
        read_tracks(bag({"/tracks": [odometry(t, "7", 130 * t, 0) for t in range(1, 5)]}))


def test_a_stray_stamp_is_not_a_restart(bag):
    stamps = [99, 21, 22, 23, 5, 24, 25, 26, 98, 27, 28, 29, 6]
    tracks = read_tracks(bag({"/tracks": [odometry(t, "7", 0, 0) for t in stamps]}))
    assert [track.stamp for track in tracks] == sorted(stamps)


def test_without_the_library_the_error_says_what_to_install(bag, monkeypatch):
    folder = bag({"/tracks": WALK})
    monkeypatch.setitem(sys.modules, "rosbags.rosbag2", None)
    with pytest.raises(UnsupportedError, match="pip install rosbags"):
        read_tracks(folder)
