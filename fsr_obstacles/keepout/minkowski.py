"""Algorithm 3: the keep-out set lies in {density >= alpha / volume(B)} ⊕ B.

That bound fails when the density is singular, and is poor when B is large against the spread.
There the half-plane bound is nearly exact: a touch at y needs l . x >= l . y - support(B, l), so
the set ends where that has a chance below alpha. Both are sound, so their intersection is.
"""

import numpy as np
import scipy

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Bools, Floats
from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.geometry import clipping, polytopes
from fsr_obstacles.geometry.bodies import Body
from fsr_obstacles.keepout import cover
from fsr_obstacles.reach import inversion, levels, normal
from fsr_obstacles.reach.gaussian import principal_axes
from fsr_obstacles.reach.lattice import Lattice, affordable_cells
from fsr_obstacles.reach.mixture import Mixture


def minkowski(
    mixture: Mixture, body: Body, alpha: float, *, sides: int = 16, half_planes: bool = True
) -> list[Floats]:
    """Convex pieces, at most one for each component, whose union holds {φ >= alpha}.

    Args:
        body: The combined body, obstacle ⊕ (-robot).
        sides: How many straight sides stand in for a full turn of a curve.
        half_planes: If false, Gaussians of full rank get the paper's set as it is printed.

    Returns:
        The vertices (n, d) of each piece, counter-clockwise in the plane. For alpha 0 there is
        one piece with infinite corners.
    """
    if (trivial := cover.trivial_set(mixture, body, alpha)) is not None:
        return trivial
    sides = checks.whole("sides", sides, 4, 1024 if mixture.dimension == 2 else 32)
    if mixture.laws:
        pieces = fourier_pieces(mixture, body, alpha, sides)
    else:
        pieces = gaussian_pieces(mixture, body, alpha, sides, half_planes)
    return cover.union(mixture, body, alpha, pieces)


def minkowski_batch(
    means: Floats, covariances: Floats, thresholds: Floats, supports: Floats, areas: Floats
) -> tuple[Floats, Bools]:
    """The set of each of many planar Gaussians, with its own threshold and body, unchecked.

    Args:
        means: (..., 2). `covariances` (..., 2, 2), `thresholds` (...) and `areas` (...) broadcast
            against it.
        supports: (..., sides), each body's support along `polytopes.directions(2, sides)`.

    Returns:
        Counter-clockwise vertices (..., sides, 2), and (...) whether each set has any point.
    """
    a, b, c = covariances[..., 0, 0], covariances[..., 0, 1], covariances[..., 1, 1]
    root = np.sqrt(np.maximum(a * c - b * b - 1e-13 * (a + c) ** 2, 0))
    thresholds = thresholds * (1 - 1e-9)
    radius = np.minimum(_density_radius(areas, root, thresholds, 2), _tail_radius(thresholds))
    sides = supports.shape[-1]
    x, y = polytopes.directions(2, sides).T
    variances = np.stack([a, b, c], axis=-1) @ np.array([x * x, 2 * x * y, y * y])
    offsets = np.maximum(radius, 0)[..., None] * np.sqrt(np.maximum(variances, 0)) + supports
    # The margin covers rounding, and keeps every edge long enough to have a direction.
    offsets += 1e-4 * offsets.mean(axis=-1, keepdims=True)
    following, sine = np.roll(offsets, -1, axis=-1), np.sin(2 * np.pi / sides)
    xs = offsets * (np.roll(y, -1) / sine) - following * (y / sine) + means[..., :1]
    ys = following * (x / sine) - offsets * (np.roll(x, -1) / sine) + means[..., 1:]
    return np.stack([xs, ys], axis=-1), np.broadcast_to(radius >= 0, xs.shape[:-1])


def gaussian_pieces(
    mixture: Mixture, body: Body, alpha: float, sides: int, half_planes: bool = True
) -> cover.Pieces:
    """Both bounds are an ellipsoid of the covariance's shape ⊕ B, so the smaller radius wins."""
    d = body.dimension
    threshold = cover.thresholds(mixture, alpha)
    stds, axes = principal_axes(mixture.covariances)
    rows = axes.swapaxes(1, 2)
    widths = body.support(rows) + body.support(-rows)
    solid = stds > 0
    rank = solid.sum(axis=1)
    # In the subspace of a singular distribution, a section of B fits in the box of its widths.
    section = np.where(rank == d, body.volume, np.where(solid, widths * 1.001, 1).prod(axis=1))
    root = np.where(solid, stds, 1).prod(axis=1) * (1 - 1e-3)
    radius = _density_radius(section, root, threshold - np.minimum(1e-15, threshold / 2), rank)
    tail = _tail_radius(threshold)
    radius = np.minimum(radius, np.where((rank < d) | half_planes | (tail < 0), tail, np.inf))
    half = widths / np.maximum(2 * stds * (1 - 1e-3), 1e-60 * widths)
    peak = normal.interval_mass(-half, half).prod(axis=1)
    (live,) = np.nonzero((radius >= 0) & (peak >= threshold))
    spheres = _ellipsoids(mixture, stds, axes, radius, widths.min(axis=1), sides)[live]
    outline = clipping.tidy(body.outer(sides))
    if d == 2:
        sums = polytopes.add_polygons(spheres, outline)
    else:
        sums = [polytopes.add(sphere, outline) for sphere in spheres]
    return dict(zip(live.tolist(), sums, strict=True))


