import math
from types import SimpleNamespace as Fields

import numpy as np
import pytest
from bags import define, header, message, write_bag
from tracker_messages import header as ros_header, point, pose

from fsr_obstacles import read_tracks
from fsr_obstacles.errors import FileError
from fsr_obstacles.messages import InputSettings, MessageReader

TYPE = "my_msgs/msg/Walkers"


@pytest.fixture
def read(tmp_path):
    def read(keys, **fields):
        file = tmp_path / "mine.yaml"
        file.write_text(f"my_msgs/Walkers: {keys}\n")
        reader = MessageReader(settings=InputSettings(descriptions=file))
        reader.add(TYPE, Fields(**fields), 100.0)
        return reader.take(100.0)[0], reader

    return read


def test_a_bag_of_an_unknown_type_says_how_to_describe_it_and_is_then_read(tmp_path):
    define("my_msgs/msg/Label", "string name\nfloat32 score")
    define("my_msgs/msg/Walker", "int32 number\nfloat64[2] at\nfloat64 across\nLabel[] labels")
    define(TYPE, "std_msgs/Header header\nWalker[] walkers")
    labels = [{"name": "cart", "score": 0.1}, {"name": "Person", "score": 0.9}]
    walker = {"number": 7, "at": [1, 2], "across": 0.5, "labels": labels}
    sent = message(TYPE, header=header(100, "map"), walkers=[walker])
    bag = write_bag(tmp_path / "bag", {"/walkers": [sent]})
    with pytest.raises(FileError, match=r"--descriptions: my_msgs/msg/Walkers: \{list: "):
        read_tracks(bag)

    file = tmp_path / "mine.yaml"
    file.write_text(
        "my_msgs/Walkers:\n  list: walkers\n  id: number\n  position: at\n"
        "  size: [across, across]\n  class: labels[max score].name\n"
    )
    (track,) = read_tracks(bag, descriptions=file)
    assert (track.id, track.position, track.size, track.kind) == ("7", (1, 2), (0.5, 0.5), "person")


def test_lists_side_by_side(read):
    keys = "{list: [poses, info.names], id: names, position: poses.position}"
    fields = {"header": ros_header(), "poses": [pose(1, 2), pose(3, 4)]}
    tracks, _ = read(keys, **fields, info=Fields(names=["a", "b"]))
    assert {track.id: track.position for track in tracks} == {"a": (1, 2), "b": (3, 4)}
    with pytest.raises(FileError, match=r"list.*differ in length: \[2, 1\]"):
        read(keys, **fields, info=Fields(names=["a"]))


def test_a_bare_message_in_millimetres_with_a_speed_and_a_heading(read):
    keys = (
        "{position: [x, y], speed: v, yaw: heading, radius: r, position_covariance: spread, "
        "unit: mm, default_frame: map}"
    )
    (track,), reader = read(
        keys, x=1e3, y=2e3, v=500, heading=math.pi / 2, r=300, spread=[4e4, 0] * 2
    )
    assert reader.frames == {"map"} and track.stamp == 100
    assert [*track.position, *track.velocity, track.radius] == pytest.approx([1, 2, 0, 0.5, 0.3])
    assert np.array(track.position_covariance)[0, 0] == pytest.approx(0.04)


def test_a_field_that_only_some_versions_have(read):
    keys, fields = "\n  position: at\n  class: kind?", {"header": ros_header(), "at": point(1, 2)}
    assert read(keys, **fields)[0][0].kind is None
    assert read(keys, **fields, kind="car")[0][0].kind == "car"


@pytest.mark.parametrize(
    ("keys", "error"),
    [
        ("{id: name}", "'position' is missing"),
        ("{position: at, velocty: v}", "did you mean 'velocity'"),
        ("{position: centre}", "position.*no field 'centre'.*center"),
        ("{position: name}", "position.*neither x, y and z"),
        ("{position: center/x}", "is not a path"),
        ("{position: center, list: center}", "list.*does not fit"),
        ("{position: center, speed: v}", "speed.*needs the key orientation or yaw"),
        ("{position: center, velocity: v, velocity_frame: odom}", "'odom' is unknown"),
        ("{position: center, size: center, radius: v}", "together with size"),
        ("{position: center, unit: px}", "'px' is unknown"),
    ],
)
def test_a_wrong_description_names_the_line_and_the_key(read, keys, error):
    with pytest.raises(FileError, match=f"mine.yaml.*1.*{error}"):
        read(keys, header=ros_header(), center=point(1, 2), name="a", v=1.0)
