"""The probability of a region and the density: Theorems 1 and 3, and Corollary 1."""

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.geometry import polytopes
from fsr_obstacles.geometry.bodies import Body, Box
from fsr_obstacles.reach import gaussian, normal
from fsr_obstacles.reach.lattice import FINE_CELLS, interpolate, is_affordable, lattices
from fsr_obstacles.reach.mixture import Mixture

# Past this many Gaussian components, `probability_bound` settles for the quick bound.
_MOST_EXACT = 64


def probability(mixture: Mixture, region: Body, at: ArrayLike | None = None) -> Floats:
    """The chance that x lies in a convex region.

    Args:
        at: Where the region's origin is: one point, or a batch (..., d). By default 0.

    Returns:
        (...) values. docs/library.md says how accurate they are.
    """
    where = _places(mixture, region, at)
    flat = where.reshape(-1, mixture.dimension)
    if not mixture.laws:
        total = _gaussian_sum(mixture, region, flat, bound=False)
    else:
        if mixture.dimension == 1:
            ends = region.outer()
            mixture, region = in_plane(mixture), Box(float(np.ptp(ends)), 1.0)
            flat = np.pad(flat + ends.mean(), ((0, 0), (0, 1)))
        parts = lattices(mixture, finest=FINE_CELLS)
        polygon = region.outer(512)
        total = np.zeros(len(flat))
        for weight, mean, lattice in zip(mixture.weights, mixture.means, parts, strict=True):
            total += weight * lattice.estimate(polygon, flat - mean)
    return np.clip(total, 0, 1).reshape(where.shape[:-1])[()]


def probability_bound(mixture: Mixture, region: Body, at: ArrayLike, tail: float = 1e-8) -> Floats:
    """Never below `probability`, with all numerical error added. It may stop falling at `tail`."""
    where = _places(mixture, region, at)
    flat = where.reshape(-1, mixture.dimension)
    if not mixture.laws:
        total = _gaussian_sum(mixture, region, flat, bound=True)
    elif not is_affordable(mixture):
        total = _tail_sum(mixture, region, flat, tail)
    else:
        total = np.zeros(len(flat))
        parts = lattices(mixture, tail)
        polygon = region.outer()
        for weight, mean, lattice in zip(mixture.weights, mixture.means, parts, strict=True):
            total += weight * np.minimum(lattice.upper(polygon, flat - mean), 1)
    return np.minimum(total * (1 + 1e-12), 1).reshape(where.shape[:-1])[()]


def density(mixture: Mixture, points: ArrayLike) -> Floats:
    """The density of x at points (..., d).

    A distribution of lower rank gets its density within its own subspace, per metre on a line for
    instance, and 0 off it. In a mixture only the components of the highest rank have a density.
    """
    where = checks.points("points", points, mixture.dimension)
    flat = where.reshape(-1, mixture.dimension)
    if mixture.laws and mixture.dimension == 1:
        mixture, flat = in_plane(mixture), np.pad(flat, ((0, 0), (0, 1)))
    stds, axes = gaussian.principal_axes(mixture.spreads)
    ranks = (stds > 0).sum(axis=1)
    total = np.zeros(len(flat))
    for k in np.flatnonzero(ranks == ranks.max()):
        shifts, solid = flat - mixture.means[k], stds[k] > 0
        along = shifts @ axes[k]
        if mixture.laws:
            lattice = lattices(mixture, finest=FINE_CELLS)[k]
            u, v = lattice.to_cells(shifts).T + 1
            cells = np.pad(np.maximum(lattice.cell_masses, 0), 1)
            u, v = (np.where(s, w, 1.0) for s, w in zip(solid, (u, v), strict=True))
            values = interpolate(cells, u, v) / lattice.spacing[solid].prod()
        else:
            values = (normal.pdf(along[:, solid] / stds[k, solid]) / stds[k, solid]).prod(axis=1)
        on_it = (np.abs(along[:, ~solid]) <= thickness(mixture.means[k], stds[k])).all(axis=1)
        total += mixture.weights[k] * values * on_it
    return total.reshape(where.shape[:-1])[()]


def thickness(mean: Floats, stds: Floats) -> float:
    """How far from a component's subspace a point may be, by rounding, and still be on it."""
    return float(10 * gaussian.THIN * stds.max(initial=0) + 1e-12 * (1 + np.abs(mean).max()))


def in_plane(mixture: Mixture) -> Mixture:
    """A scalar distribution as the first coordinate of a planar one. Any other stays as it is."""
    if mixture.dimension > 1:
        return mixture
    same, more = (0, 0), (0, 1)
    return Mixture(
        mixture.weights,
        np.pad(mixture.offsets, (same, more)),
        np.pad(mixture.covariances, (same, more, more)),
        np.pad(mixture.gains, (same, more, same)),
        mixture.laws,
    )


def check_body(mixture: Mixture, body: Body, field: str = "body") -> None:
    """Refuse a body that does not live in the mixture's space."""
    if not isinstance(mixture, Mixture):
        raise InvalidValueError("mixture", f"must come from distribution(), not be {mixture!r}")
    if not isinstance(body, Body):
        raise InvalidValueError(field, f"must be a body such as Disc(0.3), not {body!r}")
    if body.dimension != mixture.dimension:
        reason = f"has {body.dimension} dimensions, but the distribution has {mixture.dimension}"
        raise InvalidValueError(field, reason)


def _places(mixture: Mixture, region: Body, at: ArrayLike | None) -> Floats:
    check_body(mixture, region, "region")
    d = mixture.dimension
    return checks.points("at", np.zeros(d) if at is None else at, d)


def _gaussian_sum(mixture: Mixture, region: Body, at: Floats, *, bound: bool) -> Floats:
    """The quick bound picks out the pairs of point and component that matter."""
    total = np.empty(len(at))
    refine = not bound or (len(mixture) <= _MOST_EXACT and region.dimension > 1)
    for part in gaussian.batches(len(at), len(mixture)):
        shifts = at[part, None] - mixture.means
        values = gaussian.slab_bound(mixture.covariances, region, shifts)
        matters = values > (1e-9 if bound else 1e-13)
        if refine and matters.any():
            pairs = mixture.covariances, region, np.nonzero(matters)[1], shifts[matters]
            if bound:
                values[matters] = np.minimum(values[matters], gaussian.mass_bound(*pairs))
            else:
                values[matters] = gaussian.mass(*pairs)
        total[part] = (values if bound else values * matters) @ mixture.weights
    return total


def _tail_sum(mixture: Mixture, region: Body, at: Floats, tail: float) -> Floats:
    """A bound without inversion: a region beyond a component's tail has at most that chance."""
    directions = polytopes.directions(mixture.dimension, 8)
    nearest = at @ directions.T - region.support(-directions)
    tails = np.geomspace(0.1, min(tail, 0.01), 7)
    limits = [mixture.tail_bound(directions, t) + mixture.means @ directions.T for t in tails]
    total = np.empty(len(at))
    for part in gaussian.batches(len(at), len(mixture) * len(directions)):
        values = np.ones((len(nearest[part]), len(mixture)))
        for chance, limit in zip(tails, limits, strict=True):
            values[(nearest[part, None] > limit).any(axis=2)] = chance
        total[part] = values @ mixture.weights
    return total
