"""The paper's two methods on a batch of live distributions."""

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.geometry import polytopes
from fsr_obstacles.geometry.bodies import Body, Disc, Polygon
from fsr_obstacles.geometry.pieces import Pieces
from fsr_obstacles.keepout.live.batch import Batch
from fsr_obstacles.keepout.live.sets import MARGIN
from fsr_obstacles.keepout.minkowski import minkowski_batch
from fsr_obstacles.keepout.projection import projection
from fsr_obstacles.reach.mixture import Mixture

_SIDES = 16
_NORMALS = polytopes.directions(2, _SIDES)


def by_minkowski(batch: Batch, alpha: Floats) -> Pieces:
    """Algorithm 3 for each of the K components, at the thresholds alpha / (K w) of Theorem 6."""
    count, supports = len(batch.weights), _supports(batch)
    # The area of the polygon that these supports describe.
    turn = 2 * np.pi / _SIDES
    edges = np.roll(supports, 1, -1) + np.roll(supports, -1, -1) - 2 * np.cos(turn) * supports
    areas = (supports * edges).sum(axis=-1) / (2 * np.sin(turn))
    thresholds = alpha[:, None] / (count * batch.weights.T)
    vertices, present = minkowski_batch(_means(batch), batch.matrices, thresholds, supports, areas)
    pieces = Pieces.from_block(vertices.reshape(-1, _SIDES, 2), present.ravel())
    return pieces._replace(sets=pieces.sets // count)


def by_projection(batch: Batch, alpha: Floats) -> Pieces:
    """Algorithm 2, for a batch of one. The body holds that of every component."""
    body: Body = Disc(batch.radius[0] + MARGIN)
    if batch.half_size.any():
        offsets = _supports(batch)[0].max(axis=0)
        corners = np.linalg.solve(
            np.stack([_NORMALS, np.roll(_NORMALS, -1, axis=0)], axis=1),
            np.stack([offsets, np.roll(offsets, -1)], axis=1)[..., None],
        )
        body = Polygon(polytopes.hull(corners[..., 0]))
    mixture = Mixture.gaussian(batch.weights[:, 0], _means(batch)[0], batch.matrices[0])
    return Pieces.from_lists([projection(mixture, body, float(alpha[0]))])


def _means(batch: Batch) -> Floats:
    """(S, M, 2)."""
    means = (batch.centre + batch.offsets).T
    return np.stack([means.real, means.imag], axis=-1)


def _supports(batch: Batch) -> Floats:
    """(S, M, sides) along the world's normals, with the margin that all live sets carry."""
    if not batch.half_size.any():
        radius = batch.radius[:, None, None] + MARGIN
        return np.broadcast_to(radius, (*batch.weights.T.shape, _SIDES))
    local = (_NORMALS @ [1, 1j])[:, None, None] * np.exp(-1j * (batch.yaw + batch.turned))
    return batch.support(local.real, local.imag).T + MARGIN
