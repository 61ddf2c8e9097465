"""Tracks from a ROS 2 bag, by the conversions that the node uses."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from fsr_obstacles.base.arrays import Ints
from fsr_obstacles.errors import FileError, FsrError, suggestion, warn
from fsr_obstacles.files.text_file import PathLike
from fsr_obstacles.messages import InputSettings, MessageReader, Transform
from fsr_obstacles.messages.description import undescribed
from fsr_obstacles.recordings.bag_frames import FrameTree
from fsr_obstacles.recordings.bag_reader import Bag
from fsr_obstacles.recordings.track_table import MAX_ROWS
from fsr_obstacles.tracking.recording import Recording
from fsr_obstacles.tracking.track import Track

_NOT_A_TRACKER = re.compile(r".*/(fsr_obstacles/\w+|odom|odometry/\w+)")
_WORLD_FRAME = re.compile(r"(.*/)?(map|odom|world)")
_ROBOT_FRAME = re.compile(r"base_|_link|laser|lidar|velodyne|camera")
_RESTART = 2.0  # s; stamps that fall back further than this, and stay there, mean a restart
# Much else is sent in these types, so a topic that has one is the last choice.
_ALL_PURPOSE = ("geometry_msgs/msg/PoseArray", "visualization_msgs/msg/Marker")


class TopicReading(NamedTuple):
    """The reports of one topic, in the frame `frame_id`, and the reader with its counts."""

    recording: Recording
    topic: str
    type_name: str
    frame_id: str
    reader: MessageReader


def read_bag(
    path: PathLike,
    topic: str | None,
    frame_id: str | None,
    settings: InputSettings,
    trials: Collection[str] = (),
) -> TopicReading:
    """One topic's reports, in one world-fixed frame. `trials` are the reader's."""
    bag = Bag(path)
    topic = _choose_topic(bag, topic, MessageReader(settings=settings).types)
    recording, starts, reader = _convert(bag, topic, settings, trials)
    frames = sorted({frame.lstrip("/") for frame in reader.frames})
    target = frame_id.lstrip("/") if frame_id else None
    if len(frames) > 1 or (frames and not _already_fixed(frames[0], target)):
        tree = FrameTree(bag)
        target = target or _choose_frame(bag, topic, frames, tree)
        if frames != [target]:
            del recording  # Two at once would double the memory.
            recording, starts, reader = _convert(bag, topic, settings, trials, tree, target)
    problem = reader.transform_problem or reader.last_problem
    if not recording:
        if left_out := ", ".join(reader.left_out):
            problem = problem or f"all were left out ({left_out})"
        cause = f": {problem}" if problem else ""
        raise FileError(f"{path}: {topic} holds no usable tracks{cause}")
    if reader.repaired or reader.set_aside:
        warn(
            f"{path}: of the reports on {topic}, {reader.repaired:,} were repaired and "
            f"{reader.set_aside:,} set aside; for one, {problem}"
        )
    recording = _until_restart(path, recording, starts).in_order(keep="last")
    return TopicReading(recording, topic, bag.topics[topic], target or frames[0], reader)


def _choose_topic(bag: Bag, wanted: str | None, types: tuple[str, ...]) -> str:
    usable = sorted(topic for topic, kind in bag.topics.items() if kind in types)
    if wanted:
        topic = wanted if wanted in bag.topics else "/" + wanted.lstrip("/")
        if topic in usable:
            return topic
        if topic in bag.topics:
            remedy = str(undescribed(bag.topics[topic], "--descriptions"))
            raise FileError(f"{bag.path}: {topic} is not a known type of tracks: {remedy}")
        if usable:
            raise FileError(f"{bag.path}: has no messages on {topic}; {suggestion(topic, usable)}")
    if not usable:
        others = {t: kind for t, kind in bag.topics.items() if not kind.startswith("tf2_msgs")}
        held = ", ".join(f"{topic} ({kind})" for topic, kind in others.items()) or "none"
        remedy = "".join(f". {undescribed(k, '--descriptions')}" for k in list(others.values())[:1])
        raise FileError(f"{bag.path}: no topic has a known type of tracks; it has {held}{remedy}")
    likely = [topic for topic in usable if topic.endswith("/tracks")]
    likely = likely or [topic for topic in usable if not _NOT_A_TRACKER.fullmatch(topic)]
    likely = [topic for topic in likely if bag.topics[topic] not in _ALL_PURPOSE] or likely
    if len(likely) != 1:
        listed = ", ".join(f"{topic} ({bag.topics[topic]})" for topic in usable)
        raise FileError(f"{bag.path}: say with --topic which of these holds the tracks: {listed}")
    if len(usable) > 1 and not likely[0].endswith("/tracks"):
        warn(f"{bag.path}: reading the tracks from {likely[0]}; --topic chooses another")
    return likely[0]


def _already_fixed(frame: str, target: str | None) -> bool:
    return frame == target if target else bool(_WORLD_FRAME.fullmatch(frame))


def _choose_frame(bag: Bag, topic: str, frames: list[str], tree: FrameTree) -> str:
    """The tracks' own frame if it stands still, or else the node's default."""
    if len(frames) == 1 and not tree.moves(frames[0]):
        if frames[0] not in tree.frames and _ROBOT_FRAME.search(frames[0]):
            warn(
                f"{bag.path}: the tracks are in frame '{frames[0]}' and the bag has no transform "
                "for it; the results hold only if that frame stood still"
            )
        return frames[0]
    found = f"the moving frame '{frames[0]}'" if len(frames) == 1 else f"the frames {frames}"
    if "odom" not in tree.frames:
        raise FileError(
            f"{bag.path}: {topic} uses {found}; record /tf and /tf_static with it, and name a "
            "world-fixed frame with --frame-id"
        )
    warn(f"{bag.path}: {topic} uses {found}; transforming to 'odom' (see --frame-id)")
    return "odom"


def _convert(
    bag: Bag,
    topic: str,
    settings: InputSettings,
    trials: Collection[str],
    tree: FrameTree | None = None,
    target: str = "",
) -> tuple[Recording, Ints, MessageReader]:
    """The reports as recorded, the row at which each message's begin, and the reader's counts."""
    received, starts = 0.0, [0]

    def locate(frame: str, stamp: float) -> Transform:
        return tree.transform(frame.lstrip("/"), target, stamp or received) if tree else Transform()

    def reports() -> Iterator[Track]:
        nonlocal received
        for received, message in bag.messages(topic):
            try:
                reader.add(bag.topics[topic], message, received)
            except FsrError as error:
                raise FileError(f"{bag.path}: {topic} has an unknown layout: {error}") from None
            tracks, _ = reader.take(received)
            if tracks:
                starts.append(starts[-1] + len(tracks))
            if starts[-1] > MAX_ROWS:
                raise FileError(
                    f"{bag.path}: has more than the limit of {MAX_ROWS:,} reports; split it"
                )
            yield from tracks

    reader = MessageReader(locate, patience=0.0, settings=settings)
    reader.trials = {axes: [] for axes in trials}
    return Recording.of(reports()), np.array(starts[:-1], int), reader


def _until_restart(path: PathLike, recording: Recording, starts: Ints) -> Recording:
    """Sorting by stamp would shuffle two runs of a looping source into each other."""
    stamps = recording.stamps[starts]
    # A running median ignores a stray late or future stamp.
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(stamps, 2, mode="edge"), 5)
    drops = np.flatnonzero(np.diff(np.median(windows, axis=1)[:-2]) < -_RESTART)
    drops = drops[drops > 1]
    if not drops.size:
        return recording
    kept = int(drops[0]) + 1
    warn(
        f"{path}: time jumps back after {stamps[kept - 1]:.3f} s; only the first "
        f"{kept:,} of {len(starts):,} messages are used"
    )
    return recording.select(slice(starts[kept]))
