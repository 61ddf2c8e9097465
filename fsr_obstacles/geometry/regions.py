"""Unions of convex pieces in any dimension. A piece may be flat or unbounded."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Bools, Floats
from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.geometry import polytopes


@dataclass(frozen=True, eq=False)
class Piece(ABC):
    """A convex piece of a region, with r dimensions of its own in a space of d.

    It is the points `centre + basis @ z`, for z in a convex set that is solid in r dimensions.

    Attributes:
        basis: (d, r) with orthonormal columns.
        thickness: How far off its subspace a point still counts as on it.
    """

    centre: Floats
    basis: Floats
    thickness: float

    @property
    def rank(self) -> int:
        """The dimension of the piece itself: 0 for a point, 1 for a segment, and so on."""
        return self.basis.shape[1]

    def contains(self, points: Floats) -> Bools:
        z = (points - self.centre) @ self.basis
        on_it = np.linalg.norm(points - self.centre - z @ self.basis.T, axis=1) <= self.thickness
        if self.rank:
            on_it[on_it] = self._contains(z[on_it])
        return on_it

    def support(self, directions: Floats) -> Floats:
        own = directions @ self.basis
        own[np.abs(own) < 1e-12 * np.linalg.norm(directions, axis=1, keepdims=True)] = 0
        return directions @ self.centre + (self._support(own) if self.rank else 0)

    def vertices(self) -> Floats:
        if self.rank == 0:
            return self.centre[None]
        own = self._vertices()
        points = self.centre + own @ self.basis.T
        return polytopes.hull(points) if self.rank == len(self.centre) else points

    @abstractmethod
    def _contains(self, z: Floats) -> Bools: ...

    @abstractmethod
    def _support(self, directions: Floats) -> Floats: ...

    @abstractmethod
    def _vertices(self) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Ellipsoid(Piece):
    """An ellipsoid, with `semi_axes` (r,) along the basis."""

    semi_axes: Floats

    def _contains(self, z: Floats) -> Bools:
        return np.linalg.norm(z / self.semi_axes, axis=1) <= 1

    def _support(self, directions: Floats) -> Floats:
        return np.linalg.norm(directions * self.semi_axes, axis=1)

    def _vertices(self) -> Floats:
        return polytopes.around_ball(self.rank, 128 if self.rank == 2 else 32) * self.semi_axes


@dataclass(frozen=True, eq=False)
class Hull(Piece):
    """A polytope, with the vertices `corners` (n, r) in the basis."""

    corners: Floats

    def _contains(self, z: Floats) -> Bools:
        return polytopes.contains([self.corners], z)

    def _support(self, directions: Floats) -> Floats:
        return (directions @ self.corners.T).max(axis=1)

    def _vertices(self) -> Floats:
        return self.corners


@dataclass(frozen=True, eq=False)
class Zonotope(Piece):
    """A zonotope: the image of a box of J dimensions, whose sides may be infinite.

    Its points are z = generators @ w for low <= w <= high, with `generators` (r, J).
    """

    generators: Floats
    low: Floats
    high: Floats

    def _contains(self, z: Floats) -> Bools:
        r, count = self.generators.shape
        if math.comb(count, r - 1) > 2000:
            bounds = self.low, self.high
            fits = (scipy.optimize.lsq_linear(self.generators, p, bounds, "bvls") for p in z)
            return np.array([np.linalg.norm(fit.fun) <= self.thickness for fit in fits], bool)
        # Every facet is spanned by r - 1 generators.
        normals = np.ones((1, 1))
        if r > 1:
            normals = np.linalg.svd(np.array(list(combinations(self.generators.T, r - 1))))[2][
                :, -1
            ]
        normals = np.vstack([normals, -normals])
        inside = np.ones(len(z), bool)
        for normal, offset in zip(normals, self._support(normals), strict=True):
            inside &= z @ normal <= offset + self.thickness
        return inside

    def _support(self, directions: Floats) -> Floats:
        along = directions @ self.generators
        sizes = np.outer(*(np.linalg.norm(a, axis=1) for a in (directions, self.generators.T)))
        end = np.where(np.abs(along) <= 1e-12 * sizes, 0, np.where(along > 0, self.high, self.low))
        return (along * end).sum(axis=1)

    def _vertices(self) -> Floats:
        points: Floats = np.zeros((1, self.rank))
        for generator, low, high in zip(self.generators.T, self.low, self.high, strict=True):
            points = np.vstack([points + low * generator, points + high * generator])
            points = polytopes.hull(points) if polytopes.is_solid(points) else _pruned(points)
        return points


@dataclass(frozen=True, eq=False, repr=False)
class Region:
    """A union of convex `pieces`, at most one for each component of a mixture."""

    dimension: int
    pieces: tuple[Piece, ...]

    def __repr__(self) -> str:
        return f"<Region of {len(self.pieces)} pieces in {self.dimension} dimensions>"

    @property
    def rank(self) -> int:
        """The dimension of the largest piece, or -1 if there is none."""
        return max((piece.rank for piece in self.pieces), default=-1)

    @property
    def bounded(self) -> bool:
        axes = np.eye(self.dimension)
        return bool((self.support(np.vstack([axes, -axes])) < np.inf).all())

    def contains(self, points: ArrayLike) -> Bools:
        """Whether each point is in the region: (..., d) to (...)."""
        where = checks.points("points", points, self.dimension)
        flat = where.reshape(-1, self.dimension)
        inside = np.zeros(len(flat), bool)
        for piece in self.pieces:
            inside[~inside] = piece.contains(flat[~inside])
        return inside.reshape(where.shape[:-1])[()]

    def support(self, directions: ArrayLike) -> Floats:
        """The largest l . x over the region, which may be infinite: (..., d) to (...)."""
        given = checks.points("directions", directions, self.dimension)
        flat = given.reshape(-1, self.dimension)
        values = [np.full(len(flat), -np.inf)] + [piece.support(flat) for piece in self.pieces]
        return np.max(values, axis=0).reshape(given.shape[:-1])[()]

    def vertices(self) -> list[Floats]:
        """(n, d) for each piece, with a polytope around any curve. A segment has two vertices."""
        if not self.bounded or self.rank > 3:
            raise UnsupportedError("only bounded regions of up to three dimensions have vertices")
        return [piece.vertices() for piece in self.pieces]


def _pruned(flat: Floats) -> Floats:
    """The extreme ones of points that do not fill their space."""
    centred = flat - flat.mean(axis=0)
    axes = np.linalg.svd(centred, full_matrices=False)[2]
    for rank in range(len(axes), 1, -1):
        if polytopes.is_solid(own := centred @ axes[:rank].T):
            return flat[scipy.spatial.ConvexHull(polytopes.whitened(own)[0]).vertices]
    along = centred @ axes[0]
    return flat[[along.argmin(), along.argmax()]]
