"""Transforms from tf2, which is needed only when frames differ. A look-up never blocks."""

import numpy as np
from rclpy.node import Node
from rclpy.time import Time

from fsr_obstacles.arrays import Floats
from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.io.messages import NoTransformError, Transform
from fsr_obstacles.ros.packages import optional

# Stamps reach us as floats, which are coarser than nanoseconds.
_ROUNDING_NS = 1000


class Frames:
    def __init__(self, node: Node) -> None:
        self._missing = ""
        try:
            self._tf2 = optional("tf2_ros")
        except UnsupportedError as error:
            self._missing = str(error)
        else:
            self._buffer = self._tf2.Buffer()
            self._listener = self._tf2.TransformListener(self._buffer, node)

    def transform(self, target: str, source: str, stamp: float = 0.0) -> Transform:
        """From `source` into `target` at `stamp`; zero means the latest. Never a guess."""
        if source == target:
            return Transform()
        if not source:
            raise NoTransformError(f"header.frame_id is empty; set it, for instance to '{target}'")
        problem = self._missing
        if not problem:
            exact = max(round(stamp * 1e9), 0)
            # A tracker often shares its stamp with the newest or the oldest transform, where
            # the least rounding would be refused as extrapolation.
            for nudge in (0, -_ROUNDING_NS, _ROUNDING_NS) if exact > _ROUNDING_NS else (0,):
                try:
                    found = self._buffer.lookup_transform_core(
                        target, source, Time(nanoseconds=exact + nudge)
                    )
                    return Transform.from_message(found.transform)
                except self._tf2.TransformException as error:
                    problem = problem or str(error).strip()
                    if not isinstance(error, self._tf2.ExtrapolationException):
                        break
        raise NoTransformError(f"no transform from '{source}' to '{target}': {problem}")

    def planar(self, target: str, source: str) -> tuple[Floats, Floats]:
        """The latest rotation (2, 2) and translation (2,) in the ground plane."""
        found = self.transform(target, source)
        cos, sin = np.cos(found.yaw), np.sin(found.yaw)
        return np.array([[cos, -sin], [sin, cos]]), np.array(found.translation[:2])

    def forget(self) -> None:
        """After time jumps back, tf2 would refuse new transforms as old. Static ones stay."""
        if not self._missing:
            self._buffer.clear()
