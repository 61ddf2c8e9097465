"""The choice of the period, the blur, and the Fourier terms that are worth computing.

Frequencies come in square tiles. A pair of a component and a tile is either dropped, or quartered,
down to tiles of TILE by TILE. For a dropped pair, each factor of the series in `fourier` is bounded
over the whole tile, and the product times the number of terms is added to the error:

- Ŝ, by 4ab / max(1, a |ω₁|, b |ω₂|), where a and b are the half-sides of S's box. That holds since
  each horizontal or vertical line meets S in one interval.
- The blur, by its value at the tile's least |ω|.
- Each noise with gain v, by `Noise.cf_bound` at the tile's least |ω·v|. A `CustomNoise` gives 1.

Past the outermost tiles the Gaussian factors alone are below exp(-60), and those terms sum to far
less than `problem.ROUNDING`. The blur starts at LEAST_BLUR, and rises until the pairs that are kept
fit the work allowed and the error is small.
"""

from dataclasses import dataclass

import numpy as np
from scipy.fft import next_fast_len

from fsr_obstacles.base.arrays import Bools, Floats, Ints
from fsr_obstacles.keepout.tight.grid import Grid, Rect
from fsr_obstacles.keepout.tight.problem import Problem

TILE = 8
LEAST_BLUR = 5e-4
LONGEST_PERIOD = 32768  # cells, unless the grid itself is longer
FREQUENCIES = 4_000_000  # the most in the rectangle that holds the computed tiles
_QUARTERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
_BATCH = 4096  # pairs bounded at once


@dataclass(frozen=True)
class Torus:
    """A grid continued periodically: `shape` cells make one period."""

    cell: float
    shape: Ints  # multiples of 2 TILE

    @classmethod
    def around(cls, problem: Problem, grid: Grid, halo: Rect) -> "Torus":
        """A period that holds the grid, and is so long that little mass wraps round into it."""
        spread, window = problem.bulk() & halo, grid.box
        period = np.maximum(spread.high - window.low, window.high - spread.low)
        cells = np.maximum(np.minimum(period / grid.cell, LONGEST_PERIOD), grid.shape)
        blocks = [next_fast_len(int(n), real=True) for n in np.ceil(cells / (2 * TILE))]
        return cls(grid.cell, 2 * TILE * np.array(blocks))

    @property
    def area(self) -> float:
        return float(self.shape.prod(dtype=float) * self.cell**2)

    @property
    def unit(self) -> Floats:
        """The angular frequency of index 1 on each axis."""
        return 2 * np.pi / (self.shape * self.cell)

    @property
    def limit(self) -> Ints:
        """Computed frequency indices run from -limit up to, but not including, limit."""
        share = min(np.sqrt(2 * FREQUENCIES / self.shape.prod(dtype=float)), 1)
        return TILE * np.ceil(share * self.shape / (2 * TILE)).astype(int)

    def expected_tiles(self, problem: Problem, blur: float = 0.0) -> Floats:
        """About how many tiles each component needs."""
        deviations = np.maximum(np.sqrt(problem.deviations**2 + blur**2), self.cell)
        radii = 4.3 / (deviations * TILE * np.sqrt(self.unit.prod()))
        return np.pi / 2 * (radii + 0.7).prod(axis=1)


@dataclass(frozen=True)
class Spectrum:
    """The terms to compute: component components[p], on the tile with lowest index corners[p]."""

    blur: float
    components: Ints
    corners: Ints
    error: float  # bounds the other terms' sum, per unit area of the grown body's bounding box


def choose_spectrum(problem: Problem, torus: Torus, most_pairs: int) -> Spectrum:
    """About the least blur that needs at most `most_pairs`, all within the torus's limit."""
    count, limit = len(problem.weights), torus.limit
    most_pairs = max(most_pairs, 4 * count)
    blur = max(LEAST_BLUR, torus.cell / 1000, 0.8 * torus.cell - problem.deviations[:, 0].min())
    while torus.expected_tiles(problem, 1.3 * blur).sum() > 1.5 * most_pairs:
        blur = max(1.3 * blur, torus.cell / 4)
    gaussian = np.hypot(blur, problem.sigmas[:, 0].min())  # every term decays at least this fast
    size = TILE * 2 ** max(int(np.ceil(np.log2(11 / (gaussian * torus.unit.min() * TILE)))), 0)
    components = np.repeat(np.arange(count), 2)
    corners = np.tile([[-size, 0], [0, 0]], (count, 1))
    weight = np.sqrt(problem.weights.sum())
    free = 1e-4 * np.sqrt(min(count, 1000)) * weight  # share of alpha given up at each tile size
    error = 0.0
    while True:
        unblurred, distance = _bounds(problem, torus, components, corners, size)
        beyond = ((corners >= limit) | (corners + size <= -limit)).any(axis=1)
        beyond &= size <= max(TILE, limit.min() // 4)
        while True:
            bounds = unblurred * np.exp(-((blur * distance) ** 2) / 2)
            budget = problem.alpha / (4 * (problem.outline.half + 2 * blur + torus.cell).prod())
            keep = _largest(np.where(beyond, 0, bounds), most_pairs, free * budget)
            dropped = float(bounds[~keep].sum())
            if dropped <= (free + weight * min(blur, 0.04)) * budget:
                break  # more blur would cost more than this error does
            blur = max(1.15 * blur, torus.cell / 8)
        error += dropped
        components, corners = components[keep], corners[keep]
        if size == TILE or not keep.any():
            return Spectrum(blur, components, corners, error)
        size //= 2
        components = np.repeat(components, 4)
        corners = (corners[:, None] + size * _QUARTERS).reshape(-1, 2)


def _largest(bounds: Floats, most: int, spare: float) -> Bools:
    """At most `most` of the bounds, leaving out at least the smallest that sum to `spare`."""
    ordered = np.sort(bounds)
    dropped = max(int(np.searchsorted(np.cumsum(ordered), spare, "right")), len(bounds) - most)
    return bounds >= ordered[dropped] if dropped < len(bounds) else np.zeros(len(bounds), bool)


def _bounds(
    problem: Problem, torus: Torus, components: Ints, corners: Ints, size: int
) -> tuple[Floats, Floats]:
    """Per pair: a bound on its terms' summed moduli before the blur, and its least |omega|."""
    half = (size - 1) / 2 * torus.unit
    middle = corners * torus.unit + half
    cf = np.ones(len(components))
    for noise, gains in problem.noises():
        along_x, along_y = np.ascontiguousarray(gains.transpose(1, 2, 0))
        slack = half[0] * np.abs(along_x) + half[1] * np.abs(along_y)
        for first in range(0, len(cf), _BATCH):
            batch = slice(first, first + _BATCH)
            k, (x, y) = components[batch], middle[batch].T
            least = np.abs(along_x.take(k, 1) * x + along_y.take(k, 1) * y) - slack.take(k, 1)
            cf[batch] *= noise.cf_bound(np.maximum(least, 0)).prod(axis=0)
    x, y = np.maximum(np.abs(middle) - half, 0).T
    terms = problem.weights[components] * cf * body_bound(problem, x, y) / torus.area
    return 2 * float(size) ** 2 * terms, np.sqrt(x * x + y * y)


def body_bound(problem: Problem, x: Floats, y: Floats) -> Floats:
    """Bounds the transform of any grown body at frequency (x, y), over its bounding box's area."""
    half = problem.outline.half
    return 1 / np.maximum(np.maximum(np.abs(x) * half[0], np.abs(y) * half[1]), 1)
