"""Measurements on unions of convex polygons.

A block (n, P, V) holds n unions as complex vertices, x + iy. A short polygon repeats its last
vertex, and an absent one is NaN.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Ints
from fsr_obstacles.geometry.pieces import Pieces


def block_of(pieces: Pieces, sets: Ints) -> Complexes:
    """The block of these sets."""
    first, end = pieces.sets.searchsorted(sets), pieces.sets.searchsorted(sets, "right")
    piece = first[:, None] + np.arange(max((end - first).max(initial=0), 1))
    present = piece < end[:, None]
    counts = pieces.counts[piece[present]][:, None]
    starts = pieces.counts.cumsum()[piece[present]][:, None] - counts
    corner = np.minimum(np.arange(counts.max(initial=1)), counts - 1)
    block = np.full((*piece.shape, corner.shape[1]), np.nan, complex)
    block[present] = pieces.vertices[starts + corner] @ [1, 1j]
    return block


def stack(unions: Sequence[Complexes] | NDArray[Any]) -> Complexes:
    """One block, from rows (P, V) of blocks that may differ in size."""
    shapes = {union.shape for union in unions}
    if len(shapes) == 1:
        return np.array(list(unions))
    block = np.full((len(unions), *np.max(list(shapes), axis=0)), np.nan, complex)
    for row, union in zip(block, unions, strict=True):
        row[: len(union)] = union[:, -1:]
        row[: len(union), : union.shape[1]] = union
    return block


def inside(block: Complexes, points: Complexes) -> Bools:
    """(n, k) whether each of the points (n, k) is more than 0.01 mm within a piece of its union."""
    origin = np.nan_to_num(block[:, :1, :1])
    corners, points = block - origin, points - origin[:, 0]
    edges = np.roll(corners, -1, axis=2) - corners
    limits = (corners * edges.conj()).imag + 1e-5 * np.abs(edges)
    normals = np.stack([-edges.imag, edges.real, -limits], axis=-1).reshape(len(block), -1, 3)
    depth = normals @ np.stack([points.real, points.imag, np.ones(points.shape)], axis=1)
    return (depth.reshape(*block.shape, -1).min(axis=2) >= 0).any(axis=1)


def outline(block: Complexes, count: int) -> Complexes:
    """(n, count) points evenly along the pieces' edges; NaN where another piece covers one."""
    corners = block.reshape(len(block), -1)
    edges = np.nan_to_num(np.roll(block, -1, axis=2) - block).reshape(corners.shape)
    lengths = np.abs(edges)
    ends = lengths.cumsum(axis=1)
    row = np.arange(len(block))[:, None]
    ends /= np.maximum(ends[:, -1:], 1e-300)
    walked = row + (np.arange(count) + 0.5) / count
    edge = (ends + row).ravel().searchsorted(walked).clip(0, corners.size - 1)
    share = lengths.take(edge) / np.maximum(lengths.sum(axis=1, keepdims=True), 1e-300)
    back = (ends.take(edge) + row - walked) / np.maximum(share, 1e-12)
    points = np.where(ends[:, -1:] > 0, corners.take(edge) + (1 - back) * edges.take(edge), np.nan)
    return np.where(inside(block, points), np.nan, points) if block.shape[1] > 1 else points


def areas(block: Complexes) -> Floats:
    """(n,) the area of each union."""
    local = block[:, 0] - block[:, 0, :1]
    result = np.nan_to_num((local.conj() * np.roll(local, -1, axis=1)).imag.sum(axis=1) / 2)
    present = ~np.isnan(block[..., 0])
    for row in np.flatnonzero(present.sum(axis=1) > 1):
        result[row] = union_area(list(block[row, present[row], :, None].view(float)))
    return result


def union_area(pieces: Sequence[Floats]) -> float:
    """The area that counter-clockwise polygons (n, 2) cover together."""
    if len(pieces) > 1:
        import shapely

        return float(shapely.union_all([shapely.Polygon(piece) for piece in pieces]).area)
    x, y = (pieces[0] - pieces[0][0]).T if pieces else np.zeros((2, 1))
    return float(x[:-1] @ y[1:] - y[:-1] @ x[1:]) / 2
