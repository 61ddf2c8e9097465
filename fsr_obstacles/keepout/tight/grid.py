"""Boxes, square grids, and the cells marked on them."""

from dataclasses import dataclass

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats, Ints

MARGIN = 1e-3  # cells added to the body for floating-point error in positions


@dataclass(frozen=True)
class Rect:
    """An axis-aligned rectangle."""

    low: Floats
    high: Floats

    @property
    def sides(self) -> Floats:
        return self.high - self.low

    def grown(self, by: Floats | float) -> "Rect":
        return Rect(self.low - by, self.high + by)

    def __and__(self, other: "Rect") -> "Rect":
        return Rect(np.maximum(self.low, other.low), np.minimum(self.high, other.high))


@dataclass(frozen=True)
class Grid:
    """Nodes at origin + cell * (i, j). A cell is the square centred on a node."""

    origin: Floats
    cell: float
    shape: Ints

    @classmethod
    def over(cls, box: Rect, cell: float) -> "Grid":
        """A grid whose nodes span the box."""
        return cls(box.low, cell, np.ceil(box.sides / cell).astype(int) + 1)

    @property
    def box(self) -> Rect:
        """What the nodes span."""
        return Rect(self.origin, self.origin + self.cell * (self.shape - 1))

    def part(self, first: Ints, stop: Ints) -> tuple["Grid", tuple[slice, ...]]:
        """A block of nodes, and where it is in this grid's arrays."""
        block = Grid(self.origin + self.cell * first, self.cell, stop - first)
        return block, tuple(map(slice, first, stop))

    def around(self, box: Rect) -> tuple["Grid", tuple[slice, ...]]:
        """The `part` that spans as much of the box as this grid does, with a node to spare."""
        first = np.clip(np.floor((box.low - self.origin) / self.cell) - 1, 0, self.shape - 1)
        last = np.clip(np.ceil((box.high - self.origin) / self.cell) + 1, 0, self.shape - 1)
        return self.part(first.astype(int), last.astype(int) + 1)


@dataclass(frozen=True)
class Cells:
    """The union of the marked cells of a grid."""

    grid: Grid
    marked: Bools

    @property
    def box(self) -> Rect:
        return self.grid.box.grown(self.grid.cell / 2)

    def lobes(self, most: int) -> list["Cells"]:
        """The same cells in at most `most` trimmed parts, divided at the widest empty bands."""
        if not self.marked.any():
            return []
        parts = [self._trimmed()]
        while len(parts) < most:
            gaps = [part._widest_gap() for part in parts]
            index = max(range(len(parts)), key=gaps.__getitem__)
            width, axis, start = gaps[index]
            if width == 0:
                break
            part = parts.pop(index)
            first, stop = np.zeros((2, 2), int), np.tile(part.grid.shape, (2, 1))
            stop[0, axis] = first[1, axis] = start
            parts += [part._crop(a, b)._trimmed() for a, b in zip(first, stop, strict=True)]
        return parts

    def _used(self) -> list[Ints]:
        return [np.flatnonzero(self.marked.any(axis=1 - axis)) for axis in (0, 1)]

    def _widest_gap(self) -> tuple[int, int, int]:
        """Its width, axis and first index."""
        gaps = [(0, 0, 0)]
        for axis, used in enumerate(self._used()):
            if len(used) > 1:
                widths = np.diff(used) - 1
                gaps.append((int(widths.max()), axis, int(used[widths.argmax()]) + 1))
        return max(gaps)

    def _trimmed(self) -> "Cells":
        xs, ys = self._used()
        return self._crop(np.array([xs[0], ys[0]]), np.array([xs[-1], ys[-1]]) + 1)

    def _crop(self, first: Ints, stop: Ints) -> "Cells":
        grid, where = self.grid.part(first, stop)
        return Cells(grid, self.marked[where])


@dataclass(frozen=True)
class Layer:
    """An upper bound on what some of the components add to the occupancy, on a grid.

    If `interpolated`, the bound is the bilinear interpolation of `values`; otherwise each value
    holds all over its cell.
    """

    values: Floats
    growth: float  # about how much the body was grown for it, in the frame's units
    interpolated: bool = False