def fourier_pieces(mixture: Mixture, body: Body, alpha: float, sides: int) -> cover.Pieces:
    """Each bound comes from inverting the characteristic function, as finely as time allows."""
    if body.dimension != 2:
        raise UnsupportedError("in three dimensions, keep-out sets need Gaussian noise")
    threshold = cover.thresholds(mixture, alpha)
    (live,) = np.nonzero(threshold <= 1)
    cells = affordable_cells(mixture)
    stds, axes = principal_axes(mixture.spreads)
    outline = clipping.tidy(body.outer(sides))
    width = np.full(len(mixture), polytopes.inradius(outline))
    # By Cantelli's inequality these ellipses ⊕ B hold the sets. They also choose the directions.
    radius = np.sqrt(1 / np.minimum(threshold, 0.5) - 1)
    starts = polytopes.add_polygons(
        _ellipsoids(mixture, stds, axes, radius, width, sides)[live], outline
    )
    parts = cover.lattices_for(mixture, body, alpha)
    pieces = {}
    for k, start in zip(live.tolist(), starts, strict=True):
        component = mixture.component(k)
        normals = polytopes.half_spaces(start)[0]
        if cells >= 16:
            reach = inversion.quantile_bounds(component, normals, threshold[k], 4 * max(cells, 32))[
                1
            ]
        else:
            reach = component.tail_bound(normals, threshold[k])[0]
        if parts:
            dense = _dense_support(parts[k], component, body, threshold[k], normals)
            reach = np.minimum(reach, dense)
        margin = 1e-5 * width[k] + 1e-6 * stds[k, 1] + 1e-12 * np.abs(component.means).max()
        piece = clipping.clip(start, normals, reach + body.support(normals) + margin)
        if piece is not None:
            pieces[k] = piece
    return pieces


def _dense_support(
    lattice: Lattice, component: Mixture, body: Body, threshold: float, normals: Floats
) -> Floats:
    """The support of a set whose sum with B holds the component's set; -inf if that is empty."""
    # Whatever the noise, a body that is touched often covers a heavy lattice point once grown.
    grown = polytopes.add(lattice.in_cells(body.outer()), polytopes.box_corners(lattice.near + 0.5))
    count = min(polytopes.volume(grown), np.minimum(np.ptp(grown, axis=0), lattice.shape).prod())
    level = (threshold - lattice.outside) * lattice.kept / count
    bounds = []
    if level > 0:
        bounds.append(levels.around_cells(lattice, lattice.masses >= level, lattice.near))
    # Growing a small body costs much, and a log-concave distribution can do without.
    if component.log_concave and lattice.rank == 2:
        bounds.append(levels.around_density_level(lattice, threshold / body.volume))
    support = np.full(len(normals), np.inf)
    for points in bounds:
        if np.isfinite(points).all():
            support = np.minimum(support, (points @ normals.T).max(axis=0, initial=-np.inf))
    return support


def _density_radius(volume: Floats, root: Floats, threshold: Floats, rank: Floats | int) -> Floats:
    """Deviations at which the density falls to threshold / volume; -1 if it is never that high.

    `root` is the square root of the covariance's determinant.
    """
    with np.errstate(divide="ignore"):
        square = 2 * (np.log(volume) - np.log(root) - np.log(threshold)) - rank * np.log(2 * np.pi)
    return np.where(square >= 0, np.sqrt(np.abs(square)), -1.0)


def _tail_radius(threshold: Floats) -> Floats:
    """Deviations beyond which a half-space has a chance below the threshold; -1 above 1."""
    return np.where(threshold <= 1, -scipy.special.ndtri(np.minimum(threshold, 0.5)) + 0.0, -1.0)


def _ellipsoids(
    mixture: Mixture, stds: Floats, axes: Floats, radius: Floats, width: Floats, sides: int
) -> Floats:
    """(K, n, d) polytopes around the ellipsoids of these radii, with a margin for rounding.

    The margin also stands in for the thin axes, so that no polytope is flat.
    """
    margin = 1e-4 * width + 6e-5 * stds[:, -1] + 1e-11 * np.abs(mixture.means).max(axis=1)
    semi_axes = 1.001 * np.maximum(radius, 0)[:, None] * stds + margin[:, None]
    ball = polytopes.around_ball(mixture.dimension, sides)
    return (ball * semi_axes[:, None]) @ axes.swapaxes(1, 2)
