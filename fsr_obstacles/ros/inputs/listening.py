"""A sample of a live topic, heard through the node's own intake, for `doctor`."""

import os
import time
from collections.abc import Collection
from typing import NamedTuple

import rclpy
from rclpy.signals import SignalHandlerOptions

from fsr_obstacles.errors import FsrError
from fsr_obstacles.messages import InputSettings, MessageReader
from fsr_obstacles.ros.health import OK, Health
from fsr_obstacles.ros.inputs.frames import Frames
from fsr_obstacles.ros.inputs.intake import Intake
from fsr_obstacles.ros.settings import Config
from fsr_obstacles.tracking.track import Track

_CYCLE = 0.05  # s
_DISCOVERY = 5.0  # s to wait for a first message
_SETTLING = 1.5  # s after it, in which transforms may still be on their way


class Heard(NamedTuple):
    """The tracks of a topic, in the frame `frame_id`, and what the node would have warned of."""

    tracks: list[Track]
    type_name: str
    frame_id: str
    reader: MessageReader
    problems: list[str]


def listen(
    topic: str,
    seconds: float,
    frame_id: str | None,
    inputs: InputSettings,
    timeout: float,
    trials: Collection[str] = (),
) -> Heard:
    """Hear a topic for so many seconds. `trials` are the reader's.

    `frame_id` defaults to the node's, or to the tracks' own if tf does not lead there.

    Raises `FsrError` if no message can be read.
    """
    values = vars(inputs) | {"track_timeout": timeout}
    config = Config.of(values | ({"frame_id": frame_id} if frame_id else {}))
    context = rclpy.Context()
    rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
    try:
        node = rclpy.create_node(f"fsr_obstacles_doctor_{os.getpid()}", context=context)
        frames, health = Frames(node), Health(lambda level, text: None)
        intake = Intake(node, frames, health, config, topic)
        reader, began = intake.reader, time.monotonic()
        reader.trials = {axes: [] for axes in trials}
        tracks: list[Track] = []
        problems: dict[str, str] = {}

        def cycle() -> None:
            time.sleep(_CYCLE)
            intake.connect()
            frames.update(now := time.time())
            tracks.extend(intake.take(now)[0])

        while not reader.messages:
            cycle()
            if time.monotonic() - began > max(seconds, _DISCOVERY):
                raise FsrError(f"{health.summary()[1]}{_other_topics(node, reader)}")
        began = time.monotonic()
        while (elapsed := time.monotonic() - began) < seconds:
            cycle()
            if elapsed > min(_SETTLING, seconds / 2):
                problems |= health.texts(above=OK)
                if reader.unplaced and not (tracks or frame_id) and len(reader.frames) == 1:
                    frame_id = min(reader.frames) or config.node.frame_id
                    intake.configure(config := Config.of(values | {"frame_id": frame_id}))
        node.destroy_node()
        return Heard(tracks, intake.type_name, config.node.frame_id, reader, [*problems.values()])
    finally:
        context.try_shutdown()


def _other_topics(node: rclpy.node.Node, reader: MessageReader) -> str:
    readable = [
        topic
        for topic, types in node.get_topic_names_and_types()
        if set(types) & set(reader.types) and "fsr_obstacles/" not in topic
    ]
    return f". Topics that could hold tracks: {', '.join(readable)}" if readable else ""
