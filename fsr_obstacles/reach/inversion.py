"""The inversion of any characteristic function onto a lattice, with a known error.

Truncating the Fourier series of a rough or singular distribution leaves an error that is hard to
bound. So we invert another one. Round x at random to a lattice of N points, to point i with chance
K(i - x). K is the squared transform of a Kaiser window: it is not negative, it sums to one, and its
own series ends after N terms. The chances of the rounded x are then a finite sum of values of the
characteristic function, with nothing truncated. What remains is to know how far rounding moves x:

- more than NEAR cells along an axis with a chance of at most STRAY_NEAR, wherever x is;
- more than FAR cells with a chance of at most STRAY_FAR;
- anywhere, if x lies outside the window, since the lattice is periodic. Tail bounds limit that.

So an outer set grows the body by NEAR cells, multiplies the threshold by 1 - STRAY_NEAR for each
axis, and takes off it the mass outside the window and 1e-12 for floating point. An inner set
shrinks the body by FAR cells. Growing a small body costs much, so for a log-concave distribution
Algorithm 3 also bounds the density's own level set, in `levels`.
"""

from functools import cache

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.reach.mixture import Mixture, variance_along

NEAR, STRAY_NEAR = 2.0, 0.025
FAR, STRAY_FAR = 4.0, 1e-8
# Allowed for floating-point error in any sum of lattice masses.
ROUNDING = 1e-12
# A sum of many terms has a characteristic function that soon falls below this, and is then taken as
# zero. By Parseval's theorem, n such values move any sum of masses by under 2 √n times this.
NEGLIGIBLE = 1e-17


@cache
def taper(cells: int) -> Floats:
    """The Fourier coefficients 0 to N - 1 of the rounding kernel K."""
    spectrum = np.abs(np.fft.rfft(np.kaiser(cells, 12.0), 2 * cells)) ** 2
    overlap = np.fft.irfft(spectrum)[:cells]
    return overlap / overlap[0]


def layout(low: Floats, high: Floats, cells: int) -> tuple[Floats, Floats]:
    """The first point and the spacing of a lattice that has FAR cells to spare at each end."""
    spacing = (high - low) / (cells - 1 - 2 * FAR)
    return low - FAR * spacing, spacing


def cf_bound(component: Mixture, centres: Floats, halves: Floats) -> Floats:
    """(...) bounds on |cf| over the parallelograms `centres` (..., d) ± `halves` (n, d)."""
    bound, gains = np.ones(centres.shape[:-1]), component.gains[0]
    least = np.maximum(np.abs(centres @ gains) - np.abs(halves @ gains).sum(axis=0), 0)
    for noise in dict.fromkeys(component.laws):
        own = [other == noise for other in component.laws]
        bound *= noise.cf_bound(least[..., own]).prod(axis=-1)
    return bound


def quantile_bounds(
    component: Mixture, axes: Floats, tail: float, cells: int = 512
) -> tuple[Floats, Floats]:
    """For one component and each l in `axes` (D, d), limits on l . (x - mean).

    It lies below the first, and above the second, with a chance of less than `tail` each.
    """
    both = np.vstack([-axes, axes])
    sure = component.tail_bound(both, 0.999 * tail)[0].reshape(2, -1)
    std = np.sqrt(variance_along(component.spreads, axes)[0])
    outside = tail / 200
    allowed = (0.999 * tail - 2 * outside - ROUNDING) * (1 - STRAY_NEAR)
    (live,) = np.nonzero(std > 1e-7 * std.max())
    if allowed <= 0 or not len(live):
        return -sure[0], sure[1]
    below, above = component.tail_bound(both, outside)[0].reshape(2, -1)[:, live]
    # A distribution known only by its variance has a wide window, and needs more cells to span it.
    cells *= int(np.clip(((below + above) / std[live]).max() / 32, 1, 64))
    first, spacing = layout(-below, above, cells)
    omega = 2 * np.pi * np.arange(cells) / (cells * spacing[:, None])
    vectors, series = omega[..., None] * axes[live, None], np.zeros(omega.shape, complex)
    # Along each direction the bound never rises.
    bound = cf_bound(component, vectors[:, ::32], np.zeros((0, axes.shape[1])))
    wanted = (bound > NEGLIGIBLE).repeat(32, axis=1)[:, :cells]
    series[wanted] = component.centred_cf(0, vectors[wanted])
    series = series * taper(cells) * np.exp(-1j * omega * first[:, None])
    masses = (2 * np.fft.fft(series).real - 1) / cells
    spare_below = (np.cumsum(masses, axis=1) < allowed).sum(axis=1)
    spare_above = (np.cumsum(masses[:, ::-1], axis=1) < allowed).sum(axis=1)
    sure[0, live] = np.minimum(sure[0, live], -first - (spare_below - NEAR) * spacing)
    sure[1, live] = np.minimum(sure[1, live], first + (cells - 1 - spare_above + NEAR) * spacing)
    return -sure[0], sure[1]
