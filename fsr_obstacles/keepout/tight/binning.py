"""The bound in space, for Gaussian mixtures of any rank.

Each component is cut into rectangles along its own axes. A rectangle's exact mass goes to the
grid cell that holds its middle, and the body is grown by as far as any mass has moved.
"""

from dataclasses import dataclass

import numpy as np
from scipy.fft import irfft2, rfft2
from scipy.special import ndtr, ndtri

from fsr_obstacles.arrays import Floats, Ints
from fsr_obstacles.keepout.tight.grid import MARGIN, Box, Cells, fast_shape
from fsr_obstacles.keepout.tight.problem import TAIL, Outline, Problem

CELLS = 600**2
RECTANGLES = 1_500_000
_BATCH = 100_000  # rectangles binned at once
_COUNTS = np.unique(np.ceil(1.2 ** np.arange(90)).astype(int))  # few sizes, so that they batch


@dataclass(frozen=True)
class Lattices:
    """Along axis i of component k: counts[k, i] intervals from start[k, i], each step[k, i] long."""

    start: Floats
    step: Floats
    counts: Ints
    cell: float

    @property
    def moved(self) -> float:
        """The furthest that a point is from the middle of its rectangle."""
        return float(np.hypot(*self.step.T).max() / 2)

    @property
    def growth(self) -> float:
        """About how much the body will be grown, averaged over directions."""
        return self.moved + 4 / np.pi * self.cell


def lay_lattices(problem: Problem, window: Box, effort: float) -> Lattices:
    """The finest affordable rectangles over the mass that can touch the window."""
    near = window.grown(problem.outline.half)
    cell = near.cell_size(effort * CELLS)
    middle = np.einsum("kij,kj->ki", problem.axes, (near.low + near.high) / 2 - problem.means)
    half = np.abs(problem.axes) @ near.sides / 2
    radius = -ndtri(TAIL * problem.alpha) * problem.sigmas
    start = np.clip(middle - half, -radius, radius)
    lengths = np.clip(middle + half, -radius, radius) - start
    step = cell / 2
    while True:
        counts = np.maximum(np.ceil(lengths / step), 1).astype(int)
        counts[:, 0] = _COUNTS[np.searchsorted(_COUNTS, counts[:, 0])]
        excess = counts.prod(axis=1).sum() / max(effort * RECTANGLES, len(counts))
        if excess <= 1:
            return Lattices(start, lengths / counts, counts, cell)
        step *= max(np.sqrt(excess), 1.05)


def binned_cells(problem: Problem, window: Box, lattices: Lattices) -> Cells:
    """Cells that hold every point of the window where the occupancy may reach alpha."""
    cell = lattices.cell
    grown = problem.outline.grown(disc=lattices.moved + MARGIN * cell, x=cell, y=cell)
    stencil = _stencil(grown, cell)
    pad = np.array(stencil.shape) // 2
    inner = np.ceil(window.sides / cell).astype(int) + 1
    shape = fast_shape(inner + 2 * pad)
    mass = _deposit(problem, lattices, window.low - cell * pad, shape)
    field = irfft2(rfft2(mass) * rfft2(stencil, tuple(shape)), tuple(shape))
    field = field[2 * pad[0] :, 2 * pad[1] :][: inner[0], : inner[1]]  # where nothing wraps round
    return Cells(field >= problem.alpha * (1 - 4 * TAIL), window.low, cell)


def _stencil(outline: Outline, cell: float) -> Floats:
    """1 at the grid offsets that lie in the outline; offset zero is in the middle."""
    xs, ys = (cell * np.arange(-n, n + 1) for n in (outline.half // cell).astype(int))
    left, right = outline.chords(ys)
    return ((left <= xs[:, None]) & (xs[:, None] <= right)).astype(float)


def _deposit(problem: Problem, lattices: Lattices, origin: Floats, shape: Ints) -> Floats:
    """The mass of the rectangles whose middle is in each cell of a grid from `origin`."""
    size = shape + 2  # a border takes what is off the grid
    total = np.zeros(size.prod())
    centres = (problem.means - origin) / lattices.cell + 1.5
    axes = problem.axes / lattices.cell
    for across in np.unique(lattices.counts[:, 0]):
        group = np.flatnonzero(lattices.counts[:, 0] == across)
        short, short_mass = _intervals(problem, lattices, group[:, None], 0, np.arange(across))
        along = lattices.counts[group, 1]
        member = np.repeat(np.arange(len(group)), along)  # one entry per strip of rectangles
        index = np.arange(len(member)) - (np.cumsum(along) - along)[member]
        k = group[member]
        long, long_mass = _intervals(problem, lattices, k, 1, index)
        long_mass *= problem.weights[k]
        strips = centres[k].T + long * axes[k, 1].T
        sideways = short * axes[group, 0].T[..., None]
        rows = _BATCH // across + 1
        for first in range(0, len(member), rows):
            batch = slice(first, first + rows)
            x, y = (
                np.clip(strip[batch, None] + side[member[batch]], 0, n - 1).astype(np.intp)
                for strip, side, n in zip(strips, sideways, size, strict=True)
            )
            mass = long_mass[batch, None] * short_mass[member[batch]]
            np.add.at(total, (x * size[1] + y).ravel(), mass.ravel())
    return total.reshape(size)[1:-1, 1:-1]


def _intervals(
    problem: Problem, lattices: Lattices, k: Ints, axis: int, index: Ints
) -> tuple[Floats, Floats]:
    """The middle and the probability of interval `index` on an axis of component `k`."""
    sigma, step = problem.sigmas[k, axis], lattices.step[k, axis]
    low = lattices.start[k, axis] + index * step
    scale = np.where(sigma > 0, sigma, 1.0)
    mass = ndtr((low + step) / scale) - ndtr(low / scale)
    return low + step / 2, np.where(sigma > 0, mass, 1.0)
