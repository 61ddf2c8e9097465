"""The reader of `~/polygons`, which gives a planner arrays and half-planes. It imports no ROS."""

from typing import Any

import numpy as np

from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.planning.sets import KeepoutSets
from fsr_obstacles.ros.wire.strips import Strips, strips_of_bytes, strips_of_message

__all__ = ["KeepoutSets", "read_polygons"]


def read_polygons(message: Any) -> KeepoutSets:
    """Decode a `~/polygons` message, given as a `MarkerArray` or as its serialized bytes.

    Bytes are far quicker: subscribe with `raw=True`.
    """
    serialized = isinstance(message, bytes | bytearray | memoryview)
    strips: Strips = strips_of_bytes(bytes(message)) if serialized else strips_of_message(message)
    ids = {id: index for index, id in enumerate(dict.fromkeys(strips.texts))}
    try:
        steps = {name: int(name) for name in set(strips.namespaces)}
    except ValueError:
        raise InvalidValueError("message", "is not from ~/polygons: ns is not a step") from None
    count = len(strips.texts)
    return KeepoutSets(
        time=strips.time,
        frame_id=strips.frame_id,
        steps=strips.steps,
        ids=tuple(ids),
        vertices=strips.vertices,
        starts=np.append(0, np.cumsum(strips.sizes)),
        piece_obstacle=np.fromiter(map(ids.__getitem__, strips.texts), int, count),
        piece_step=np.fromiter(map(steps.__getitem__, strips.namespaces), int, count),
        piece_look_ahead=strips.lifetimes,
        unknown=strips.unknown,
    )
