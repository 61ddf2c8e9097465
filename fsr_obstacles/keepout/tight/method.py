"""The whole method: bound the occupancy on a grid, look closer where that pays, and cover."""

from fsr_obstacles import checks
from fsr_obstacles.arrays import Floats
from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.geometry.bodies import Body
from fsr_obstacles.geometry.polytopes import everywhere
from fsr_obstacles.keepout.tight.binning import binned_cells, lay_lattices
from fsr_obstacles.keepout.tight.cover import cover
from fsr_obstacles.keepout.tight.fourier import fourier_cells
from fsr_obstacles.keepout.tight.grid import Box, Cells
from fsr_obstacles.keepout.tight.problem import Problem, pose
from fsr_obstacles.reach.mixture import Mixture

FINE_GROWTH = 0.025  # binning that grows the body by less than this share is good enough
ZOOMS = 2


def tight(mixture: Mixture, body: Body, alpha: float, max_pieces: int = 8) -> list[Floats]:
    """Convex polygons whose union holds every point where the occupancy is at least alpha.

    Args:
        mixture: The obstacle's position in the plane.
        body: The obstacle's body combined with the robot's.
        alpha: The allowed chance of touching, from 0 to 1.
        max_pieces: The most polygons to return. Fewer are used where more would save little.

    Returns:
        Counter-clockwise polygons (n, 2) with n at most 32. They may overlap.
    """
    alpha = checks.number("alpha", alpha, 0, 1)
    max_pieces = checks.whole("max_pieces", max_pieces, 1)
    if (mixture.dimension, body.dimension) != (2, 2):
        raise UnsupportedError(
            f"method tight works in the plane, but the position has {mixture.dimension} dimensions "
            f"and the body {body.dimension}; use minkowski or projection"
        )
    if alpha == 0:
        return [everywhere(2)]
    problem, window, frame = pose(mixture, body, alpha)
    lobes = _search(problem, window, 1.0, ZOOMS)
    return [frame.to_world(piece) for piece in cover(lobes, max_pieces)] if lobes else []


def _search(problem: Problem, window: Box, effort: float, zooms: int) -> list[Cells]:
    """Lobes that hold the part of the exact set that lies in the window."""
    problem = problem.reaching(window)
    if problem.weights.sum() < problem.alpha:
        return []
    cells = _mark(problem, window, effort)
    lobes = cells.lobes(8)
    half = problem.outline.half
    closer = sum(lobe.box.grown(half).sides.prod() for lobe in lobes)
    coarse = cells.size > 0.01 * min((lobe.box.sides.min() for lobe in lobes), default=1e300)
    if zooms and coarse and closer < window.grown(half).sides.prod() / 2:
        share = effort / min(len(lobes), 4)
        return [part for lobe in lobes for part in _search(problem, lobe.box, share, zooms - 1)]
    return lobes


def _mark(problem: Problem, window: Box, effort: float) -> Cells:
    """Use the bound that grows the body less."""
    if problem.laws:
        return fourier_cells(problem, window, effort)
    lattices = lay_lattices(problem, window, effort)
    cells = None
    if lattices.growth > FINE_GROWTH:
        cells = fourier_cells(problem, window, effort, most_blur=lattices.growth / 4)
    return cells or binned_cells(problem, window, lattices)
