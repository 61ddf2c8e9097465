"""The two occupancy grids, and the geometry that each takes from Nav2."""

import math
from array import array
from dataclasses import replace

import numpy as np
from builtin_interfaces.msg import Time
from nav_msgs.msg import OccupancyGrid
from numpy.typing import NDArray
from rclpy.publisher import Publisher

from fsr_obstacles.base.arrays import Bools
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.geometry.raster import Window
from fsr_obstacles.planning.zones import ESCAPE, Zones

FREE, UNKNOWN = 0, -1
MAX_CELLS = 100_000_000
# Metres by which the local grid overhangs the costmap when centred, and at the least. Nav2 logs a
# line each time the grid moves, and reports its own position only about twice a second.
MARGIN, LEAST_MARGIN = 5.0, 2.0


class LocalGrid:
    """For a `StaticLayer` in a rolling costmap: 0 outside the zones, on the costmap's own cells.

    Attributes:
        costmap: The followed costmap, in `frame`, once it has been heard.
    """

    def __init__(self, publisher: Publisher, frame: str) -> None:
        self.publisher = publisher
        self.frame = frame
        self.window = Window(-10.0, -10.0, 0.05, 401, 401)
        self.costmap: Window | None = None

    def follow(self, message: OccupancyGrid) -> None:
        frame, costmap = _geometry(message)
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

    def publish(self, zones: Zones | None, stamp: Time) -> None:
        """Publish the zones, given in `frame`, or an empty grid."""
        cells = _cells(zones, self.window, FREE)
        self.publisher.publish(_message(cells, self.window, self.frame, stamp))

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
    """For a `KeepoutFilter`: -1 outside the zones, on the map's cells, published on change."""

    def __init__(self, publisher: Publisher) -> None:
        self.publisher = publisher
        self.frame = ""
        self.window: Window | None = None
        self._unmapped: Bools = np.zeros((0, 0), bool)
        self._published: NDArray[np.int8] | None = None
        self._time: float | None = None

    def follow(self, message: OccupancyGrid) -> None:
        frame, window = _geometry(message)
        if (frame, window) != (self.frame, self.window):
            self.frame, self.window = frame, window
            self._published = self._time = None
        self._unmapped = np.zeros((window.height, window.width), bool)
        if len(message.data) == self._unmapped.size:
            np.less(message.data, 0, out=self._unmapped.reshape(-1))

    def is_due(self, time: float, period: float) -> bool:
        # A little early is on time, or jitter would cost a whole cycle.
        return self._time is None or not 0 <= time - self._time < 0.98 * period

    def publish(self, zones: Zones | None, stamp: Time) -> None:
        """Publish the zones, given in `frame`, or an empty mask, unless Nav2 already has that."""
        if self.window is None:
            return
        cells = _cells(zones, self.window, UNKNOWN)
        if zones is not None:
            self._time = stamp.sec + stamp.nanosec * 1e-9
            if (zones.value < ESCAPE).any():
                # The filter would replace "unknown" by a mild cost, and invite the planner in.
                cells[self._unmapped & (cells < ESCAPE)] = UNKNOWN
        if self._published is None or not np.array_equal(cells, self._published):
            self.publisher.publish(_message(cells, self.window, self.frame, stamp))
            self._published = cells


def _geometry(message: OccupancyGrid) -> tuple[str, Window]:
    """A grid's frame and cells. Like Nav2, this ignores the origin's orientation."""
    info, frame = message.info, message.header.frame_id.lstrip("/")
    if not frame:
        raise InvalidValueError("header.frame_id", "is empty")
    origin = info.origin.position
    return frame, _checked(Window(origin.x, origin.y, info.resolution, info.width, info.height))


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


def _cells(zones: Zones | None, window: Window, background: int) -> NDArray[np.int8]:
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
