"""The mixture's characteristic function on the chosen tiles of frequencies."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.dynamics.noise import Exponential, Noise
from fsr_obstacles.keepout.tight.problem import Problem
from fsr_obstacles.keepout.tight.spectrum import TILE, Spectrum

Values = NDArray[np.inexact]  # real or complex
_STEPS = np.indices((TILE, TILE)).reshape(2, -1)  # from a tile's corner to each of its indices
_BATCH = 512  # pairs computed at once


class Transform:
    """The sum over components of weight * E exp(-i omega . (x - origin))."""

    def __init__(self, problem: Problem, origin: Floats, unit: Floats) -> None:
        self._weights = problem.weights
        self._axes = problem.axes * problem.sigmas[..., None] * unit
        self._factors = [
            _Factors(noise, gains, unit) for noise, gains in problem.noises(normal=False)
        ]
        self._phases = (problem.means - origin + sum(f.shifts for f in self._factors)) * unit
        shared = sum(len(factors.table) for factors in self._factors) / len(problem.weights)
        columns = len(problem.laws)
        self.cost = 1 + columns / 10 + min(columns, 2 * shared) / 4  # of a pair; a Gaussian's is 1

    def on(self, spectrum: Spectrum) -> tuple[Ints, Ints, Values]:
        """Frequency indices along x and y, and the sum over the spectrum's pairs at each."""
        first = spectrum.corners.min(axis=0, initial=0)
        blocks = (spectrum.corners.max(axis=0, initial=0) - first) // TILE + 1
        tiles = np.ravel_multi_index(tuple((spectrum.corners - first).T // TILE), blocks)
        corners = first + TILE * np.indices(blocks).reshape(2, -1).T
        turn_x, turn_y = np.exp(-1j * self._phases.T[..., None] * np.arange(TILE))
        turns = (turn_x[..., None] * turn_y[:, None]).reshape(-1, TILE**2)
        total = np.zeros((len(corners), TILE**2), complex)
        order = np.argsort(tiles, kind="stable")
        for start in range(0, len(order), _BATCH):
            pairs = order[start : start + _BATCH]
            k, tile = spectrum.components[pairs], tiles[pairs]
            at = corners[tile]
            centred: Values = self._gaussian(k, at) if self._axes.any() else np.ones(1)
            for factors in self._factors:
                centred = centred * factors.product(k, tile, corners)
            terms = turns[k]
            terms *= centred
            terms *= (self._weights[k] * np.exp(-1j * (self._phases[k] * at).sum(axis=1)))[:, None]
            starts = np.flatnonzero(np.diff(tile, prepend=-1))
            total[tile[starts]] += np.add.reduceat(terms, starts)
        kx, ky = (first[i] + np.arange(TILE * blocks[i]) for i in (0, 1))
        return kx, ky, total.reshape(*blocks, TILE, TILE).swapaxes(1, 2).reshape(TILE * blocks)

    def _gaussian(self, k: Ints, corners: Ints) -> Floats:
        """The Gaussian parts' cf, with the exponent as a polynomial in the steps from a corner."""
        x, y = self._axes[k].T
        u = x * corners[:, 0] + y * corners[:, 1]
        i, j = _STEPS
        powers = -np.array([np.full(len(i), 0.5), i, j, i * i / 2, i * j, j * j / 2])
        return np.exp(np.array([u * u, u * x, u * y, x * x, x * y, y * y]).sum(axis=1).T @ powers)


class _Factors:
    """The distinct gains on one distribution. Mode sequences share most of them."""

    def __init__(self, noise: Noise, gains: Floats, unit: Floats) -> None:
        step = 2.0**-44 * (np.abs(gains).max() or 1.0)  # merges what differs only by rounding
        keys = np.round(gains[:, 0] / step) + 1j * np.round(gains[:, 1] / step)
        distinct, index = np.unique(keys.ravel(), return_inverse=True)
        self.cf: Callable[[Floats], Values] = noise.centred_cf
        self.shifts = np.zeros((len(gains), 2))  # from each mean to the point that `cf` is about
        if type(noise) is Exponential:  # about its lowest value the cf is several times cheaper
            self.cf = lambda omega: np.reciprocal(1 - 1j * noise.scale * omega)
            self.shifts = -noise.scale * gains.sum(axis=2)
        self.table = step * np.c_[distinct.real, distinct.imag] * unit
        self.index = index.reshape(keys.shape)

    def product(self, k: Ints, tile: Ints, corners: Ints) -> Values:
        """The cf at -omega of all of component k[p]'s terms in this distribution, on tile[p]."""
        keys = tile * len(self.table) + self.index[k].T
        distinct, where = np.unique(keys.ravel(), return_inverse=True)
        gain, at = self.table[distinct % len(self.table)], corners[distinct // len(self.table)]
        values = self.cf(-(gain * at).sum(axis=1, keepdims=True) - gain @ _STEPS)
        first, *others = where.reshape(keys.shape)
        result = values[first]
        for column in others:
            result *= values.take(column, axis=0)
        return result
