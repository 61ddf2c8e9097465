"""A map or a costmap, placed in the frame of the keep-out sets."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Ints
from fsr_obstacles.errors import InvalidValueError

OCCUPIED = 100
# Metres by which a track may be misplaced on the map. One this near to the far side of a wall
# counts as being on both sides.
_MISPLACEMENT = 0.15


@dataclass(frozen=True, eq=False)
class Floor:
    """An occupancy grid as ROS sends it. Its methods take points as complex numbers x + iy.

    Attributes:
        cells: (height, width); 100 is occupied, -1 is unknown, and anything else is free.
        origin: (x, y, yaw) of the lowest corner of cell [0, 0], in the frame of the sets.
        resolution: A cell's side in metres.
    """

    cells: NDArray[np.int8]
    origin: ArrayLike
    resolution: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "cells", np.asarray(self.cells, np.int8))
        if self.cells.ndim != 2 or not self.cells.size:
            raise InvalidValueError("cells", "must have shape (height, width)")
        object.__setattr__(self, "origin", checks.array("origin", self.origin, 3))
        checks.positive("resolution", self.resolution)

    def clearance(self, points: Complexes, limit: float, bounded: Bools | None = None) -> Floats:
        """Each point's distance from what is occupied, unknown or off the grid, up to `limit`.

        It is right to within a cell. Where `bounded` is false, the grid's edge is no obstacle, and
        a point beyond it is as clear as the nearest cell.
        """
        at, (height, width) = self._in_cells(points), self.cells.shape
        crop, corner = self._crop(at, limit)
        free, found = (crop >= 0) & (crop < OCCUPIED), np.full(at.shape, np.inf)
        if not free.all():
            distance, where = ndimage.distance_transform_edt(free) - 0.5, at - corner - (0.5 + 0.5j)
            found = ndimage.map_coordinates(
                distance, [where.imag, where.real], order=1, mode="nearest"
            )
        edge = np.minimum(
            np.minimum(at.real, width - at.real), np.minimum(at.imag, height - at.imag)
        )
        if bounded is not None:
            edge = np.where(bounded, edge, np.inf)
        return (np.minimum(found, edge) * self.resolution).clip(0, limit)

    def has_wall(self, area: Complexes) -> bool:
        """Whether the box round the points `area` holds an occupied cell."""
        return bool((self._crop(self._in_cells(area), 0.0)[0] == OCCUPIED).any())

    def reachable(self, start: complex, area: Complexes, points: Complexes) -> Bools:
        """Which `points` can be walked to from `start` within the box round the points `area`.

        Only occupied cells stop a walker. Unknown ones and the outside of the grid do not, and
        where there is doubt the answer is yes.
        """
        crop, corner = self._crop(self._in_cells(np.append(area, start)), _MISPLACEMENT)
        walls = crop == OCCUPIED
        if not walls.any():
            return np.ones(points.shape, bool)
        # A free rim on each side where the crop meets the grid's edge stands for the outside.
        height, width = self.cells.shape
        top, right = corner.imag + len(crop) == height, corner.real + crop.shape[1] == width
        rim = np.array([[corner.imag == 0, top], [corner.real == 0, right]], int)
        regions = ndimage.label(~np.pad(walls, rim))[0]
        corner -= complex(rim[1, 0], rim[0, 0])

        def region(places: Complexes) -> Ints:
            at = self._in_cells(places) - corner
            rows = at.imag.clip(0, regions.shape[0] - 1).astype(int)
            return regions[rows, at.real.clip(0, regions.shape[1] - 1).astype(int)]

        ring = np.append(0, _MISPLACEMENT * np.exp(1j * np.pi / 4 * np.arange(8)))
        entered = np.zeros(regions.max() + 1, bool)
        entered[region(start + ring)] = True
        entered[0] = False
        return entered[region(points)] if entered.any() else np.ones(points.shape, bool)

    def _in_cells(self, points: Complexes) -> Complexes:
        x, y, yaw = np.asarray(self.origin)
        return (points - complex(x, y)) * (np.exp(-1j * yaw) / self.resolution)

    def _crop(self, at: Complexes, margin: float) -> tuple[NDArray[np.int8], complex]:
        """The cells round the points `at`, and their lowest corner, both in units of cells."""
        spare = margin / self.resolution + 1
        height, width = self.cells.shape
        left, bottom = (max(math.floor(part.min() - spare), 0) for part in (at.real, at.imag))
        right = min(max(math.ceil(at.real.max() + spare), 0), width)
        top = min(max(math.ceil(at.imag.max() + spare), 0), height)
        return self.cells[bottom:top, left:right], complex(left, bottom)
