"""Bags as recorders leave them: split, compressed, cut off, or at odds with their metadata."""

import gzip
import shutil
import sqlite3
import struct
from contextlib import closing

import pytest
import yaml

from fsr_obstacles.errors import FileError, FsrWarning
from fsr_obstacles.recordings.track_file import read_tracks

pytest.importorskip("rosbags")
from bags import odometry, write_bag

pytestmark = pytest.mark.filterwarnings("error::fsr_obstacles.errors.FsrWarning")
each_storage = pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])

QOS = (
    "- {history: 1, depth: 10, reliability: 1, durability: 2, deadline: {sec: 0, nsec: 0}, "
    "lifespan: {sec: 0, nsec: 0}, liveliness: 1, liveliness_lease_duration: {sec: 0, nsec: 0}, "
    "avoid_ros_namespace_conventions: false}"
)


def walk(folder, storage="MCAP", stamps=(1, 2, 3), **options):
    """The storage file of a new bag."""
    write_bag(folder, {"/tracks": [odometry(t, "7", t, 0) for t in stamps]}, storage, **options)
    return next(folder.glob(f"{folder.name}*"))


def stamps(path):
    return [track.stamp for track in read_tracks(path)]


def edit_metadata(folder, edit):
    content = yaml.safe_load((folder / "metadata.yaml").read_text())
    edit(content["rosbag2_bagfile_information"])
    (folder / "metadata.yaml").write_text(yaml.safe_dump(content))


@each_storage
def test_the_storage_is_believed_where_the_metadata_differs(tmp_path, storage):
    def edit(metadata):
        (topic,) = metadata["topics_with_message_count"]
        topic["topic_metadata"] |= {"offered_qos_profiles": QOS, "type_description_hash": "other"}
        topic["message_count"] = 0
        metadata |= {"version": 99, "storage_identifier": ""}

    edit_metadata(walk(tmp_path / "bag", storage).parent, edit)
    assert stamps(tmp_path / "bag") == [1, 2, 3]


@each_storage
@pytest.mark.parametrize("compression", ["FILE", "MESSAGE"])
def test_a_compressed_bag_is_read_from_its_folder_or_its_file(tmp_path, storage, compression):
    file = walk(tmp_path / "bag", storage, compression=compression)
    assert stamps(file.parent) == stamps(file) == [1, 2, 3]


@each_storage
@pytest.mark.parametrize("name", ["run #2 at 50%?.db3", "download", "packed.mcap.gz", "RUN.MCAP"])
def test_a_storage_file_is_known_by_its_content(tmp_path, storage, name):
    data = walk(tmp_path / "bag", storage).read_bytes()
    (tmp_path / name).write_bytes(gzip.compress(data) if name.endswith(".gz") else data)
    assert stamps(tmp_path / name) == [1, 2, 3]


def test_a_split_bag_is_read_in_order_with_or_without_its_metadata(tmp_path):
    folder = walk(tmp_path / "run").parent
    (folder / "run.mcap").unlink()
    for part in (9, 10):
        file = walk(tmp_path / f"part{part}", stamps=range(10 * part, 10 * part + 10))
        file.rename(folder / f"run_{part}.mcap")
    names = ["run/run_9.mcap", "run/run_10.mcap", "run/run_11.mcap"]
    edit_metadata(folder, lambda metadata: metadata.update(relative_file_paths=names))
    with pytest.warns(FsrWarning, match=r"missing: run_11\.mcap"):
        assert stamps(folder) == [*range(90, 110)]
    edit_metadata(folder, lambda metadata: metadata.update(relative_file_paths=names[:1]))
    with pytest.warns(FsrWarning, match=r"does not list them: run_10\.mcap"):
        assert stamps(folder) == [*range(90, 100)]
    (folder / "metadata.yaml").unlink()
    (folder / "run_11.mcap").touch()
    with pytest.warns(FsrWarning, match="all 3 are read|run_11.mcap: is empty"):
        assert stamps(folder) == [*range(90, 110)]
    with pytest.raises(FileError, match="several bags; name one of part10, part9"):
        read_tracks(tmp_path)


@pytest.mark.parametrize("tail", [b"", bytes(4096)], ids=["cut", "zeros"])
def test_an_mcap_file_that_was_cut_off_is_read_up_to_the_cut(tmp_path, tail):
    file = walk(tmp_path / "bag", stamps=range(1, 2001))  # A chunk holds about 1,400.
    data = file.read_bytes()
    for end, counts in ((len(data) - 20, [2000]), (len(data) * 9 // 10, range(1000, 2000))):
        file.write_bytes(data[:end] + tail)
        with pytest.warns(FsrWarning, match="cut off"):
            found = stamps(file.parent)
        assert found == [*range(1, len(found) + 1)] and len(found) in counts
        assert file.read_bytes() == data[:end] + tail


def test_an_mcap_file_with_no_message_index_is_read(tmp_path):
    file = walk(tmp_path / "bag")
    data, at = bytearray(file.read_bytes()), 8
    while data[at] != 0x08:  # The chunk index, whose map of message indexes follows 32 bytes.
        at += 9 + struct.unpack_from("<Q", data, at + 1)[0]
    data[at + 41 : at + 55] = bytes(4)
    struct.pack_into("<Q", data, at + 1, struct.unpack_from("<Q", data, at + 1)[0] - 10)
    file.write_bytes(data)
    assert stamps(file) == [1, 2, 3]


def test_a_type_may_be_named_without_msg(tmp_path):
    file = walk(tmp_path / "bag", "SQLITE3")
    with closing(sqlite3.connect(file)) as database:
        database.executescript("UPDATE topics SET type = 'nav_msgs/Odometry'")
    assert stamps(file) == [1, 2, 3]


def test_messages_left_in_the_write_ahead_log_are_read(tmp_path):
    file, later = walk(tmp_path / "bag", "SQLITE3"), walk(tmp_path / "later", "SQLITE3", [4])
    with closing(sqlite3.connect(file)) as database:
        database.executescript(
            f"PRAGMA journal_mode=WAL; ATTACH '{later}' AS later; INSERT INTO main.messages "
            "SELECT 4, topic_id, 2 * timestamp, data FROM later.messages"
        )
        shutil.copytree(file.parent, tmp_path / "killed")
    assert stamps(tmp_path / "killed") == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("storage", "damage", "message"),
    [
        ("SQLITE3", lambda data: data[:5000], r"cut off or damaged.*sqlite3 FILE \.recover"),
        ("MCAP", lambda data: data[:300] + data[-37:], "cut off or damaged.*mcap recover"),
        ("MCAP", lambda data: data.replace(b"ros2msg", b"unknown"), "found no definition for one"),
        ("MCAP", lambda data: data.replace(b"\0cdr", b"\0xml"), "serialized as 'xml'"),
        ("MCAP", lambda data: data.replace(b"[36]", b"[99]"), "at 100.000 s does not fit"),
        ("MCAP", lambda data: gzip.compress(data)[:-20], "compressed, and cut off"),
        ("MCAP", lambda data: b"", "it is empty"),
        ("MCAP", lambda data: b"#ROSBAG V2.0\n", "ROS 1 bag; convert it"),
        ("MCAP", lambda data: b"version https://git-lfs.github.com/spec/v1", "git lfs pull"),
    ],
)
def test_what_cannot_be_read_gets_its_cause(tmp_path, storage, damage, message):
    file = walk(tmp_path / "bag", storage)
    file.write_bytes(damage(file.read_bytes()))
    with pytest.raises(FileError, match=f"bag.*{message}"):
        read_tracks(file.parent)
