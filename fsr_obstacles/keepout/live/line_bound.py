"""An upper bound on a Gaussian mixture's occupancy beyond a line, read from one fixed table.

Take a unit normal n. A zero-mean Gaussian has deviation sigma along n, and deviation s across n
given the position along it. For a disc of radius r centred anywhere on the line n·y = c, the
probability of the disc is at most that of an ellipse under the standard normal distribution:

    semi-axes  rho = r / sigma (along),  kappa = r / s (across),  near tip at t = (c - r) / sigma,

because no chord across n holds more than it would if it were centred. That probability is
erf(kappa / √2) times a shape factor, and the shape factor is what the table holds. Any other
symmetric body is bounded by the rectangle around it, which is the table's last kappa.
"""

from functools import cache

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
_SLACK = 0.05  # of one index; single precision errs by less than a tenth of this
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


def _scratch(shape: tuple[int, ...]) -> tuple[Floats, Ints, Ints]:
    """Arrays that a search uses again and again, as fresh ones of this size cost page faults."""
    return np.empty(shape, np.float32), np.empty(shape, np.int32), np.empty(shape, np.intp)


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
        log_sigma = np.log(sigma) * _OCTAVES_PER_LOG  # quicker than log2
        rho = (np.log(along) * _OCTAVES_PER_LOG + _RHO_OCTAVES - log_sigma) * _RHO_STEPS
        row = np.clip(np.ceil(rho + _SLACK), 0, _ROWS - 1)
        # A longer ellipse with the same tip holds the shorter one if kappa² / rho is kept.
        stretch = np.maximum(row - rho, 0) * (0.5 / _RHO_STEPS)
        kappa = (np.log(across) * _OCTAVES_PER_LOG + _KAPPA_OCTAVES - log_area) + log_sigma
        index = ((kappa + stretch) * _KAPPA_STEPS + (1 + _SLACK)).astype(np.int32).astype(np.intp)
        self._weights = weights * factors.take(index, mode="clip")
        start = starts.take(index, mode="clip")
        if not is_round.all():
            start = np.where(is_round, start, starts[-1])
        self._start = start + (row * _COLUMNS).astype(np.int32)
        self._means, self._sigma, self._along = means, sigma, along + rounding
        self._slope = _T_STEPS / sigma
        self._scratch: tuple[Floats, Ints, Ints] | None = None

    def tips(self) -> Floats:
        """(2, components, ...) how far the body reaches along n and -n from each mean."""
        return np.array([self._along + self._means, self._along - self._means])

    def half_plane(self, tips: Floats, deviations: Floats) -> Floats:
        """(2, ...) offsets along n and -n that are this many deviations past every tip."""
        return (tips + deviations * self._sigma).max(axis=1)

    def beyond(self, tips: Floats, offsets: Floats) -> Floats:
        """(2, ...) the bound wherever n·y >= offsets[0], and wherever -n·y >= offsets[1]."""
        if self._scratch is None:
            self._scratch = _scratch(np.broadcast(tips, offsets[:, None]).shape)
        np.subtract(offsets[:, None], tips, out=self._scratch[0])
        return self._read(*self._scratch)

    def on(self, offsets: Floats) -> Floats:
        """(...) the bound wherever n·y = offsets."""
        gaps = (np.abs(offsets - self._means) * 0.9999 - self._along)[None]
        return self._read(gaps, *_scratch(gaps.shape)[1:])[0]

    def _read(self, gaps: Floats, column: Ints, index: Ints) -> Floats:
        gaps *= self._slope
        gaps += -_T_LOW * _T_STEPS - _SLACK
        column[...] = gaps.clip(0, _COLUMNS - 1, out=gaps)
        column += self._start
        index[...] = column
        shapes = _shape_table().take(index, mode="clip", out=gaps)
        return np.einsum("km...,m...->k...", shapes, self._weights)
