"""Clipping of convex sets by half-spaces or by cells. Rounding always errs towards keeping more."""

from collections.abc import Callable

import numpy as np
import scipy

from fsr_obstacles.base.arrays import Bools, Floats
from fsr_obstacles.geometry import polytopes


def clip(vertices: Floats, normals: Floats, offsets: Floats) -> Floats | None:
    """The part of a polytope where `normals @ y <= offsets`, or `None` if there is none."""
    along = vertices @ normals.T
    if (along.min(axis=0) > offsets).any():
        return None
    cuts = along.max(axis=0) > offsets
    if not cuts.any():
        return vertices
    centre = vertices.mean(axis=0)
    round_points, matrix = polytopes.whitened(vertices)
    back = np.linalg.inv(matrix)
    rows = normals[cuts] @ back.T
    lengths = np.linalg.norm(rows, axis=1)
    own_rows, own_limits = polytopes.half_spaces(round_points)
    rows = np.vstack([rows / lengths[:, None], own_rows])
    limits = np.concatenate([(offsets[cuts] - normals[cuts] @ centre) / lengths, own_limits]) + 1e-5
    inside = np.zeros_like(centre)
    if limits.min() < 1e-3:
        found = _deepest_point(rows, limits)
        if found is None:
            return None
        inside = found
    solved = scipy.spatial.HalfspaceIntersection(np.column_stack([rows, -limits]), inside)
    return tidy(polytopes.hull(solved.intersections @ back + centre))


def tidy(vertices: Floats) -> Floats:
    """A polytope around this one without very short edges, whose direction rounding would spoil."""
    points = polytopes.whitened(vertices)[0]
    keep = np.ones(len(points), bool)
    for first, second in sorted(scipy.spatial.KDTree(points).query_pairs(1e-4)):
        keep[second] &= not keep[first]
    if keep.all():
        return vertices
    centre = vertices[keep].mean(axis=0)
    normals, offsets = polytopes.half_spaces(vertices[keep] - centre)
    return polytopes.scaled(vertices[keep], ((vertices - centre) @ normals.T / offsets).max())


def surviving_cells(
    around: Floats, may_hold: Callable[[Floats, Floats], Bools], most: int
) -> tuple[Floats, Floats]:
    """Cover a set with equal cells, halving them until more than `most` are left, or none.

    Args:
        around: Points (n, d) whose hull holds the set.
        may_hold: From centres (P, d) and the corners of a cell about 0 to (P,), which may be false
            only where that cell has no point of the set.

    Returns:
        The centres, and the corners of a cell about 0.
    """
    points, matrix = polytopes.whitened(around)
    back = np.linalg.inv(matrix)
    low, high = points.min(axis=0), points.max(axis=0)
    centres = ((low + high) / 2 @ back + around.mean(axis=0))[None]
    cell = polytopes.box_corners((high - low) / 2 * (1 + 1e-9)) @ back
    for _ in range(12):
        cell = cell / 2
        centres = (centres[:, None] + cell).reshape(-1, around.shape[1])
        centres = centres[may_hold(centres, cell)]
        if not 0 < len(centres) <= most:
            break
    return centres, cell


def _deepest_point(rows: Floats, limits: Floats) -> Floats | None:
    """The centre of the largest ball where `rows @ y <= limits`, if that has any room."""
    d = rows.shape[1]
    result = scipy.optimize.linprog(
        -np.eye(d + 1)[d], np.column_stack([rows, np.ones(len(rows))]), limits, bounds=(None, None)
    )
    return result.x[:d] if result.x[d] > 5e-6 else None
