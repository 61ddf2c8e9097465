"""Rasterization: the cells of a grid that a batch of convex polygons touches."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Ints

# In cells. Covers rounding, so that it can only ever add a cell.
_SLACK = 1e-6
# Vertices handled at once. Bounds the memory and keeps the work in cache.
_CHUNK = 8192


def as_complex(pairs: Floats) -> Complexes:
    """Complexes (..., 2) as x + iy."""
    return np.ascontiguousarray(pairs, float).view(complex)[..., 0]


@dataclass(frozen=True)
class Window:
    """A grid along its frame's axes: the lowest corner and cell size in metres, and cell counts."""

    x: float
    y: float
    resolution: float
    width: int
    height: int

    @property
    def corner(self) -> complex:
        return complex(self.x, self.y)

    @property
    def size(self) -> complex:
        return complex(self.width, self.height) * self.resolution

    @property
    def centre(self) -> complex:
        return self.corner + self.size / 2


@dataclass(frozen=True, eq=False)
class Outlines:
    """Convex counter-clockwise polygons, end to end. A point is the complex number x + iy.

    Polygon i is `points[starts[i]:starts[i + 1]]`, and has some area.
    """

    points: Complexes
    starts: Ints

    @classmethod
    def of(cls, vertices: Floats, starts: Ints) -> "Outlines":
        """From vertices (V, 2)."""
        return cls(as_complex(vertices), starts)

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def counts(self) -> Ints:
        return np.diff(self.starts)

    def select(self, chosen: Bools) -> "Outlines":
        """The polygons for which `chosen` is true."""
        if chosen.all():
            return self
        starts = np.concatenate([[0], np.cumsum(self.counts[chosen])])
        return Outlines(self.points[np.repeat(chosen, self.counts)], starts)

    def joined(self, other: "Outlines") -> "Outlines":
        """These polygons, and then the other's."""
        starts = np.append(self.starts, self.starts[-1] + other.starts[1:])
        return Outlines(np.append(self.points, other.points), starts)

    def moved(self, turn: complex, shift: complex) -> "Outlines":
        """Each point p taken to `turn * p + shift`."""
        return Outlines(self.points * turn + shift, self.starts)

    def swept(self, shift: complex | Complexes) -> "Outlines":
        """All that each polygon passes over as it slides by `shift` (one, or one per polygon).

        The edges that face the motion move, the others stay, and two new edges join them.
        """
        along = np.repeat(np.broadcast_to(shift, len(self)), self.counts)
        edges = self._following() - self.points
        leaves_moved = along.real * edges.imag > along.imag * edges.real
        arrives_moved = np.roll(leaves_moved, 1)
        arrives_moved[self.starts[:-1]] = leaves_moved[self.starts[1:] - 1]
        split = np.flatnonzero(arrives_moved != leaves_moved)
        points = np.insert(
            self.points + along * leaves_moved,
            split,
            self.points[split] + along[split] * arrives_moved[split],
        )
        return Outlines(points, self.starts + np.searchsorted(split, self.starts))

    def contain(self, point: complex) -> Bools:
        """Which polygons have `point` inside, by their winding number about it."""
        tail, head = self.points - point, self._following() - point
        rises = (head.imag > 0).astype(int) - (tail.imag > 0)
        passes_right = rises * (tail.conj() * head).imag > 0
        return np.add.reduceat(rises * passes_right, self.starts[:-1]) != 0

    def near(self, low: complex, high: complex) -> Bools:
        """Which polygons have a bounding box that meets the box with these corners."""
        left, bottom, right, top = self._bounds
        return (left <= high.real) & (right >= low.real) & (bottom <= high.imag) & (top >= low.imag)

    @cached_property
    def _bounds(self) -> list[Floats]:
        return [
            extreme.reduceat(part, self.starts[:-1])
            for extreme in (np.minimum, np.maximum)
            for part in (self.points.real, self.points.imag)
        ]

    def _following(self) -> Complexes:
        following = np.roll(self.points, -1)
        following[self.starts[1:] - 1] = self.points[self.starts[:-1]]
        return following

    def _chunks(self) -> Iterator["Outlines"]:
        step = max(1, _CHUNK * len(self) // len(self.points))
        for first in range(0, len(self), step):
            starts = self.starts[first : first + step + 1]
            yield Outlines(self.points[starts[0] : starts[-1]], starts - starts[0])


def paint(grid: NDArray[np.int8], window: Window, outlines: Outlines, value: int) -> None:
    """Write `value` into every cell of `grid` (height, width) that a polygon touches.

    A polygon meets row r wherever the polygon, swept down by one cell, crosses the line y = r.
    There its left side adds 1 to a counter and its right side takes 1 away, so a running sum
    along the row counts the polygons in each cell.
    """
    if not len(outlines):
        return
    cells = Outlines((outlines.points - window.corner) / window.resolution, outlines.starts)
    left, right = _span(cells.points.real, window.width)
    bottom, top = _span(cells.points.imag, window.height)
    if left == right or bottom == top:
        return
    width, height = right - left, top - bottom
    counter = np.zeros((height, width + 1), np.int32)
    for chunk in cells._chunks():
        tall = chunk.moved(1, complex(-left, _SLACK - bottom)).swept(-1j * (1 + 2 * _SLACK))
        tail, head = tall.points, tall._following()
        falls, rises = head.imag < tail.imag, head.imag > tail.imag
        entries = _crossings(head[falls], tail[falls], -_SLACK, width, height)
        exits = _crossings(tail[rises], head[rises], 1 + _SLACK, width, height)
        np.add.at(counter.ravel(), entries, np.int32(1))
        np.add.at(counter.ravel(), exits, np.int32(-1))
    np.cumsum(counter, axis=1, out=counter)
    np.copyto(grid[bottom:top, left:right], np.int8(value), where=counter[:, :-1] > 0)


def _span(cells: Floats, count: int) -> tuple[int, int]:
    """The range of the `count` cells that these coordinates can touch."""
    low, high = np.clip([cells.min() - _SLACK, cells.max() + 1 + _SLACK], 0, count)
    return int(low), int(high)


def _crossings(low: Complexes, high: Complexes, offset: float, width: int, height: int) -> Ints:
    """Flat counter indices at which edges, moved right by `offset`, cross the lines y = row."""
    first = np.ceil(np.clip(low.imag, 0, height))
    counts = (np.ceil(np.clip(high.imag, 0, height)) - first).astype(np.intp)
    slope = (high.real - low.real) / (high.imag - low.imag)
    rows = np.arange(counts.sum(), dtype=float)
    rows -= np.repeat(np.cumsum(counts) - counts - first, counts)
    x = rows - np.repeat(low.imag, counts)
    x *= np.repeat(slope, counts)
    x += np.repeat(low.real + offset, counts)
    np.clip(x, 0, width, out=x)
    rows *= width + 1
    rows += x
    return rows.astype(np.intp)
