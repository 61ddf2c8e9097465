"""Transforms from tf2, which is needed only when frames differ. A look-up never blocks."""

import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import deserialize_message
from rclpy.time import Time

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.messages import NoTransformError, Transform
from fsr_obstacles.messages.report import seconds
from fsr_obstacles.ros.inputs.mailbox import Mailbox
from fsr_obstacles.ros.packages import optional

_ROUNDING = 1e-6  # seconds; stamps reach us as floats, which are coarser than nanoseconds
# For these seconds after a jump back, transforms as far ahead are stragglers from before it.
_SETTLING = 2.0


class Frames:
    """The tree of coordinate frames that `/tf` and `/tf_static` have told of."""

    def __init__(self, node: Node) -> None:
        self._missing, self._rewound = "", -math.inf
        try:
            self._tf2 = optional("tf2_ros")
            kind = optional("tf2_msgs.msg").TFMessage
        except UnsupportedError as error:
            self._missing = str(error)
        else:
            self._buffer = self._tf2.Buffer()
            self._moving = Mailbox(node, kind, "/tf", QoSProfile(depth=1000))
            latched = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
            self._fixed = Mailbox(node, kind, "/tf_static", latched)

    def update(self, now: float) -> None:
        """Take in the transforms that have arrived."""
        if self._missing:
            return
        for transform in _transforms(self._fixed):
            self._buffer.set_transform_static(transform, "/tf_static")
        settling = time.monotonic() - self._rewound < _SETTLING
        for transform in _transforms(self._moving):
            if not (settling and seconds(transform.header.stamp) > now + _SETTLING):
                self._buffer.set_transform(transform, "/tf")

    def transform(self, target: str, source: str, stamp: float = 0.0) -> Transform:
        """From `source` into `target` at `stamp`; zero means the latest. Never a guess."""
        if source == target:
            return Transform()
        if not source:
            raise NoTransformError(f"header.frame_id is empty; set it, for instance to '{target}'")
        if self._missing:
            problem = f"if '{source}' is world-fixed, set frame_id to it. Otherwise {self._missing}"
        else:
            try:
                return Transform.from_message(self._lookup(target, source, stamp).transform)
            except self._tf2.TransformException as error:
                problem = str(error).strip()
        raise NoTransformError(f"no transform from '{source}' to '{target}': {problem}")

    def planar(self, target: str, source: str) -> tuple[Floats, Floats]:
        """The latest rotation (2, 2) and translation (2,) in the ground plane."""
        found = self.transform(target, source)
        cos, sin = np.cos(found.yaw), np.sin(found.yaw)
        return np.array([[cos, -sin], [sin, cos]]), np.array(found.translation[:2])

    def stamp(self, target: str, source: str) -> float:
        """The time of the latest transform, which must exist; zero if it is static."""
        return 0.0 if source == target else seconds(self._lookup(target, source, 0).header.stamp)

    def forget(self) -> None:
        """After time jumps back, tf2 would refuse new transforms as old. Static ones stay."""
        if not self._missing:
            self._buffer.clear()
            self._rewound = time.monotonic()

    def _lookup(self, target: str, source: str, stamp: float) -> Any:
        try:
            return self._buffer.lookup_transform_core(target, source, Time(seconds=max(stamp, 0)))
        except self._tf2.ExtrapolationException:
            # A track often shares its stamp with the newest transform, but for rounding.
            newest = self._buffer.lookup_transform_core(target, source, Time())
            if abs(seconds(newest.header.stamp) - stamp) > _ROUNDING:
                raise
            return newest


def _transforms(mailbox: Mailbox) -> Iterator[Any]:
    for data, _ in mailbox.take():
        yield from deserialize_message(data, mailbox.kind).transforms
