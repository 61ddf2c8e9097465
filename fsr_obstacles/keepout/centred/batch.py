"""A batch of position laws and bodies, and the axes in which each is worked on."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.keepout.centred.line_bound import LineBound

_NEARLY_ROUND = 0.9  # a swept box this wide, against its longest reach, is taken as a disc


@dataclass(frozen=True)
class Batch:
    """S position laws with M modes each. The last axis of every array runs over the laws.

    The combined body is a box, turned by any angle up to `sweep` either way from `yaw`, and
    grown by `radius`. A disc is a box of no size.

    Attributes:
        centre: (2, S) mean of all modes.
        weights: (M, S), summing to one.
        covariance: (3, M, S) entries xx, xy and yy. The condition number must be below 1e6.
        half_size: (2, S) half the box's length and width.
    """

    centre: Floats
    weights: Floats
    covariance: Floats
    radius: Floats
    half_size: Floats
    yaw: Floats
    sweep: Floats

    def __len__(self) -> int:
        return len(self.radius)

    def __getitem__(self, index: slice | Ints) -> "Batch":
        return Batch(*(getattr(self, f.name)[..., index] for f in fields(self)))

    @property
    def matrices(self) -> Floats:
        """(S, M, 2, 2) covariances."""
        return self.covariance[[0, 1, 1, 2]].T.reshape(len(self), -1, 2, 2)

    def support(self, x: Any, y: Any) -> Floats:
        """(..., S) support of the bodies along unit vectors (x, y), given in each box's axes."""
        length, width = self.half_size
        gap = np.abs(np.arctan2(np.abs(y), np.abs(x)) - np.arctan2(width, length))
        return self.radius + np.hypot(length, width) * np.cos(np.maximum(gap - self.sweep, 0.0))


class Frames:
    """For each law, axes and two lengths that make its keep-out set roughly a unit disc.

    They only decide where the polygon's edges point, so any choice is sound.
    """

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        xx, xy, yy = (batch.covariance * batch.weights).sum(axis=1)
        angle = 0.5 * np.arctan2(2 * xy, xx - yy)
        self._reach = batch.radius
        self._round = np.ones(len(batch), bool)
        body = np.array([self._reach, self._reach])
        if batch.half_size.any():
            self._reach = batch.radius + np.hypot(*batch.half_size)
            extents = np.array([batch.support(1.0, 0.0), batch.support(0.0, 1.0)])
            self._round = extents.min(axis=0) >= _NEARLY_ROUND * self._reach
            angle = np.where(self._round, angle, batch.yaw)
            body = np.where(self._round, self._reach, extents)
        self.cos, self.sin = np.cos(angle), np.sin(angle)

        xx, xy, yy = batch.covariance
        first = self.cos**2 * xx + 2 * self.cos * self.sin * xy + self.sin**2 * yy
        mixed = self.cos * self.sin * (yy - xx) + (self.cos**2 - self.sin**2) * xy
        variances = (np.array([first, xx + yy - first]) * batch.weights).sum(axis=1)
        self.lengths = (body + 2 * np.sqrt(variances)).astype(np.float32)
        # A Cholesky factor keeps a small deviation accurate in single precision.
        area, root = np.sqrt(xx * yy - xy * xy), np.sqrt(first)
        self._factor = np.array([root, mixed / root, area / root], np.float32)[:, :, None]
        self._log_area = np.log2(area).astype(np.float32)[:, None]

    def bound(self, x: Floats, y: Floats) -> tuple[LineBound, Floats, Floats]:
        """For unit normals (D, S) in these axes: the bound, the support and the largest sigma."""
        a, b, c = self._factor
        sigma = np.sqrt(np.square(a * x + b * y) + np.square(c * y))
        along = across = self._reach
        if not self._round.all():
            along = np.where(self._round, along, self._batch.support(x, y))
            across = np.where(self._round, across, self._batch.support(y, x))
        along, across = ((side * 1.00001).astype(np.float32) for side in (along, across))
        weights = self._batch.weights.astype(np.float32)[:, None]
        bound = LineBound(weights, sigma, self._log_area, along, across, self._round)
        return bound, along, sigma.max(axis=0)
