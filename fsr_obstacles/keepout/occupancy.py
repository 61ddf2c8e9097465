"""The occupancy function φ(y) = P(y - x ∈ B): the chance of a touch with the robot at y.

B is the combined body, obstacle ⊕ (-robot), and x the obstacle's position.
"""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.geometry import polytopes
from fsr_obstacles.geometry.bodies import Body
from fsr_obstacles.reach.gaussian import principal_axes
from fsr_obstacles.reach.measure import check_body, probability, probability_bound
from fsr_obstacles.reach.mixture import Mixture


def occupancy(mixture: Mixture, body: Body, points: ArrayLike) -> Floats:
    """φ at one point or a batch: (..., d) to (...). It is as accurate as `probability`."""
    check_body(mixture, body)
    return probability(mixture, body.reflected(), checks.points("points", points, body.dimension))


def occupancy_bound(mixture: Mixture, body: Body, points: ArrayLike) -> Floats:
    """Like `occupancy`, but never below the truth. Use it to certify a place or a path."""
    check_body(mixture, body)
    where = checks.points("points", points, body.dimension)
    return probability_bound(mixture, body.reflected(), where)


def occupancy_grid(mixture: Mixture, body: Body, *axes: ArrayLike) -> Floats:
    """φ on a grid. Given `xs` and `ys`, entry [i, j] is at (xs[i], ys[j])."""
    if len(axes) != mixture.dimension:
        raise InvalidValueError("axes", f"must be {mixture.dimension} arrays, not {len(axes)}")
    lines = [checks.array("axes", axis, None) for axis in axes]
    return occupancy(mixture, body, np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1))


def occupancy_peak(mixture: Mixture, body: Body) -> tuple[Floats, float]:
    """Where φ is highest, and its value there. No symmetry is assumed.

    One log-concave component has a single summit, which is found. Otherwise this is the best of
    the summits climbed from the most promising starts.
    """
    check_body(mixture, body)
    d = mixture.dimension
    outline = body.inner(8)
    stds, axes = principal_axes(mixture.spreads)
    likely = np.argsort(-mixture.weights, kind="stable")[:64]
    # Bodies may overlap most away from any mean, so the starts surround each one.
    ring = np.vstack([np.zeros(d), polytopes.directions(d, 6)])
    steps = (ring * stds[likely, None]) @ axes[likely].swapaxes(1, 2)
    within = np.vstack([outline.mean(axis=0), polytopes.scaled(outline, 0.8)])
    around = np.hstack([steps + within[0], np.broadcast_to(within, (len(likely), *within.shape))])
    starts = (mixture.means[likely, None] + around).reshape(-1, d)
    values = occupancy(mixture, body, starts)
    best = starts[values.argmax()], float(values.max())
    single = len(mixture) == 1 and mixture.log_concave
    for index in np.argsort(-values, kind="stable")[: 1 if single else 6]:
        k = likely[index // around.shape[1]]
        size = stds[k] + np.ptp(outline @ axes[k], axis=0) / 4
        found = _climb(mixture, body, starts[index], (axes[k] * size).T)
        # On a plateau the middle is the better answer, so a tie goes to the start.
        if found[1] > best[1] * (1 + 1e-12):
            best = found
    return best


def _climb(mixture: Mixture, body: Body, start: Floats, frame: Floats) -> tuple[Floats, float]:
    d = len(start)
    result = scipy.optimize.minimize(
        lambda z: -np.log(occupancy(mixture, body, start + z @ frame) + 1e-300),
        np.zeros(d),
        method="Nelder-Mead",
        options={"initial_simplex": np.eye(d + 1, d, -1) / 2, "xatol": 1e-5, "fatol": 1e-9},
    )
    return start + result.x @ frame, float(np.exp(-result.fun))
