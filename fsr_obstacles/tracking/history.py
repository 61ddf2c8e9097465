"""A whole recording after the live filter, for looking up what happened next."""

from collections.abc import Iterable

import numpy as np

from fsr_obstacles.arrays import Floats, Ints
from fsr_obstacles.tracking.model import MotionModel
from fsr_obstacles.tracking.table import MEMORY, TrackTable
from fsr_obstacles.tracking.track import Track, instants


class History:
    """`states` holds the filter's state after every usable report, by track and then by time.

    A track that jumps counts as a new one. `period` is the usual time between its reports.
    """

    def __init__(self, tracks: Iterable[Track], model: MotionModel) -> None:
        table = TrackTable()
        seen = [table.states]
        for stamp, reports in instants(tracks):
            if stamp is not None:
                table.live(stamp, MEMORY)
                table.update(reports, [model] * 3)
                seen.append(table.states[table.states["report"]["stamp"] == stamp])
        states = np.concatenate(seen, dtype=table.states.dtype)
        self.states = states[np.argsort(states["serial"], kind="stable")]
        gaps = self.states["gaps"][self.states["count"] > 1, 0]
        self.period = float(np.median(gaps)) if len(gaps) else 0.0

    def nearest(self, rows: Ints, times: Floats) -> Ints:
        """For each row, the row of the same track whose stamp is nearest to the given time."""
        serial, stamp = self.states["serial"], self.states["report"]["stamp"]
        first, last = (np.searchsorted(serial, serial[rows], side) for side in ("left", "right"))
        # Complex numbers sort by real part and then by imaginary part.
        after = np.searchsorted(serial + 1j * stamp, serial[rows] + 1j * times)
        before, after = np.maximum(after - 1, first), np.minimum(after, last - 1)
        return np.where(times - stamp[before] < stamp[after] - times, before, after)
