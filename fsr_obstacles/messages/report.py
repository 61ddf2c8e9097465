"""One obstacle as a message gives it, in space and in its own frame, and its track in the plane."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fsr_obstacles.messages.transform import (
    UNTURNED,
    Rotation,
    Transform,
    Vector,
    product,
    rotate,
    transposed,
    yaw_rotation,
)
from fsr_obstacles.tracking.track import Track

BAD_QUATERNION = "quaternion is zero or not finite"

_POINT_MARGIN = 0.25  # m allowed around an outline of one point
_THINNEST = 0.1  # m
_STRUCTURE = 4.0  # m
_MOST_EDGES = 64  # that are tried as a side of an outline's box
_USUAL_HEIGHT = 2.0  # m, for a body that states none
# Planar trackers mark height as "not estimated" with a variance from here up.
_UNESTIMATED_VARIANCE = 1e3


@dataclass(slots=True, kw_only=True)
class Report:
    """One obstacle in one message. `None` means unknown.

    Attributes:
        id: Empty if the tracker gave none.
        stamp: As the message has it, so possibly zero.
        orientation: Of the body, within `frame`.
        velocity_frame: The axes of `velocity` and its covariance: one of `VELOCITY_FRAMES`.
        body_axes: Those axes for `body`. They may be known where the shape's orientation is not.
        position_covariance: 3 x 3, row by row, like `velocity_covariance`.
        extent: Full size along the body's axes.
        round: The body is a cylinder or an ellipsoid, not a box.
        confidence: From 0 to 1, where 0 means that none was stated.
        marker: The (ns, id) by which a later message can delete it.
        opacity: The marker's alpha, unless its colours come from elsewhere.
        flaw: What was wrong with it and has been repaired, if anything.
    """

    id: str = ""
    frame: str
    stamp: float
    position: Vector
    orientation: Rotation | None = None
    velocity: Vector | None = None
    velocity_frame: str = "header"
    body_axes: Rotation | None = None
    position_covariance: Sequence[float] | None = None
    velocity_covariance: Sequence[float] | None = None
    extent: Vector | None = None
    round: bool = False
    kind: str | None = None
    confidence: float = 0.0
    marker: tuple[str, int] | None = None
    opacity: float | None = None
    flaw: str = ""

    def scale(self, metres: float) -> None:
        """Convert from a unit of length that is this many metres."""
        for names, factor in (
            (("position", "velocity", "extent"), metres),
            (("position_covariance", "velocity_covariance"), metres**2),
        ):
            for name in names:
                values = getattr(self, name)
                if values is not None and (factor == metres or values[0] != -1):
                    setattr(self, name, tuple(factor * value for value in values))

    def enclose(self, outline: Sequence[tuple[float, float]]) -> None:
        """Become the smallest box, along an edge, around these points in the body's own frame."""
        points = np.array([complex(*point) for point in outline])
        if not np.isfinite(points).all():
            self.flaw = "its outline is not finite"
            return
        edges = (points - np.roll(points, 1))[:: 1 + len(points) // _MOST_EDGES]
        yaws = np.append(0.0, np.angle(edges))
        turned = np.exp(-1j * yaws)[:, None] * points
        parts = np.array([turned.real, turned.imag])
        low, high = parts.min(axis=2), parts.max(axis=2)
        sides = np.maximum(high - low, _THINNEST if edges.any() else 2 * _POINT_MARGIN)
        best = int(sides.prod(axis=0).round(9).argmin())
        axes = product(self.orientation or UNTURNED, yaw_rotation(yaws[best]) or UNTURNED)
        x, y = ((low + high)[:, best] / 2).tolist()
        self.position, self.orientation = Transform(axes, self.position)((x, y, 0.0)), axes
        length, width = sides[:, best].tolist()
        self.extent = (length, width, self.extent[2] if self.extent else 0.0)

    def classify_by_length(self) -> None:
        """Call a body of no class a structure if it is far too long for people.

        A wall would otherwise be expected to walk off sideways, along its whole length.
        """
        if self.kind is None and self.extent and max(self.extent[:2]) >= _STRUCTURE:
            self.kind = "structure"

    def add_frame_motion(self, before: Transform | None, now: Transform, elapsed: float) -> None:
        """Turn a velocity relative to a moving frame into one over the ground, or else drop it."""
        if before is None or self.velocity is None:
            self.velocity = None
            return
        x, y, z = now.inverse()(before(self.position))
        (px, py, pz), (vx, vy, vz) = self.position, self.velocity
        self.velocity = (vx + (px - x) / elapsed, vy + (py - y) / elapsed, vz + (pz - z) / elapsed)

    def heights(self, transform: Transform) -> tuple[float, float]:
        """Bounds on the body's bottom and top, whether `position` is its centre or its foot."""
        up = product(transform.rotation, self.orientation or UNTURNED)[2]
        sides = self.extent if self.extent and self.extent[2] else (0.0, 0.0, 0.0)
        height = sum(abs(part * side) for part, side in zip(up, sides, strict=True))
        z, height = transform(self.position)[2], height or _USUAL_HEIGHT
        return z - height / 2, z + height

    def track(self, transform: Transform, stamp: float, source: str = "") -> Track:
        """Move the report into the world's frame, and only then drop the height.

        The order matters for a camera's frame, where z is depth.
        """
        axes = transform.rotation
        velocity = velocity_covariance = None
        if self.velocity is not None and (velocity_axes := self._velocity_axes(axes)):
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
            source=source,
            **self._shadow(axes),
        )

    def _velocity_axes(self, frame_axes: Rotation) -> Rotation | None:
        if self.velocity_frame == "body":
            return self.body_axes and product(frame_axes, self.body_axes)
        if self.velocity_frame == "ignore":
            return None
        return UNTURNED if self.velocity_frame == "world" else frame_axes

    def _shadow(self, frame_axes: Rotation) -> dict[str, Any]:
        """A disc or a box that contains the body as seen from above.

        A negative size is no fault: trackers that rotate sizes as vectors send them all the time.
        """
        if self.extent is None:
            return {}
        length, width, height = map(abs, self.extent)
        if not 0 < length + width < math.inf:
            self.flaw = "size is not finite" if length or width else self.flaw
            return {}
        height = height if math.isfinite(height) else 0.0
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
