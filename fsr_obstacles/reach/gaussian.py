"""The chance that each component of a Gaussian mixture lies in a convex region.

Every function takes P pairs: `k` (P,) picks a component, and `shifts` (P, d) is where the region's
origin lies, measured from that component's mean.
"""

from collections.abc import Iterator

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.geometry import polytopes
from fsr_obstacles.geometry.bodies import Body, Ellipse, Polytope
from fsr_obstacles.reach import normal

# A deviation below this share of the largest is lost in the rounding of the covariance.
THIN = 3e-7
# Allowed for rounding and quadrature in the mass of a polytope.
MASS_ERROR = 1e-13


def principal_axes(covariances: Floats) -> tuple[Floats, Floats]:
    """Rising deviations (..., d), exactly 0 where thin, and their axes as columns of rotations."""
    values, axes = np.linalg.eigh(covariances)
    axes[..., 0] *= np.sign(np.linalg.det(axes))[..., None]
    return np.sqrt(np.where(values > THIN**2 * values[..., -1:], values, 0.0)), axes


def batches(count: int, work_each: int) -> Iterator[slice]:
    """Slices of `count` items, small enough for their temporary arrays to stay in the cache."""
    size = max(100_000 // max(work_each, 1), 1)
    return (slice(start, start + size) for start in range(0, count, size))


class PolytopeMass:
    """The mass of one polytope under several Gaussians of full rank, with its gradient."""

    def __init__(self, vertices: Floats, stds: Floats, axes: Floats) -> None:
        self._whiten = axes / stds[:, None]
        solid = vertices.shape[1] == 3
        self._points = polytopes.triangles(vertices) if solid else vertices

    def __call__(self, k: Ints, shifts: Floats) -> tuple[Floats, Floats]:
        d = shifts.shape[1]
        mass, gradient = np.empty(len(k)), np.empty(shifts.shape)
        for part in batches(len(k), self._points.size * (4 if d == 3 else 1)):
            whiten = self._whiten[k[part]]
            points = (self._points.reshape(-1, d) + shifts[part, None]) @ whiten
            measure = normal.polyhedron_mass if d == 3 else normal.polygon_mass
            mass[part], slope = measure(points.reshape(-1, *self._points.shape))
            gradient[part] = (whiten @ slope[..., None])[..., 0]
        return mass, gradient


def mass(covariances: Floats, region: Body, k: Ints, shifts: Floats) -> Floats:
    """The chance itself.

    A thin axis is given a deviation of 1e-13 of the region's size, and the region is grown by
    1e-11 of it. That takes the limit in the Gaussian's own subspace, boundary included.
    """
    if isinstance(region, Ellipse):
        scale = region.semi_axes
        stds, axes = principal_axes(covariances / np.outer(scale, scale))
        stds = np.maximum(stds, 1e-13)
        result = np.empty(len(k))
        for part in batches(len(k), 40 ** (region.dimension - 1) * 2):
            means = ((shifts[part] / scale)[:, None] @ axes[k[part]])[:, 0]
            result[part] = normal.ball_mass(np.full(len(means), 1 + 1e-11), means, stds[k[part]])
        return result
    stds, axes = principal_axes(covariances)
    size = np.ptp(region.outer(8), axis=0).min()
    stds = np.maximum(stds, 1e-13 * size)

    def of(vertices: Floats) -> Floats:
        vertices = polytopes.scaled(vertices, 1 + 1e-11)
        if region.dimension == 1:
            low, high = ((shifts[:, 0] + end) / stds[k, 0] for end in vertices[:, 0])
            return normal.interval_mass(low, high)
        return PolytopeMass(vertices, stds, axes)(k, shifts)[0]

    if isinstance(region, Polytope):
        return of(region.vertices)
    # A short arc cuts off two thirds of the triangle between its chord and its tangents.
    sides = int(np.clip(64 * np.sqrt(size / stds.min()), 64, 2048)) if region.dimension == 2 else 24
    inner, outer = region.sandwich(sides)
    return (of(inner) + 2 * of(outer)) / 3


def mass_bound(covariances: Floats, region: Body, k: Ints, shifts: Floats) -> Floats:
    """Never below the chance: that of a polytope around the region, plus its rounding."""
    vertices = region.outer(32 if region.dimension == 2 else 12)
    stds, axes, growth = widened(covariances, vertices)
    found = PolytopeMass(polytopes.scaled(vertices, 1 + growth), stds, axes)(k, shifts)[0]
    return found * (1 + 1e-9) + MASS_ERROR


def widened(covariances: Floats, vertices: Floats) -> tuple[Floats, Floats, float]:
    """Principal axes with a floor under the deviations, and the growth that pays for it.

    The floor adds to x an independent term that is shorter than some m, but for a chance below
    1e-15. The polytope scaled by 1 + growth holds all that is within m of it, and scaled by
    1 - growth it is at least m inside. So their masses bound the true one, at any rank.
    """
    stds, axes = principal_axes(covariances)
    radius = polytopes.inradius(vertices)
    floor = np.maximum(1e-5 * radius, 2 * THIN * stds[:, -1:])
    used = floor[(stds < floor).any(axis=1)].max(initial=0.0)
    return np.maximum(stds, floor), axes, 9 * used / radius


def slab_bound(covariances: Floats, region: Body, shifts: Floats) -> Floats:
    """A quick value never below the chance, for `shifts` (P, K, d) from all K components.

    It is the lesser of the mass of the region's bounding box along the principal axes, and the
    region's volume times the highest density in that box.
    """
    stds, axes = principal_axes(covariances)
    rows = axes.swapaxes(1, 2)
    low, high = -region.support(-rows), region.support(rows)
    floor = np.maximum(1e-9 * (high - low), 2 * THIN * stds[:, -1:])
    margin = np.where(stds < floor, 9 * floor, 0.0)
    stds = np.maximum(stds, floor)
    along = (shifts.swapaxes(0, 1) @ axes).swapaxes(0, 1)
    low, high = (along + low - margin) / stds, (along + high + margin) / stds
    box = normal.interval_mass(low, high).prod(axis=-1)
    densest = (normal.pdf(np.clip(0.0, low, high)) / stds).prod(axis=-1)
    dense = np.where(margin.any(axis=1), np.inf, region.volume * densest)
    return np.minimum(box, dense) * (1 + 1e-3) + 1e-15
