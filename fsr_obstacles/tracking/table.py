"""The tracks that a predictor knows, as one array of filter states."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from fsr_obstacles.arrays import Bools, Floats, Ints, Records
from fsr_obstacles.tracking.reports import Problems, read_reports
from fsr_obstacles.tracking.track import Track
from fsr_obstacles.tracking.velocity import STATE, Jitter, advance, begin

MEMORY = 3.0  # s for which a track that has timed out may resume with its velocity

_CLASS_WORDS = (
    {"pedestrian", "person", "people", "human"},
    {"cyclist", "bicycle", "bike", "biker", "motorcycle", "motorbike", "scooter", "moped"},
    {"vehicle", "car", "van", "truck", "lorry", "bus", "trailer", "forklift", "tram"},
)
_SAME_INSTANT = 1e-4  # s
_LEAD = 1.0  # s by which a stamp may be ahead of the clock


@lru_cache(maxsize=1024)
def model_index(kind: str) -> int:
    """0 for people and unknown classes, 1 for two-wheelers, 2 for larger vehicles."""
    words = set(re.findall("[a-z]+", kind.lower()))
    words |= {word.removesuffix("s") for word in words}
    return next((index for index, known in enumerate(_CLASS_WORDS) if words & known), 0)


class TrackTable:
    """Row i of `states` belongs to `ids[i]`. Rows are in order of first sighting."""

    def __init__(self) -> None:
        self.ids: list[str] = []
        self.states: Records = np.zeros(0, STATE)
        self.problems = Problems()
        self._rows: dict[str, int] = {}
        self._jitter = Jitter()
        self._serials = 0

    def rows(self, ids: Iterable[str]) -> Ints:
        """The row of each id, or -1."""
        return np.array([self._rows.get(name, -1) for name in ids], int)

    def update(self, tracks: Iterable[Track], tunings: Sequence[tuple[float, float]]) -> None:
        """Take in reports. `tunings` holds each model's `tuning`, in the order of `model_index`."""
        ids, kinds, reports = read_reports(tracks, self.problems)
        model = np.array([model_index(str(kind)) for kind in kinds], int)
        rounds: list[list[int]] = []  # no id occurs twice in a round
        seen: dict[str, int] = {}
        for index in np.argsort(reports["stamp"], kind="stable").tolist():
            turn = seen[ids[index]] = seen.get(ids[index], -1) + 1
            if turn == len(rounds):
                rounds.append([])
            rounds[turn].append(index)
        constants = np.array(tunings)
        for chosen in rounds:
            names = [ids[index] for index in chosen]
            self._take(names, reports[chosen], model[chosen], constants[model[chosen]].T)

    def live(self, now: float, timeout: float) -> Ints:
        """Forget the tracks that are long gone, and return the rows to predict."""
        stamps = self.states["report"]["stamp"]
        (early,) = np.nonzero(stamps > now + _LEAD)
        if len(early):
            stamps[early] = now
            self.problems.repaired += len(early)
            name = self.ids[early[0]]
            self.problems.last = f"track '{name}' was repaired: its stamp is in the future"
        self.drop(now - stamps > max(timeout, MEMORY))
        age = now - self.states["report"]["stamp"]
        return np.flatnonzero((age <= timeout) & ~self.states["hidden"])

    def clearance(self, rows: Ints, now: float, place: complex, horizon: float) -> Floats:
        """How near each body comes to `place` within the horizon, at constant velocity."""
        states = self.states[rows]
        report, velocity = states["report"], states["velocity"]
        offset = states["position"] + (now - report["stamp"]) * velocity - place
        when = -(offset * velocity.conj()).real / (np.abs(velocity) ** 2 + 1e-12)
        reach = np.nan_to_num(np.fmax(np.hypot(*report["size"].T) / 2, report["radius"]))
        return np.abs(offset + when.clip(0, horizon) * velocity) - reach

    def hide(self, ids: Iterable[str]) -> None:
        rows = self.rows(ids)
        self.states["hidden"][rows[rows >= 0]] = True

    def drop(self, gone: Bools) -> None:
        if gone.any():
            self.states = self.states[~gone]
            self.ids = [name for name, lost in zip(self.ids, gone, strict=True) if not lost]
            self._rows = {name: row for row, name in enumerate(self.ids)}

    def _take(self, ids: list[str], reports: Records, model: Ints, constants: Floats) -> None:
        intensity, speed_std = constants
        rows, jitter = self.rows(ids), self._jitter.variance
        new = rows < 0
        gap = np.full(len(ids), np.nan)
        gap[~new] = reports["stamp"][~new] - self.states["report"]["stamp"][rows[~new]]
        if new.any():
            rows[new] = len(self.ids) + np.arange(new.sum())
            self.ids += [ids[index] for index in np.flatnonzero(new)]
            self._rows.update(zip(ids, rows.tolist(), strict=True))
            self.states = np.resize(self.states, len(self.ids))

        late, later = gap < -_SAME_INSTANT, gap > _SAME_INSTANT
        self.problems.out_of_order += int(late.sum())
        # A second report for one instant replaces the first, unless it says nothing new.
        again = np.abs(gap) <= _SAME_INSTANT
        if again.any():
            old = self.states["report"]["position"][rows[again]]
            moved = np.abs(reports["position"][again] - old) > 1e-6
            new[again] = moved | ~np.isnan(reports["velocity"][again])
            self.states["report"][rows[again]] = reports[again]
        if new.any():
            self.states[rows[new]] = begin(reports[new], jitter, speed_std[new])
        if later.any():
            old = self.states[rows[later]]
            states, jumped = advance(
                old, reports[later], jitter, intensity[later], speed_std[later]
            )
            self._jitter.learn(old, states)
            self.states[rows[later]] = states
            self.problems.jumps += int(jumped.sum())
            new[later] = jumped
        self.states["model"][rows[~late]] = model[~late]
        self.states["hidden"][rows[~late]] = False
        self.states["serial"][rows[new]] = self._serials + np.arange(new.sum())
        self._serials += int(new.sum())
