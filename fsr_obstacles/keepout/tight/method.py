"""The whole method: change frame, mark the cells where alpha may be reached, and cover them."""

from fsr_obstacles import checks
from fsr_obstacles.arrays import Floats
from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.geometry.bodies import Body
from fsr_obstacles.geometry.polytopes import everywhere
from fsr_obstacles.keepout.tight.cover import cover
from fsr_obstacles.keepout.tight.problem import pose
from fsr_obstacles.keepout.tight.search import search
from fsr_obstacles.reach.mixture import Mixture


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
    lobes = search(problem, window)
    return [frame.to_world(piece) for piece in cover(lobes, max_pieces)] if lobes else []
