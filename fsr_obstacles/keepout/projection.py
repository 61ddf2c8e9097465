"""Algorithms 1 and 2: polytopes just inside and just outside each component's convex set.

The external points are the vertices of the outer polytope so far, starting from Algorithm 3's, so
no bounding radius is chosen. Each is projected along the ray to a point inside, which finds the
nearest point in the set's own gauge. The projections span the inner polytope, and the supporting
planes there cut the outer one.

No step has to converge for the result to be sound. log φ is concave, so its tangent plane at any
point bounds the set, and a chord between any two of its values lies under it.

For a Gaussian, the mass of a polygon is a sum of Owen's T functions, and that of a polyhedron a sum
of smooth integrals along its edges. A curved body is replaced by a polytope around it for the outer
set, and inside it for the inner. A thin axis is given a small deviation, and the body grows or
shrinks by nine times that. The threshold moves by 0.1% for rounding, and no plane is drawn where φ
is below 1e-9.
"""

from typing import NamedTuple

import numpy as np

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Bools, Floats, Ints
from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.geometry import clipping, polytopes
from fsr_obstacles.geometry.bodies import Body
from fsr_obstacles.keepout import cover
from fsr_obstacles.keepout.minkowski import fourier_pieces, gaussian_pieces
from fsr_obstacles.reach import gaussian
from fsr_obstacles.reach.lattice import Lattice
from fsr_obstacles.reach.levels import within_density_level
from fsr_obstacles.reach.mixture import Mixture

# Below this, rounding makes up too much of φ for its logarithm to be trusted.
_SMALLEST = 1e4 * gaussian.MASS_ERROR
# Taken from log(threshold) to pay for the rounding that remains.
_SLACK = 1e-3


class Bracket(NamedTuple):
    """Convex pieces whose unions satisfy inner ⊆ {φ >= alpha} ⊆ outer."""

    inner: list[Floats]
    outer: list[Floats]


def projection(
    mixture: Mixture, body: Body, alpha: float, *, tolerance: float | None = None
) -> list[Floats]:
    """Convex pieces, at most one for each component, whose union holds {φ >= alpha}.

    Args:
        body: The combined body, obstacle ⊕ (-robot).
        tolerance: How far a piece may stand out from its component's set, as a share of its
            radius. By default 0.01, or 0.04 in space and for over 200 components.

    Raises:
        UnsupportedError: If the noise is not log-concave.
    """
    return _bracket(mixture, body, alpha, tolerance, with_inner=False).outer


def projection_bracket(
    mixture: Mixture, body: Body, alpha: float, *, tolerance: float | None = None
) -> Bracket:
    """Like `projection`, with pieces that lie inside the set as well.

    For a mixture, those are where one component reaches alpha without help from the others.
    """
    return _bracket(mixture, body, alpha, tolerance, with_inner=True)


def _bracket(
    mixture: Mixture, body: Body, alpha: float, tolerance: float | None, *, with_inner: bool
) -> Bracket:
    if (trivial := cover.trivial_set(mixture, body, alpha)) is not None:
        return Bracket(trivial, trivial)
    if tolerance is None:
        tolerance = 0.01 if mixture.dimension == 2 and len(mixture) <= 200 else 0.04
    tolerance = checks.number("tolerance", tolerance, 1e-4 if mixture.dimension == 2 else 0.01, 0.5)
    if not mixture.log_concave:
        raise UnsupportedError(
            "projection needs convex sets, and so noise that is log-concave; use minkowski"
        )
    method = _by_cells if mixture.laws else _by_rays
    points, outer = method(mixture, body, alpha, tolerance, with_inner)
    inner = [
        polytopes.hull(found) + mixture.means[k]
        for k, found in points.items()
        if polytopes.is_solid(found)
    ]
    return Bracket(inner, cover.union(mixture, body, alpha, outer))


class _LogOccupancy:
    """log(φ_k / threshold_k) and its gradient, for a polytope around (+1) or inside (-1) B."""

    def __init__(self, mixture: Mixture, outline: Floats, thresholds: Floats, side: int) -> None:
        stds, axes, growth = gaussian.widened(mixture.covariances, outline)
        growth += 1e-12 * np.abs(mixture.means).max() / polytopes.inradius(outline)
        region = -polytopes.scaled(outline, max(1 + side * growth, 1e-30))
        self._mass = gaussian.PolytopeMass(region, stds, axes)
        self.side = side
        self._level = np.log(thresholds) - side * _SLACK

    def __call__(self, k: Ints, points: Floats) -> tuple[Floats, Floats]:
        mass, gradient = self._mass(k, points)
        trusted = mass > _SMALLEST
        mass = np.where(trusted, mass, 1.0)
        value = np.where(trusted, np.log(mass) - self._level[k], -np.inf)
        return value, gradient / mass[:, None]


def _by_rays(
    mixture: Mixture, body: Body, alpha: float, tolerance: float, with_inner: bool
) -> tuple[cover.Pieces, cover.Pieces]:
    """For Gaussians, where φ and its gradient have closed forms."""
    sides = 4 * int(np.ceil((np.pi if body.dimension == 2 else 2.3) / np.sqrt(tolerance) / 4))
    outer = gaussian_pieces(mixture, body, alpha, 8)
    excess = _LogOccupancy(mixture, body.outer(sides), cover.thresholds(mixture, alpha), +1)
    active = list(outer)
    for _ in range(24):
        if not active:
            break
        active = _refine(excess, outer, active, tolerance)
    inner: cover.Pieces = {}
    if with_inner and outer:
        excess = _LogOccupancy(mixture, body.inner(sides), alpha / mixture.weights, -1)
        rays = _Rays(excess, outer, list(outer), tolerance)
        inner = {k: rays.inner[rays.k == k] for k in np.unique(rays.k).tolist()}
    return inner, outer


