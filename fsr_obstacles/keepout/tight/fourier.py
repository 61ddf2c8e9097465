"""The bound by characteristic functions, for components of any distribution.

Component k has the weight w_k and the position x_k. B is the body, and C a grid cell of side h.

1. Let e ~ N(0, s² I) be a blur, and choose δ with P(|e| > δ) = ε. Let S be a stack of rectangles
   that holds B ⊕ disc(δ). Then g(z) = P(z - e ∈ S) is at least 1 - ε on B, and never negative. So
   the occupancy is at most Σ_k w_k E g(y - x_k) / (1 - ε).
2. Periodic copies of g only add to that, whatever the period. With A the area of one period, their
   sum is the Fourier series

       ψ(y) = (1/A) Σ_ω Ŝ(ω) exp(-s² |ω|² / 2) Σ_k w_k E exp(i ω·(y - x_k)).

   Ŝ is a sum of closed forms, and the expectation is a product of the noises' characteristic
   functions. `spectrum` chooses the terms to compute, and bounds those that are dropped.
3. A series with coefficients c exceeds the bilinear interpolation of its nodes by at most
   (h² / 8) Σ |c| |ω|². If that is small it is added, and the body needs no growth, which keeps a
   small body's set tight. Otherwise S is made to hold B ⊕ disc(δ) ⊕ C, and the value at a node
   holds all over its cell.
"""

import numpy as np
from scipy.fft import ifft, irfft

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.keepout.tight.grid import MARGIN, Grid, Layer, Rect
from fsr_obstacles.keepout.tight.problem import Outline, Problem
from fsr_obstacles.keepout.tight.spectrum import Torus, body_bound, choose_spectrum
from fsr_obstacles.keepout.tight.transform import Transform, Values


def fourier_layer(problem: Problem, grid: Grid, halo: Rect, work: float) -> Layer:
    """Bound the components' occupancy on the grid, for the work of so many Gaussian tiles."""
    torus = Torus.around(problem, grid, halo)
    transform = Transform(problem, grid.origin, torus.unit)
    spectrum = choose_spectrum(problem, torus, int(work / transform.cost))
    kx, ky, series = transform.on(spectrum)
    wx, wy = kx * torus.unit[0], ky * torus.unit[1]

    blur = spectrum.blur
    series *= np.exp(-((blur * wx[:, None]) ** 2) / 2) * np.exp(-((blur * wy) ** 2) / 2)
    escapes = min(2 * blur, 0.2)  # the chance that the blur moves a point further than `growth`
    growth = blur * np.sqrt(-2 * np.log(escapes))
    outline = problem.outline.grown(disc=growth + MARGIN * grid.cell)

    # Between nodes, either allow for the series' curvature or grow the body by half a cell.
    moduli = 2 * np.abs(series) * body_bound(problem, wx[:, None], wy) / torus.area
    curvature = outline.box_area * (moduli.sum(axis=1) @ wx**2 + moduli.sum(axis=0) @ wy**2)
    sag = curvature * grid.cell**2 / 8
    interpolated = sag <= problem.alpha * grid.cell * np.sqrt(problem.weights.sum())
    if not interpolated:
        outline = outline.grown(x=grid.cell / 2, y=grid.cell / 2)
        sag, growth = 0.0, growth + 2 / np.pi * grid.cell

    slabs = int(np.clip(1 / blur, 32, np.clip(4e4 / len(kx), 64, 512)))
    rows = np.zeros((torus.shape[0], len(ky)), complex)
    rows[kx] = series * _staircase_transform(outline, slabs, wx, wy) / torus.area
    columns = ifft(rows, axis=0, norm="forward")[: grid.shape[0]]
    values = irfft(columns, torus.shape[1], norm="forward")[:, : grid.shape[1]]
    values = (values + (sag + outline.box_area * spectrum.error)) / (1 - escapes)
    return Layer(np.maximum(values, 0), growth + escapes / 2, interpolated)


def _staircase_transform(outline: Outline, slabs: int, wx: Floats, wy: Floats) -> Values:
    """The Fourier transform of a stack of rectangles that holds the outline, within its box."""
    height = 2 * outline.half[1] / slabs
    ys = height * (np.arange(slabs) + 0.5) - outline.half[1]
    left, right = outline.grown(y=height / 2).chords(ys)

    def intervals(omega: Floats, middle: Floats, length: Floats | float) -> Values:
        omega = omega[:, None]
        return length * np.sinc(omega * length / (2 * np.pi)) * np.exp(-1j * omega * middle)

    widths = np.maximum(right - left, 0)
    return intervals(wx, (left + right) / 2, widths) @ intervals(wy, ys, height).T
