"""Real bags for tests, written by the rosbags library."""

import math
from pathlib import Path

import numpy as np
from rosbags.interfaces import Nodetype
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

TYPES = get_typestore(Stores.ROS2_JAZZY)


def define(type_name, fields):
    TYPES.register(get_types_from_msg(fields, type_name))


for file in Path(__file__).with_name("message_definitions").glob("*/*.msg"):
    define(f"{file.parent.name}/msg/{file.stem}", file.read_text())


def message(type_name, **values):
    """A message with these fields set and the rest zero. Nested messages may be dicts."""
    fields = TYPES.fielddefs[type_name][1]
    return TYPES.types[type_name](**{n: _field(kind, values.get(n)) for n, kind in fields})


def _field(description, value):
    kind, detail = description
    if kind == Nodetype.BASE:
        return value or ("" if detail[0] == "string" else 0)
    if kind == Nodetype.NAME:
        return message(detail, **value or {})
    element, length = detail
    if element[0] == Nodetype.BASE and element[1][0] != "string":
        return np.zeros(length, element[1][0]) if value is None else np.array(value, element[1][0])
    return [_field(element, item) for item in value or []]


def header(t, frame):
    sec, nanosec = divmod(round(t * 1e9), 10**9)
    return {"stamp": {"sec": sec, "nanosec": nanosec}, "frame_id": frame}


def turned(yaw):
    return {"z": math.sin(yaw / 2), "w": math.cos(yaw / 2)}


def odometry(t, id, x, y, yaw=0.0, speed=0.0, frame="odom"):
    return message(
        "nav_msgs/msg/Odometry",
        header=header(t, frame),
        child_frame_id=id,
        pose={"pose": {"position": {"x": x, "y": y}, "orientation": turned(yaw)}},
        twist={"twist": {"linear": {"x": speed}}},
    )


def transform(t, parent, child, x, y, yaw=0.0):
    stamped = {
        "header": header(t, parent),
        "child_frame_id": child,
        "transform": {"translation": {"x": x, "y": y}, "rotation": turned(yaw)},
    }
    return message("tf2_msgs/msg/TFMessage", transforms=[stamped])


def write_bag(path, topics, storage="MCAP", compression=None):
    """`topics` maps names to lists of messages, which are received 0.1 s apart from 100 s."""
    writer = Writer(path, version=8, storage_plugin=StoragePlugin[storage])
    if compression:
        writer.set_compression(CompressionMode[compression], CompressionFormat.ZSTD)
    with writer:
        for topic, messages in topics.items():
            connection = writer.add_connection(topic, messages[0].__msgtype__, typestore=TYPES)
            for index, item in enumerate(messages):
                data = TYPES.serialize_cdr(item, item.__msgtype__)
                writer.write(connection, 100 * 10**9 + index * 10**8, data)
    return path
