"""A batch of Gaussian mixtures with their bodies, and the axes in which each is worked on."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats, Ints
from fsr_obstacles.keepout.live.line_bound import LineBound

_AXES, _SIGNS = np.eye(2, dtype=np.float32)[..., None], np.array([[1.0], [-1.0]])
_NEARLY_ROUND = 0.9  # a swept box this wide, against its longest reach, is taken as a disc


@dataclass(frozen=True)
class Batch:
    """S position distributions of M Gaussian components each. The last axis runs over the S.

    Component m's body is a box, turned by any angle up to `sweep` either way from
    `yaw + turned[m]`, and grown by `radius`. A disc is a box of no size. Points are complex.

    Attributes:
        centre: (S,) the mean of the whole mixture.
        offsets: (M, S) each component's mean, from `centre`.
        weights: (M, S), summing to one.
        covariance: (3, M, S) entries xx, xy and yy. The condition number must be below 1e6.
        half_size: (2, S) half the box's length and width.
        turned: (M, S) in radians.
        version_1: Whether to keep to the sets of version 1 models. They measure a box across a
            line by its whole width and not its longest chord, and never take the quick search.
    """

    centre: Complexes
    offsets: Complexes
    weights: Floats
    covariance: Floats
    radius: Floats
    half_size: Floats
    yaw: Floats
    turned: Floats
    sweep: Floats
    version_1: bool = False

    def __len__(self) -> int:
        return len(self.radius)

    def __getitem__(self, index: slice | Ints) -> "Batch":
        return replace(
            self, **{f.name: getattr(self, f.name)[..., index] for f in fields(self)[:-1]}
        )

    @property
    def matrices(self) -> Floats:
        """(S, M, 2, 2) covariances."""
        return self.covariance[[0, 1, 1, 2]].T.reshape(len(self), -1, 2, 2)

    def support(self, x: Any, y: Any) -> Floats:
        """(..., S) support of the bodies along unit vectors (x, y), given in each box's axes.

        With g the angle from the vector to the nearest corner and d the half diagonal, it is
        radius + d cos(max(g - sweep, 0)). It is in single precision, rounded up.
        """
        length, width, cos, sin, diagonal, rounded = self._box
        x, y = np.abs(x), np.abs(y)
        near, off = length * x + width * y, np.abs(length * y - width * x)
        return np.where(off * cos <= near * sin, diagonal, near * cos + off * sin) + rounded

    @cached_property
    def _box(self) -> tuple[Floats, ...]:
        length, width = self.half_size.astype(np.float32)
        diagonal, sweep = np.hypot(length, width), np.minimum(self.sweep, np.pi / 2)
        rounded = self.radius * 1.00001 + diagonal * 1e-5
        cos, sin, rounded = np.array([np.cos(sweep), np.sin(sweep), rounded], np.float32)
        return length, width, cos, sin, diagonal, rounded


class Frames:
    """For each distribution, axes and two lengths that make its keep-out set roughly a unit disc.

    They only decide where the polygon's edges point, so any choice is sound.
    """

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        x, y, weights = batch.offsets.real, batch.offsets.imag, batch.weights
        xx, xy, yy = np.einsum("cms,ms->cs", batch.covariance, weights)
        # The whole mixture's variance along an angle a is (total + Re(lean exp(-2ia))) / 2.
        lean = xx - yy + 2j * xy + (np.square(batch.offsets) * weights).sum(axis=0)
        total = xx + yy + np.einsum("ms,ms->s", x * x + y * y, weights)
        axis = lean + np.abs(lean)  # at half its angle
        axis += np.abs(axis) < 1e-150
        reach, self._round = batch.radius, np.ones(len(batch), bool)
        body = reach
        if batch.half_size.any():
            reach = batch.radius + np.hypot(*batch.half_size)
            self._extents = extents = batch.support(*_AXES)
            self._round = extents.min(axis=0) >= _NEARLY_ROUND * reach
            axis = np.where(self._round, axis, np.exp(1j * batch.yaw))
            body = np.where(self._round, reach, extents)
        self._reach = (reach * 1.00001).astype(np.float32)
        self.axis = axis / np.abs(axis)
        back = self.axis.conj()
        twice = back * back
        excess = (lean * twice).real
        self.lengths = (body + np.sqrt(2 * (total + _SIGNS * excess))).astype(np.float32)

        xx, xy, yy = batch.covariance
        cos, sin, half = twice.real.copy(), twice.imag.copy(), (xx - yy) / 2
        first = yy + half * (1 + cos) - xy * sin
        # A Cholesky factor keeps a small deviation accurate in single precision.
        parts = np.sqrt(first), half * sin + xy * cos, np.sqrt(xx * yy - xy * xy)
        root, mixed, area = np.array(parts, np.float32)[:, :, None]
        self._factor, self._log_area = (root, mixed / root, area / root), np.log2(area)
        means = batch.offsets * back
        self._means = np.array([means.real, means.imag], np.float32)[:, :, None]
        self._rounding = 1e-6 * np.abs(self._means).sum(axis=0)

    def bound(self, x: Floats, y: Floats) -> LineBound:
        """The bound beyond lines whose unit normals (x, y), each (D, S), are in these axes."""
        a, b, c = self._factor
        sigma = np.sqrt(np.square(a * x + b * y) + np.square(c * y))
        along = across = self._reach
        if not self._round.all():
            turned = self._batch.turned.astype(np.float32)[:, None]
            cos, sin = np.cos(turned), np.sin(turned)
            u, v = cos * x + sin * y, cos * y - sin * x
            along, across = self._batch.support(u, v), self._batch.support(v, u)
            if not self._batch.version_1:
                # The longest chord is the central one, and it ends within the box's two slabs.
                length, width = self._extents
                across = np.minimum(across, 1.0001 / np.maximum(abs(v) / length, abs(u) / width))
            if self._round.any():
                along, across = (np.where(self._round, self._reach, s) for s in (along, across))
        return LineBound(
            self._batch.weights.astype(np.float32)[:, None],
            self._means[0] * x + self._means[1] * y,
            sigma,
            self._log_area,
            (along, across),
            self._round,
            self._rounding,
        )
