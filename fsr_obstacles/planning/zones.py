"""A forecast flattened in time, for consumers that have no time axis."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fsr_obstacles.base.arrays import Ints
from fsr_obstacles.geometry.raster import Outlines, Window, as_complex, paint
from fsr_obstacles.planning.settings import Nav2Settings
from fsr_obstacles.prediction.forecast import Forecast

LETHAL = 100
# The highest value that Nav2 turns into a cost at which a robot may still drive.
ESCAPE = 99
# For equal shares of the graded look-ahead, soonest first.
GRADES = (80, 60, 40, 20)
# A polygon round the unit disc.
_DISC = np.exp(2j * np.pi * np.arange(12) / 12) / np.cos(np.pi / 12)


@dataclass(frozen=True, eq=False)
class Zones:
    """What the sets sweep: convex pieces, each with its obstacle's index and a grid value.

    `robot` is the robot's origin as x + iy, if known. With `escape`, a lethal zone that covers the
    robot is only costly.
    """

    outlines: Outlines
    obstacle: Ints
    value: Ints
    robot: complex | None
    escape: bool

    @classmethod
    def sweep(
        cls, forecast: Forecast, settings: Nav2Settings, robot: complex | None, hold: float = 0.0
    ) -> "Zones":
        """Slide the set for each step k back along the mean path to step k - 1.

        So a zone starts where its obstacle is now, and a fast obstacle leaves no gaps between
        steps. Both look-aheads grow by `hold`, the seconds for which the zones will stay in force.
        """
        lethal_steps = _steps_within(forecast, settings.grid_lookahead + hold)
        graded_steps = _steps_within(forecast, settings.graded_lookahead + hold) - lethal_steps
        by_step = [LETHAL] * lethal_steps
        by_step += [GRADES[k * len(GRADES) // graded_steps] for k in range(graded_steps)]
        chosen = forecast.piece_step <= len(by_step)
        obstacle, step = forecast.piece_obstacle[chosen], forecast.piece_step[chosen]
        paths = as_complex(forecast.paths)
        sets = Outlines.of(forecast.vertices, forecast.starts).select(chosen)
        return cls(
            sets.swept(paths[obstacle, step - 1] - paths[obstacle, step]),
            obstacle,
            np.array(by_step)[step - 1],
            robot,
            settings.covered_policy == "escape",
        )

    @property
    def empty(self) -> bool:
        return not len(self.outlines)

    def moved(self, turn: complex, shift: complex) -> "Zones":
        """The same zones in another frame."""
        robot = None if self.robot is None else self.robot * turn + shift
        return replace(self, outlines=self.outlines.moved(turn, shift), robot=robot)

    def covering(self, window: Window | None = None) -> Ints:
        """The obstacles whose lethal zone holds the robot's origin, or touches its cell."""
        if self.robot is None:
            return self.obstacle[:0]
        corner, side = self.robot, 0.0
        if window is not None:
            side = window.resolution
            cell = (self.robot - window.corner) / side
            corner = window.corner + complex(math.floor(cell.real), math.floor(cell.imag)) * side
        near = (self.value == LETHAL) & self.outlines.near(corner, corner + complex(side, side))
        inside = self.outlines.select(near).swept(-side).swept(-1j * side).contain(corner)
        return np.unique(self.obstacle[near][inside])

    def grid(self, window: Window, background: int) -> NDArray[np.int8]:
        """(height, width): the highest value among the pieces that touch each cell."""
        values = self.value
        if self.escape:
            lowered = (values == LETHAL) & np.isin(self.obstacle, self.covering(window))
            values = np.where(lowered, ESCAPE, values)
        near = self.outlines.near(window.corner, window.corner + window.size)
        grid = np.full((window.height, window.width), background, np.int8)
        for value in np.unique(values[near]):
            paint(grid, window, self.outlines.select(near & (values == value)), value)
        return grid


def _steps_within(forecast: Forecast, seconds: float) -> int:
    return min(max(math.ceil(seconds / forecast.dt - 1e-9), 1), forecast.steps)


def with_every_obstacle(forecast: Forecast, robot_radius: float) -> Forecast:
    """The forecast with each empty set replaced by the two bodies, at the mean position.

    A set is empty when its prediction has spread so far that no place reaches alpha. The obstacle
    is still somewhere, and a costmap must not show a clear floor.
    """
    obstacle, index = np.nonzero(forecast.diffuse)
    if not len(obstacle):
        return forecast
    paths = as_complex(forecast.paths)
    radius = np.abs(as_complex(forecast.bodies) - paths[:, :1]).max(axis=1) + robot_radius
    discs = paths[obstacle, index + 1, None] + np.maximum(radius, 0.01)[obstacle, None] * _DISC
    added = Outlines(discs.ravel(), len(_DISC) * np.arange(len(discs) + 1))
    pieces = Outlines.of(forecast.vertices, forecast.starts).joined(added)
    obstacle = np.append(forecast.piece_obstacle, obstacle)
    step = np.append(forecast.piece_step, index + 1)
    order = np.lexsort((step, obstacle))
    rows = np.argsort(np.argsort(order).repeat(pieces.counts), kind="stable")
    return replace(
        forecast,
        vertices=pieces.points[rows, None].view(float),
        starts=np.append(0, pieces.counts[order].cumsum()),
        piece_obstacle=obstacle[order],
        piece_step=step[order],
    )
