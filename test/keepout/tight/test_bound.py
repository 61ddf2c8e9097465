"""The bound on each cell is never below the occupancy, whatever the grid and the work."""

import numpy as np
import pytest
from library_cases import gaussian
from scipy import stats
from tight_cases import DISTRIBUTIONS, Separable

from fsr_obstacles.geometry.bodies import Disc
from fsr_obstacles.keepout.tight.bound import occupancy_on
from fsr_obstacles.keepout.tight.fourier import _staircase_transform, fourier_layer
from fsr_obstacles.keepout.tight.grid import Grid, Rect
from fsr_obstacles.keepout.tight.problem import pose
from fsr_obstacles.keepout.tight.spectrum import Spectrum, Torus, choose_spectrum
from fsr_obstacles.keepout.tight.transform import Transform

PLANE = Rect(np.full(2, -np.inf), np.full(2, np.inf))
PAIRS = [("gaussian", "gaussian")] * 3 + list(
    zip(DISTRIBUTIONS, np.roll(list(DISTRIBUTIONS), 1), strict=True)
)


def shortfall(occupancy, mixture, body, alpha, cells, effort, zoom=1.0, halo=PLANE):
    """The most by which the occupancy exceeds the bound and what was taken off alpha for it."""
    problem, window, frame = pose(mixture, body, alpha)
    window = window.grown((zoom - 1) / 2 * window.sides)
    grid = Grid.over(window, np.sqrt(window.sides.prod()) / cells)
    bound, _ = occupancy_on(problem.touching(window), grid, halo, effort)
    rng = np.random.default_rng(0)
    nodes = rng.integers(1, grid.shape - 2, (20_000, 2))
    within = np.clip(rng.uniform(-0.8, 0.8, nodes.shape), -0.5, 0.5)  # many on edges and corners
    exact = occupancy(frame.to_world(grid.origin + grid.cell * (nodes + within)))
    assert exact.max() > 0
    return (exact - bound[tuple(nodes.T)]).max() - (alpha - problem.alpha)


@pytest.mark.parametrize(("cells", "effort"), [(25, 1), (150, 1), (150, 0.001)])
@pytest.mark.parametrize("seed", range(2 * len(PAIRS)))
def test_the_bound_holds_all_over_each_cell(seed, cells, effort):
    case = Separable(seed, *PAIRS[seed // 2], spread=[0.3, 2][seed % 2])
    alpha = [0.1, 1e-2, 1e-5][seed % 3]
    assert shortfall(case.occupancy, case.mixture, case.body, alpha, cells, effort) <= 0


@pytest.mark.parametrize("seed", range(len(PAIRS)))
def test_it_holds_in_a_window_that_cuts_the_mass_and_with_a_wrong_halo(seed):
    case = Separable(seed, *PAIRS[seed], count=60)
    halo = Rect(np.zeros(2), np.zeros(2))
    assert shortfall(case.occupancy, case.mixture, case.body, 0.01, 150, 0.3, 0.5, halo) <= 0


@pytest.mark.parametrize("radius", [0.01, 0.3, 3])
@pytest.mark.parametrize("cells", [20, 60, 300])
def test_it_holds_for_a_disc_in_a_round_gaussian(radius, cells):
    def occupancy(points):
        return stats.ncx2.cdf(radius**2, 2, (points**2).sum(axis=1))

    alpha = 0.5 * stats.chi2.cdf(radius**2, 2)
    assert shortfall(occupancy, gaussian([0, 0], np.eye(2)), Disc(radius), alpha, cells, 1) <= 0


@pytest.mark.parametrize("seed", range(2, len(PAIRS)))
def test_the_error_bounds_the_terms_that_were_dropped(seed):
    case = Separable(seed, *PAIRS[seed], count=3)
    problem, window, _ = pose(case.mixture, case.body, 0.05)
    grid = Grid.over(window, window.sides.max() / 60)
    torus = Torus.around(problem, grid, PLANE)
    chosen = choose_spectrum(problem, torus, 40)
    kept = set(zip(chosen.components, *chosen.corners.T, strict=True))
    wide = [(k, x, y) for k in range(3) for x in range(-96, 96, 8) for y in range(0, 96, 8)]
    rest = np.array([pair for pair in wide if pair not in kept])
    dropped = Spectrum(chosen.blur, rest[:, 0], rest[:, 1:], 0.0)
    kx, ky, series = Transform(problem, grid.origin, torus.unit).on(dropped)
    x, y = kx[:, None] * torus.unit[0], ky * torus.unit[1]
    half_x, half_y = problem.outline.half
    box = np.sinc(x * half_x / np.pi) * np.sinc(y * half_y / np.pi)
    terms = series * box * np.exp(-(chosen.blur**2) * (x**2 + y**2) / 2) / torus.area
    assert 0 < 2 * np.abs(terms).sum() <= chosen.error


def test_a_series_that_is_dropped_whole_still_bounds_the_peak():
    problem, _, _ = pose(gaussian([0, 0], np.eye(2)), Disc(0.001), 0.5)
    layer = fourier_layer(problem, Grid(np.full(2, -8.0), 1.0, np.full(2, 16)), PLANE, 1000)
    assert layer.values.max() >= stats.chi2.cdf(0.001**2, 2)


def test_each_slab_of_the_staircase_is_as_wide_as_the_body_gets_in_it():
    problem, _, _ = pose(gaussian([0, 0], np.eye(2)), Disc(1), 0.5)
    area = _staircase_transform(problem.outline, 4, np.zeros(1), np.zeros(1)).item()
    assert area == pytest.approx(2 + np.sqrt(3), rel=1e-4)