def _refine(
    excess: _LogOccupancy, outer: cover.Pieces, active: list[int], tolerance: float
) -> list[int]:
    """Cut each active piece once, in place. Return those that may be cut further."""
    rays = _Rays(excess, outer, active, tolerance)
    unfinished = []
    for k, (centre, value, gradient) in zip(active, rays.centres, strict=True):
        if value > 0:
            cuts = (rays.k == k) & (rays.overshoot > tolerance)
            normals, offsets = rays.normals[cuts], rays.offsets[cuts]
        elif np.isfinite(value):
            # The middle is not in the set. Its own plane cuts it off, and in time the rest.
            normals, offsets = -gradient[None], np.array([value - gradient @ centre])
        else:
            continue
        piece = clipping.clip(outer[k], normals, offsets)
        if piece is None:
            del outer[k]
        elif piece is not outer[k]:
            outer[k] = piece
            unfinished.append(k)
    return unfinished


class _Rays:
    """The rays from the vertices of pieces to their middles, where the middle is in the set.

    Attributes:
        centres: For each piece, its middle, with the excess and its gradient there.
        k: (R,) the component of each ray.
        inner: (R, d) a point of the set on each ray.
        normals: (R, d) with `offsets` (R,), a half-space that holds the set.
        overshoot: (R,) the share of the ray that lies beyond that half-space.
    """

    def __init__(
        self, excess: _LogOccupancy, pieces: cover.Pieces, which: list[int], tolerance: float
    ) -> None:
        middles = np.array([polytopes.centroid(pieces[k]) for k in which])
        values, gradients = excess(np.array(which), middles)
        self.centres = list(zip(middles, values, gradients, strict=True))
        piece = np.repeat(np.arange(len(which)), [len(pieces[k]) for k in which])
        ends = np.vstack([pieces[k] for k in which])[values[piece] > 0]
        piece = piece[values[piece] > 0]
        self.k, start = np.array(which)[piece], middles[piece]
        ray = ends - start

        low, high, at = np.zeros(len(ray)), np.ones(len(ray)), np.ones(len(ray))
        above, below = values[piece], np.full(len(ray), -np.inf)
        self.normals, self.offsets = np.zeros(ray.shape), np.ones(len(ray))
        self.overshoot = np.zeros(len(ray))
        # The chord from the middle lands near the boundary only if its far end is this close.
        close = np.minimum(0.1, above * (tolerance / 4 if excess.side < 0 else np.inf))
        live = np.arange(len(ray))
        for _ in range(30):
            if not len(live):
                break
            s = at[live]
            points = start[live] + s[:, None] * ray[live]
            value, gradient = excess(self.k[live], points)
            inside = value >= 0
            low[live[inside]], above[live[inside]] = s[inside], value[inside]
            high[live[~inside]], below[live[~inside]] = s[~inside], value[~inside]
            slope = (gradient * ray[live]).sum(axis=1)
            usable = np.isfinite(value) & (slope < -1e-9)
            newton = np.where(usable, s - value / np.where(usable, slope, -1.0), np.inf)
            better = 1 - newton > self.overshoot[live]
            self.overshoot[live[better]] = 1 - newton[better]
            self.normals[live[better]] = -gradient[better]
            self.offsets[live[better]] = (value - (gradient * points).sum(axis=1))[better]
            bracketed = (low[live] < newton) & (newton < high[live])
            at[live] = np.where(bracketed, newton, (low[live] + high[live]) / 2)
            settled = (np.abs(newton - s) < tolerance / 8) & (np.abs(value) < close[live])
            live = live[~settled & (high[live] - low[live] > 1e-7)]
        self.inner = start + (low + (high - low) * above / (above - below))[:, None] * ray


def _by_cells(
    mixture: Mixture, body: Body, alpha: float, tolerance: float, with_inner: bool
) -> tuple[cover.Pieces, cover.Pieces]:
    """For other noise. An inversion bounds φ but not its gradient, so cells find the planes."""
    outer = fourier_pieces(mixture, body, alpha, 16)
    inner: cover.Pieces = {}
    cheap = len(mixture) * len(mixture.laws) <= 12
    parts = cover.lattices_for(mixture, body, alpha, fine=cheap)
    if not parts:
        return inner, outer
    thresholds = cover.thresholds(mixture, alpha)
    most = int(min(0.15 / tolerance**2, 20_000 / len(mixture)))
    around, within = -body.outer(), -body.inner()
    for k, piece in list(outer.items()):
        centres, cell = _cells_at_level(parts[k], around, thresholds[k], piece, most)
        del outer[k]
        if len(centres):
            normals = polytopes.half_spaces(piece)[0]
            margin = 1e-12 * np.abs(mixture.means[k]).max()
            offsets = (centres @ normals.T).max(axis=0) + (cell @ normals.T).max(axis=0) + margin
            if (cut := clipping.clip(piece, normals, offsets)) is not None:
                outer[k] = cut
        if with_inner:
            level = alpha / mixture.weights[k]
            heavy = parts[k].lower(within, centres) >= level
            # The lower bound shrinks the body, and may leave nothing of a small one.
            dense = level / polytopes.volume(within)
            inner[k] = centres[heavy | within_density_level(parts[k], dense, within, centres)]
    return inner, outer


def _cells_at_level(
    lattice: Lattice, region: Floats, threshold: float, piece: Floats, most: int
) -> tuple[Floats, Floats]:
    def may_reach(centres: Floats, cell: Floats) -> Bools:
        return lattice.upper(polytopes.add(region, polytopes.hull(cell)), centres) >= threshold

    return clipping.surviving_cells(piece, may_reach, most)
