"""A batch of Gaussian mixtures with their bodies, and the axes in which each is worked on."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats, Ints
from fsr_obstacles.keepout.live.line_bound import LineBound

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
        by_chord: Whether a box is measured across a line by its longest chord. Otherwise it is by
            its whole width, which is looser, and which version 1 models keep.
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
    by_chord: bool = True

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
        length, width = self.half_size.astype(np.float32)
        diagonal, sweep = np.hypot(length, width), np.minimum(self.sweep, np.pi / 2)
        cos, sin = np.cos(sweep).astype(np.float32), np.sin(sweep).astype(np.float32)
        x, y = np.abs(x), np.abs(y)
        near, off = length * x + width * y, np.abs(length * y - width * x)
        box = np.where(off * cos <= near * sin, diagonal, near * cos + off * sin)
        return box + (self.radius * 1.00001 + diagonal * 1e-5).astype(np.float32)


class Frames:
    """For each distribution, axes and two lengths that make its keep-out set roughly a unit disc.

    They only decide where the polygon's edges point, so any choice is sound.
    """

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        x, y = batch.offsets.real, batch.offsets.imag
        spread = batch.covariance + np.array([x * x, x * y, y * y])
        xx, xy, yy = np.einsum("cms,ms->cs", spread, batch.weights)
        angle = 0.5 * np.arctan2(2 * xy, xx - yy)
        reach, self._round = batch.radius, np.ones(len(batch), bool)
        body = np.array([reach, reach])
        if batch.half_size.any():
            reach = batch.radius + np.hypot(*batch.half_size)
            self._extents = extents = np.array([batch.support(1.0, 0.0), batch.support(0.0, 1.0)])
            self._round = extents.min(axis=0) >= _NEARLY_ROUND * reach
            angle = np.where(self._round, angle, batch.yaw)
            body = np.where(self._round, reach, extents)
        self._reach = (reach * 1.00001).astype(np.float32)
        cos, sin = np.cos(angle), np.sin(angle)
        self.axis = cos + 1j * sin
        first = cos**2 * xx + 2 * cos * sin * xy + sin**2 * yy
        self.lengths = (body + 2 * np.sqrt([first, xx + yy - first])).astype(np.float32)

        xx, xy, yy = batch.covariance
        first = cos**2 * xx + 2 * cos * sin * xy + sin**2 * yy
        mixed = cos * sin * (yy - xx) + (cos**2 - sin**2) * xy
        # A Cholesky factor keeps a small deviation accurate in single precision.
        area, root = np.sqrt(xx * yy - xy * xy), np.sqrt(first)
        self._factor = np.array([root, mixed / root, area / root], np.float32)[:, :, None]
        self._log_area = np.log2(area).astype(np.float32)[:, None]
        self._means = np.array([cos * x + sin * y, cos * y - sin * x], np.float32)[:, :, None]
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
            along = np.where(self._round, along, self._batch.support(u, v))
            chord = self._batch.support(v, u)
            if self._batch.by_chord:
                # The longest chord is the central one, and it ends within the box's two slabs.
                length, width = self._extents
                chord = np.minimum(chord, 1.0001 / np.maximum(abs(v) / length, abs(u) / width))
            across = np.where(self._round, across, chord)
        return LineBound(
            self._batch.weights.astype(np.float32)[:, None],
            self._means[0] * x + self._means[1] * y,
            sigma,
            self._log_area,
            (along, across),
            self._round,
            self._rounding,
        )
