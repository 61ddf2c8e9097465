"""The closed line strips of a `~/polygons` message, from its bytes or from its object."""

import struct
from typing import Any, NamedTuple

import numpy as np

from fsr_obstacles.arrays import Floats, Ints
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.io.messages.markers import ADD, LINE_STRIP
from fsr_obstacles.io.messages.report import seconds
from fsr_obstacles.ros.wire import HEADER
from fsr_obstacles.ros.wire.write import AFTER_TEXT, BEFORE_TEXT

# Offsets in four-byte words. The first three count from a marker's pose.
_LIFETIME, _POINT_COUNT, _POINTS = 24, 27, 28
_TO_TEXT, _AFTER_TEXT = _POINTS + len(BEFORE_TEXT) // 4, len(AFTER_TEXT) // 4


class Strips(NamedTuple):
    """`vertices` leave out each strip's closing point; `sizes` count them per strip."""

    time: float
    frame_id: str
    namespaces: list[str]
    texts: list[str]
    lifetimes: Floats
    sizes: Ints
    vertices: Floats


def strips_of_message(message: Any) -> Strips:
    header = message.markers[0].header if message.markers else None
    markers = [marker for marker in message.markers if marker.action == ADD]
    sizes = np.array([len(marker.points) - 1 for marker in markers], int)
    _check(np.array([marker.type for marker in markers]), sizes)
    return Strips(
        seconds(header.stamp) if header else 0.0,
        header.frame_id if header else "",
        [marker.ns for marker in markers],
        [marker.text for marker in markers],
        np.array([seconds(marker.lifetime) for marker in markers]),
        sizes,
        np.array([(p.x, p.y) for marker in markers for p in marker.points[:-1]]).reshape(-1, 2),
    )


def strips_of_bytes(data: bytes) -> Strips:
    """Only the walk from marker to marker is a Python loop; the rest is gathered at once."""
    if data[:2] != HEADER[:2]:
        raise InvalidValueError("message", "is not little-endian CDR; pass the MarkerArray itself")
    payload = b"".join([memoryview(data)[len(HEADER) :], bytes((len(HEADER) - len(data)) % 8)])
    words = np.frombuffer(payload, "<u4")
    try:
        ns, pose, text = _walk(payload)
    except IndexError:
        raise InvalidValueError("message", "is cut short, or is not from ~/polygons") from None
    if not len(ns):
        return Strips(0.0, "", [], [], np.empty(0), np.empty(0, int), np.empty((0, 2)))

    kind = ns + (words[ns] + 7) // 4 + 1
    added = words[kind + 1] == ADD
    ns, pose, text = ns[added], pose[added], text[added]
    sizes = words[pose + _POINT_COUNT].astype(int) - 1
    _check(words[kind[added]], sizes)

    doubles = np.frombuffer(payload, "<f8")
    firsts = (pose + _POINTS) // 2 - 3 * (np.cumsum(sizes) - sizes)
    x = np.repeat(firsts, sizes) + np.arange(0, 3 * sizes.sum(), 3)
    sec, nanosec = struct.unpack_from("<iI", payload, 4)
    return Strips(
        sec + nanosec * 1e-9,
        _strings(payload, words, np.array([3]))[0],
        _strings(payload, words, ns),
        _strings(payload, words, text),
        words[pose + _LIFETIME] + words[pose + _LIFETIME + 1] * 1e-9,
        sizes,
        np.column_stack([doubles.take(x), doubles[1:].take(x)]),
    )


def _walk(payload: bytes) -> Ints:
    """The word at which each marker's ns, pose and text start. Unused fields must be empty."""
    words = memoryview(payload).cast("I")
    found: list[int] = []
    at = 1
    for _ in range(words[0]):
        ns = at + 2 + (words[at + 2] + 7 >> 2)
        pose = ns + (words[ns] + 7 >> 2) + 4 & -2
        text = pose + _TO_TEXT + 6 * words[pose + _POINT_COUNT]
        at = text + (words[text] + 7 >> 2) + _AFTER_TEXT
        found += ns, pose, text
    if not 0 <= len(words) - at <= 4:
        raise IndexError
    return np.array(found, int).reshape(-1, 3).T


def _strings(payload: bytes, words: Ints, at: Ints) -> list[str]:
    begin = 4 * at + 4
    spans = zip(begin.tolist(), (begin + words[at] - 1).tolist(), strict=True)
    return [payload[first:last].decode("utf-8", "replace") for first, last in spans]


def _check(types: Ints, sizes: Ints) -> None:
    if (types != LINE_STRIP).any() or (sizes < 3).any():
        raise InvalidValueError("message", "is not from ~/polygons: a marker is no closed strip")
