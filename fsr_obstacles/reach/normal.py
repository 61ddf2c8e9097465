"""The mass that a Gaussian gives to an interval, a polytope or a ball, in batches of P."""

from functools import cache

import numpy as np
import scipy

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.geometry.polytopes import cross

# Beyond this many deviations the mass is below rounding.
FAR = 8.3


def pdf(z: Floats) -> Floats:
    """The standard normal density."""
    return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


def interval_mass(low: Floats, high: Floats) -> Floats:
    """P(low <= z <= high) for a standard normal z, accurate in both tails."""
    flip = np.where(low > 0, -1.0, 1.0)
    return np.abs(scipy.special.ndtr(flip * high) - scipy.special.ndtr(flip * low))


def polygon_mass(vertices: Floats) -> tuple[Floats, Floats]:
    """The standard normal mass of counter-clockwise polygons (P, n, 2), exact to rounding.

    Also returns its gradient (P, 2) as the polygon is moved.
    """
    along = np.roll(vertices, -1, axis=-2) - vertices
    length = np.maximum(np.linalg.norm(along, axis=-1), 1e-300)
    along = along / length[..., None]
    height, start = cross(vertices, along), (vertices * along).sum(axis=-1)
    end = (np.roll(vertices, -1, axis=-2) * along).sum(axis=-1)
    flux = pdf(height) * interval_mass(start, end)
    gradient = (flux[..., None] * along[..., ::-1]).sum(axis=-2) * [1, -1]
    return _triangle_mass(height, start, end).sum(axis=-1), gradient


def polyhedron_mass(triangles: Floats) -> tuple[Floats, Floats]:
    """The same for closed surfaces (P, faces, 3, 3), counter-clockwise seen from outside.

    The solid is a signed sum of cones from the origin. Integrating outwards, first from the origin
    and then from its foot on a face, leaves one smooth integral along each edge. With the face at
    distance h, the edge at distance a from the foot, and R² = h² + a² + s², it is

        1 / (4 pi) ∫ (erf(h / √2) - h erf(R / √2) / R) a / (a² + s²) ds.
    """
    following = np.roll(triangles, -1, axis=-2)
    edges = following - triangles
    normal = _unit(np.cross(edges[..., 0, :], edges[..., 1, :]))[..., None, :]
    along = _unit(edges)
    a = (np.cross(along, normal) * triangles).sum(axis=-1)
    h = np.broadcast_to((normal * triangles).sum(axis=-1)[..., :1], a.shape)
    start, end = (triangles * along).sum(axis=-1), (following * along).sum(axis=-1)
    erf_h = scipy.special.erf(h / np.sqrt(2))

    def far(s: Floats) -> Floats:
        """The antiderivative where erf(R / √2) is 1."""
        radius = np.sqrt(h**2 + a**2 + s**2)
        angle = erf_h * np.arctan2(s, np.abs(a)) - np.arctan2(h * s, np.abs(a) * radius)
        return np.sign(a) * angle

    limit = np.where(h**2 + a**2 < FAR**2, FAR, 0.0)
    low, high = np.clip(start, -limit, limit), np.clip(end, -limit, limit)
    total = far(end) - far(start) - far(high) + far(low)
    near = (high > low) & (a != 0)
    nodes, weights = _legendre(32)
    width = (high - low)[near]
    rho2 = a[near, None] ** 2 + (low[near, None] + width[:, None] * nodes) ** 2
    radius = np.sqrt(h[near, None] ** 2 + rho2)
    inner = erf_h[near, None] - h[near, None] * scipy.special.erf(radius / np.sqrt(2)) / radius
    total[near] += (inner / rho2) @ weights * width * a[near]

    flux = pdf(h[..., 0]) * _triangle_mass(a, start, end).sum(axis=-1)
    gradient = (flux[..., None] * normal[..., 0, :]).sum(axis=-2)
    return total.sum(axis=(-1, -2)) / (4 * np.pi), gradient


def ball_mass(radius: Floats, means: Floats, stds: Floats) -> Floats:
    """P(|x| <= radius), where x has independent entries. `stds` (P, d) rise along each row.

    The first entry is integrated numerically, in pieces that are cut wherever the mass left to the
    others can change quickly. The error is below 1e-7 at any ratio of radius to deviation.
    """
    mean, std = means[:, :1], stds[:, :1]
    r = radius[:, None]
    if means.shape[1] == 1:
        return interval_mass((-r - mean) / std, (r - mean) / std)[:, 0]
    reach = 6.0
    distances = np.sqrt(np.cumsum(means[:, 1:] ** 2, axis=1))
    spans = reach * stds[:, 1:]
    chords = np.sort(np.clip(np.hstack([distances - spans, distances + spans]), 0, r), axis=1)
    cuts = np.sqrt((r - chords) * (r + chords))[:, ::-1]
    # Nearer the middle than the first cut, the others are sure to fit.
    total = interval_mass((-cuts[:, :1] - mean) / std, (cuts[:, :1] - mean) / std)[:, 0]
    low = np.maximum((np.hstack([cuts[:, :-1], -cuts[:, 1:]]) - mean) / std, -reach)
    high = np.minimum((np.hstack([cuts[:, 1:], -cuts[:, :-1]]) - mean) / std, reach)
    row, piece = np.nonzero(high > low)
    width = (high - low)[row, piece]
    # Crowding the nodes at the ends takes care of the square root where a chord vanishes.
    nodes, weights = _legendre(40)
    z = low[row, piece, None] + width[:, None] * (1 - np.cos(np.pi * nodes)) / 2
    x = mean[row] + std[row] * z
    left = np.sqrt(np.maximum((r[row] - x) * (r[row] + x), 0))
    each = row.repeat(len(nodes))
    rest = ball_mass(left.ravel(), means[each, 1:], stds[each, 1:]).reshape(z.shape)
    parts = (pdf(z) * rest) @ (weights * np.sin(np.pi * nodes) * np.pi / 2) * width
    return total + np.bincount(row, parts, len(total))


def _triangle_mass(height: Floats, start: Floats, end: Floats) -> Floats:
    """The signed mass of the triangle (0, 0), (height, start), (height, end), by Owen's T."""
    h = np.maximum(np.abs(height), 1e-100)
    mass = (np.arctan2(end, h) - np.arctan2(start, h)) / (2 * np.pi)
    near = h < FAR
    h = h[near]
    mass[near] -= scipy.special.owens_t(h, end[near] / h) - scipy.special.owens_t(
        h, start[near] / h
    )
    return np.sign(height) * mass


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


@cache
def _legendre(count: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2
