"""A reader of the two stock tracker messages, from bytes to light objects with our fields."""

import struct
from collections.abc import Callable
from types import SimpleNamespace as Fields
from typing import Any, NamedTuple

import numpy as np

from fsr_obstacles.ros.wire import HEADER


class _Vector(NamedTuple):
    """A point or a vector in space."""

    x: float
    y: float
    z: float


class _Cursor:
    """A place in serialized bytes. Reading past their end raises `struct.error` or `ValueError`."""

    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, len(HEADER)

    def unpack(self, layout: struct.Struct, alignment: int = 4) -> tuple[Any, ...]:
        start = self.at + (len(HEADER) - self.at) % alignment
        self.at = start + layout.size
        return layout.unpack_from(self.data, start)

    def sequence(self, item_size: int, alignment: int = 1) -> bytes:
        (count,) = self.unpack(_COUNT)
        start = self.at + ((len(HEADER) - self.at) % alignment if count else 0)
        self.at = start + count * item_size
        if self.at > len(self.data):
            raise ValueError("the message is cut short")
        return self.data[start : self.at]

    def string(self) -> str:
        return self.sequence(1)[:-1].decode(errors="backslashreplace")

    def header(self) -> Fields:
        sec, nanosec = self.unpack(_TIME)
        return Fields(stamp=Fields(sec=sec, nanosec=nanosec), frame_id=self.string())


_COUNT, _TIME, _KIND = struct.Struct("<I"), struct.Struct("<iI"), struct.Struct("<3i")
_POSE_AND_TWIST = struct.Struct("<7d 288s 3d 24x 288s")
_POSE_AND_SCALE = struct.Struct("<10d 12x f 9x")  # with color.a; then lifetime and frame_locked
_POINT = struct.Struct("<3d")


def _pose(x: float, y: float, z: float, qx: float, qy: float, qz: float, qw: float) -> Fields:
    return Fields(position=Fields(x=x, y=y, z=z), orientation=Fields(x=qx, y=qy, z=qz, w=qw))


def odometry(data: bytes) -> Fields:
    cursor = _Cursor(data)
    header, child_frame_id = cursor.header(), cursor.string()
    *pose, pose_covariance, x, y, z, twist_covariance = cursor.unpack(_POSE_AND_TWIST, 8)
    return Fields(
        header=header,
        child_frame_id=child_frame_id,
        pose=Fields(pose=_pose(*pose), covariance=np.frombuffer(pose_covariance, "<f8")),
        twist=Fields(
            twist=Fields(linear=Fields(x=x, y=y, z=z)),
            covariance=np.frombuffer(twist_covariance, "<f8"),
        ),
    )


def marker_array(data: bytes) -> Fields:
    cursor = _Cursor(data)
    (count,) = cursor.unpack(_COUNT)
    return Fields(markers=[_marker(cursor) for _ in range(count)])


def _marker(cursor: _Cursor) -> Fields:
    header, ns = cursor.header(), cursor.string()
    id, type, action = cursor.unpack(_KIND)
    *pose, x, y, z, alpha = cursor.unpack(_POSE_AND_SCALE, 8)
    points = cursor.sequence(24, 8)
    colors = cursor.sequence(16, 4)
    cursor.sequence(1)  # texture_resource
    cursor.unpack(_TIME)
    # The texture's frame, format and data, then uv_coordinates.
    for item_size in (1, 1, 1, 8):
        cursor.sequence(item_size)
    text = cursor.string()
    for _ in range(3):  # mesh_resource, and mesh_file's name and data
        cursor.sequence(1)
    cursor.at += 1  # mesh_use_embedded_materials
    return Fields(
        header=header,
        ns=ns,
        id=id,
        type=type,
        action=action,
        pose=_pose(*pose),
        scale=Fields(x=x, y=y, z=z),
        color=Fields(a=alpha),
        colors=colors,
        text=text,
        # Lazily, as most points belong to trails that nobody reads.
        points=map(_Vector._make, _POINT.iter_unpack(points)),
    )


READERS: dict[str, Callable[[bytes], Fields]] = {
    "nav_msgs/msg/Odometry": odometry,
    "visualization_msgs/msg/MarkerArray": marker_array,
}
