"""The deletions of markers, which remove a track only once its marker is overdue for redrawing.

Many trackers delete everything and then redraw, in one message or in two. A deletion that acted at
once would leave cycles without sets.
"""

import math
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from fsr_obstacles.messages.markers import Deletion

_PERIODS, _SLACK = 1.5, 0.1  # a marker is overdue after this many of its periods, and seconds
_LONGEST_PERIOD = 2.0  # s
_REDRAWING = 0.15  # s that a tracker may take from deleting to drawing, however late it is
_FADING = 0.8  # how much of a long period is remembered at the next drawing


class _Drawn(NamedTuple):
    """The latest drawing of one marker."""

    marker: tuple[str, int]
    order: int
    received: float
    placed: float
    period: float  # 0 until it has been drawn twice
    deleted: float = math.inf  # when a deletion first applied to it


class Deletions:
    """The markers of each source, and its deletions. `order` numbers both as they came."""

    def __init__(self) -> None:
        self._drawn: dict[tuple[str, str], _Drawn] = {}  # by source and track id
        self._deleted: dict[tuple[str, Deletion], tuple[int, float]] = {}

    def draw(
        self, key: tuple[str, str], marker: tuple[str, int], order: int, received: float, now: float
    ) -> None:
        period = 0.0
        if before := self._drawn.get(key):
            gap = received - before.received
            period = max(gap, _FADING * before.period) if gap > 0 else before.period
            order = max(order, before.order)
        self._drawn[key] = _Drawn(marker, order, received, now, period)

    def delete(self, source: str, deletion: Deletion, order: int, now: float) -> None:
        self._deleted[source, deletion] = (order, now)

    def due(
        self, now: float, memory: float, waiting: Collection[tuple[str, str]]
    ) -> dict[str, set[str]]:
        """The ids to remove, by source. Those `waiting` for a transform have been drawn again."""
        self._drawn = {k: d for k, d in self._drawn.items() if now - d.placed <= 2 * memory}
        self._deleted = {k: d for k, d in self._deleted.items() if now - d[1] <= 2 * memory}
        removed: dict[str, set[str]] = defaultdict(set)
        if not self._deleted:
            return removed
        usual = max((drawn.period for drawn in self._drawn.values()), default=0.0)
        for (source, id), drawn in list(self._drawn.items()):
            if drawn.placed == now or (source, id) in waiting:
                continue
            deleted = min(drawn.deleted, self._time_of_deletion(source, drawn))
            period = min(drawn.period or usual or memory, _LONGEST_PERIOD)
            if now > max(drawn.placed + _PERIODS * period + _SLACK, deleted + _REDRAWING):
                removed[source].add(id)
                del self._drawn[source, id]
            else:
                self._drawn[source, id] = drawn._replace(deleted=deleted)
        return removed

    def _time_of_deletion(self, source: str, drawn: _Drawn) -> float:
        scopes = (Deletion(*drawn.marker), Deletion(drawn.marker[0], None), Deletion("", None))
        found = (self._deleted.get((source, scope), (0, 0.0)) for scope in scopes)
        return min((time for order, time in found if order > drawn.order), default=math.inf)
