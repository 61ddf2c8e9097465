"""Screening: each tracker's ids and velocities are checked before the filter believes them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

import numpy as np

from fsr_obstacles.base.arrays import Ints, Records
from fsr_obstacles.tracking.association import Association
from fsr_obstacles.tracking.findings import Finding, findings
from fsr_obstacles.tracking.trails import SAME_INSTANT
from fsr_obstacles.tracking.velocity_check import VelocityCheck

_FRAME = 0.02  # s over which the stamps of one frame's reports may spread
_TWINS = 0.1  # m within which two reports of one id and instant are of one obstacle


class _Tracker:
    """The checks of one source. `names` turns its tracks' names into ones that no other has."""

    def __init__(self) -> None:
        self.association, self.velocities = Association(), VelocityCheck()
        self.names: dict[str, str] = {}
        self.slow, self.period = 0, 0.0

    def take(self, ids: list[str], reports: Records, timeout: float) -> Ints:
        """The row of each report. Velocities that can't be believed are replaced in `reports`."""
        rows = np.empty(len(ids), int)
        for chosen in _frames(ids, reports):
            frame = reports.take(chosen)
            rows[chosen], before = self.association.take([ids[i] for i in chosen], frame)
            trails = self.association.trails
            reports["velocity"][chosen] = self.velocities.checked(
                rows[chosen], frame, before, trails
            )
            gaps = np.minimum(frame["stamp"] - before["stamp"], before["gap"])
            if (slow := gaps > timeout * (1 + 1e-6)).sum() > len(gaps) / 2:
                self.slow, self.period = self.slow + int(slow.sum()), float(gaps.max())
        return rows


class Screening:
    """The checks of all trackers, which name each report's track. Sound ids are kept as names.

    Trackers are kept apart: an obstacle that two of them see has two tracks. Where two use the
    same id, the later one's track is named `id@source`.
    """

    def __init__(self) -> None:
        self._trackers: dict[str, _Tracker] = defaultdict(_Tracker)
        self._owners: dict[str, tuple[str, str]] = {}  # by name: the source, and its own name

    def take(
        self, ids: list[str], sources: list[str], reports: Records, timeout: float
    ) -> tuple[list[str], dict[str, str], list[str]]:
        """The name of each report's track, and the new name of each earlier track that has one.

        Last come the names of the tracks whose past is that of two obstacles, and so is of no use.
        Velocities that the positions contradict are replaced in `reports`.
        """
        names = list(ids)
        moves: dict[str, str] = {}
        mixed: list[str] = []
        groups: dict[str, list[int]] = defaultdict(list)
        for index, source in enumerate(sources):
            groups[source].append(index)
        for source, chosen in groups.items():
            tracker, own = self._trackers[source], reports.take(chosen)
            rows = tracker.take([ids[i] for i in chosen], own, timeout)
            reports["velocity"][chosen] = own["velocity"]
            moves |= self._rename(source)
            known, current = tracker.names, tracker.association.names
            for index, row in zip(chosen, rows.tolist(), strict=True):
                names[index] = known[current[row]]
            mixed += [known[current[row]] for row in tracker.association.mixed]
            tracker.association.mixed.clear()
        return names, moves, mixed

    def names(self, source: str, ids: Collection[str]) -> list[str]:
        """Of the tracks that this source last reported under these ids."""
        tracker = self._trackers[source]
        pairs = zip(tracker.association.ids, tracker.association.names, strict=True)
        return [tracker.names[name] for id, name in pairs if id in ids]

    def forget(self, names: Collection[str]) -> None:
        lost: dict[str, set[str]] = defaultdict(set)
        for name in names:
            if owner := self._owners.pop(name, None):
                lost[owner[0]].add(owner[1])
                del self._trackers[owner[0]].names[owner[1]]
        for source, own in lost.items():
            tracker = self._trackers[source]
            kept = np.array([name not in own for name in tracker.association.names], bool)
            tracker.association.keep(kept)
            tracker.velocities.keep(kept)

    @property
    def jumps(self) -> int:
        """Times so far that an id left its obstacle for a place where no track was."""
        return sum(tracker.association.events["jumped"] for tracker in self._trackers.values())

    @property
    def findings(self) -> tuple[Finding, ...]:
        several = len(self._trackers) > 1
        return tuple(
            finding
            for source, tracker in self._trackers.items()
            for finding in findings(
                source * several,
                Counter(velocity=tracker.velocities.withheld, slow=tracker.slow)
                + tracker.association.events,
                tracker.velocities.cause,
                tracker.period,
            )
        )

    def _rename(self, source: str) -> dict[str, str]:
        tracker = self._trackers[source]
        known, association = tracker.names, tracker.association
        changes = [(old, association.names[row]) for row, old in association.renamed.items()]
        association.renamed.clear()
        for _, own in changes:
            if own not in known:
                known[own] = own
                while known[own] in self._owners:
                    known[own] += f"@{source}"
                self._owners[known[own]] = (source, own)
        moves = {known[old]: known[new] for old, new in changes if old and old != new}
        for own in {old for old, _ in changes if old} - {new for _, new in changes}:
            del self._owners[known.pop(own)]
        return moves


def _frames(ids: list[str], reports: Records) -> Iterator[list[int]]:
    """Groups of reports in order of time, each of distinct obstacles at one instant."""
    stamps = reports["stamp"]
    if len(set(ids)) == len(ids) and stamps.max() - stamps.min() <= _FRAME:
        yield list(range(len(ids)))
        return
    times, places = stamps.tolist(), reports["position"].tolist()
    frame: list[int] = []
    latest: dict[str, int] = {}
    for index in np.argsort(stamps, kind="stable").tolist():
        twin = latest.get(ids[index]) if ids[index] else None
        again = twin is not None and (
            abs(places[index] - places[twin]) < _TWINS + 50 * (times[index] - times[twin])
            or times[index] - times[twin] > 10 * SAME_INSTANT
        )
        if frame and (again or times[index] - times[frame[0]] > _FRAME):
            yield frame
            frame, latest = [], {}
        frame.append(index)
        latest[ids[index]] = index
    yield frame
