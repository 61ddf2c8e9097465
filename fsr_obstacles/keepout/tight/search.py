"""The search for the cells where the bound reaches alpha, with a closer look where that pays.

Each look searches only what the last one marked, so each look's answer is sound on its own.
"""

from dataclasses import dataclass

import numpy as np

from fsr_obstacles.base.arrays import Bools
from fsr_obstacles.keepout.tight.bound import occupancy_on
from fsr_obstacles.keepout.tight.grid import Cells, Grid, Rect
from fsr_obstacles.keepout.tight.problem import Problem

CELLS = 512**2
LONGEST = 16384  # cells along one side of a grid, or of the smallest component
LOOSE = 0.1  # the guessed share of needless area that is worth another look
LOOKS = 3
LOBES = 8
CHEAP = 1200  # components times independent draws up to which a second look works harder


@dataclass(frozen=True)
class _Look:
    """What was found in one window."""

    lobes: list[Cells]
    halo: Rect
    area: float = 0.0
    needless: float = 0.0  # a guess at how much of the area is outside the exact set


def search(problem: Problem, window: Rect) -> list[Cells]:
    """Lobes that hold the part of the exact set that lies in the window."""
    targets = [(window, Rect(np.full(2, -np.inf), np.full(2, np.inf)))]
    lobes: list[Cells] = []
    area, last_cell, effort = np.inf, np.inf, 1.0
    for _ in range(LOOKS):
        # Bins convolve over the window grown by the body; the series needs only the window.
        pad = 0.0 if problem.laws else problem.outline.half
        sides = np.array([box.grown(pad).sides for box, _ in targets])
        sizes = sides.prod(axis=1)
        longest = max(sides.max(), 8 * problem.deviations[:, 1].min())
        cell = float(max(np.sqrt(sizes.sum() / (effort * CELLS)), longest / LONGEST))
        if cell > 0.6 * last_cell:
            break
        looks = [
            _look(problem.touching(box), Grid.over(box, cell), halo, effort * share, len(targets))
            for (box, halo), share in zip(targets, sizes / sizes.sum(), strict=True)
        ]
        if sum(look.area for look in looks) >= area:
            break
        lobes = [lobe for look in looks for lobe in look.lobes]
        area, last_cell = sum(look.area for look in looks), cell
        if sum(look.needless for look in looks) <= LOOSE * area:
            break
        targets = [(lobe.box, look.halo) for look in looks for lobe in look.lobes]
        effort = 3.0 if len(problem.weights) * (4 + len(problem.laws)) < CHEAP else 1.0
    return lobes


def _look(problem: Problem, grid: Grid, halo: Rect, effort: float, windows: int) -> _Look:
    if not len(problem.weights) or problem.weights.sum() < problem.alpha:
        return _Look([], halo)
    bound, growth = occupancy_on(problem, grid, halo, effort)
    marked = bound >= problem.alpha
    if not marked.any():
        return _Look([], halo)
    # Growing the body both raises the bound and moves its edge outwards, and so do the cells.
    raised = np.count_nonzero(marked & (bound < problem.alpha * (1 + growth) ** 2))
    rim = growth[1:-1, 1:-1][_rim(marked)]
    needless = len(rim) + max(raised, 1.5 * rim.sum() / grid.cell)
    return _Look(
        Cells(grid, marked).lobes(LOBES // windows),
        halo & _halo(Cells(grid, bound >= 0.05 * problem.alpha)),
        np.count_nonzero(marked) * grid.cell**2,
        needless * grid.cell**2,
    )


def _rim(marked: Bools) -> Bools:
    """The marked cells beside an unmarked one, for all but the grid's outermost cells."""
    surrounded = marked[2:, 1:-1] & marked[:-2, 1:-1] & marked[1:-1, 2:] & marked[1:-1, :-2]
    return marked[1:-1, 1:-1] & ~surrounded


def _halo(faint: Cells) -> Rect:
    """A box around the cells, open on each side where they reach the edge of their grid."""
    box, edge = faint.lobes(1)[0].box, faint.grid.box
    low = np.where(box.low > edge.low, box.low, -np.inf)
    return Rect(low, np.where(box.high < edge.high, box.high, np.inf)).grown(0.1 * box.sides)
