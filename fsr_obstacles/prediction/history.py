"""A whole recording after the live filter, for looking up what happened next."""

from collections.abc import Iterable, Sequence

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats, Ints, Records
from fsr_obstacles.tracking.classes import Categories
from fsr_obstacles.tracking.recording import instants
from fsr_obstacles.tracking.table import TrackTable
from fsr_obstacles.tracking.track import Track
from fsr_obstacles.tracking.velocity import Tuning

_BODY = ("radius", "size", "yaw", "size_repaired")
_SIGHTING = np.dtype(
    [
        ("serial", int),
        ("stamp", float),
        ("position", complex),
        ("radius", np.float32),
        ("size", np.float32, 2),
        ("yaw", np.float32),
        ("size_repaired", bool),
    ]
)


class Sightings:
    """Where each track was seen, and its body, sorted by the track's serial and then by time.

    Attributes:
        rows: Has the fields that `Footprints.of` reads, with `serial`, `stamp` and `position`.
        period: The usual time between a track's reports.
    """

    def __init__(self, chunks: Sequence[Records]) -> None:
        rows = np.concatenate([np.zeros(0, _SIGHTING), *chunks])
        self.rows = rows[np.lexsort((rows["stamp"], rows["serial"]))]
        self._serials, self._stamps = self.rows["serial"].copy(), self.rows["stamp"].copy()
        self._keys = self._serials + 1j * self._stamps  # sorted by real, then imaginary part
        gaps = np.diff(self._stamps)[np.diff(self._serials) == 0]
        self.period = float(np.median(gaps)) if len(gaps) else 0.0

    @staticmethod
    def of(states: Records) -> Records:
        """A chunk, from the filter's states."""
        chunk = np.empty(len(states), _SIGHTING)
        chunk["serial"] = states["serial"]
        for name in ("stamp", "position", *_BODY):
            chunk[name] = states["report"][name]
        return chunk

    def nearest(self, serials: Ints, times: Floats) -> Records:
        """Of each track, the sighting that is nearest to the given time."""
        before, after = self._around(serials, times)
        earlier = times - self._stamps[before] < self._stamps[after] - times
        return self.rows[np.where(earlier, before, after)]

    def position(self, serials: Ints, times: Floats) -> Complexes:
        """Where each track was at the given time, between two reports; otherwise NaN."""
        before, after = self._around(serials, times)
        start, end, seen = self._stamps[before], self._stamps[after], self.rows["position"]
        share = np.clip((times - start) / np.maximum(end - start, 1e-9), 0, 1)
        known = (start < times) & (times < end) & (end - start <= 2.5 * self.period)
        known |= np.minimum(np.abs(times - start), np.abs(end - times)) < 1e-3
        return np.where(known, seen[before] + share * (seen[after] - seen[before]), np.nan)

    def _around(self, serials: Ints, times: Floats) -> tuple[Ints, Ints]:
        first, end = (
            self._serials.searchsorted(serials),
            self._serials.searchsorted(serials, "right"),
        )
        after = self._keys.searchsorted(serials + 1j * times)
        return np.maximum(after - 1, first), np.minimum(after, end - 1)


def filtered(tracks: Iterable[Track], tuning: Tuning, spacing: float) -> tuple[Records, Sightings]:
    """The filter's state of each track about every `spacing` seconds, and all the sightings.

    A track that jumps counts as a new one.
    """
    table, categories = TrackTable(), Categories()
    tunings = np.tile(tuning, (len(categories.all), 1))
    states, seen = [table.states], []
    for stamp, reports in instants(tracks):
        if stamp is None:
            continue
        table.live(stamp)
        table.update(reports, categories, tunings)
        (rows,) = np.nonzero(table.states["report"]["stamp"] == stamp)
        seen.append(Sightings.of(table.states[rows]))
        if len(due := rows[stamp - table.states["sampled"][rows] >= spacing]):
            table.states["sampled"][due] = stamp
            states.append(table.states[due])
    return np.concatenate(states, dtype=table.states.dtype), Sightings(seen)
