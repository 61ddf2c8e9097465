"""One planar component on a lattice along its principal axes. `inversion` has the argument."""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats
from fsr_obstacles.errors import TooLargeError, UnsupportedError
from fsr_obstacles.geometry import polytopes
from fsr_obstacles.reach import inversion
from fsr_obstacles.reach.gaussian import THIN, batches, principal_axes
from fsr_obstacles.reach.inversion import FAR, NEAR, ROUNDING, STRAY_FAR, STRAY_NEAR
from fsr_obstacles.reach.mixture import Mixture

# Values of the scalar characteristic functions to spend on one mixture: about a second.
_WORK = 40_000_000
_TILE = 16  # frequencies along each axis that are skipped or computed together
_MOST_COMPONENTS = 20_000
# Cells per axis: too few to be of use, enough as a rule, and the most that is ever asked for.
FEWEST_CELLS, USUAL_CELLS, FINE_CELLS = 48, 256, 768


class Lattice:
    """The distribution of x - mean. A thin axis gets one cell, so a line is inverted as a line.

    Positions are in metres from the mean, or in cells, where lattice point (i, j) is at (i, j).

    Attributes:
        outside: At least the chance that x is outside the window.
        near: (2,) cells within which x is rounded with a chance of at least `kept`.
        far: (2,) cells within which it is rounded all but surely.
    """

    def __init__(self, component: Mixture, tail: float, cells: int) -> None:
        self._component = component
        stds, self._axes = principal_axes(component.spreads[0])
        solid = stds > 0
        self.rank = int(solid.sum())
        self.shape = tuple(np.where(solid, cells if self.rank == 2 else 16 * cells, 1).tolist())
        low, high = inversion.quantile_bounds(component, self._axes.T, tail / 4, 2 * cells)
        self._first, self.spacing = inversion.layout(low, high, self.shape[1])
        width = 2 * np.maximum(-low, high) + THIN * stds[1] + 1e-12
        self._first = np.where(solid, self._first, 0.0)
        self.spacing = np.where(solid, self.spacing, width)
        self.outside = tail + ROUNDING
        self.near, self.far = np.where(solid, NEAR, 0.5), np.where(solid, FAR, 0.5)
        self.kept = (1 - STRAY_NEAR) ** self.rank

    @cached_property
    def masses(self) -> Floats:
        """The exact distribution of the rounded x. Bounds come from this."""
        return self._invert([inversion.taper(n) for n in self.shape])

    @cached_property
    def cell_masses(self) -> Floats:
        """The chance of x in each cell, by a truncated series. Estimates come from this."""
        return self._invert([np.sinc(np.arange(n) / n) for n in self.shape])

    def to_cells(self, points: Floats) -> Floats:
        return (points @ self._axes - self._first) / self.spacing

    def to_metres(self, cells: Floats) -> Floats:
        return (cells * self.spacing + self._first) @ self._axes.T

    def in_cells(self, vectors: Floats) -> Floats:
        """Like `to_cells`, for displacements."""
        return vectors @ self._axes / self.spacing

    def upper(self, polygon: Floats, shifts: Floats) -> Floats:
        """At least the chance that x - mean lies in the polygon, moved by each of `shifts` (P, 2).

        If x is in the polygon and in the window, the rounded x is in the polygon grown by `near`
        with a chance of at least `kept`.
        """
        grown = polytopes.add(self.in_cells(polygon), polytopes.box_corners(self.near * 1.001))
        return self._count(grown, shifts, np.zeros(2)) / self.kept + self.outside

    def lower(self, polygon: Floats, shifts: Floats) -> Floats:
        """At most that chance: a rounded x that is `far` inside came from inside."""
        inside = self._count(self.in_cells(polygon), shifts, self.far * 1.001)
        return np.maximum(inside - self.outside - 2 * STRAY_FAR, 0.0)

    def estimate(self, polygon: Floats, shifts: Floats) -> Floats:
        """That chance, integrated over thin slices of the polygon."""
        chords = _Chords(self.in_cells(polygon))
        rows, columns = self.shape
        count = 1 if rows == 1 else int(np.clip(2 * (chords.last - chords.first), 96, 2 * rows))
        turn = np.pi * np.arange(count + 1) / count
        # Slices are thinner at the ends, where the chord of a round body changes fastest.
        edges = (turn / np.pi + (1 - np.cos(turn)) / 2) / 2
        sums = np.pad(self.cell_masses.cumsum(axis=1), ((0, 0), (1, 0)))
        at = self.to_cells(shifts)
        low = np.maximum(at[:, 0] + chords.first, -0.5)
        high = np.minimum(at[:, 0] + chords.last, rows - 0.5)
        (live,) = np.nonzero(high > low)
        result = np.zeros(len(at))
        for part in batches(len(live), 4 * count):
            index = live[part]
            width = (high - low)[index]
            u = low[index, None] + width[:, None] * (edges[:-1] + edges[1:]) / 2
            bottom, top = (
                interpolate(sums, u, np.clip(end + at[index, 1:] + 0.5, 0, columns))
                for end in chords(u - at[index, :1])
            )
            result[index] = (top - bottom) @ np.diff(edges) * width
        return result

    def _count(self, polygon: Floats, shifts: Floats, inset: Floats) -> Floats:
        """The mass of the lattice points that are at least `inset` inside the moved polygon."""
        chords = _Chords(polygon)
        rows, columns = self.shape
        count = int(min(rows, chords.last - chords.first + 2))
        sums = np.pad(self.masses.cumsum(axis=1), ((0, 0), (1, 0)))
        at = self.to_cells(shifts)
        result = np.empty(len(at))
        for part in batches(len(at), 2 * count):
            start = np.clip(np.ceil(at[part, :1] + chords.first), 0, rows - count).astype(int)
            row = start + np.arange(count)
            u = row - at[part, :1]
            bottom, top = chords(u - inset[0])
            if inset.any():
                other = chords(u + inset[0])
                bottom, top = np.maximum(bottom, other[0]), np.minimum(top, other[1])
            begin = np.clip(np.ceil(bottom + inset[1] + at[part, 1:]), 0, columns).astype(int)
            end = np.clip(np.floor(top - inset[1] + at[part, 1:]) + 1, 0, columns).astype(int)
            crossed = (u - inset[0] >= chords.first) & (u + inset[0] <= chords.last) & (end > begin)
            result[part] = ((sums[row, end] - sums[row, begin]) * crossed).sum(axis=1)
        return result

    def _invert(self, tapers: list[Floats]) -> Floats:
        rows, columns = self.shape
        # The result is real, so the negative orders of the second axis are implied.
        orders = [np.arange(1 - rows, rows), np.arange(columns)]
        omegas, factors = [], []
        for axis, order in enumerate(orders):
            omega = 2 * np.pi * order / (self.shape[axis] * self.spacing[axis])
            omegas.append(omega[:, None] * self._axes[:, axis])
            factors.append(tapers[axis][np.abs(order)] * np.exp(-1j * omega * self._first[axis]))
        factors[1][1:] *= 2
        series = np.zeros((2 * rows - 1, columns), complex)
        row, column = np.nonzero(self._worth_computing(omegas))
        for part in batches(len(row), 4):
            i, j = row[part], column[part]
            values = self._component.centred_cf(0, omegas[0][i] + omegas[1][j])
            series[i, j] = factors[0][i] * factors[1][j] * values
        folded = series[rows - 1 :]
        folded[1:] += series[: rows - 1]
        return np.fft.fft2(folded).real / (rows * columns)

    def _worth_computing(self, omegas: list[Floats]) -> Bools:
        """For each pair of the two axes' frequencies, whether its tile is not negligible."""
        tiles = [np.arange(len(each)) // _TILE for each in omegas]
        halves = np.array([(each[:2][-1] - each[0]) * (_TILE - 1) / 2 for each in omegas])
        centres = omegas[0][::_TILE, None] + omegas[1][::_TILE] + halves.sum(axis=0)
        bound = inversion.cf_bound(self._component, centres, halves)
        return (bound > inversion.NEGLIGIBLE)[np.ix_(*tiles)]


def affordable_cells(mixture: Mixture, finest: int = USUAL_CELLS) -> int:
    """Cells per axis that keep the inversion of the whole mixture to about a second."""
    each = _WORK / (2 * len(mixture) * (len(mixture.laws) + 8))
    return int(min(np.sqrt(each), finest)) // 16 * 16


def is_affordable(mixture: Mixture) -> bool:
    """Whether the mixture is planar, and small enough for lattices that are of any use."""
    return mixture.dimension == 2 and affordable_cells(mixture) >= FEWEST_CELLS


_known: WeakKeyDictionary[Mixture, dict[tuple[float, int], list[Lattice]]] = WeakKeyDictionary()


def lattices(mixture: Mixture, tail: float = 1e-6, finest: int = USUAL_CELLS) -> list[Lattice]:
    """One for each component, with `tail` outside each window. They last as long as the mixture."""
    if mixture.dimension != 2:
        raise UnsupportedError(
            f"non-Gaussian noise is inverted in the plane, not in {mixture.dimension} dimensions; "
            "choose two coordinates"
        )
    if len(mixture) > _MOST_COMPONENTS:
        raise TooLargeError(
            f"{len(mixture):,} non-Gaussian components are too many to invert; the limit is "
            f"{_MOST_COMPONENTS:,}. Ask about one sequence, or use occupancy_bound"
        )
    known = _known.setdefault(mixture, {})
    cells = max(affordable_cells(mixture, finest), FEWEST_CELLS)
    # Rounding the tail down to a power of 100 lets nearby requests share their lattices.
    tail = min(100.0 ** np.floor(np.log10(max(tail, 1e-12)) / 2 + 1e-9), 1e-6)
    if (tail, cells) not in known:
        known[tail, cells] = [
            Lattice(mixture.component(k), tail, cells) for k in range(len(mixture))
        ]
    return known[tail, cells]


def interpolate(table: Floats, u: Floats, v: Floats) -> Floats:
    """The table at fractional indices, bilinearly, and constant beyond its edges."""
    padded = np.array(table.shape) - 1
    u, v = np.clip(u, 0, padded[0]), np.clip(v, 0, padded[1])
    i, j = u.astype(int), v.astype(int)
    after, right = np.minimum(i + 1, padded[0]), np.minimum(j + 1, padded[1])
    this, following = (table[r, j] + (v - j) * (table[r, right] - table[r, j]) for r in (i, after))
    return this + (u - i) * (following - this)


class _Chords:
    """The chords that lines of constant first coordinate cut from a counter-clockwise polygon."""

    def __init__(self, polygon: Floats) -> None:
        ring = np.roll(polygon, -polygon[:, 0].argmin(), axis=0)
        turn = ring[:, 0].argmax()
        self.first, self.last = ring[0, 0], ring[turn, 0]
        chains = ring[: turn + 1], np.vstack([ring[:1], ring[: turn - 1 : -1]])
        self._chains = [(np.maximum.accumulate(chain[:, 0]), chain[:, 1]) for chain in chains]

    def __call__(self, u: Floats) -> tuple[Floats, Floats]:
        bottom, top = (np.interp(u, *chain) for chain in self._chains)
        return bottom, top
