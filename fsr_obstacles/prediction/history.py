"""A whole recording after the live filter, for looking up what happened next."""

from collections.abc import Iterable, Sequence

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats, Ints
from fsr_obstacles.prediction.model import MotionModel
from fsr_obstacles.tracking.classes import Categories
from fsr_obstacles.tracking.table import TrackTable
from fsr_obstacles.tracking.track import Track, instants
from fsr_obstacles.tracking.velocity import has_velocity


class History:
    """`states` holds the filter's state after every usable report, by track and then by time.

    A track that jumps counts as a new one, and in `jumps`. `period` is the usual time between a
    track's reports. `models` are those for people, two-wheelers and vehicles.
    """

    def __init__(self, tracks: Iterable[Track], models: Sequence[MotionModel]) -> None:
        table, categories = TrackTable(), Categories()
        tunings = np.array([model.tuning() for model in models])[categories.families]
        seen, names = [table.states], []
        for stamp, reports in instants(tracks):
            if stamp is not None:
                table.live(stamp)
                table.update(reports, categories, tunings)
                (rows,) = np.nonzero(table.states["report"]["stamp"] == stamp)
                seen.append(table.states[rows])
                names += [(table.ids[row], stamp) for row in rows]
        states = np.concatenate(seen, dtype=table.states.dtype)
        order = np.argsort(states["serial"], kind="stable")
        self.states, self.jumps = states[order], table.problems.jumps
        self.usable = np.flatnonzero(has_velocity(self.states))
        self._rows = {names[order[row]]: row for row in self.usable.tolist()}
        self._stamps = self.states["report"]["stamp"].copy()
        self._serials = self.states["serial"].copy()
        self._keys = self._serials + 1j * self._stamps  # sorted by real, then imaginary part
        gaps = self.states["gaps"][self.states["count"] > 1, 0]
        self.period = float(np.median(gaps)) if len(gaps) else 0.0

    def rows(self, ids: Sequence[str], stamp: float) -> Ints:
        """The row of each id at this stamp, or -1 if it had no report or no velocity yet."""
        return np.array([self._rows.get((name, stamp), -1) for name in ids], int)

    def nearest(self, rows: Ints, times: Floats) -> Ints:
        """For each row, the row of the same track whose stamp is nearest to the given time."""
        before, after = self._around(rows, times)
        return np.where(times - self._stamps[before] < self._stamps[after] - times, before, after)

    def position(self, rows: Ints, times: Floats) -> Complexes:
        """Where each row's track was at the given time, between two reports; otherwise NaN."""
        before, after = self._around(rows, times)
        start, end = self._stamps[before], self._stamps[after]
        seen = self.states["report"]["position"]
        share = np.clip((times - start) / np.maximum(end - start, 1e-9), 0, 1)
        known = (start < times) & (times < end) & (end - start <= 2.5 * self.period)
        known |= np.minimum(np.abs(times - start), np.abs(end - times)) < 1e-3
        return np.where(known, seen[before] + share * (seen[after] - seen[before]), np.nan)

    def _around(self, rows: Ints, times: Floats) -> tuple[Ints, Ints]:
        serial = self._serials[rows]
        first, end = self._serials.searchsorted(serial), self._serials.searchsorted(serial, "right")
        after = self._keys.searchsorted(serial + 1j * times)
        return np.maximum(after - 1, first), np.minimum(after, end - 1)
