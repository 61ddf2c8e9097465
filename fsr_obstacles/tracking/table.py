"""The tracks that a predictor knows, as one array of filter states."""

from collections.abc import Iterable

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats, Ints, Records
from fsr_obstacles.tracking.classes import Categories
from fsr_obstacles.tracking.jitter import Jitter
from fsr_obstacles.tracking.reports import Problems, read_reports
from fsr_obstacles.tracking.screening import Screening
from fsr_obstacles.tracking.track import Track
from fsr_obstacles.tracking.velocity import STATE, advance, amend, begin

_MEMORY = 3.0  # s for which a track that has timed out may resume with its velocity
_SAME_INSTANT = 1e-4  # s
_LEAD = 0.3  # s by which a stamp may be ahead of the clock


class TrackTable:
    """The filter state of each track, in order of first sighting. Row i belongs to `ids[i]`."""

    def __init__(self, timeout: float = _MEMORY) -> None:
        self.timeout = timeout
        self.ids: list[str] = []
        self.states: Records = np.zeros(0, STATE)
        self.problems = Problems()
        self.screening = Screening()
        self._heard: Floats = np.zeros(0)  # when each row's timeout began
        self._now = -np.inf
        self._rows: dict[str, int] = {}
        self._jitter = Jitter()
        self._serials = 0

    def rows(self, ids: Iterable[str]) -> Ints:
        """The row of each id, or -1."""
        return np.array([self._rows.get(name, -1) for name in ids], int)

    def update(self, tracks: Iterable[Track], categories: Categories, tunings: Floats) -> list[str]:
        """Take in reports, and return the ids of the rows that the usable ones went to.

        `tunings` (categories, 3) holds the `Tuning` of each category's model.
        """
        ids, usable, reports = read_reports(tracks, self.problems)
        category = np.array([categories.index(track.kind) for track in usable], int)
        sources, jumps = [track.source or "" for track in usable], self.screening.jumps
        ids, moves, mixed = self.screening.take(ids, sources, reports, self.timeout)
        self.problems.jumps += self.screening.jumps - jumps
        if moves:
            self._move(moves)
        if mixed:
            rows = self.rows(mixed)
            self.states["count"][rows[rows >= 0]] = 0  # The next report begins the track afresh.
        rounds: list[list[int]] = []  # no id occurs twice in a round
        seen: dict[str, int] = {}
        for index in np.argsort(reports["stamp"], kind="stable").tolist():
            turn = seen[ids[index]] = seen.get(ids[index], -1) + 1
            if turn == len(rounds):
                rounds.append([])
            rounds[turn].append(index)
        for chosen in rounds:
            self._take([ids[i] for i in chosen], reports.take(chosen), category[chosen], tunings)
        return ids

    def live(self, now: float) -> Ints:
        """Forget the tracks that are long gone, and return the rows to predict.

        The timeout runs from a report's stamp. For a tracker that is late or slow it runs from the
        report's arrival, or else the track would go before the next report could come.
        """
        since, fresh = self.states["since"], self.states["fresh"]
        if len(early := np.flatnonzero(since > now + _LEAD)):
            since[early] = now
            self.problems.note("repaired", len(early), self.ids[early[0]], "its stamp is ahead")
        if len(stale := np.flatnonzero(fresh & (now - since > self.timeout))):
            reason = "it was older than track_timeout when it came"
            self.problems.note("set_aside", len(stale), self.ids[stale[0]], reason)
        behind = (since < self._now) | (self.states["gaps"][:, 0] > self.timeout / 2)
        behind &= now - since <= self.timeout
        heard = np.where(fresh, np.where(behind, np.maximum(now, since), since), self._heard)
        self._heard, self._now, fresh[:] = np.minimum(heard, now + _LEAD), now, False
        self.drop(now - self._heard > max(self.timeout, _MEMORY))
        return np.flatnonzero((now - self._heard <= self.timeout) & ~self.states["hidden"])

    def clearance(self, rows: Ints, now: float, place: complex, horizon: float) -> Floats:
        """How near each body comes to `place` within the horizon, at constant velocity."""
        states = self.states[rows]
        report, velocity = states["report"], states["velocity"]
        offset = states["position"] + (now - states["since"]) * velocity - place
        when = -(offset * velocity.conj()).real / (np.abs(velocity) ** 2 + 1e-12)
        reach = np.nan_to_num(np.fmax(np.hypot(*report["size"].T) / 2, report["radius"]))
        return np.abs(offset + when.clip(0, horizon) * velocity) - reach

    def hide(self, ids: Iterable[str], source: str | None = None) -> None:
        """With `source`, the ids are those that it gave, whatever their tracks are named."""
        rows = self.rows(ids if source is None else self.screening.names(source, set(ids)))
        self.states["hidden"][rows[rows >= 0]] = True

    def drop(self, gone: Bools) -> None:
        if gone.any():
            self.screening.forget([self.ids[row] for row in np.flatnonzero(gone)])
            self.states, self._heard = self.states[~gone], self._heard[~gone]
            self.ids = [name for name, lost in zip(self.ids, gone, strict=True) if not lost]
            self._rows = {name: row for row, name in enumerate(self.ids)}

    def _move(self, moves: dict[str, str]) -> None:
        """Give each of these tracks the row of its new name."""
        old, new = self.rows(moves), self._rows_made_for(list(moves.values()))
        states, heard = self.states[old], self._heard[old]
        self.states[old] = np.zeros((), STATE)
        self.states["hidden"][old], self.states["serial"][old], self._heard[old] = True, -1, -np.inf
        self.states[new], self._heard[new] = states, heard

    def _take(self, ids: list[str], reports: Records, category: Ints, tunings: Floats) -> None:
        """One report each for distinct ids."""
        rows, jitter = self._rows_made_for(ids), self._jitter
        old = self.states.take(rows)
        gap = reports["stamp"] - old["report"]["stamp"]
        # After a stamp from the future, the order of stamps means nothing.
        misstamped = (gap < 0) & (old["since"] < old["report"]["stamp"])
        known = (old["count"] > 0) & (gap <= max(self.timeout, _MEMORY)) & ~misstamped
        late, later = known & (gap < -_SAME_INSTANT), known & (gap > _SAME_INSTANT)
        again = known & ~late & ~later

        # A report that says nothing of class or size does not take back what was said before.
        category = np.where(category == 0, old["category"] * known, category)
        unsized = known & np.isnan(reports["radius"]) & np.isnan(reports["size"][:, 0])
        for name in ("radius", "size"):
            reports[name][unsized] = old["report"][name][unsized]
        reports["yaw"][unsized] = np.nan
        # Nor does a repaired box: its missing side may have been the long one.
        if (doubted := known & reports["size_repaired"] & ~np.isnan(reports["size"][:, 0])).any():
            before = old["report"][doubted]
            sides = np.where(
                np.isnan(before["size"]), 2 * before["radius"][:, None], before["size"]
            )
            reports["size"][doubted] = np.fmax(reports["size"][doubted], sides)

        tuning = tunings[category]
        new, begun = old, ~known
        if begun.any():
            new[begun] = begin(reports[begun], jitter, tuning[begun])
        if again.any():
            new[again], begun[again] = amend(old[again], reports[again], jitter, tuning[again])
        if later.all():
            new, begun = advance(old, reports, jitter, tuning)
        elif later.any():
            new[later], begun[later] = advance(old[later], reports[later], jitter, tuning[later])
        self.problems.out_of_order += int(late.sum())
        self.problems.jumps += int((begun & known).sum())
        new["serial"][begun] = self._serials + np.arange(begun.sum())
        self._serials += int(begun.sum())
        new["category"], new["since"] = category, new["report"]["stamp"]
        new["hidden"], new["fresh"] = False, True
        self.states.put(rows[~late], new.compress(~late))

    def _rows_made_for(self, ids: list[str]) -> Ints:
        if unseen := [name for name in ids if name not in self._rows]:
            self._rows.update((name, row) for row, name in enumerate(unseen, len(self.ids)))
            self.ids += unseen
            self._heard = np.concatenate([self._heard, np.full(len(unseen), -np.inf)])
            self.states = np.concatenate([self.states, np.zeros(len(unseen), STATE)], dtype=STATE)
        return self.rows(ids)
