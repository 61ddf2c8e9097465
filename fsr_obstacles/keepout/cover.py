"""Theorem 6: a mixture's keep-out set lies in the union of its components' sets.

With K components, if every φ_k(y) < alpha / (K weight_k), then φ(y) < alpha.
"""

import numpy as np

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Bools, Floats
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.geometry import clipping, polytopes
from fsr_obstacles.geometry.bodies import Body, Polytope, Sum
from fsr_obstacles.reach import lattice
from fsr_obstacles.reach.measure import check_body, probability_bound
from fsr_obstacles.reach.mixture import Mixture

# A component's index to its convex set, measured from its mean. Empty sets are left out.
Pieces = dict[int, Floats]


def trivial_set(mixture: Mixture, body: Body, alpha: float) -> list[Floats] | None:
    """Check the arguments of a method. Return the set if alpha alone decides it."""
    check_body(mixture, body)
    if body.dimension == 1:
        raise InvalidValueError("body", "must have 2 or 3 dimensions")
    if checks.number("alpha", alpha, 0) == 0:
        return [polytopes.everywhere(body.dimension)]
    return [] if alpha > 1 else None


def thresholds(mixture: Mixture, alpha: float) -> Floats:
    """(K,) the level of each component's set, a hair low so that rounding cannot empty one."""
    return alpha / (len(mixture) * np.maximum(mixture.weights, 1e-300)) * (1 - 1e-9)


def lattices_for(
    mixture: Mixture, body: Body, alpha: float, *, fine: bool = False
) -> list[lattice.Lattice]:
    """A lattice for each component, finer for a small body; none if there are too many."""
    if not lattice.is_affordable(mixture):
        return []
    spread = np.sqrt(mixture.weights @ np.trace(mixture.spreads, axis1=1, axis2=2))
    fine = fine or polytopes.inradius(body.outer()) < spread / 5
    cells = lattice.FINE_CELLS if fine else lattice.USUAL_CELLS
    return lattice.lattices(mixture, _window_tail(mixture, alpha), cells)


def _window_tail(mixture: Mixture, alpha: float) -> float:
    """The chance that an inversion may leave outside its window. It is charged to alpha."""
    return float(thresholds(mixture, alpha).min() / 500)


def union(mixture: Mixture, body: Body, alpha: float, pieces: Pieces) -> list[Floats]:
    """The pieces in place, or none if φ can be shown to stay below alpha on all of them."""
    placed = [piece + mixture.means[k] for k, piece in pieces.items()]
    if not placed or (mixture.laws and not lattice.is_affordable(mixture)):
        return placed
    region, tail = body.reflected(), _window_tail(mixture, alpha)
    likeliest = np.argsort(-mixture.weights[list(pieces)], kind="stable")[:2]
    middles = np.array([placed[i].mean(axis=0) for i in likeliest])
    if probability_bound(mixture, region, middles, tail).max() >= alpha:
        return placed

    def may_reach(centres: Floats, cell: Floats) -> Bools:
        return probability_bound(mixture, Sum(region, Polytope(cell)), centres, tail) >= alpha

    corners = np.vstack(placed)
    most = 256 if len(mixture) * body.dimension**3 <= 1000 else 64
    if not polytopes.is_solid(corners):
        return placed
    return placed if len(clipping.surviving_cells(corners, may_reach, most)[0]) else []
