"""One obstacle as a message gives it, in space and in its own frame, and its track in the plane."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fsr_obstacles.messages.transform import (
    UNTURNED,
    Rotation,
    Transform,
    Vector,
    product,
    rotate,
    transposed,
)
from fsr_obstacles.tracking.track import Track

# Planar trackers mark height as "not estimated" with a variance from here up.
_UNESTIMATED_VARIANCE = 1e3


@dataclass(slots=True, kw_only=True)
class Report:
    """`None` means unknown.

    Attributes:
        id: Empty if the tracker gave none.
        stamp: As the message has it, so possibly zero.
        orientation: Of the body, within `frame`.
        velocity_axes: The axes of `velocity` and its covariance, within `frame`.
        position_covariance: 3 x 3, row by row, like `velocity_covariance`.
        extent: Full size along the body's axes.
        round: The body is a cylinder or an ellipsoid, not a box.
        marker: The (ns, id) by which a later message can delete it.
        flaw: What was wrong with it and has been repaired, if anything.
    """

    id: str
    frame: str
    stamp: float
    position: Vector
    orientation: Rotation | None = None
    velocity: Vector | None = None
    velocity_axes: Rotation | None = UNTURNED
    position_covariance: Sequence[float] | None = None
    velocity_covariance: Sequence[float] | None = None
    extent: Vector | None = None
    round: bool = False
    kind: str | None = None
    marker: tuple[str, int] | None = None
    flaw: str = ""

    def __post_init__(self) -> None:
        if self.extent is None:
            return
        length, width, height = self.extent
        if not math.isfinite(length + width):
            self.extent, self.flaw = None, "size is not finite"
        elif length == width == 0:
            self.extent = None
        else:
            if length < 0 or width < 0:
                self.flaw = "negative size"
            self.extent = (abs(length), abs(width), abs(height) if math.isfinite(height) else 0.0)

    def track(self, transform: Transform, stamp: float) -> Track:
        """Move the report into the world's frame, and only then drop the height.

        The order matters for a camera's frame, where z is depth.
        """
        axes = transform.rotation
        velocity = velocity_covariance = None
        if self.velocity is not None and self.velocity_axes is not None:
            velocity_axes = product(axes, self.velocity_axes)
            velocity = rotate(velocity_axes, _levelled(self.velocity, velocity_axes))[:2]
            velocity_covariance = _planar_covariance(self.velocity_covariance, velocity_axes)
        return Track(
            self.id,
            stamp,
            transform(_levelled(self.position, axes))[:2],
            velocity,
            position_covariance=_planar_covariance(self.position_covariance, axes),
            velocity_covariance=velocity_covariance,
            kind=self.kind,
            **self._shadow(axes),
        )

    def _shadow(self, frame_axes: Rotation) -> dict[str, Any]:
        """A disc or a box that contains the body as seen from above."""
        if self.extent is None:
            return {}
        length, width, height = self.extent
        axes = product(frame_axes, self.orientation or UNTURNED)
        if self.round:
            across = max(length, width)
            leaning = across + height * math.hypot(axes[0][2], axes[1][2])
            return {"radius": min(leaning, math.hypot(across, height)) / 2}
        (ax, ay, az), (bx, by, bz), (cx, cy, _) = transposed(axes)
        yaw = math.atan2(ay, ax) if abs(az) <= max(abs(bz), 0.5) else math.atan2(by, bx)
        size = tuple(
            length * abs(ax * x + ay * y)
            + width * abs(bx * x + by * y)
            + height * abs(cx * x + cy * y)
            for x, y in ((math.cos(yaw), math.sin(yaw)), (-math.sin(yaw), math.cos(yaw)))
        )
        return {"size": size, "yaw": None if self.orientation is None else yaw}


def seconds(stamp: Any) -> float:
    """Of a `builtin_interfaces` time or duration."""
    return (int(stamp.sec) * 10**9 + int(stamp.nanosec)) / 10**9


def origin(header: Any) -> dict[str, Any]:
    """A report's `frame` and `stamp`."""
    return {"frame": header.frame_id.lstrip("/"), "stamp": seconds(header.stamp)}


def _upright(axes: Rotation) -> bool:
    return abs(axes[2][2]) > 0.9


def _levelled(point: Vector, axes: Rotation) -> Vector:
    """Keep a missing height from spoiling x and y."""
    if not math.isfinite(point[2]) and _upright(axes):
        return (point[0], point[1], 0.0)
    return point


def _planar_covariance(
    entries: Sequence[float] | None, axes: Rotation
) -> tuple[tuple[float, float], tuple[float, float]] | None:
    # The marks for "unknown" must be read now, as they don't survive a rotation.
    if entries is None or entries[0] == -1 or not any(entries):
        return None
    xx, xy, xz, yx, yy, yz, zx, zy, zz = entries
    if _upright(axes) and not (
        0 <= zz < _UNESTIMATED_VARIANCE and math.isfinite(xz + yz + zx + zy)
    ):
        xz = yz = zx = zy = zz = 0.0
    matrix = ((xx, xy, xz), (yx, yy, yz), (zx, zy, zz))
    a, c, _ = rotate(axes, rotate(matrix, axes[0]))
    b, d, _ = rotate(axes, rotate(matrix, axes[1]))
    return ((a, b), (c, d))
