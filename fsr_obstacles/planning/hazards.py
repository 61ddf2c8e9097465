"""The keep-out sets near a robot, with an estimate of the risk at any depth inside them.

A set's edge says where the chance of a touch falls below alpha. A robot in a corridor can't always
stay outside every set, so it must also rank the places inside. The estimate here does only that:
it carries no promise.

A set's *core* is what would be left if it shrank to the size of its obstacle's first set, which is
little more than the two bodies. With d the depth of a point in the set, w the set's inradius less
the core's, and c the core's inradius, all in metres:

    risk = peak * exp(STEEPNESS * (d / w - 1))      from the edge to the core, 0 <= d <= w
    risk = peak * (1 + slope * (d - w) / c)         within the core
    peak = c / (c + w)

The fall is exponential because the errors of predicting real people have heavy tails.
"""

from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np

from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Ints
from fsr_obstacles.geometry.raster import as_complex
from fsr_obstacles.planning.floor import Floor
from fsr_obstacles.planning.sets import KeepoutSets

STANDING = 0.25  # m/s, below which a set is not carried on past the horizon
_STEEPNESS = 4.5
_EXTRA_STEP = 0.2  # s between the sets that are added past the horizon


@dataclass(frozen=True, eq=False)
class Hazards:
    """P convex pieces, in order of obstacle. Points are complex, x + iy, from `origin`.

    Attributes:
        obstacle: (P,) index into the ids of the sets.
        time: (P,) seconds after the sets' own time at which each piece holds.
        predicted: (P,) false for a piece that was carried on past the horizon.
        planes: (P, K, 3); the depth of (x, y) in a piece is the least of `planes @ (x, y, 1)`.
        centre: (P,) of each piece.
        start: (P,) the centre of the obstacle's first piece, which is about where it is now.
        extent: (P,) the radius about `centre` that holds the piece.
        core, margin: (P,) c and w of the module's formula.
    """

    obstacle: Ints
    time: Floats
    predicted: Bools
    planes: Floats
    centre: Complexes
    start: Complexes
    extent: Floats
    core: Floats
    margin: Floats

    @classmethod
    def of(cls, sets: KeepoutSets, origin: complex, until: float) -> "Hazards":
        """The pieces of `sets`, with the last ones carried on at their own speed to `until`."""
        points = as_complex(sets.vertices) - origin
        firsts, sizes = sets.starts[:-1], np.diff(sets.starts)
        normals, offsets = sets.half_planes()
        offsets = offsets - normals @ [origin.real, origin.imag]
        corners = points[firsts[:, None] + np.arange(sizes.max(initial=3) + 1) % sizes[:, None]]
        middles = (corners[:, 1:] + corners[:, :-1]) / 2
        lengths = np.abs(np.diff(corners)) * (np.arange(middles.shape[1]) < sizes[:, None]) + 1e-9
        centre = (middles * lengths).sum(axis=1) / lengths.sum(axis=1)
        reach = normals[..., 0] * centre.real[:, None] + normals[..., 1] * centre.imag[:, None]
        inradius = (offsets - reach).min(axis=1)

        obstacle, time = sets.piece_obstacle, sets.piece_look_ahead
        first = np.searchsorted(obstacle, obstacle)
        core = np.maximum(inradius[first], 0.05)
        pieces = cls(
            obstacle=obstacle,
            time=time,
            predicted=np.ones(len(time), bool),
            planes=np.concatenate([-normals, offsets[..., None]], axis=-1).astype(np.float32),
            centre=centre,
            start=centre[first],
            extent=np.abs(corners - centre[:, None]).max(axis=1),
            core=core,
            margin=np.maximum(inradius - core, 0.05 + 0.05 * time),
        )
        return pieces._carried_on(sets.piece_step == sets.steps, time[first], until)

    def __len__(self) -> int:
        return len(self.time)

    def select(self, chosen: Bools | Ints | slice) -> "Hazards":
        return Hazards(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def within(self, distance: Floats) -> Bools:
        """Which pieces may come within `distance` (P,) of the origin."""
        return np.abs(self.centre) - self.extent <= distance

    def depth(self, points: Complexes) -> Floats:
        """(P, n) metres inside each piece, or negative outside, of points (n,) or (P, n)."""
        lifted = np.ones((*points.shape[:-1], 3, points.shape[-1]), np.float32)
        lifted[..., 0, :], lifted[..., 1, :] = points.real, points.imag
        return (self.planes @ lifted).min(axis=1)

    def risk(self, depth: Floats, slope: float = 1.0) -> Floats:
        """(P, n) the module's estimate at these depths: 0 outside a piece, about 1 in a core."""
        core, margin = (part.astype(np.float32)[:, None] for part in (self.core, self.margin))
        excess = depth - margin
        shape = np.exp(np.minimum(excess / margin, 0) * _STEEPNESS)
        shape += np.maximum(excess, 0) * (slope / core)
        return shape * (core / (core + margin)) * (depth >= 0)

    def reachable(
        self, walls: Floor, origin: complex, points: Complexes, asked: Bools | None = None
    ) -> Bools:
        """(P, n) whether each piece's obstacle could walk to points (n,) or (P, n).

        With `asked` (P, n), the other entries may be true without cause.
        """
        found = np.ones((len(self), points.shape[-1]), bool)
        edges = np.flatnonzero(np.diff(self.obstacle, prepend=-1, append=-1))
        for first, end in pairwise(edges):
            start = origin + self.start[first]
            own = origin + (points if points.ndim == 1 else points[first:end])
            wanted = own if asked is None else own[asked[first:end]]
            if wanted.size and walls.has_wall(np.append(wanted, start)):
                box = self.extent[first:end, None] * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
                area = origin + self.centre[first:end, None] + box
                found[first:end] = walls.reachable(start, area, own)
        return found

    def _carried_on(self, last: Bools, began: Floats, until: float) -> "Hazards":
        if not last.any():
            return self
        extra = np.arange(_EXTRA_STEP, until - self.time[last][0] + 1e-6, _EXTRA_STEP)
        rows = np.flatnonzero(last).repeat(len(extra))
        later = np.tile(extra, last.sum())
        copies = self.select(rows)
        velocity = (copies.centre - copies.start) / np.maximum(copies.time - began[rows], 0.5)
        shift = velocity * later * (np.abs(velocity) > STANDING)
        planes = copies.planes
        planes[..., 2] -= (
            planes[..., 0] * shift.real[:, None] + planes[..., 1] * shift.imag[:, None]
        )
        copies = replace(
            copies,
            time=copies.time + later,
            predicted=~copies.predicted,
            centre=copies.centre + shift,
        )
        both = Hazards(
            *(
                np.concatenate([getattr(self, f.name), getattr(copies, f.name)])
                for f in fields(self)
            )
        )
        return both.select(np.argsort(both.obstacle, kind="stable"))
