"""The bound by characteristic functions, for any mixture.

The body is grown, blurred and scaled into a smooth function that is at least 1 on the body. Its
expectation, repeated periodically, is at least the occupancy, and is a short Fourier series.
"""

import numpy as np
from scipy.fft import irfft2

from fsr_obstacles.arrays import Floats, Ints
from fsr_obstacles.dynamics.noise import Noise
from fsr_obstacles.keepout.tight.grid import MARGIN, Box, Cells
from fsr_obstacles.keepout.tight.problem import Outline, Problem
from fsr_obstacles.keepout.tight.spectrum import TILE, Torus, body_bound, choose_spectrum

WORK = 50_000  # tiles of one Gaussian
SAG = 0.01  # share of alpha worth paying to bound the series between nodes by its curvature
_BATCH = 1024  # pairs computed at once


def fourier_cells(
    problem: Problem, window: Box, effort: float, most_blur: float = np.inf
) -> Cells | None:
    """Cells that hold every point of the window where the occupancy may reach alpha.

    Returns None if that would take more blur than `most_blur`.
    """
    torus = Torus.around(window, problem.spread().grown(problem.outline.half), effort)
    factors = _Factors(problem)
    spectrum = choose_spectrum(problem, torus, int(effort * WORK / factors.cost), most_blur)
    if spectrum is None:
        return None
    if not len(spectrum.corners):
        kx, ky, series = np.zeros(1, int), np.zeros(1, int), np.zeros((1, 1), complex)
    else:
        kx, ky, series = _transform(problem, torus, factors, spectrum.components, spectrum.corners)
    wx, wy = kx * torus.unit[0], ky * torus.unit[1]
    squares = wx[:, None] ** 2 + wy**2

    blur = spectrum.blur
    escapes = min(blur, 0.1)  # the chance that the blur moves a point further than `radius`
    radius = blur * np.sqrt(-2 * np.log(escapes))
    series *= np.exp(-(blur**2) * squares / 2) / torus.area
    slabs = int(np.clip(3 / blur, 16, 256))
    outline = problem.outline.grown(disc=radius + MARGIN * torus.cell)

    # Between nodes, either allow for the series' curvature or grow the body by half a cell.
    curvature = 2 * (np.abs(series) * body_bound(problem, wx[:, None], wy) * squares).sum()
    sag = 4 * outline.half.prod() * curvature * torus.cell**2 / 8
    reach = 1.0
    if sag > SAG * problem.alpha:
        outline, sag, reach = outline.grown(x=torus.cell / 2, y=torus.cell / 2), 0.0, 0.5

    coefficients = np.zeros((torus.shape[0], torus.shape[1] // 2 + 1), complex)
    coefficients[np.ix_(kx, ky)] = series * _staircase_transform(outline, slabs, wx, wy)
    field = irfft2(coefficients, tuple(torus.shape), norm="forward")
    level = problem.alpha * (1 - escapes) - sag - 4 * outline.half.prod() * spectrum.error
    return Cells(field >= level, torus.origin, torus.cell, reach).within(window)


class _Factors:
    """The distinct pairs of a law and a gain. Mode sequences share most of them."""

    def __init__(self, problem: Problem) -> None:
        count, _, columns = problem.gains.shape
        self.groups: list[tuple[Noise, Floats, Ints]] = []  # law, gains (F, 2), index (K, n)
        for law in {id(law): law for law in problem.laws}.values():
            gains = problem.gains[:, :, [other is law for other in problem.laws]]
            unit = 2.0**-44 * (np.abs(gains).max() or 1.0)  # merges what differs by rounding
            keys = np.round(gains[:, 0] / unit) + 1j * np.round(gains[:, 1] / unit)
            distinct, index = np.unique(keys.ravel(), return_inverse=True)
            table = unit * np.c_[distinct.real, distinct.imag]
            self.groups.append((law, table, index.reshape(count, -1)))
        shared = sum(len(table) for _, table, _ in self.groups) / count
        self.cost = 1 + columns / 4 + 4 * min(columns, 3 * shared)  # of a tile, against a Gaussian

    def multiply(self, terms: np.ndarray, k: Ints, tile: Ints, wx: Floats, wy: Floats) -> None:
        """Multiply terms[p] by the cf at -omega of component k[p]'s noises, on tile[p]."""
        for law, table, index in self.groups:
            keys = tile[:, None] * len(table) + index[k]
            distinct, where = np.unique(keys.ravel(), return_inverse=True)
            at, gain = distinct // len(table), table[distinct % len(table)]
            values = law.centred_cf(
                -(gain[:, :1] * wx[at])[..., None] - (gain[:, 1:] * wy[at])[:, None]
            )
            for column in where.reshape(keys.shape).T:
                terms *= values[column]


def _transform(
    problem: Problem, torus: Torus, factors: _Factors, components: Ints, corners: Ints
) -> tuple[Ints, Ints, np.ndarray]:
    """Frequency indices, and the sum of weight * E exp(-i omega . (x - origin)) over the pairs."""
    first = corners.min(axis=0)
    blocks = (corners.max(axis=0) - first) // TILE + 1
    tiles = np.ravel_multi_index(tuple((corners - first).T // TILE), blocks)
    indices = first + TILE * np.indices(blocks).reshape(2, -1).T
    wx, wy = ((indices[:, i, None] + np.arange(TILE)) * torus.unit[i] for i in (0, 1))
    scaled = problem.axes * problem.sigmas[..., None]
    (xx, xy), (_, yy) = np.einsum("kia,kib->abk", scaled, scaled)[..., None]
    mean_x, mean_y = (problem.means - torus.origin).T[..., None]
    total = np.zeros((len(indices), TILE, TILE), complex)
    order = np.argsort(tiles, kind="stable")
    for start in range(0, len(order), _BATCH):
        pairs = order[start : start + _BATCH]
        k, tile = components[pairs], tiles[pairs]
        x, y = wx[tile], wy[tile]
        phase_x = problem.weights[k, None] * np.exp(-1j * mean_x[k] * x)
        terms = phase_x[..., None] * np.exp(-1j * mean_y[k] * y)[:, None]
        if problem.sigmas.any():
            exponent = (-xy[k] * x)[..., None] * y[:, None]
            exponent -= (xx[k] * x**2 / 2)[..., None]
            exponent -= (yy[k] * y**2 / 2)[:, None]
            terms *= np.exp(exponent)
        factors.multiply(terms, k, tile, wx, wy)
        used, starts = np.unique(tile, return_index=True)
        total[used] += np.add.reduceat(terms, starts)
    series = total.reshape(*blocks, TILE, TILE).swapaxes(1, 2).reshape(TILE * blocks)
    kx, ky = (first[i] + np.arange(TILE * blocks[i]) for i in (0, 1))
    return kx, ky, series


def _staircase_transform(outline: Outline, slabs: int, wx: Floats, wy: Floats) -> np.ndarray:
    """The Fourier transform of a stack of rectangles that holds the outline, within its box."""
    height = 2 * outline.half[1] / slabs
    ys = height * (np.arange(slabs) + 0.5) - outline.half[1]
    left, right = outline.grown(y=height / 2).chords(ys)

    def intervals(omega: Floats, middle: Floats, length: Floats | float) -> np.ndarray:
        omega = omega[:, None]
        return length * np.sinc(omega * length / (2 * np.pi)) * np.exp(-1j * omega * middle)

    widths = np.maximum(right - left, 0)
    return intervals(wx, (left + right) / 2, widths) @ intervals(wy, ys, height).T
