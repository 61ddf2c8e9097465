"""The bound in space, for Gaussian mixtures of any rank.

Let B be the body, and C the grid cell that is centred on the origin.

1. A Gaussian's coordinates along its own axes are independent. So it is cut into rectangles along
   them, and each rectangle's mass is a product of two differences of Φ. An axis with no variance
   has one interval, of mass 1. Mass too far away to touch the grid is skipped, and the tails that
   are cut off are added to the bound.
2. Each rectangle's mass goes to the cell that holds its middle. No point is further than m from the
   middle of its rectangle.
3. Suppose that y is in the cell at node j, the mass of x went to node i, and y - x ∈ B. Then
   j - i ∈ B ⊕ disc(m) ⊕ C ⊕ C.
4. So the masses, convolved with the grid offsets in that grown body, bound the occupancy all over
   cell j. The FFT is padded so that nothing wraps.
"""

from dataclasses import dataclass

import numpy as np
from scipy.fft import irfft2, next_fast_len, rfft2
from scipy.special import ndtr, ndtri

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.keepout.tight.grid import MARGIN, Grid, Layer
from fsr_obstacles.keepout.tight.problem import Outline, Problem

_BATCH = 30_000  # rectangles binned at once
_COUNTS = np.unique(np.ceil(1.2 ** np.arange(90)).astype(int))  # few sizes, so that they batch


@dataclass(frozen=True)
class Lattices:
    """Intervals on axis i of component k: counts[k, i] of length step[k, i], from start[k, i]."""

    start: Floats
    step: Floats
    counts: Ints
    cell: float
    left_out: float  # bounds the share of each component that is cut off as its tails

    @property
    def moved(self) -> float:
        """The furthest that a point is from the middle of its rectangle."""
        return float(np.hypot(*self.step.T).max() / 2)

    @property
    def growth(self) -> float:
        """About how much the body will be grown, averaged over directions."""
        return self.moved + 4 / np.pi * self.cell


def lay_lattices(problem: Problem, grid: Grid, most: float) -> Lattices:
    """At most `most` rectangles, or one per component, over the mass that can touch the grid."""
    near = grid.box.grown(problem.outline.half + grid.cell)
    middle = np.einsum("kij,kj->ki", problem.axes, (near.low + near.high) / 2 - problem.means)
    half = np.abs(problem.axes) @ near.sides / 2
    step = grid.cell / 2
    while True:
        tail = problem.alpha * min(step, 0.1) / 12  # coarse rectangles can afford to cut more
        radius = -ndtri(tail) * problem.sigmas
        start = np.clip(middle - half, -radius, radius)
        lengths = np.clip(middle + half, -radius, radius) - start
        counts = np.maximum(np.ceil(lengths / step), 1).astype(int)
        counts[:, 0] = _COUNTS[np.searchsorted(_COUNTS, counts[:, 0])]
        excess = counts.prod(axis=1).sum() / max(most, len(counts))
        if excess <= 1:
            return Lattices(start, lengths / counts, counts, grid.cell, 4 * tail)
        step *= max(np.sqrt(excess), 1.05)


def binned_layer(problem: Problem, grid: Grid, lattices: Lattices) -> Layer:
    """Bound the components' occupancy over each cell of the grid."""
    cell = grid.cell
    grown = problem.outline.grown(disc=lattices.moved + MARGIN * cell, x=cell, y=cell)
    stencil = _stencil(grown, cell)
    pad = np.array(stencil.shape) // 2
    shape = tuple(next_fast_len(int(n), real=True) for n in grid.shape + 2 * pad)
    mass = _deposit(problem, lattices, grid.origin - cell * pad, np.array(shape))
    sums = irfft2(rfft2(mass) * rfft2(stencil, shape), shape)
    sums = sums[2 * pad[0] :, 2 * pad[1] :][: grid.shape[0], : grid.shape[1]]  # nothing wraps here
    return Layer(sums + lattices.left_out * problem.weights.sum(), lattices.growth)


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
