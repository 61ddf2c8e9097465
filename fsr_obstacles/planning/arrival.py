"""Costs by arrival time: each place is costed by the sets that hold when the robot could be there.

A robot with top speed v can't be at distance d before d / v, so earlier sets don't count there.
Later ones count for less and less, since the robot will have moved on, or will have seen a newer
grid. No cost is lethal.

The planner's costs are smooth and look far ahead, so that the plan leaves a walker's lane early
and at a shallow angle. The controller's mark where the robot must not linger, so that it waits
beside a lane, or hurries out of one.

Points are complex, x + iy.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from fsr_obstacles.base.arrays import Bools, Complexes, Floats
from fsr_obstacles.geometry.raster import Outlines, Window, paint
from fsr_obstacles.planning.floor import Floor
from fsr_obstacles.planning.hazards import Hazards
from fsr_obstacles.planning.sets import KeepoutSets
from fsr_obstacles.prediction.forecast import Forecast

# config/nav2.yaml has MPPI treat this value as a near collision, which it avoids if it can and
# which never makes it fail.
CRITICAL = 99
# On an obstacle's first set, however far it is from the robot.
_MOVING = 1
_STANDING = 60
_HIGHEST = 97  # of the graded costs
_SATURATION = 0.7  # the level of risk that gets it

_EARLY = 0.3  # s by which the robot may beat the estimate, for it moves while a grid is in use
_PLANNER_FADING = 3.5  # s after the robot's arrival at which a set no longer counts
_CONTROLLER_FADING = 7.0  # s from now over which a risk's weight falls by e
_APPROACH = 4.0  # the weight of a risk that the robot would drive into, against one that finds it
# A place is critical if its risk is this much above the least near the robot. If all of a crowd
# were critical, the controller would see no way that is better than another.
_CRITICAL_RISK = 0.4
_NEAR = 0.5  # m
# With this much risk at the robot's own place this soon, it is too late to drive out of the way.
_IMMINENT_RISK = 0.7
_IMMINENT = 0.6  # s
_MOST_SPOKES = 40  # lattice points from the robot to the edge of its reach
_BATCH = 0.5  # s of sets that are tested together


@dataclass(frozen=True)
class Reader:
    """How the costs are made for one part of Nav2.

    Attributes:
        horizon: Seconds to which the last sets are carried on.
        spacing: Of the lattice in metres, unless the robot's reach would need too many points.
        costs: Makes the lattice's costs; see `_controller_costs`.
    """

    horizon: float
    spacing: float
    costs: Callable[[Iterator["_Meeting"], Complexes, float], Floats]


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
        cls, forecast: Forecast, robot: complex, speed: float, walls: Floor | None, reader: Reader
    ) -> "ArrivalCosts":
        """`forecast` has a piece for every obstacle and step. `speed` is the robot's top speed."""
        horizon = max(reader.horizon, forecast.steps * forecast.dt)
        reach = speed * (horizon + _EARLY)
        step = max(reader.spacing, reach / _MOST_SPOKES)
        # On the frame's own lattice, so that costs don't shimmer as the robot moves.
        centre = complex(round(robot.real / step), round(robot.imag / step)) * step
        spokes = int(reach / step) + 3
        line = step * np.arange(-spokes, spokes + 1)
        points = (centre - robot + line + 1j * line[:, None]).ravel()
        order = np.argsort(np.abs(points))
        graded, critical = np.zeros((2, len(points)), np.float32)
        hazards = Hazards.of(KeepoutSets.of(forecast), robot, horizon)
        hazards = hazards.select(hazards.within(speed * (hazards.time + _EARLY) + 2 * step))
        if len(hazards):
            lattice = np.append(0, points[order])
            reachable = None if walls is None else hazards.reachable(walls, robot, lattice)
            meetings = _meetings(hazards, lattice, reachable, speed, step)
            graded[order], critical[order] = reader.costs(meetings, lattice, step)[:, 1:]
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
        values = np.where(critical > 1, CRITICAL, np.ceil(graded)).astype(np.int8)
        part = grid[bottom:top, left:right]
        np.maximum(part, values, out=part, where=values > 0)
        return grid


