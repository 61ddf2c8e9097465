"""An upper bound on a Gaussian mixture's occupancy beyond a line, read from one fixed table.

Take a unit normal n. A zero-mean Gaussian has deviation sigma along n, and deviation s across n
given the position along it. For a disc of radius r centred anywhere on the line n·y = c, the
probability of the disc is at most that of an ellipse under the standard normal distribution:

    semi-axes  rho = r / sigma (along),  kappa = r / s (across),  near tip at t = (c - r) / sigma,

because no chord across n holds more than it would if it were centred. That probability is
erf(kappa / √2) times a shape factor, and the shape factor is what the table holds. Any other
symmetric body is bounded by the rectangle around it, which is the table's last kappa.
"""

from functools import cache, cached_property

import numpy as np
from scipy.special import erf, ndtr

from fsr_obstacles.base.arrays import Bools, Floats, Ints

_RHO_STEPS, _RHO_OCTAVES = 32, 7  # rows per octave; rho runs from 2**-7 to 2**7
_KAPPA_STEPS, _KAPPA_OCTAVES = 128, 12
_SHAPE_KAPPAS = np.array([0.4, 0.7, 1.0, 1.3, 1.7, 2.2, 3.0, 4.0, 6.0, 10.0, 20.0, np.inf])
_T_STEPS, _T_LOW, _T_HIGH = 25, -4, 7  # columns per unit of t
_ROWS = 2 * _RHO_OCTAVES * _RHO_STEPS + 1
_COLUMNS = (_T_HIGH - _T_LOW) * _T_STEPS + 1
_OCTAVES_PER_LOG = float(1 / np.log(2))
_ROWS_PER_LOG = _RHO_STEPS * _OCTAVES_PER_LOG
_SLACK = 0.05  # of one index; single precision errs by less than a tenth of this
_T_ORIGIN = _T_LOW + _SLACK / _T_STEPS
_COLUMN_RANGE = np.int32(0), np.int32(_COLUMNS - 1)
_BRACKET = 0.15, 1.25  # deviations short of the guess, for its far and near end
_SAFETY = 1.001  # covers single-precision sums, and a peak that lies between two columns


@cache
def _shape_table() -> Floats:
    """[kappa, rho, t], flat: no entry is below the shape factor at its own or any larger t."""
    rho = 2.0 ** (np.arange(_ROWS) / _RHO_STEPS - _RHO_OCTAVES)[:, None]
    t = _T_LOW + np.arange(_COLUMNS) / _T_STEPS
    # An upper Riemann sum over the depth behind the tip: each slice has its exact mass and the
    # longest chord that occurs in it.
    depth = np.r_[0.0, 2.0 ** (np.arange(-12 * _RHO_STEPS, 4 * _RHO_STEPS) / _RHO_STEPS), np.inf]
    mass = np.maximum(-np.diff(ndtr(-t - depth[:, None]), axis=0), 1e-25).astype(np.float32)
    widest = np.clip(1.0, depth[:-1] / rho, depth[1:] / rho)
    chord = np.sqrt(np.maximum(widest * (2 - widest), 0.0) / 2)
    shares = [erf(k * chord) / erf(k / np.sqrt(2)) for k in _SHAPE_KAPPAS[:-1]] + [chord > 0]
    table = np.array(shares, np.float32) @ mass
    table[:, -1] = ndtr(-t)  # any larger rho: the whole half-plane
    # Any smaller t. The peak is at t = -rho, so for most rows it is within the table.
    table[:, rho[:, 0] > -_T_LOW - 0.1, 0] = 1.0
    return (np.maximum.accumulate(table[..., ::-1], axis=-1)[..., ::-1] * _SAFETY).ravel()


@cache
def _kappa_tables() -> tuple[Floats, Ints]:
    """For each finely rounded kappa: erf(kappa / √2), and where its shape factors start."""
    kappa = 2.0 ** (np.arange(2 * _KAPPA_OCTAVES * _KAPPA_STEPS) / _KAPPA_STEPS - _KAPPA_OCTAVES)
    kappa[-1] = np.inf
    start = np.searchsorted(_SHAPE_KAPPAS, kappa) * _ROWS * _COLUMNS
    return erf(kappa / np.sqrt(2)).astype(np.float32), start.astype(np.int32)


def prepare() -> None:
    """Build the tables now, so that the first cycle takes no longer than any other."""
    _shape_table()
    _kappa_tables()


