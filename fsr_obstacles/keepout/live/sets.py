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
# Linear maps of the offsets: to where the two neighbours of each edge meet, to the length of each
# edge, and, transposed, to the corners.
_SAME = np.eye(VERTICES)
_NEXT = np.roll(_SAME, 1, axis=1)
_NEIGHBOURS = (_NEXT + _NEXT.T) / (2 * np.cos(_ANGLE))
_EDGES = (_NEIGHBOURS - _SAME) * 2 / np.tan(_ANGLE)
_SIDEWAYS = (_NEXT.T - np.cos(_ANGLE) * _SAME) / np.sin(_ANGLE)
_CORNERS = np.ascontiguousarray((_SAME + 1j * _SIDEWAYS) * NORMALS).view(float)
# The support along each normal of a centred unit segment that is parallel to each edge.
_SEGMENTS = np.abs((NORMALS[:, None] / NORMALS[:_HALF]).imag) / 2
_QUICK_BISECTIONS, _BISECTIONS = 4, 7
_ROOM = 0.2  # of an offset
_CHUNK = 12_000  # components per pass: more leave the cache, and fewer spend the time on calls


def polygons(batch: Batch, alpha: Floats) -> Pieces:
    """For thresholds (S,): a polygon of VERTICES corners for each set that is not empty."""
    vertices, occupied = np.empty((len(batch), VERTICES), complex), np.empty(len(batch), bool)
    search = _full_search if batch.version_1 else _quick_search
    count = _CHUNK // len(batch.weights)
    for first in range(0, len(batch), count):
        part = slice(first, first + count)
        frames = Frames(batch if len(batch) <= count else batch[part])
        length, width = frames.lengths
        x, y = _COS / length, _SIN / width
        norm = np.sqrt(x * x + y * y)
        offsets, empty = search(frames.bound(x / norm, y / norm), alpha[part])
        occupied[part] = ~empty.any(axis=0)
        unit = corners(((offsets * 1.0001 + MARGIN) * norm).reshape(VERTICES, -1))
        unit.real *= length[:, None]
        unit.imag *= width[:, None]
        unit *= frames.axis[:, None]
        np.add(batch.centre[part, None], unit, out=vertices[part])
    return Pieces.from_block(vertices.view(float).reshape(-1, VERTICES, 2), occupied)


def corners(offsets: Floats) -> Complexes:
    """(S, VERTICES) corners of a convex polygon around that of offsets (VERTICES, S) along NORMALS.

    A redundant half-plane shows as an edge of negative length. Adding a centred segment along
    that edge makes it positive, and only moves edges outward.
    """
    offsets = offsets.astype(float)
    offsets = np.minimum(offsets, _NEIGHBOURS @ offsets)
    edges = _EDGES @ offsets
    least = 0.005 * np.abs(offsets[:_HALF] + offsets[_HALF:])
    offsets += _SEGMENTS @ np.maximum(least - np.minimum(edges[:_HALF], edges[_HALF:]), 0.0)
    return (offsets.T @ _CORNERS).view(complex)


def _quick_search(bound: LineBound, alpha: Floats) -> tuple[Floats, Bools]:
    """As `_full_search`, but from a guessed bracket. Lines for which it was wrong get the full one.

    It was wrong if the table never vouched for an offset. So it was if one ran to the near end, and
    the bound's rise there would leave it much room still.
    """
    level = alpha.astype(np.float32)
    low, high = bound.bracket(level)
    offsets, stride, (*_, before, last) = _bisect(bound, level, high, high - low, _QUICK_BISECTIONS)
    roomy = stride * (level - last) >= _ROOM * offsets * (last - before)
    right = (offsets < high) & ~(roomy & (offsets < low + 1.5 * stride))
    empty = np.zeros(offsets.shape[1:], bool)
    if not right.all():
        lines, sets = np.nonzero(~right.all(axis=0))
        found = _full_search(bound.select(lines, sets), alpha[sets])
        offsets[:, lines, sets], empty[lines, sets] = found
    return offsets, empty


def _full_search(bound: LineBound, alpha: Floats) -> tuple[Floats, Bools]:
    """(2, ...) offsets along n and -n past which the occupancy is below alpha.

    Also (...) where it is so on both sides of one line, which makes the set empty.
    """
    high = bound.half_plane(np.maximum(-ndtri(alpha), 0).astype(np.float32))
    level = alpha.astype(np.float32)
    offsets, stride, _ = _bisect(bound, level, high, high, _BISECTIONS)
    if (offsets < 1.5 * stride).all(axis=0).any():
        return offsets, bound.beyond(np.zeros_like(offsets)).max(axis=0) < level
    return offsets, np.zeros(offsets.shape[1:], bool)


def _bisect(
    bound: LineBound, alpha: Floats, offsets: Floats, stride: Floats, count: int
) -> tuple[Floats, Floats, list[Floats]]:
    """Offsets moved in only to where the bound is below alpha; the last stride; each bound read."""
    read = []
    for _ in range(count):
        stride = stride * 0.5
        read.append(bound.beyond(offsets - stride))
        offsets = offsets - stride * (read[-1] < alpha)
    return offsets, stride, read
