"""Convex sets around where an inverted distribution is dense. All are in metres from its mean."""

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats
from fsr_obstacles.geometry import polytopes
from fsr_obstacles.reach.inversion import FAR, NEAR, ROUNDING, STRAY_FAR
from fsr_obstacles.reach.lattice import Lattice


def around_cells(lattice: Lattice, chosen: Bools, margin: Floats) -> Floats:
    """Points whose hull holds the chosen lattice points, grown by `margin` (2,) cells."""
    return lattice.to_metres(_outline(chosen, margin))


def around_density_level(lattice: Lattice, level: float) -> Floats:
    """Points whose hull holds {density >= level}, for a log-concave distribution, in its subspace.

    The lattice masses are the density f smoothed by the kernel, and smoothing can lower a corner
    of the level set. Log-concavity bounds how much. Let f >= b on a convex core around c. If
    f(z) >= level, then f >= level^(1-t) b^t on (1-t) z + t core. With t just large enough for
    that to hold NEAR cells all around a lattice point, that point's mass is high too. So the
    level set lies in the hull of such points, stretched from c by 1 / (1 - t).

    Returns no points if the set is empty, and all of space if the lattice is too coarse to tell.
    """
    solid = np.array(lattice.shape) > 1
    masses, level = lattice.masses, level * lattice.spacing[solid].prod()
    unknown = polytopes.everywhere(2)
    base = float(np.clip(level, 0.01 * masses.max(), 0.1 * masses.max()))
    core = _core(lattice, base)
    if core is None:
        return unknown
    normals, offsets, centre = core
    slant = np.abs(normals) @ solid
    room = ((offsets - normals @ centre)[slant > 0] / slant[slant > 0]).min()
    if room < 2 * (NEAR + 0.5):
        return unknown
    t = (NEAR + 0.5) / room
    least = level ** (1 - t) * base**t
    # Outside the window there is too little mass to fill such a neighbourhood.
    if least * (2 * NEAR + 1) ** lattice.rank <= lattice.outside:
        return unknown
    chosen = masses >= least * lattice.kept - ROUNDING
    return lattice.to_metres(centre + (_outline(chosen, np.full(2, 0.5)) - centre) / (1 - t))


def within_density_level(lattice: Lattice, level: float, region: Floats, shifts: Floats) -> Bools:
    """Whether a log-concave density of full rank surely reaches `level` all over the moved region.

    `region` (n, 2) holds a polygon's vertices, and `shifts` (P, 2) the moves.
    """
    core = _core(lattice, level * lattice.spacing.prod())
    if core is None or lattice.rank < 2:
        return np.zeros(len(shifts), bool)
    normals, offsets, _ = core
    reach = (lattice.in_cells(region) @ normals.T).max(axis=0)
    return (lattice.to_cells(shifts) @ normals.T + reach <= offsets).all(axis=1)


def _core(lattice: Lattice, level: float) -> tuple[Floats, Floats, Floats] | None:
    """Normals, offsets and a middle of a set where the mass per cell reaches `level`, in cells.

    Within FAR cells of a heavier lattice point the density reaches the level somewhere. Its level
    set is convex, so it holds the hull of those points, less FAR cells.
    """
    dense = lattice.masses > level + lattice.outside + 2 * STRAY_FAR
    if not dense.any():
        return None
    normals, offsets = polytopes.half_spaces(polytopes.hull(_outline(dense, np.full(2, 1e-3))))
    inset = np.abs(normals) @ np.where(np.array(lattice.shape) > 1, FAR + 1e-3, 0)
    return normals, offsets - inset, np.argwhere(dense).mean(axis=0)


def _outline(chosen: Bools, margin: Floats) -> Floats:
    """The corners around the first and last chosen point of each row."""
    (rows,) = np.nonzero(chosen.any(axis=1))
    first = chosen[rows].argmax(axis=1)
    last = chosen.shape[1] - 1 - chosen[rows, ::-1].argmax(axis=1)
    ends = np.column_stack([np.tile(rows, 2), np.concatenate([first, last])])
    return (ends[:, None] + polytopes.box_corners(margin)).reshape(-1, 2)
