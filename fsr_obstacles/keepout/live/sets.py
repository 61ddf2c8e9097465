"""One convex polygon around each distribution's keep-out set."""

import numpy as np
from scipy.special import ndtri

from fsr_obstacles.base.arrays import Bools, Complexes, Floats
from fsr_obstacles.geometry.pieces import Pieces
from fsr_obstacles.keepout.live.batch import Batch, Frames
from fsr_obstacles.keepout.live.line_bound import LineBound

VERTICES = 12  # 2.3% more area than a circle; time and message size grow with the count
MARGIN = 1e-4  # m added to every edge, so that vertices may be printed to five decimals
NORMALS = np.exp(2j * np.pi * np.arange(VERTICES) / VERTICES)

_HALF, _ANGLE = VERTICES // 2, 2 * np.pi / VERTICES
_COS, _SIN = (part[:_HALF, None].astype(np.float32) for part in (NORMALS.real, NORMALS.imag))
_NEXT, _PREVIOUS = np.roll(np.arange(VERTICES), -1), np.roll(np.arange(VERTICES), 1)
# The support along each normal of a centred unit segment that is parallel to each edge.
_SEGMENTS = np.abs((NORMALS[:, None] / NORMALS[:_HALF]).imag) / 2
_BISECTIONS = 7
_CHUNK = 12_000  # components per pass: more leave the cache, and fewer spend the time on calls


def polygons(batch: Batch, alpha: Floats) -> Pieces:
    """For thresholds (S,): a polygon of VERTICES corners for each set that is not empty."""
    vertices = np.empty((len(batch), VERTICES), complex)
    occupied = np.empty(len(batch), bool)
    count = _CHUNK // len(batch.weights)
    for first in range(0, len(batch), count):
        part = slice(first, first + count)
        frames = Frames(batch[part])
        length, width = frames.lengths
        x, y = _COS / length, _SIN / width
        norm = np.sqrt(x * x + y * y)
        offsets, occupied[part] = _offsets(frames.bound(x / norm, y / norm), alpha[part])
        unit = corners(((offsets * 1.0001 + MARGIN) * norm).reshape(VERTICES, -1))
        unit.real *= length
        unit.imag *= width
        np.add(batch.centre[part], unit * frames.axis, out=vertices[part].T)
    return Pieces.from_block(vertices.view(float).reshape(-1, VERTICES, 2), occupied)


def corners(offsets: Floats) -> Complexes:
    """(VERTICES, S) corners of a convex polygon around the one with these offsets along NORMALS.

    A redundant half-plane shows as an edge of negative length. Adding a centred segment along
    that edge makes it positive, and only moves edges outward.
    """
    twice_cos, offsets = 2 * np.cos(_ANGLE), offsets.astype(float)
    offsets = np.minimum(offsets, (offsets[_PREVIOUS] + offsets[_NEXT]) / twice_cos)
    edges = (offsets[_PREVIOUS] + offsets[_NEXT] - twice_cos * offsets) / np.sin(_ANGLE)
    least = 0.005 * np.abs(offsets[:_HALF] + offsets[_HALF:])
    offsets += _SEGMENTS @ np.maximum(least - np.minimum(edges[:_HALF], edges[_HALF:]), 0.0)
    sideways = (offsets[_NEXT] - np.cos(_ANGLE) * offsets) / np.sin(_ANGLE)
    return (offsets + 1j * sideways) * NORMALS[:, None]


def _offsets(bound: LineBound, alpha: Floats) -> tuple[Floats, Bools]:
    """(2, D, S) offsets along n and -n past which the occupancy is below alpha."""
    tips = bound.tips()
    # Sound from the start, by the half-plane bound; it then moves only to where the table agrees.
    offsets = bound.half_plane(tips, np.maximum(-ndtri(alpha), 0).astype(np.float32))
    alpha = alpha.astype(np.float32)
    stride = offsets.copy()
    for _ in range(_BISECTIONS):
        stride *= 0.5
        offsets -= stride * (bound.beyond(tips, offsets - stride) < alpha)
    if (offsets < 1.5 * stride).all(axis=0).any():
        return offsets, bound.beyond(tips, np.zeros_like(offsets)).max(axis=0).min(axis=0) >= alpha
    return offsets, np.ones(len(alpha), bool)
