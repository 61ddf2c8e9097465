"""The choice of a keep-out method by its name, for one mixture."""

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.geometry.bodies import Body
from fsr_obstacles.reach.mixture import Mixture


def keep_out(
    mixture: Mixture, body: Body, alpha: float, method: str, max_pieces: int
) -> list[Floats]:
    """Convex pieces around the keep-out set. A method is imported only when it is asked for."""
    if method == "minkowski":
        from fsr_obstacles.keepout.minkowski import minkowski

        return minkowski(mixture, body, alpha)
    if method == "projection":
        from fsr_obstacles.keepout.projection import projection

        return projection(mixture, body, alpha)
    from fsr_obstacles.keepout.tight import tight

    return tight(mixture, body, alpha, max_pieces)
