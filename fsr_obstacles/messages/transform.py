"""Rigid motions in space, on plain floats: for one small vector NumPy is the slower choice."""

import math
from dataclasses import dataclass
from typing import Any

from fsr_obstacles.errors import FsrError

Vector = tuple[float, float, float]
Rotation = tuple[Vector, Vector, Vector]
UNTURNED: Rotation = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


class NoTransformError(FsrError):
    """Two frames can't be related at the time asked for."""


def vector(message: Any) -> Vector:
    return (message.x, message.y, message.z)


def rotation(quaternion: Any) -> Rotation | None:
    """The matrix of a quaternion of any length, or None if it is zero or not finite."""
    x, y, z, w = quaternion.x, quaternion.y, quaternion.z, quaternion.w
    square = x * x + y * y + z * z + w * w
    if not 1e-12 < square < math.inf:
        return None
    s = 2 / square
    return (
        (1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)),
        (s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w)),
        (s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y)),
    )


def yaw_rotation(yaw: float) -> Rotation | None:
    """The matrix of a turn about the z axis, or None if the angle is not finite."""
    if not math.isfinite(yaw):
        return None
    cos, sin = math.cos(yaw), math.sin(yaw)
    return ((cos, -sin, 0.0), (sin, cos, 0.0), (0.0, 0.0, 1.0))


def rotate(matrix: Rotation, point: Vector) -> Vector:
    (a, b, c), (d, e, f), (g, h, i) = matrix
    x, y, z = point
    return (a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z)


def transposed(matrix: Rotation) -> Rotation:
    (a, b, c), (d, e, f), (g, h, i) = matrix
    return ((a, d, g), (b, e, h), (c, f, i))


def product(left: Rotation, right: Rotation) -> Rotation:
    if left is UNTURNED:
        return right
    columns = transposed(right)
    return (rotate(columns, left[0]), rotate(columns, left[1]), rotate(columns, left[2]))


@dataclass(frozen=True, slots=True)
class Transform:
    """A rigid motion, which takes a point p of one frame to `rotation @ p + translation`."""

    rotation: Rotation = UNTURNED
    translation: Vector = (0.0, 0.0, 0.0)

    @classmethod
    def from_message(cls, message: Any) -> "Transform":
        """From a `geometry_msgs/Transform`."""
        matrix, shift = rotation(message.rotation), vector(message.translation)
        if matrix is None or not math.isfinite(sum(shift)):
            raise NoTransformError("the transform has a zero quaternion or is not finite")
        return cls(matrix, shift)

    def __call__(self, point: Vector) -> Vector:
        x, y, z = rotate(self.rotation, point)
        dx, dy, dz = self.translation
        return (x + dx, y + dy, z + dz)

    def __matmul__(self, first: "Transform") -> "Transform":
        return Transform(product(self.rotation, first.rotation), self(first.translation))

    def inverse(self) -> "Transform":
        back = transposed(self.rotation)
        x, y, z = rotate(back, self.translation)
        return Transform(back, (-x, -y, -z))

    @property
    def yaw(self) -> float:
        return math.atan2(self.rotation[1][0], self.rotation[0][0])
