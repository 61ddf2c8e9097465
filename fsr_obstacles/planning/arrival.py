"""Costs by arrival time: each place is costed by the sets that hold when the robot could be there.

A robot with top speed v can't be at distance d before d / v, so earlier sets don't count there. The
sets of that instant and just after count in full. Later ones count for less and less, since the
robot will have moved on, or will have seen a newer grid. No cost is lethal.

Points are complex, x + iy.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from fsr_obstacles.base.arrays import Bools, Complexes, Floats
from fsr_obstacles.geometry.raster import Outlines, Window, paint
from fsr_obstacles.planning.floor import Floor
from fsr_obstacles.planning.hazards import Hazards
from fsr_obstacles.planning.sets import KeepoutSets
from fsr_obstacles.prediction.forecast import Forecast

# Where the robot would drive at someone who is about to be there. config/nav2.yaml has MPPI treat
# this value as a near collision, which it avoids if it can and which never makes it fail.
CRITICAL = 99
_GRADED = 97  # the highest of the other values
# On an obstacle's first set, however far it is from the robot.
_MOVING = 15
_STANDING = 60

_HORIZON = 6.0  # s
_EARLY = 0.2  # s by which the robot may beat the estimate, for it moves while a grid is in use
_LATE = 1.0  # s after arrival that count in full
_FADE = 2.0  # s over which later sets fade out
_FULL_RISK = 0.4  # the estimate of risk that gets the highest graded value
_CRITICAL_RISK = 0.25
_CRITICAL_LATE = 1.0  # s after arrival
_CRITICAL_UNTIL = 2.5  # s from now
_SPOKES = 30  # lattice points from the robot to the edge of its reach


@dataclass(frozen=True, eq=False)
class ArrivalCosts:
    """Costs on a square lattice round the robot, and a zone on each obstacle wherever it is.

    Attributes:
        graded, critical: (n, n); entry [row, column] lies at `corner + step * (column + i row)`.
        zones: Each obstacle's present place, with its value in `values`.
    """

    corner: complex
    step: complex
    graded: Floats
    critical: Floats
    zones: Outlines
    values: NDArray[np.int8]

    @classmethod
    def of(
        cls, forecast: Forecast, robot: complex, speed: float, walls: Floor | None
    ) -> "ArrivalCosts":
        """`forecast` has a piece for every obstacle and step. `speed` is the robot's top speed."""
        horizon = max(_HORIZON, forecast.steps * forecast.dt)
        step = speed * horizon / _SPOKES
        # On the frame's own lattice, so that costs don't shimmer as the robot moves.
        centre = complex(round(robot.real / step), round(robot.imag / step)) * step
        line = step * np.arange(-_SPOKES - 3, _SPOKES + 4)
        points = (centre - robot + line + 1j * line[:, None]).ravel()
        order = np.argsort(np.abs(points))
        graded, critical = np.zeros((2, len(points)), np.float32)
        hazards = Hazards.of(KeepoutSets.of(forecast), robot, horizon)
        hazards = hazards.select(hazards.within(speed * (hazards.time + _EARLY) + 2 * step))
        if len(hazards):
            lattice = points[order]
            reachable = None if walls is None else hazards.reachable(walls, robot, lattice)
            graded[order], critical[order] = _costs(hazards, lattice, reachable, speed, step)
        shape = (len(line), len(line))
        return cls(
            centre + line[0] * (1 + 1j),
            step,
            graded.reshape(shape),
            critical.reshape(shape),
            *_present_zones(forecast, walls),
        )

    @property
    def empty(self) -> bool:
        return not len(self.zones)

    def moved(self, turn: complex, shift: complex) -> "ArrivalCosts":
        """The same costs in another frame."""
        zones = self.zones.moved(turn, shift)
        return replace(self, corner=self.corner * turn + shift, step=self.step * turn, zones=zones)

    def grid(self, window: Window, background: int) -> NDArray[np.int8]:
        """(height, width) values from 1 to 99, and `background` where nothing counts."""
        grid = np.full((window.height, window.width), background, np.int8)
        if self.empty:
            return grid
        near = self.zones.near(window.corner, window.corner + window.size)
        for value in np.unique(self.values[near]):
            paint(grid, window, self.zones.select(near & (self.values == value)), value)
        if not self.graded.any():
            return grid

        half = len(self.graded) / 2
        middle = (self.corner + self.step * half * (1 + 1j) - window.corner) / window.resolution
        reach = (half + 1) * abs(self.step) / window.resolution
        left, right = np.clip([middle.real - reach, middle.real + reach], 0, window.width).astype(
            int
        )
        bottom, top = np.clip([middle.imag - reach, middle.imag + reach], 0, window.height).astype(
            int
        )
        cells = np.arange(left, right) + 1j * np.arange(bottom, top)[:, None] + (0.5 + 0.5j)
        at = (window.corner + cells * window.resolution - self.corner) / self.step
        graded, critical = (
            ndimage.map_coordinates(field, [at.imag, at.real], order=1)
            for field in (self.graded, self.critical)
        )
        values = np.where(critical > 1, CRITICAL, np.ceil(graded).clip(0, _GRADED)).astype(np.int8)
        part = grid[bottom:top, left:right]
        np.maximum(part, values, out=part, where=values > 0)
        return grid


