"""Convex polytopes, held as arrays of vertices. In the plane they run counter-clockwise."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fsr_obstacles.base.arrays import Bools, Floats


def cross(a: Floats, b: Floats) -> Floats:
    """The signed area of the parallelogram on two plane vectors, (..., 2) each."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


@cache
def directions(dimension: int, sides: int) -> Floats:
    """Evenly spread unit vectors, about `sides` of them around any great circle.

    In the plane, vector i is at the angle 2 pi i / sides. In space they are a Fibonacci spiral
    over one hemisphere, and its opposites.
    """
    if dimension == 1:
        result = np.array([[-1.0], [1.0]])
    elif dimension == 2:
        angles = 2 * np.pi * np.arange(sides) / sides
        result = np.column_stack([np.cos(angles), np.sin(angles)])
    else:
        count = max(round(sides**2 / (2 * np.pi)), 4)
        height = (np.arange(count) + 0.5) / count
        angles = np.pi * (3 - np.sqrt(5)) * np.arange(count)
        ring = np.sqrt(1 - height**2)
        half = np.column_stack([ring * np.cos(angles), ring * np.sin(angles), height])
        result = np.vstack([half, -half])
    result.flags.writeable = False
    return result


@cache
def around_ball(dimension: int, sides: int) -> Floats:
    """The polytope that touches the unit ball at each of `directions(dimension, sides)`."""
    normals, offsets = half_spaces(directions(dimension, sides))
    result = normals / offsets[:, None]
    result.flags.writeable = False
    return result


def whitened(points: Floats) -> tuple[Floats, Floats]:
    """The points centred and stretched to be round, and the matrix that did it (on the right).

    Qhull loses thin or distant shapes to rounding unless they are given to it like this.
    """
    centred = points - points.mean(axis=0)
    _, sizes, axes = np.linalg.svd(centred, full_matrices=False)
    axes[0] *= np.sign(np.linalg.det(axes))  # Counter-clockwise stays so.
    matrix = axes.T / np.maximum(sizes, 1e-15 * sizes[0] + 1e-300)
    return centred @ matrix, matrix


def is_solid(points: Floats) -> bool:
    """Whether the hull of the points has any volume (in the plane, area)."""
    if len(points) <= points.shape[1]:
        return False
    sizes = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(sizes[-1] > 1e-12 * sizes[0] + 1e-15 * np.abs(points).max())


def hull(points: Floats) -> Floats:
    """The vertices of the convex hull of points that are solid."""
    if points.shape[1] == 1:
        return np.array([points.min(axis=0), points.max(axis=0)])
    return points[scipy.spatial.ConvexHull(whitened(points)[0]).vertices]


def volume(vertices: Floats) -> float:
    """Length, area or volume."""
    if vertices.shape[1] == 1:
        return float(np.ptp(vertices))
    if vertices.shape[1] == 2:
        centred = vertices - vertices[0]
        return float(abs(cross(centred[:-1], centred[1:]).sum()) / 2)
    round_points, matrix = whitened(vertices)
    return float(scipy.spatial.ConvexHull(round_points).volume / abs(np.linalg.det(matrix)))


def half_spaces(vertices: Floats) -> tuple[Floats, Floats]:
    """Unit normals and offsets such that the polytope is `normals @ y <= offsets`."""
    if vertices.shape[1] == 1:
        return directions(1, 2), np.array([-vertices.min(), vertices.max()])
    if vertices.shape[1] == 2:
        edges = np.roll(vertices, -1, axis=0) - vertices
        normals, anchors = np.column_stack([edges[:, 1], -edges[:, 0]]), vertices
    else:
        round_points, matrix = whitened(vertices)
        shell = scipy.spatial.ConvexHull(round_points)
        equations, first = np.unique(shell.equations, axis=0, return_index=True)
        normals, anchors = equations[:, :-1] @ matrix.T, vertices[shell.simplices[first, 0]]
    normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    return normals, (normals * anchors).sum(axis=1)


def add_polygons(first: Floats, second: Floats) -> list[Floats]:
    """The Minkowski sum of each of the polygons `first` (K, n, 2) with `second` (m, 2).

    The edges of a sum are those of both terms, in order of their angle.
    """
    parts = [first, np.broadcast_to(second, (len(first), *second.shape))]
    edges = [np.roll(part, -1, axis=1) - part for part in parts]
    angles = [np.arctan2(edge[..., 1], edge[..., 0]) for edge in edges]
    rows = np.arange(len(first))
    start = sum(part[rows, a.argmin(axis=1)] for part, a in zip(parts, angles, strict=True))
    merged = np.hstack(angles)
    order = rows[:, None], merged.argsort(axis=1)
    ends = np.cumsum(np.hstack(edges)[order], axis=1) + np.asarray(start)[:, None]
    turns = np.diff(merged[order], axis=1, append=merged.min(axis=1, keepdims=True) + 2 * np.pi)
    return [polygon[corners] for polygon, corners in zip(ends, turns > 1e-12, strict=True)]


def add(first: Floats, second: Floats) -> Floats:
    """The Minkowski sum of two polytopes."""
    if first.shape[1] == 2:
        return add_polygons(first[None], second)[0]
    return hull((first[:, None] + second).reshape(-1, first.shape[1]))


def everywhere(dimension: int) -> Floats:
    """All of space, as a box whose corners are infinite."""
    return box_corners(np.full(dimension, np.inf))


def box_corners(half_sides: Floats) -> Floats:
    """The corners of a centred box."""
    signs = 2.0 * np.indices((2,) * len(half_sides)).reshape(len(half_sides), -1).T - 1
    return (signs[[0, 2, 3, 1]] if len(half_sides) == 2 else signs) * half_sides


def contains(pieces: Sequence[Floats], points: ArrayLike) -> Bools:
    """Whether each of the points (..., d) lies in any of a set's convex pieces."""
    where = np.asarray(points, float)
    inside = np.zeros(where.shape[:-1], bool)
    for piece in pieces:
        if np.isinf(piece).all():
            return np.ones_like(inside)
        normals, offsets = half_spaces(piece - piece[0])
        inside |= ((where - piece[0]) @ normals.T <= offsets).all(axis=-1)
    return inside


def scaled(vertices: Floats, factor: float) -> Floats:
    """The polytope scaled about the mean of its vertices."""
    return vertices + (factor - 1) * (vertices - vertices.mean(axis=0))


def inradius(vertices: Floats) -> float:
    """The radius of the largest ball inside that is centred on the mean of the vertices."""
    return float(half_spaces(vertices - vertices.mean(axis=0))[1].min())


def triangles(vertices: Floats) -> Floats:
    """The surface of a solid as triangles (faces, 3, 3), counter-clockwise seen from outside."""
    faces = vertices[scipy.spatial.ConvexHull(whitened(vertices)[0]).simplices]
    inward = np.linalg.det(faces - vertices.mean(axis=0)) < 0
    faces[inward] = faces[inward, ::-1]
    return faces


def centroid(vertices: Floats) -> Floats:
    """The centre of area or volume."""
    centre = vertices.mean(axis=0)
    around = vertices - centre
    if vertices.shape[1] == 2:
        faces = np.stack([around, np.roll(around, -1, axis=0)], axis=1)
    else:
        faces = triangles(around)
    sizes = np.linalg.det(faces)
    return centre + sizes @ faces.sum(axis=1) / (sizes.sum() * (vertices.shape[1] + 1))
