"""One cycle's keep-out sets as a planner sees them: arrays of vertices and half-planes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Bools, Floats, Ints
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.prediction.forecast import Forecast


@dataclass(frozen=True, kw_only=True, eq=False)
class KeepoutSets:
    """One cycle's convex pieces, end to end in flat arrays. With P pieces and V vertices:

    Attributes:
        time: Of the cycle, in seconds. A piece holds at `time + piece_look_ahead`.
        steps: The horizon. Nothing is known of later steps, so asking for one is an error.
        ids: The tracks that have a piece.
        vertices: (V, 2); each piece runs counter-clockwise and does not repeat its first vertex.
        starts: (P + 1,); piece i is `vertices[starts[i]:starts[i + 1]]`.
        piece_obstacle: (P,) index into `ids`.
        piece_step: (P,) from 1 to `steps`.
        piece_look_ahead: (P,) in seconds.
        unknown: Why obstacles may be missing, such as a silent tracker; otherwise empty.
    """

    time: float
    frame_id: str
    steps: int
    ids: tuple[str, ...]
    vertices: Floats
    starts: Ints
    piece_obstacle: Ints
    piece_step: Ints
    piece_look_ahead: Floats
    unknown: str = ""

    @classmethod
    def of(cls, forecast: Forecast) -> "KeepoutSets":
        """The sets of a forecast."""
        return cls(
            time=forecast.time,
            frame_id="",
            steps=forecast.steps,
            ids=forecast.ids,
            vertices=forecast.vertices,
            starts=forecast.starts,
            piece_obstacle=forecast.piece_obstacle,
            piece_step=forecast.piece_step,
            piece_look_ahead=forecast.piece_step * forecast.dt,
        )

    def polygons(self, id: str, step: int) -> list[Floats]:
        """The pieces of one track's set at one step; none if the message has none."""
        obstacle = self.ids.index(id) if id in self.ids else -1
        pieces = np.flatnonzero((self.piece_obstacle == obstacle) & self._at(step))
        return [self.vertices[self.starts[i] : self.starts[i + 1]] for i in pieces]

    def half_planes(self) -> tuple[Floats, Floats]:
        """Unit outward normals (P, K, 2) and offsets (P, K).

        Piece i is where `normals[i] @ y <= offsets[i]` in every row, so a robot keeps out by
        breaking any one row. A piece with fewer than K edges repeats some.
        """
        return self._half_planes

    def contains(self, points: ArrayLike, step: int) -> Bools:
        """Whether each of `points` (..., 2) lies in any track's set at that step."""
        places = np.asarray(points, float)
        if places.shape[-1:] != (2,) or not np.isfinite(places).all():
            raise InvalidValueError("points", "must be finite, with shape (..., 2)")
        normals, offsets = self._half_planes
        inside = np.zeros(places.shape[:-1], bool)
        for piece in np.flatnonzero(self._at(step)):
            inside |= (places @ normals[piece].T <= offsets[piece]).all(axis=-1)
        return inside

    def _at(self, step: int) -> Bools:
        return np.equal(self.piece_step, checks.step(step, self.steps))

    @cached_property
    def _half_planes(self) -> tuple[Floats, Floats]:
        sizes = np.diff(self.starts)[:, None]
        rows = self.starts[:-1, None] + np.arange(sizes.max(initial=3) + 1) % sizes
        x, y = self.vertices[:, 0][rows], self.vertices[:, 1][rows]
        dx, dy = np.diff(x), np.diff(y)
        length = np.sqrt(dx * dx + dy * dy)
        # An edge of no length, or only of rounding error, has no direction: use the longest.
        rounding = 1e-11 * (1 + np.abs(x[:, :1]) + np.abs(y[:, :1]))
        piece, edge = np.nonzero(length <= rounding)
        longest = length[piece].argmax(axis=1)
        for array in (x, y, dx, dy, length):
            array[piece, edge] = array[piece, longest]
        nx, ny = dy / length, -dx / length
        return np.stack([nx, ny], axis=-1), nx * x[:, :-1] + ny * y[:, :-1]
