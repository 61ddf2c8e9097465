"""A writer of `visualization_msgs/MarkerArray` as bytes, straight from arrays."""

import struct
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.messages.markers import ADD, DELETE_ALL
from fsr_obstacles.ros.wire import HEADER

# From `pose` to the count of `points`. It starts, and so ends, on a multiple of eight bytes.
_BODY = np.dtype(
    [
        ("position", "<f8", 3),
        ("orientation", "<f8", 4),
        ("scale", "<f8", 3),
        ("color", "<f4", 4),
        ("sec", "<i4"),
        ("nanosec", "<u4"),
        ("frame_locked", "<u4"),
        ("points", "<u4"),
    ]
)


def _string(text: str) -> bytes:
    data = text.encode(errors="replace").replace(b"\0", b"")
    return struct.pack("<I", len(data) + 1) + data + bytes(4 - len(data) % 4)


_NOTHING, _BLANK = bytes(4), _string("")
# colors, texture_resource, texture (stamp, frame_id, format, data), uv_coordinates
BEFORE_TEXT = _NOTHING + _BLANK + (2 * _NOTHING + 2 * _BLANK + _NOTHING) + _NOTHING
# mesh_resource, mesh_file (filename, data), mesh_use_embedded_materials and its padding
AFTER_TEXT = _BLANK + (_BLANK + _NOTHING) + _NOTHING


class MarkerWriter:
    """A marker array being built. Its ids count up.

    It opens with a DELETEALL whose `scale.x` is `steps` and whose `text` is `note`.
    """

    def __init__(
        self,
        frame_id: str,
        nanoseconds: int,
        *,
        steps: int = 0,
        note: str = "",
        frame_locked: bool = False,
    ) -> None:
        self._header = struct.pack("<iI", *divmod(nanoseconds, 10**9)) + _string(frame_id)
        self._frame_locked = frame_locked
        self._parts: list[bytes] = []
        self._count = 0
        self._offset = 4
        self.add(1, 0, action=DELETE_ALL, scale=(steps, 0, 0), texts=[note])

    def add(
        self,
        count: int,
        type: int,
        *,
        action: int = ADD,
        namespaces: Sequence[str] = ("",),
        namespace: Ints | int = 0,
        texts: Sequence[str] = ("",),
        text: Ints | int = 0,
        points: Floats | None = None,
        starts: Ints | None = None,
        position: ArrayLike = 0.0,
        scale: ArrayLike = 0.0,
        color: ArrayLike = 0.0,
        lifetime: ArrayLike = 0.0,
    ) -> None:
        """Append `count` markers. From `position` on, give one value for all or one for each.

        `namespace` and `text` index `namespaces` and `texts`. Marker i takes the rows
        `starts[i]:starts[i + 1]` of `points`, which is (any, 2) in the ground plane.
        """
        if count == 0:
            return
        if points is None or starts is None:
            points, starts = np.empty((0, 2)), np.zeros(count + 1, int)
        heads, head_sizes = _pick([self._header + _string(n) for n in namespaces], namespace, count)
        tails, tail_sizes = _pick(
            [BEFORE_TEXT + _string(t) + AFTER_TEXT for t in texts], text, count
        )

        kinds = np.empty((count, 3), "<i4")
        kinds[:, 0], kinds[:, 1:] = self._count + np.arange(count), (type, action)
        # A tail starts on a multiple of eight, so its size alone sets the next marker's alignment.
        offsets = np.append(self._offset, tail_sizes[:-1])
        gaps = np.array([b"", _NOTHING], object)[(offsets + head_sizes + 12) % 8 // 4]

        bodies = np.zeros(count, _BODY)
        bodies["position"], bodies["scale"], bodies["color"] = position, scale, color
        bodies["orientation"][:, 3] = 1.0
        nanoseconds = np.rint(np.multiply(lifetime, 1e9)).astype(np.int64)
        bodies["sec"], bodies["nanosec"] = np.divmod(nanoseconds, 10**9)
        bodies["frame_locked"], bodies["points"] = self._frame_locked, np.diff(starts)

        parts = [b""] * (6 * count)
        parts[0::6], parts[1::6], parts[2::6] = heads, _rows(kinds, count), gaps.tolist()
        parts[3::6], parts[4::6], parts[5::6] = _rows(bodies, count), _runs(points, starts), tails
        self._parts += parts
        self._count += count
        self._offset = int(tail_sizes[-1])

    def message(self) -> bytes:
        # Padding only ever precedes a field, so the last marker goes without its three bytes.
        opening = HEADER + struct.pack("<I", self._count)
        return b"".join([opening, *self._parts[:-1], self._parts[-1][:-3]])


def _pick(choices: list[bytes], index: Ints | int, count: int) -> tuple[list[bytes], Ints]:
    indices = np.broadcast_to(index, count)
    return np.array(choices, object)[indices].tolist(), np.array(list(map(len, choices)))[indices]


def _rows(array: NDArray[np.void] | Ints, count: int) -> list[bytes]:
    rows: list[bytes] = np.frombuffer(array.data, f"V{array.nbytes // count}").tolist()
    return rows


def _runs(points: Floats, starts: Ints) -> list[bytes]:
    spatial = np.zeros(len(points), [("xy", "<c16"), ("z", "<f8")])
    spatial["xy"] = np.ascontiguousarray(points, float).view(complex)[:, 0]
    sizes = np.diff(starts)
    if len(points) and (sizes == sizes[0]).all():
        return _rows(spatial, len(sizes))
    data = spatial.tobytes()
    return [data[first:last] for first, last in pairwise((24 * starts).tolist())]
