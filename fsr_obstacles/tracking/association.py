"""Association: which obstacle each of one tracker's reports is about, by its id and its position.

A report that is near where its id should be is taken at its word. The others are matched with the
trails that are left, one to one, for the greatest joint likelihood (global nearest neighbour).
A wrong match spoils a velocity for a moment, and a missed one starts a second track. Either way
every report is predicted.
"""

import math
from collections import Counter

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats, Ints, Records
from fsr_obstacles.tracking.trails import TRAIL, Fit, started

# Costs are minus the logarithm of a density per m², or of odds.
_NEW = 7.0  # of a report that continues nothing
_OTHER_ID, _OTHER_DOUBTED_ID = 6.0, 1.5  # of continuing a trail that had another id
_PER_SECOND = 1.5  # of the time for which a trail went unreported
_LIKELY = 4.0  # a new id that fits a trail as well as this is a sign that ids change
_NEVER = 1e6
# Reports this close in time are of two obstacles, unless they share an id or nearly a place.
_SAME_FRAME, _SAME_PLACE = 0.01, 0.1
_MOST_ZIGZAGS = 3  # then one id is taken to serve two obstacles in turn
_MOST_PAIRS = 2_000_000  # past this, only ids are used
_FIRST_SCALE, _SCALES = 2.0, (0.15, 400.0)
_DOUBT_MEMORY = 10.0  # s