def _costs(
    hazards: Hazards, points: Complexes, reachable: Bools | None, speed: float, step: float
) -> tuple[Floats, Floats]:
    """At `points`, nearest to the robot first: graded costs, and risks over the critical one."""
    distance = np.abs(points)
    arrival = (distance / speed).astype(np.float32)
    graded, critical = np.zeros((2, len(points)), np.float32)
    order = np.argsort(hazards.time, kind="stable")
    times, firsts = np.unique(hazards.time[order].round(6), return_index=True)
    for time, rows in zip(times, np.split(order, firsts[1:]), strict=True):
        count = np.searchsorted(distance, speed * (time + _EARLY) + step)
        pieces, late = hazards.select(rows), np.float32(time) - arrival[:count]
        depth = pieces.depth(points[:count])
        if reachable is not None:
            depth[~reachable[rows, :count]] = -1e3
        risk = pieces.risk(depth)
        weight = np.clip(1 + (_LATE - late) / _FADE, 0, 1)
        cost = np.minimum(risk.max(axis=0) / _FULL_RISK, 1) * weight * _GRADED
        if pieces.predicted[0]:
            # A cell that a set touches has a lattice point this near, which keeps it above zero.
            cost = np.maximum(cost, depth.max(axis=0) > -step)
        np.maximum(graded[:count], cost, out=graded[:count])
        if time <= _CRITICAL_UNTIL:
            towards = np.abs(pieces.start[:, None] - points[:count]) < np.abs(pieces.start)[:, None]
            worst = (risk * towards).max(axis=0) * (late <= _CRITICAL_LATE) / _CRITICAL_RISK
            np.maximum(critical[:count], np.minimum(worst, 2), out=critical[:count])
    return graded, critical


def _present_zones(forecast: Forecast, walls: Floor | None) -> tuple[Outlines, NDArray[np.int8]]:
    """Each obstacle's first set, or beside a wall only its body, which can't reach through."""
    first = forecast.piece_step == 1
    sets = Outlines.of(forecast.vertices, forecast.starts).select(first)
    owner = forecast.piece_obstacle[first]
    travel = np.hypot(*(forecast.paths[:, -1] - forecast.paths[:, 0]).T)
    standing = travel < 0.3 * forecast.steps * forecast.dt
    values = np.where(standing, _STANDING, _MOVING).astype(np.int8)
    walled = np.zeros(len(forecast.ids), bool)
    if walls is not None:
        for index, piece in zip(owner, np.split(sets.points, sets.starts[1:-1]), strict=False):
            walled[index] |= walls.has_wall(piece)
    bodies = forecast.bodies[walled]
    bare = Outlines.of(bodies.reshape(-1, 2), bodies.shape[1] * np.arange(len(bodies) + 1))
    kept = ~walled[owner]
    return sets.select(kept).joined(bare), np.append(values[owner[kept]], values[walled])