class _Meeting(NamedTuple):
    """P pieces of about one time, and the first m lattice points: those in reach by then.

    Attributes:
        late: (P, m) seconds by which each piece comes after the robot's earliest arrival.
        risk: (P, m), and 0 where the piece has gone before the robot can come.
        touched: (m,) whether a predicted piece comes within a lattice step. Such points keep a
            cost above zero, so every cell that a set touches has one.
    """

    pieces: Hazards
    late: Floats
    risk: Floats
    touched: Bools


def _meetings(
    hazards: Hazards, points: Complexes, reachable: Bools | None, speed: float, step: float
) -> Iterator[_Meeting]:
    arrival = (np.abs(points) / speed).astype(np.float32)
    batch, early = hazards.time // _BATCH, _EARLY + step / speed
    for number in np.unique(batch):
        rows = np.flatnonzero(batch == number)
        pieces = hazards.select(rows)
        count = np.searchsorted(arrival, pieces.time.max() + early)
        depth = pieces.depth(points[:count])
        late = pieces.time.astype(np.float32)[:, None] - arrival[:count]
        depth[(late < -early) | (reachable is not None and ~reachable[rows, :count])] = -1e3
        touched = depth[pieces.predicted].max(axis=0, initial=-np.inf) > -step
        yield _Meeting(pieces, late, pieces.risk(depth), touched)


def _controller_costs(meetings: Iterator[_Meeting], points: Complexes, step: float) -> Floats:
    """(2, n) graded costs, and values above 1 where it is critical.

    `points` (n,) begin with the robot's own place, and go outward.
    """
    worst, zone = np.zeros(len(points), np.float32), np.zeros(len(points), bool)
    imminent = set[complex]()
    for pieces, late, risk, touched in meetings:
        count = len(touched)
        way = points[:count]
        ahead = (pieces.centre[:, None] * way.conj()).real > np.abs(way) ** 2
        weight = np.exp(-pieces.time / _CONTROLLER_FADING)[:, None]
        weighed = risk * np.where(ahead & (late < 0), _APPROACH * weight, weight)
        np.maximum(worst[:count], weighed.max(axis=0), out=worst[:count])
        zone[:count] |= touched
        soon = (risk[:, 0] > _IMMINENT_RISK) & (pieces.time <= _IMMINENT + 1e-3)
        imminent.update(pieces.start[soon])
    distance = np.abs(points)
    level = worst / (_CRITICAL_RISK + worst[distance < max(_NEAR, 2 * step)].min())
    critical = np.minimum(level, 2)
    if imminent:
        # The cheapest way out of a lane can be through the walker. Leave only stopping or retreat.
        bearings = np.exp(1j * np.angle(list(imminent)))
        towards = (points * bearings.conj()[:, None]).real.max(axis=0)
        critical = np.maximum(critical * (distance > step), np.clip(2 * towards / step, 0, 2))
    return np.array([np.maximum(_graded(level), zone), critical])


def _planner_costs(meetings: Iterator[_Meeting], points: Complexes, step: float) -> Floats:
    """As `_controller_costs`, but no place is critical."""
    costs = np.zeros((2, len(points)), np.float32)
    for _, late, risk, touched in meetings:
        weighed = risk * np.clip(1 - late / _PLANNER_FADING, 0, 1)
        part = costs[0, : len(touched)]
        np.maximum(part, np.maximum(_graded(weighed.max(axis=0)), touched), out=part)
    return costs


def _graded(level: Floats) -> Floats:
    return _HIGHEST * np.minimum(level / _SATURATION, 1)


CONTROLLER = Reader(horizon=3.0, spacing=0.1, costs=_controller_costs)
PLANNER = Reader(horizon=8.0, spacing=0.15, costs=_planner_costs)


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
