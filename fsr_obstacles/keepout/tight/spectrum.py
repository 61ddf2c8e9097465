"""Chooses the blur, and the terms of the Fourier series that are worth computing.

Frequencies come in square tiles. A pair of a component and a tile is either dropped, and a bound
on all of its terms added to the error, or quartered, down to tiles of TILE by TILE.
"""

from dataclasses import dataclass

import numpy as np

from fsr_obstacles.arrays import Floats, Ints
from fsr_obstacles.keepout.tight.grid import Box, fast_shape
from fsr_obstacles.keepout.tight.problem import Problem

CELLS = 640**2
TILE = 8
LEAST_BLUR = 0.003
DROPPED = 2e-3  # share of alpha that each size of tile may add to the error
_QUARTERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])


@dataclass(frozen=True)
class Torus:
    """A periodic grid of nodes: origin + cell * (i, j)."""

    origin: Floats
    cell: float
    shape: Ints  # multiples of 2 TILE

    @classmethod
    def around(cls, window: Box, spread: Box, effort: float) -> "Torus":
        """Holds the window, with a period so long that little of the spread wraps into it."""
        period = np.maximum(spread.high - window.low, window.high - spread.low)
        box = Box(window.low, window.low + np.maximum(period, window.sides))
        cell = box.cell_size(effort * CELLS)
        return cls(window.low, cell, fast_shape(box.sides / cell + 2, 2 * TILE))

    @property
    def area(self) -> float:
        return float(self.shape.prod() * self.cell**2)

    @property
    def unit(self) -> Floats:
        """The angular frequency of index 1 on each axis."""
        return 2 * np.pi / (self.shape * self.cell)


@dataclass(frozen=True)
class Spectrum:
    """Compute component components[p] on the tile whose lowest frequency index is corners[p]."""

    blur: float
    components: Ints
    corners: Ints
    error: float  # bounds the other terms' sum, for a body whose bounding box has unit area


def choose_spectrum(
    problem: Problem, torus: Torus, most_pairs: int, most_blur: float
) -> Spectrum | None:
    """The least blur that needs at most `most_pairs`, all on the grid. None past `most_blur`."""
    count = len(problem.weights)
    blur, error = LEAST_BLUR, 0.0
    gaussian = np.hypot(blur, problem.sigmas[:, 0].min())  # every term decays at least this fast
    size = TILE * 2 ** max(int(np.ceil(np.log2(10 / (gaussian * torus.unit.min() * TILE)))), 0)
    components = np.repeat(np.arange(count), 2)
    corners = np.tile([[-size, 0], [0, 0]], (count, 1))
    while True:
        unblurred, distance = _bounds(problem, torus, components, corners, size)
        off_grid = ((corners >= torus.shape // 2) | (corners + size <= -torus.shape // 2)).any(1)
        small = size <= max(TILE, torus.shape.min() // 16)
        while True:
            bounds = unblurred * np.exp(-((blur * distance) ** 2) / 2)
            area = 4 * (problem.outline.half + 2 * blur + torus.cell).prod()
            keep = bounds > _cutoff(bounds, DROPPED * problem.alpha / area)
            if keep.sum() <= max(most_pairs, 4 * count) and not (small and keep[off_grid].any()):
                break
            blur *= 1.1
            if blur > most_blur:
                return None
        error += float(bounds[~keep].sum())
        components, corners = components[keep], corners[keep]
        if size == TILE:
            return Spectrum(blur, components, corners, error)
        size //= 2
        components = np.repeat(components, 4)
        corners = (corners[:, None] + size * _QUARTERS).reshape(-1, 2)


def _cutoff(bounds: Floats, total: float) -> float:
    """A level such that the bounds at or below it sum to at most `total`."""
    ordered = np.sort(bounds)
    first_kept = np.searchsorted(np.cumsum(ordered), total)
    return np.inf if first_kept == len(ordered) else np.nextafter(ordered[first_kept], 0)


def _bounds(
    problem: Problem, torus: Torus, components: Ints, corners: Ints, size: int
) -> tuple[Floats, Floats]:
    """Per pair: a bound on its terms' summed moduli before the blur, and its least |omega|."""
    half = (size - 1) / 2 * torus.unit
    middle = corners * torus.unit + half

    def least(vectors: Floats) -> Floats:
        """The least |omega . vector| over each tile, for vectors of shape (K, 2, n)."""
        x, y = vectors[components, 0], vectors[components, 1]
        along = np.abs(x * middle[:, :1] + y * middle[:, 1:])
        return np.maximum(along - (half @ np.abs(vectors))[components], 0)

    spreads = least((problem.axes * problem.sigmas[..., None]).swapaxes(1, 2))
    cf = np.exp(-(spreads[:, 0] ** 2 + spreads[:, 1] ** 2) / 2)
    for law, column in zip(problem.laws, least(problem.gains).T, strict=True):
        cf *= law.cf_bound(column)
    x, y = np.maximum(np.abs(middle) - half, 0).T
    body = body_bound(problem, x, y)
    return 2 * size**2 / torus.area * problem.weights[components] * cf * body, np.hypot(x, y)


def body_bound(problem: Problem, x: Floats, y: Floats) -> Floats:
    """Bounds the transform of any grown body at frequency (x, y), over its bounding box's area."""
    half = problem.outline.half
    return 1 / np.maximum(np.maximum(np.abs(x) * half[0], np.abs(y) * half[1]), 1)
