"""The two occupancy grids, and the geometry that each takes from Nav2."""

import math
from array import array
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from builtin_interfaces.msg import Time
from nav_msgs.msg import OccupancyGrid
from numpy.typing import NDArray
from rclpy.publisher import Publisher
from rclpy.qos import DurabilityPolicy, QoSProfile

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.geometry.raster import Window
from fsr_obstacles.planning.arrival import ArrivalCosts
from fsr_obstacles.planning.floor import Floor
from fsr_obstacles.planning.zones import ESCAPE, Zones

FREE, UNKNOWN = 0, -1
MAX_CELLS = 100_000_000
# Metres by which the local grid overhangs the costmap when centred, and at the least. Nav2 logs a
# line each time the grid moves, and reports its own position only about twice a second.
MARGIN, LEAST_MARGIN = 5.0, 2.0
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Costmaps in a row that lack what the grid has shown under them, before that is reported.
_IGNORED = 6

Costs = Zones | ArrivalCosts
# From (target frame, source frame) to the latest rotation (2, 2) and translation (2,) that take
# points from the source to the target. Raises FsrError if there is none.
Lookup = Callable[[str, str], tuple[Floats, Floats]]


def motion(target: str, source: str, lookup: Lookup) -> tuple[complex, complex]:
    """The turn and shift that take points from `source` to `target`."""
    if target == source:
        return 1 + 0j, 0j
    rotation, translation = lookup(target, source)
    return complex(*rotation[:, 0]), complex(*translation)


@dataclass(frozen=True, eq=False)
class HeardGrid:
    """An `OccupancyGrid` from Nav2. `cells` is (height, width), all unknown if it had too few."""

    frame: str
    window: Window
    cells: NDArray[np.int8]

    @classmethod
    def of(cls, message: OccupancyGrid) -> "HeardGrid":
        """Like Nav2, this ignores the origin's orientation."""
        info, frame = message.info, message.header.frame_id.lstrip("/")
        if not frame:
            raise InvalidValueError("header.frame_id", "is empty")
        origin = info.origin.position
        window = _checked(Window(origin.x, origin.y, info.resolution, info.width, info.height))
        cells = np.asarray(message.data, np.int8)
        if cells.size != info.width * info.height:
            cells = np.full(info.width * info.height, UNKNOWN, np.int8)
        return cls(frame, window, cells.reshape(info.height, info.width))

    def floor(self, turn: complex, shift: complex) -> Floor:
        """The grid in another frame."""
        corner = self.window.corner * turn + shift
        return Floor(self.cells, (corner.real, corner.imag, np.angle(turn)), self.window.resolution)


class LocalGrid:
    """The grid for a rolling costmap's `StaticLayer`: 0 outside the zones, on its own cells.

    Attributes:
        costmap: The followed costmap, in `frame`, once it has been heard.
    """

    def __init__(self, publisher: Publisher, frame: str) -> None:
        self.publisher = publisher
        self.frame = frame
        self.window = Window(-10.0, -10.0, 0.05, 401, 401)
        self.costmap: Window | None = None
        self._sent: tuple[Window, NDArray[np.int8]] | None = None
        self._ignored = 0

    def follow(self, message: OccupancyGrid) -> None:
        heard = HeardGrid.of(message)
        frame, costmap = heard.frame, heard.window
        self._compare(heard)
        if self.costmap is None or frame != self.frame or not self._serves(costmap):
            cells = math.ceil(MARGIN / costmap.resolution)
            self.window = _checked(
                replace(
                    costmap,
                    x=costmap.x - cells * costmap.resolution,
                    y=costmap.y - cells * costmap.resolution,
                    width=costmap.width + 2 * cells,
                    height=costmap.height + 2 * cells,
                )
            )
        self.frame, self.costmap = frame, costmap

    def publish(self, zones: Costs | None, stamp: Time) -> None:
        """Publish the zones, given in `frame`, or an empty grid."""
        cells = _cells(zones, self.window, FREE)
        self.publisher.publish(_message(cells, self.window, self.frame, stamp))
        self._sent = self.window, cells

    def problems(self) -> list[str]:
        text = (
            "the local costmap does not show the grid's costs: check trinary_costmap and the "
            "order of its plugins against config/nav2.yaml"
        )
        return [text] * (self._ignored >= _IGNORED)

    def _compare(self, costmap: HeardGrid) -> None:
        """Count the costmaps that are free in most of the cells where the grid has a cost."""
        if self._sent is None or self._sent[0] != self.window or not self._serves(costmap.window):
            return
        offset = (costmap.window.corner - self.window.corner) / self.window.resolution
        height, width = costmap.cells.shape
        costly = self._sent[1][round(offset.imag) :, round(offset.real) :][:height, :width] >= 5
        if (count := costly.sum()) >= 100:
            # Inflation may explain a cost that is there, so only missing costs tell.
            missing = (costmap.cells[costly] == FREE).sum()
            self._ignored = self._ignored + 1 if missing > count / 2 else 0

    def _serves(self, costmap: Window) -> bool:
        """Whether the grid has the costmap's cells, with room to spare on every side."""
        if costmap.resolution != self.window.resolution:
            return False
        below = costmap.corner - self.window.corner
        above = self.window.size - costmap.size - below
        offset = np.array([below.real, below.imag]) / costmap.resolution
        aligned = bool(np.abs(offset - offset.round()).max() < 0.01)
        return aligned and min(below.real, below.imag, above.real, above.imag) >= LEAST_MARGIN


