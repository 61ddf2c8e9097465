"""An upper bound on the occupancy over each cell of a grid, as a sum over groups of components.

Any division into groups is sound. This one sends each component where it is bounded best for
the work allowed: smooth ones to the Fourier series, and thin or tiny Gaussians to the bins.
"""

from collections.abc import Iterator

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.keepout.tight.binning import binned_layer, lay_lattices
from fsr_obstacles.keepout.tight.fourier import fourier_layer
from fsr_obstacles.keepout.tight.grid import Grid, Layer, Rect
from fsr_obstacles.keepout.tight.problem import Problem
from fsr_obstacles.keepout.tight.spectrum import Torus

# The work allowed for one component. It rises slowly with their number.
TILES = 4000
RECTANGLES = 300_000
FINE_GROWTH = 0.02  # bins that grow the body by less than this are good enough for everything
THIN = 1.3  # a deviation under this many cells is too sharp for the grid's frequencies
GROUP = 8000  # tiles in a group above which it pays to divide it


def occupancy_on(problem: Problem, grid: Grid, halo: Rect, effort: float) -> tuple[Floats, Floats]:
    """Per cell, the bound, and the mean growth of the body behind it, which steers the search.

    `halo` is where the occupancy is thought not to be negligible; it only affects tightness.
    """
    nodes, cells, growth = np.zeros((3, *grid.shape))
    for layer, where in _layers(problem, grid, halo, effort):
        (nodes if layer.interpolated else cells)[where] += layer.values
        growth[where] += layer.values * layer.growth
    bound = cells + _cell_maxima(_cell_maxima(nodes).T).T if nodes.any() else cells
    return bound, growth / np.maximum(bound, problem.alpha)


def _cell_maxima(nodes: Floats) -> Floats:
    """The most that linear interpolation down each column reaches within half a step."""
    middles = (nodes[1:] + nodes[:-1]) / 2
    result = nodes.copy(order="K")
    np.maximum(result[1:], middles, out=result[1:])
    np.maximum(result[:-1], middles, out=result[:-1])
    return result


def _layers(
    problem: Problem, grid: Grid, halo: Rect, effort: float
) -> Iterator[tuple[Layer, tuple[slice, ...]]]:
    """One layer per group, each on the block of the grid that the group can reach."""
    count = len(problem.weights)
    tiles, rectangles = effort * TILES * count**0.4, effort * RECTANGLES * count**0.25
    smooth = problem.deviations[:, 0] > THIN * grid.cell
    if problem.laws:
        tiles *= 5
        groups = [problem.subset(chosen) for chosen in (smooth, ~smooth) if chosen.any()]
    else:
        costs = Torus.around(problem, grid, halo).expected_tiles(problem)
        order = np.argsort(np.where(smooth, costs / problem.weights, np.inf), kind="stable")
        smooth[order[np.cumsum(costs[order]) > tiles]] = False
        if not smooth.all() and lay_lattices(problem, grid, rectangles).growth < FINE_GROWTH:
            smooth[:] = False
        groups = [problem.subset(smooth)] if smooth.any() else []
        tiles *= 1.5  # the costs are estimates, and falling short would blur the whole group
        if not smooth.all():
            sharp = problem.subset(~smooth)
            block, where = grid.around(sharp.reach())
            yield binned_layer(sharp, block, lay_lattices(sharp, block, rectangles)), where
    parts = [part for group in groups for part in _neighbourhoods(group, grid, halo)]
    for part, cost in parts:
        block, where = grid.around(part.reach())
        # The costs assume Gaussian decay, so a rough distribution needs more than its estimate.
        share = max(cost / sum(other for _, other in parts), bool(problem.laws) / len(parts))
        yield fourier_layer(part, block, halo, tiles * share), where


def _neighbourhoods(problem: Problem, grid: Grid, halo: Rect) -> list[tuple[Problem, float]]:
    """Groups of nearby components, with their work. A shorter period needs fewer frequencies."""

    def cost(group: Problem) -> float:
        torus = Torus.around(group, grid.around(group.reach())[0], halo)
        return float(torus.expected_tiles(group).sum() * (1 + len(group.laws) / 5))

    def divided(group: Problem, whole: float, depth: int) -> list[tuple[Problem, float]]:
        if whole < GROUP or depth == 0 or len(group.weights) == 1:
            return [(group, whole)]
        order: Ints = np.argsort(group.means[:, group.means.std(axis=0).argmax()], kind="stable")
        halves = [group.subset(half) for half in np.array_split(order, 2)]
        parts = [part for half in halves for part in divided(half, cost(half), depth - 1)]
        saving = whole - sum(work for _, work in parts)
        return parts if saving > GROUP / 4 * (len(parts) - 1) else [(group, whole)]

    return divided(problem, cost(problem), 4)
