"""The paper's methods on a batch of live laws, for as long as there is time."""

import time

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats
from fsr_obstacles.geometry import polytopes
from fsr_obstacles.geometry.bodies import Body, Disc, Polygon
from fsr_obstacles.geometry.pieces import Pieces
from fsr_obstacles.keepout.centred.batch import Batch
from fsr_obstacles.keepout.centred.sets import MARGIN
from fsr_obstacles.keepout.minkowski import minkowski_batch
from fsr_obstacles.keepout.projection import projection
from fsr_obstacles.reach.mixture import Mixture

_SIDES = 16
_NORMALS = polytopes.directions(2, _SIDES)


def pieces_by(
    method: str, laws: Batch, alpha: Floats, tight: tuple[Floats, Bools], deadline: float
) -> Pieces:
    """The sets by `method`. Once `time.monotonic()` passes `deadline`, the rest stay `tight`."""
    compute, stride = (_minkowski, 1024) if method == "minkowski" else (_projection, 1)
    parts, done = [], 0
    while method != "tight" and done < len(laws) and time.monotonic() < deadline:
        some = laws[done : done + stride]
        parts.append((compute(some, alpha[done : done + stride]), len(some)))
        done += len(some)
    parts.append((Pieces.from_block(tight[0][done:], tight[1][done:]), len(laws) - done))
    return Pieces.join(parts)


def _minkowski(laws: Batch, alpha: Floats) -> Pieces:
    modes = len(laws.weights)
    supports = _supports(laws)
    # The area of the polygon that these supports describe.
    turn = 2 * np.pi / _SIDES
    edges = np.roll(supports, 1, 1) + np.roll(supports, -1, 1) - 2 * np.cos(turn) * supports
    areas = (supports * edges).sum(axis=1) / (2 * np.sin(turn))
    thresholds = alpha[:, None] / (modes * laws.weights.T)  # Theorem 6
    vertices, present = minkowski_batch(
        laws.centre.T[:, None], laws.matrices, thresholds, supports[:, None], areas[:, None]
    )
    pieces = Pieces.from_block(vertices.reshape(-1, _SIDES, 2), present.ravel())
    return pieces._replace(sets=pieces.sets // modes)


def _projection(law: Batch, alpha: Floats) -> Pieces:
    body: Body = Disc(law.radius[0] + MARGIN)
    if law.half_size.any():
        offsets = _supports(law)[0]
        corners = np.linalg.solve(
            np.stack([_NORMALS, np.roll(_NORMALS, -1, axis=0)], axis=1),
            np.stack([offsets, np.roll(offsets, -1)], axis=1)[..., None],
        )
        body = Polygon(polytopes.hull(corners[..., 0]))
    means = law.centre.T.repeat(len(law.weights), axis=0)
    mixture = Mixture.gaussian(law.weights[:, 0], means, law.matrices[0])
    return Pieces.from_lists([projection(mixture, body, float(alpha[0]))])


def _supports(laws: Batch) -> Floats:
    """(S, sides) along the world's normals, with the margin that all live sets carry."""
    local = (_NORMALS @ [1, 1j])[:, None] * np.exp(-1j * laws.yaw)
    return laws.support(local.real, local.imag).T + MARGIN