class GlobalMask:
    """The mask for a `KeepoutFilter`: -1 outside the zones, on the map's cells, sent on change."""

    def __init__(self, publisher: Publisher) -> None:
        self.publisher = publisher
        self.frame = ""
        self.window: Window | None = None
        self.map: HeardGrid | None = None
        self._published: NDArray[np.int8] | None = None
        self._time: float | None = None

    def follow(self, message: OccupancyGrid) -> None:
        self.map = HeardGrid.of(message)
        frame, window = self.map.frame, self.map.window
        if (frame, window) != (self.frame, self.window):
            self.frame, self.window = frame, window
            self._published = self._time = None

    def is_due(self, time: float, period: float) -> bool:
        # A little early is on time, or jitter would cost a whole cycle.
        return self._time is None or not 0 <= time - self._time < 0.98 * period

    def publish(self, zones: Costs | None, stamp: Time) -> None:
        """Publish the zones, given in `frame`, or an empty mask, unless Nav2 already has that."""
        if self.window is None or self.map is None:
            return
        cells = _cells(zones, self.window, UNKNOWN)
        if zones is not None:
            self._time = stamp.sec + stamp.nanosec * 1e-9
            # The filter would replace "unknown" by a mild cost, and invite the planner in.
            cells[(self.map.cells < 0) & (cells < ESCAPE)] = UNKNOWN
        if self._published is None or not np.array_equal(cells, self._published):
            self.publisher.publish(_message(cells, self.window, self.frame, stamp))
            self._published = cells


def _checked(window: Window) -> Window:
    if not 1e-4 <= window.resolution <= 100:
        raise InvalidValueError(
            "resolution", f"must be from 0.0001 to 100 m, not {window.resolution:g}"
        )
    if not math.isfinite(window.x + window.y):
        raise InvalidValueError("origin", "must be finite")
    if not 0 < window.width * window.height <= MAX_CELLS:
        raise InvalidValueError(
            "size", f"must be from 1 to {MAX_CELLS:,} cells, not {window.width} x {window.height}"
        )
    return window


def _cells(zones: Costs | None, window: Window, background: int) -> NDArray[np.int8]:
    if zones is None:
        return np.full((window.height, window.width), background, np.int8)
    return zones.grid(window, background)


def _message(cells: NDArray[np.int8], window: Window, frame: str, stamp: Time) -> OccupancyGrid:
    message = OccupancyGrid()
    message.header.frame_id, message.header.stamp = frame, stamp
    info = message.info
    info.resolution, info.width, info.height = window.resolution, window.width, window.height
    info.origin.position.x, info.origin.position.y = window.x, window.y
    # An array of the right type is taken whole; a list would be checked cell by cell.
    message.data = array("b", cells.tobytes())
    return message
