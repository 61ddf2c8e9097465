"""When a deleted marker's track is removed: once the marker is overdue for being drawn again.

Many trackers delete everything and then redraw, in one message or in two. A deletion that acted at
once would leave cycles without sets.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from fsr_obstacles.messages.markers import Deletion

_PERIODS, _SLACK = 1.5, 0.1  # a marker is overdue after this many of its periods, and seconds
_LONGEST_PERIOD = 2.0  # s
_FADING = 0.8  # how much of a long period is remembered at the next drawing


class _Drawn(NamedTuple):
    marker: tuple[str, int]
    order: int
    received: float
    placed: float
    period: float  # 0 until it has been drawn twice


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
            period = min(drawn.period or usual or memory, _LONGEST_PERIOD)
            overdue = now - drawn.placed > _PERIODS * period + _SLACK
            if overdue and (source, id) not in waiting and self._is_deleted(source, drawn):
                removed[source].add(id)
                del self._drawn[source, id]
        return removed

    def _is_deleted(self, source: str, drawn: _Drawn) -> bool:
        scopes = (Deletion(*drawn.marker), Deletion(drawn.marker[0], None), Deletion("", None))
        return any(self._deleted.get((source, scope), (0, 0))[0] > drawn.order for scope in scopes)