class LineBound:
    """A bound on a mixture's occupancy beyond lines with given unit normals n.

    Arrays are single precision, and their shapes broadcast to (components, ...).

    Args:
        weights: Of the components.
        means: Each component's mean along n.
        sigma: Its deviation along n.
        log_area: log2 of the square root of its covariance determinant.
        supports: Of the body, along n and across n.
        is_round: Where the body is the disc with those supports.
        rounding: At least the error in `means`.
    """

    def __init__(
        self,
        weights: Floats,
        means: Floats,
        sigma: Floats,
        log_area: Floats,
        supports: tuple[Floats, Floats],
        is_round: Bools,
        rounding: Floats,
    ) -> None:
        (along, across), (factors, starts) = supports, _kappa_tables()
        # Logarithms are in rows of the table. The natural one is the quickest.
        log_sigma, log_along = np.log(sigma), np.log(along) * _ROWS_PER_LOG
        log_sigma *= _ROWS_PER_LOG
        rho = log_along + _RHO_OCTAVES * _RHO_STEPS - log_sigma
        row = rho + _SLACK
        np.ceil(row, out=row).clip(0, _ROWS - 1, out=row)
        # A longer ellipse with the same tip holds the shorter one if kappa² / rho is kept.
        kappa = np.subtract(row, rho, out=rho).clip(0, np.inf, out=rho)
        kappa *= 0.5
        kappa += log_sigma
        kappa *= _KAPPA_STEPS / _RHO_STEPS
        log_across = np.log(across) * (_KAPPA_STEPS * _OCTAVES_PER_LOG)
        kappa += log_across + (_KAPPA_OCTAVES * _KAPPA_STEPS + 1 + _SLACK - _KAPPA_STEPS * log_area)
        index = kappa.astype(np.int32).astype(np.intp)
        self._weights = factors.take(index, mode="clip", out=kappa)
        self._weights *= weights
        row *= _COLUMNS
        self._start = row.astype(np.int32)
        if is_round.any():
            start = starts.take(index, mode="clip")
            self._start += start if is_round.all() else np.where(is_round, start, starts[-1])
        else:
            self._start += starts[-1]
        self._means, self._sigma, self._along = means, sigma, along + rounding
        self._slope = np.divide(_T_STEPS, sigma, out=row)

    def select(self, lines: Ints, sets: Ints) -> "LineBound":
        """From arrays (components, lines, sets), the bound for these pairs alone."""
        part = object.__new__(LineBound)
        for name in ("_weights", "_start", "_means", "_sigma", "_along", "_slope"):
            whole = getattr(self, name)
            setattr(part, name, whole[:, lines % whole.shape[1], sets])
        return part

    def half_plane(self, deviations: Floats) -> Floats:
        """(2, ...) offsets along n and -n that are this many deviations past every body's tip."""
        return (self._origins + (deviations - _T_ORIGIN) * self._sigma).max(axis=1)

    def bracket(self, alpha: Floats) -> tuple[Floats, Floats]:
        """(2, ...) offsets between which `beyond` most likely falls to alpha. It is only a guess.

        A component gives about its weight, times rho / (rho + 1/2), times a Gaussian's tail.
        """
        ratio = self._weights * self._along * (2 / alpha)
        ratio /= self._along + 0.5 * self._sigma
        deviations = np.sqrt(2 * np.log(np.maximum(ratio, 1)))
        deviations -= (ratio < 1) * np.float32(9)  # too light to matter
        deviations -= _T_ORIGIN + _BRACKET[0]
        ends = self._origins + deviations * self._sigma
        high = ends.max(axis=1)
        ends -= (_BRACKET[1] - _BRACKET[0]) * self._sigma
        return np.maximum(ends.max(axis=1), 0), np.maximum(high, 0)

    def beyond(self, offsets: Floats) -> Floats:
        """(2, ...) the bound wherever n·y >= offsets[0], and wherever -n·y >= offsets[1]."""
        gaps = offsets[:, None] - self._origins
        gaps *= self._slope
        return self._read(gaps)

    def on(self, offsets: Floats) -> Floats:
        """(...) the bound wherever n·y = offsets."""
        gaps = np.abs(offsets - self._means)
        gaps *= 0.9999
        gaps -= self._along
        gaps *= self._slope
        gaps -= _T_ORIGIN * _T_STEPS
        return self._read(gaps.clip(0, _COLUMNS, out=gaps)[None])[0]

    @cached_property
    def _origins(self) -> Floats:
        """(2, components, ...) the offsets along n and -n at which the table's columns begin."""
        reach = self._along + _T_ORIGIN * self._sigma
        origins = np.empty((2, *np.broadcast(reach, self._means).shape), np.float32)
        np.add(reach, self._means, out=origins[0])
        np.subtract(reach, self._means, out=origins[1])
        return origins

    def _read(self, columns: Floats) -> Floats:
        """A column that overflows reads the first or the last, and either is a bound there."""
        index = columns.astype(np.int32)
        index.clip(*_COLUMN_RANGE, out=index)
        index += self._start
        shapes = _shape_table().take(index.astype(np.intp), mode="wrap", out=columns)
        return np.einsum("km...,m...->k...", shapes, self._weights)