class Association:
    """One tracker's trails. Row i of `trails` was last reported as `ids[i]`.

    A trail is named by that id. One whose id has gone to another obstacle is named `id~N`, and one
    without an id `unnamed/N`.

    Attributes:
        events: Counts of the reports that continued a trail of another id (`renumbered`), that
            took their id back from another obstacle (`shared`), and that left theirs (`jumped`).
        renamed: The earlier name of each row whose name has changed. The caller clears it.
        mixed: The rows that turned out to have followed two obstacles in turn. Likewise.
    """

    def __init__(self) -> None:
        self.trails: Records = np.zeros(0, TRAIL)
        self.ids: list[str] = []
        self.names: list[str] = []
        self.renamed: dict[int, str] = {}
        self.mixed: list[int] = []
        self.events: Counter[str] = Counter()
        self._holders: dict[str, int] = {}  # the row that is named by each id
        self._scale, self._numbers = _FIRST_SCALE, 0
        # Recent counts of reports, of those that fit another id better, and of new ids that do.
        self._recent, self._time = np.zeros(3), 0.0

    def take(self, ids: list[str], reports: Records) -> tuple[Ints, Records]:
        """The rows of reports from about one instant, and those trails as they were before."""
        holders = np.array([self._holders.get(id, -1) for id in ids], int)
        count = len(self.ids)
        if not count:
            rows, before = holders, started(reports)
        else:
            before = self.trails.take(holders)
            fit = Fit(before, reports, self._scale)
            split = fit.zigzags() >= _MOST_ZIGZAGS
            sure = (holders >= 0) & fit.is_close() & ~split
            if len(set(ids)) < len(ids):
                sure &= np.bincount(holders + 1)[holders + 1] == 1
            if len(self._holders) < count:  # A trail that has lost its id may want it back.
                lost = {id for id, name in zip(self.ids, self.names, strict=True) if id != name}
                sure &= np.array([id not in lost for id in ids])
            doubted = self._doubts_ids(float(reports["stamp"][0]), len(ids))
            rows = np.where(sure & (not doubted), holders, -1)
            if (rows < 0).any():
                self._match(rows, holders, split, ids, reports, doubted)
                self.mixed += holders[split & (holders >= 0) & (rows != holders)].tolist()
            known = rows >= 0
            if not known.all() or (rows != holders).any():
                before = self.trails[rows]
                fit = Fit(before[known], reports[known], self._scale)
            self.trails.put(rows[known], fit.continued())
            self._learn(fit.telling())
        if (new := rows < 0).any():
            self.events["jumped"] += int((new & (holders >= 0)).sum())
            before[new] = started(reports[new])
            rows = np.where(new, count + new.cumsum() - 1, rows)
            self.trails = np.concatenate([self.trails, before[new]], dtype=TRAIL)
            self.ids += [""] * int(new.sum())
            self.names += [""] * int(new.sum())
        for index in np.flatnonzero(rows != holders).tolist():
            self._name(int(rows[index]), ids[index])
        return rows, before

    def keep(self, kept: Bools) -> None:
        """Forget the other rows."""
        self.trails, rows = self.trails[kept], np.flatnonzero(kept).tolist()
        self.ids, self.names = [self.ids[i] for i in rows], [self.names[i] for i in rows]
        self._holders = {id: row for row, id in enumerate(self.ids) if id == self.names[row]}

    def _doubts_ids(self, stamp: float, reports: int) -> bool:
        """Whether ids have lately been wrong so often that they are only a hint."""
        self._recent *= math.exp(-abs(stamp - self._time) / _DOUBT_MEMORY)
        total, contested, churned = self._recent.tolist()
        self._recent[0], self._time = total + reports, stamp
        return bool(contested > max(2.5, 0.02 * total) or churned > max(2.5, 0.3 * total))

    def _match(
        self,
        rows: Ints,
        holders: Ints,
        split: Bools,
        ids: list[str],
        reports: Records,
        doubted: bool,
    ) -> None:
        """Fill in the rows that are -1, except for reports that continue nothing."""
        (open_,) = np.nonzero(rows < 0)
        taken = np.zeros(len(self.ids), bool)
        taken[rows[rows >= 0]] = True
        (free,) = np.nonzero(~taken)
        own, asked = holders[open_], [ids[i] for i in open_.tolist()]
        if not 0 < len(open_) * len(free) <= _MOST_PAIRS:
            _, first = np.unique(own, return_index=True)
            rows[open_[first]] = own[first]
            return
        fit = Fit(self.trails[free], reports[open_][:, None], self._scale)
        cost = np.minimum(*fit.costs()) + _PER_SECOND * abs(fit.gap)
        codes = {id: code for code, id in enumerate(asked)}
        named = np.array([bool(id) for id in asked])
        had = np.array([codes.get(self.ids[row], -1) for row in free.tolist()])
        alike = np.array([codes[id] for id in asked])[:, None] == had
        same, holder = alike & named[:, None], own[:, None] == free
        cost[(abs(fit.gap) < _SAME_FRAME) & (fit.distance() > _SAME_PLACE) & ~same] = _NEVER

        # A new id is a new obstacle, unless a trail is left over because its own id went astray.
        spare = (had >= 0) | np.array([self.ids[row] != self.names[row] for row in free.tolist()])
        spare &= np.array([bool(self.ids[row]) for row in free.tolist()])
        barred = (own < 0)[:, None] & ~spare & ~alike
        self._recent[2] += ((cost < _LIKELY) & barred & (fit.gap > _SAME_FRAME)).any(axis=1).sum()
        own_cost = np.where(holder, cost, -_NEVER).max(axis=1)
        contested = cost.min(axis=1) + 2 * _OTHER_DOUBTED_ID < own_cost
        penalty = _OTHER_DOUBTED_ID if doubted else _OTHER_ID
        cost += penalty * ~alike + _NEVER * (barred & (not doubted))
        alone = _NEW + penalty * (own >= 0)
        # An id is believed, for want of anything better, up to the length of a jump.
        believed = np.where(fit.is_jump() | split[open_, None], _NEVER, alone[:, None] - 0.01)
        cost = np.where(holder & ((cost > believed) | (believed == _NEVER)), believed, cost)

        chosen, columns = _assignment(cost - alone[:, None])
        rows[open_[chosen]] = free[columns]
        renumbered = chosen[~alike[chosen, columns] & named[chosen]]
        contested[renumbered] = True
        self._recent[1] += contested.sum()
        self.events["renumbered"] += len(renumbered)
        self.events["shared"] += int((same & ~holder)[chosen, columns].sum())

    def _name(self, row: int, id: str) -> None:
        if not id and self.names[row] and not self.ids[row]:
            return
        if self._holders.get(self.ids[row]) == row:
            del self._holders[self.ids[row]]
        if (other := self._holders.get(id)) is not None:
            self._rename(other, f"{id}~{self._number()}")
        self.ids[row] = id
        self._rename(row, id or f"unnamed/{self._number()}")
        if id:
            self._holders[id] = row

    def _rename(self, row: int, name: str) -> None:
        self.renamed.setdefault(row, self.names[row])
        self.names[row] = name

    def _number(self) -> int:
        self._numbers += 1
        return self._numbers

    def _learn(self, squares: Floats) -> None:
        """Move the scale until the normalised squared innovations have about their mean of 2."""
        excess = float(np.minimum(squares, 8.0).sum()) / 2 - 0.7 * len(squares)
        scale = self._scale * math.exp(0.5 * excess / (len(squares) + 5))
        self._scale = min(max(scale, _SCALES[0]), _SCALES[1])


def _assignment(cost: Floats) -> tuple[Ints, Ints]:
    """The rows and columns of the one-to-one pairs with the least sum. Only negative costs pair."""
    (rows,) = np.nonzero(cost.min(axis=1) < 0)
    columns = cost[rows].argmin(axis=1)
    if len(set(columns.tolist())) < len(columns):
        # Slow to import, and a well-behaved tracker never needs it.
        from scipy.optimize import linear_sum_assignment

        rows, columns = linear_sum_assignment(np.minimum(cost, 0))
    paired = cost[rows, columns] < 0
    return rows[paired], columns[paired]
