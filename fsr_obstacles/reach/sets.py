"""Reach sets: where the state can be, and is likely to be. Each component keeps to its subspace."""

import numpy as np
import scipy

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import InvalidValueError, UnsupportedError
from fsr_obstacles.geometry import polytopes
from fsr_obstacles.geometry.regions import Ellipsoid, Hull, Piece, Region, Zonotope
from fsr_obstacles.reach import levels
from fsr_obstacles.reach.gaussian import principal_axes
from fsr_obstacles.reach.inversion import STRAY_FAR
from fsr_obstacles.reach.lattice import FINE_CELLS, Lattice, lattices
from fsr_obstacles.reach.measure import in_plane, thickness
from fsr_obstacles.reach.mixture import Mixture


def reach_set(mixture: Mixture) -> Region:
    """The support: the smallest closed set that surely holds x (Theorems 2 and 4).

    Bounded noise and an exact start give a bounded set. A gap in a noise's support is filled in.
    """
    ends = np.array([np.subtract(noise.support, noise.mean) for noise in mixture.laws]).reshape(
        -1, 2
    )
    stds, axes = principal_axes(mixture.covariances)
    pieces = []
    for k, (mean, basis, thick, _) in enumerate(_frames(mixture)):
        generators = basis.T @ np.hstack([mixture.gains[k], axes[k] * stds[k]])
        limits = np.vstack([ends, [[-np.inf, np.inf]] * mixture.dimension])
        acts = generators.any(axis=0)
        low, high = limits[acts].T
        pieces.append(Zonotope(mean, basis, thick, generators[:, acts], low, high))
    return Region(mixture.dimension, tuple(pieces))


def level_set(mixture: Mixture, level: float) -> Region:
    """A region that holds {density >= level}, with the density as `density` defines it.

    For one Gaussian it is exact. For a mixture it is a cover like that of Theorem 6.

    Raises:
        UnsupportedError: If the noise is not log-concave, for then a spike too narrow to resolve
            could be anywhere.
    """
    level = checks.positive("level", level)
    if not mixture.log_concave:
        raise UnsupportedError("level_set needs log-concave noise; use confidence_region")
    frames = _frames(mixture)
    rank = max(len(stds) for *_, stds in frames)
    dense = [k for k, (*_, stds) in enumerate(frames) if len(stds) == rank]
    pieces: list[Piece] = []
    for k in dense:
        mean, basis, thick, stds = frames[k]
        own = level / (len(dense) * mixture.weights[k])
        if mixture.gains[k].any():
            lattice = _lattice(mixture, k, own * stds.prod() / 1e4)
            points = levels.around_density_level(lattice, own)
            if not np.isfinite(points).all():
                raise UnsupportedError(f"the inversion is too coarse for the level {level:g}")
            if len(points):
                pieces.append(_hull(mean, basis, thick, points))
        elif (square := -2 * np.log(own * (np.sqrt(2 * np.pi) * stds).prod())) >= 0:
            pieces.append(Ellipsoid(mean, basis, thick, np.sqrt(square + 1e-30) * stds))
    return Region(mixture.dimension, tuple(pieces))


def confidence_region(mixture: Mixture, confidence: float) -> Region:
    """A region that holds x with at least this chance.

    It is the union of each component's densest part of that chance. For one Gaussian that is the
    smallest such region.
    """
    confidence = checks.number("confidence", confidence)
    if not 0 < confidence < 1:
        reason = f"must be between 0 and 1, not {confidence:g}; reach_set is the region for 1"
        raise InvalidValueError("confidence", reason)
    pieces: list[Piece] = []
    for k, (mean, basis, thick, stds) in enumerate(_frames(mixture)):
        if mixture.gains[k].any():
            lattice = _lattice(mixture, k, (1 - confidence) / 100)
            needed = confidence + lattice.outside + 2 * STRAY_FAR
            masses = np.sort(lattice.masses, axis=None)[::-1]
            count = np.searchsorted(masses.cumsum(), needed)
            if count == len(masses):
                raise UnsupportedError("the inversion cannot certify a confidence so close to 1")
            points = levels.around_cells(lattice, lattice.masses >= masses[count], lattice.far)
            pieces.append(_hull(mean, basis, thick, points))
        else:
            radius = np.sqrt(scipy.special.chdtri(max(len(stds), 1), 1 - confidence))
            pieces.append(Ellipsoid(mean, basis, thick, radius * stds))
    return Region(mixture.dimension, tuple(pieces))


def _frames(mixture: Mixture) -> list[tuple[Floats, Floats, float, Floats]]:
    """Each component's mean, a basis of its subspace, its thickness, and its deviations there."""
    return [
        (mean, axes[:, stds > 0], thickness(mean, stds), stds[stds > 0])
        for mean, stds, axes in zip(mixture.means, *principal_axes(mixture.spreads), strict=True)
    ]


def _lattice(mixture: Mixture, k: int, tail: float) -> Lattice:
    return lattices(in_plane(mixture), tail, FINE_CELLS)[k]


def _hull(mean: Floats, basis: Floats, thick: float, points: Floats) -> Hull:
    own = points[:, : len(mean)] @ basis
    return Hull(mean, basis, thick, polytopes.hull(own))
