"""The whole method: change frame, mark the cells where alpha may be reached, and cover them."""

import numpy as np

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.geometry.bodies import Body
from fsr_obstacles.geometry.polytopes import box_corners
from fsr_obstacles.keepout.cover import trivial_set
from fsr_obstacles.keepout.tight.polygons import cover
from fsr_obstacles.keepout.tight.problem import ROUNDING, pose
from fsr_obstacles.keepout.tight.search import search
from fsr_obstacles.reach.mixture import Mixture


def tight(mixture: Mixture, body: Body, alpha: float, max_pieces: int = 8) -> list[Floats]:
    """Convex polygons whose union holds every point where the occupancy is at least alpha.

    Args:
        mixture: The obstacle's position in the plane.
        body: The obstacle's body combined with the robot's.
        alpha: The allowed chance of touching.
        max_pieces: The most polygons to return. Fewer are used where more would save little.

    Returns:
        Counter-clockwise polygons (n, 2) with n at most 32. They may overlap. For alpha 0 there
        is one, with infinite corners.
    """
    max_pieces = checks.whole("max_pieces", max_pieces, 1)
    if mixture.dimension == body.dimension != 2:
        raise UnsupportedError(
            f"method tight works in the plane, not in {body.dimension} dimensions; "
            "use minkowski or projection"
        )
    if (trivial := trivial_set(mixture, body, alpha)) is not None:
        return trivial
    problem, window, frame = pose(mixture, body, alpha)
    if alpha < 2 * ROUNDING:  # sums of probabilities can't resolve it, but the tail bounds can
        square = box_corners(np.full(2, 0.501 * window.sides.max()))
        return [frame.to_world((window.low + window.high) / 2 + square)]
    return [frame.to_world(piece) for piece in cover(search(problem, window), max_pieces)]
