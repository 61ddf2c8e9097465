"""The closed line strips of a `~/polygons` message, from its bytes or from its object."""

import struct
from typing import Any, NamedTuple

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.messages.markers import ADD, DELETE_ALL, LINE_STRIP
from fsr_obstacles.messages.report import seconds
from fsr_obstacles.ros.wire import HEADER
from fsr_obstacles.ros.wire.write import AFTER_TEXT, BEFORE_TEXT

# Offsets in four-byte words. The first four count from a marker's pose.
_SCALE, _LIFETIME, _POINT_COUNT, _POINTS = 14, 24, 27, 28
_TO_TEXT, _AFTER_TEXT = _POINTS + len(BEFORE_TEXT) // 4, len(AFTER_TEXT) // 4
_NO_OPENING = "it does not open with a DELETEALL that gives the number of steps"


class Strips(NamedTuple):
    """Strips end to end. `vertices` leave out each closing point, and `sizes` count them."""

    time: float
    frame_id: str
    steps: int
    unknown: str
    namespaces: list[str]
    texts: list[str]
    lifetimes: Floats
    sizes: Ints
    vertices: Floats


def strips_of_message(message: Any) -> Strips:
    if not message.markers:
        raise _foreign(_NO_OPENING)
    first = message.markers[0]
    markers = [marker for marker in message.markers if marker.action == ADD]
    sizes = np.array([len(marker.points) - 1 for marker in markers], int)
    _check(np.array([marker.type for marker in markers]), sizes)
    return Strips(
        seconds(first.header.stamp),
        first.header.frame_id,
        _steps(first.action, first.scale.x),
        first.text,
        [marker.ns for marker in markers],
        [marker.text for marker in markers],
        np.array([seconds(marker.lifetime) for marker in markers]),
        sizes,
        np.array([(p.x, p.y) for marker in markers for p in marker.points[:-1]]).reshape(-1, 2),
    )


def strips_of_bytes(data: bytes) -> Strips:
    if data[:2] != HEADER[:2] or len(data) < len(HEADER):
        raise InvalidValueError("message", "is not little-endian CDR; pass the MarkerArray itself")
    words = np.frombuffer(data, "<u4", len(data) // 4 - 1, len(HEADER))
    try:
        starts = _starts(words)
    except IndexError:
        raise InvalidValueError("message", "is cut short, or is not from ~/polygons") from None
    if not len(starts):
        raise _foreign(_NO_OPENING)

    ns, pose, text, _ = _fields(words, starts)
    kind = ns + (words[ns] + 7) // 4 + 1
    steps = _steps(words[kind[0] + 1], words[pose[0] + _SCALE :][:2].view("<f8")[0])
    unknown = _strings(words, text[:1])[0]
    added = words[kind + 1] == ADD
    ns, pose, text = ns[added], pose[added], text[added]
    sizes = words[pose + _POINT_COUNT].astype(int) - 1
    _check(words[kind[added]], sizes)

    # Overlapping 16-byte items, one at each double: x and y are then fetched together.
    pairs = np.ndarray(len(words) // 2 - 1, "V16", data, len(HEADER), (8,))
    firsts = (pose + _POINTS) // 2 - 3 * (np.cumsum(sizes) - sizes)
    vertices = pairs[np.repeat(firsts, sizes) + np.arange(0, 3 * sizes.sum(), 3)]
    sec, nanosec = struct.unpack_from("<iI", data, len(HEADER) + 4)
    return Strips(
        (sec * 10**9 + nanosec) / 10**9,
        _strings(words, np.array([3]))[0],
        steps,
        unknown,
        _strings(words, ns),
        _strings(words, text),
        words[pose + _LIFETIME] + words[pose + _LIFETIME + 1] * 1e-9,
        sizes,
        vertices.view("<f8").reshape(-1, 2),
    )


def _fields(words: Any, start: Any) -> tuple[Any, Any, Any, Any]:
    """Where the ns, pose and text of one marker or of many lie, and where it ends.

    The fields that `~/polygons` does not use must be empty.
    """
    ns = start + 2 + (words[start + 2] + 7) // 4
    pose = (ns + (words[ns] + 7) // 4 + 4) // 2 * 2
    text = pose + _TO_TEXT + 6 * words[pose + _POINT_COUNT]
    return ns, pose, text, text + (words[text] + 7) // 4 + _AFTER_TEXT


def _starts(words: Ints) -> Ints:
    """The word at which each marker starts. Raises `IndexError` unless they fill the message.

    All markers share one header, so searching for it is far quicker than walking from each to
    the next. The walk is for when other bytes happen to look like that header.
    """
    count = int(words[0])
    if count == 0:
        return np.empty(0, int)
    header = words[1:5]
    starts = np.flatnonzero(words[3:] == header[3])
    for index in range(3):
        starts = starts[words[starts + index] == header[index]]
    if len(starts) != count or (_fields(words, starts[:-1])[3] != starts[1:]).any():
        found, view = [1], words.data.cast("B").cast("I")
        for _ in range(count - 1):
            found.append(_fields(view, found[-1])[3])
        starts = np.array(found)
    # The last word is incomplete, unless DDS has padded the message.
    if not -1 <= len(words) - _fields(words, starts[-1])[3] <= 2:
        raise IndexError
    return starts


def _strings(words: Ints, at: Ints) -> list[str]:
    lengths = words[at].astype(int) - 1
    width = int(lengths.max(initial=0)) // 4 + 1
    letters = words.take(at[:, None] + 1 + np.arange(width), mode="clip").view(np.uint8)
    letters *= np.arange(4 * width) < lengths[:, None]
    encoded = letters.view(f"S{4 * width}").ravel().tolist()
    decoded = {text: text.decode(errors="replace") for text in set(encoded)}
    return list(map(decoded.__getitem__, encoded))


def _check(types: Ints, sizes: Ints) -> None:
    if (types != LINE_STRIP).any() or (sizes < 3).any():
        raise _foreign("a marker is no closed strip")


def _steps(action: int, scale: float) -> int:
    if action != DELETE_ALL or not (scale >= 1 and scale.is_integer()):
        raise _foreign(_NO_OPENING)
    return int(scale)


def _foreign(why: str) -> InvalidValueError:
    return InvalidValueError("message", f"is not from ~/polygons: {why}")
