"""Square grids, and the marked cells that both bounds return."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.fft import next_fast_len

from fsr_obstacles.arrays import Bools, Floats, Ints

ROUNDING = 1e-11  # taken off alpha for floating-point error in sums of probabilities
MARGIN = 1e-3  # cells added to the body for floating-point error in positions
LONGEST = 8192  # cells along one side, roughly


@dataclass(frozen=True)
class Box:
    """An axis-aligned rectangle."""

    low: Floats
    high: Floats

    @property
    def sides(self) -> Floats:
        return self.high - self.low

    def grown(self, by: Floats | float) -> "Box":
        return Box(self.low - by, self.high + by)

    def cell_size(self, cells: float) -> float:
        """The side of the squares that divide the box into about this many."""
        return float(max(np.sqrt(self.sides.prod() / cells), self.sides.max() / LONGEST))


def fast_shape(counts: Floats, multiple: int = 1) -> Ints:
    """The smallest grid shape of at least `counts` that the FFT is quick on."""
    blocks = np.ceil(counts / multiple).astype(int)
    return multiple * np.array([next_fast_len(int(n), real=True) for n in blocks])


@dataclass(frozen=True)
class Cells:
    """A union of squares. Square [i, j] is centred on origin + size * (i, j)."""

    marked: Bools
    origin: Floats
    size: float
    reach: float = 0.5  # half the side of a square, in cells

    @property
    def box(self) -> Box:
        last = self.origin + self.size * (np.array(self.marked.shape) - 1)
        return Box(self.origin, last).grown(self.size * self.reach)

    def within(self, box: Box) -> "Cells":
        """The squares that touch the box."""
        first = np.maximum(np.ceil((box.low - self.origin) / self.size - self.reach), 0)
        stop = np.maximum(np.floor((box.high - self.origin) / self.size + self.reach) + 1, 0)
        return self._crop(first.astype(int), stop.astype(int))

    def lobes(self, most: int) -> list["Cells"]:
        """The same squares in at most `most` trimmed parts, divided at the widest empty bands."""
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
            first, stop = np.zeros((2, 2), int), np.tile(part.marked.shape, (2, 1))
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
        marked = self.marked[first[0] : stop[0], first[1] : stop[1]]
        return replace(self, marked=marked, origin=self.origin + self.size * first)
