"""One convex polygon around each law's keep-out set."""

import numpy as np
from scipy.special import ndtri

from fsr_obstacles.base.arrays import Bools, Floats
from fsr_obstacles.keepout.centred.batch import Batch, Frames

VERTICES = 12  # 2.3% more area than a circle; time and message size grow with the count
MARGIN = 1e-4  # m added to every edge, so that vertices may be printed to five decimals

_HALF = VERTICES // 2  # law and body are symmetric, so half of the edges give the others
_ANGLE = np.pi / _HALF
_COS, _SIN = (f(np.arange(_HALF) * _ANGLE).astype(np.float32)[:, None] for f in (np.cos, np.sin))
_TANGENTS = np.stack([-_SIN, _COS], axis=1)
_NEXT, _PREVIOUS = np.roll(np.arange(_HALF), -1), np.roll(np.arange(_HALF), 1)
_BISECTIONS = 7
_CHUNK = 3072  # laws per pass: more leave the cache, and fewer spend the time on calling NumPy


def polygons(batch: Batch, alpha: Floats) -> tuple[Floats, Bools]:
    """For thresholds (S,): counter-clockwise vertices (S, VERTICES, 2), and the non-empty sets."""
    vertices = np.empty((len(batch), VERTICES), complex)
    occupied = np.empty(len(batch), bool)
    for first in range(0, len(batch), _CHUNK):
        part = slice(first, first + _CHUNK)
        laws = batch[part]
        frames = Frames(laws)
        x, y = _COS / frames.lengths[0], _SIN / frames.lengths[1]
        norm = np.sqrt(x * x + y * y)
        offsets, occupied[part] = _offsets(frames, x / norm, y / norm, alpha[part])
        u, v = _corners((offsets * 1.0001 + MARGIN) * norm)
        half = (u * frames.lengths[0] + 1j * (v * frames.lengths[1])) * (
            frames.cos + 1j * frames.sin
        )
        centre = laws.centre[0] + 1j * laws.centre[1]
        np.add(centre, half, out=vertices[part, :_HALF].T)
        np.subtract(centre, half, out=vertices[part, _HALF:].T)
    return vertices.view(float).reshape(-1, VERTICES, 2), occupied


def _offsets(frames: Frames, x: Floats, y: Floats, alpha: Floats) -> tuple[Floats, Bools]:
    """Along each normal, an offset past which the occupancy is below alpha."""
    bound, support, sigma = frames.bound(x, y)
    # Sound from the start, by the half-plane bound; it then moves only to where the table agrees.
    offsets = support + np.maximum(-ndtri(alpha), 0).astype(np.float32) * sigma
    alpha = alpha.astype(np.float32)
    stride = offsets.copy()
    for _ in range(_BISECTIONS):
        stride *= 0.5
        offsets -= stride * (bound(offsets - stride) < alpha)
    if (offsets < 1.5 * stride).any():
        return offsets, bound(np.zeros_like(offsets)).min(axis=0) >= alpha
    return offsets, np.ones(offsets.shape[1], bool)


def _corners(offsets: Floats) -> tuple[Floats, Floats]:
    """Half the corners of a symmetric convex polygon that holds the one with these offsets.

    The normals are evenly spaced. Such a polygon is the Minkowski sum of its edges, so raising
    a negative edge length (a redundant half-plane) makes it convex and only moves edges outward.
    """
    implied = (offsets[_PREVIOUS] + offsets[_NEXT]) / float(2 * np.cos(_ANGLE))
    offsets = np.minimum(offsets, implied)
    edges = offsets[_PREVIOUS] + offsets[_NEXT] - float(2 * np.cos(_ANGLE)) * offsets
    edges = np.maximum(edges / float(np.sin(_ANGLE)), 0.01 * offsets)
    corners = edges[:, None] * _TANGENTS
    for index in range(1, _HALF):  # quicker than cumsum along so short an axis
        corners[index] += corners[index - 1]
    corners -= 0.5 * corners[-1]
    return corners[:, 0], corners[:, 1]
