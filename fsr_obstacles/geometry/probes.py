"""Measurements on unions of convex polygons. Points are complex, x + iy."""

from collections.abc import Sequence

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats


def first_exit(sets: Sequence[Sequence[Floats]], origins: Complexes, rays: Complexes) -> Floats:
    """(n, k) how far each unit ray runs from its origin before it first leaves its union."""
    distance = np.zeros(rays.shape)
    owner = np.array([index for index, pieces in enumerate(sets) for _ in pieces], int)
    if not len(owner):
        return distance
    flat = [piece for pieces in sets for piece in pieces]
    counts = np.array([len(piece) for piece in flat])[:, None]
    # Short outlines are padded by going round again.
    index = counts.cumsum()[:, None] - counts + np.arange(counts.max() + 1) % counts
    corners = (np.concatenate(flat) @ [1, 1j])[index] - origins[owner, None]
    normals = np.conj(-1j * np.diff(corners, axis=1))[:, None]
    slope = (rays[owner, :, None] * normals).real
    room = (corners[:, None, 1:] * normals).real
    slope[slope == 0] = 1e-300
    with np.errstate(over="ignore"):
        crossing = np.where(normals == 0, np.inf, room / slope)
    enter = np.where(slope < 0, crossing, -np.inf).max(axis=2)
    leave = np.where(slope > 0, crossing, np.inf).min(axis=2)
    for _ in range(max(map(len, sets))):
        np.maximum.at(distance, owner, np.where(enter <= distance[owner] + 1e-9, leave, 0.0))
    return distance


def union_area(pieces: Sequence[Floats]) -> float:
    """The area that counter-clockwise polygons (n, 2) cover together."""
    if len(pieces) > 1:
        import shapely

        return float(shapely.union_all([shapely.Polygon(piece) for piece in pieces]).area)
    x, y = (pieces[0] - pieces[0][0]).T if pieces else np.zeros((2, 1))
    return float(x[:-1] @ y[1:] - y[:-1] @ x[1:]) / 2
