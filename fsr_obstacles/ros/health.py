"""A node's health, for diagnostics and for a log that does not flood. It imports no ROS."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

OK, WARN, ERROR = 0, 1, 2

_HOLD = 2.0  # seconds for which a passing event stays visible
_LOG_PERIOD = 10.0


class _Condition(NamedTuple):
    """One trouble, and the time until which it is shown."""

    level: int
    text: str
    until: float


class Health:
    """A node's current troubles. Each has a key, and is logged at most once in ten seconds.

    A text at level OK is a remark on something that has been dealt with. It is logged once.
    """

    def __init__(
        self, log: Callable[[int, str], None], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._log, self._clock = log, clock
        self._conditions: dict[str, _Condition] = {}
        self._logged: dict[tuple[str, int], float] = {}
        self._counts: dict[str, int] = {}

    def state(self, key: str, level: int, text: str) -> None:
        """A condition that lasts until its key is given an empty text."""
        if text:
            self._note(key, level, text, math.inf)
        else:
            self._conditions.pop(key, None)

    def event(self, key: str, level: int, text: str) -> None:
        """Something that has just happened."""
        self._note(key, level, text, _HOLD)

    def count(self, key: str, total: int, level: int, text: str) -> None:
        """An event each time a running total has grown."""
        if total > self._counts.get(key, 0):
            self.event(key, level, text)
        self._counts[key] = total

    def clear(self, keep: str) -> None:
        self._conditions = {key: c for key, c in self._conditions.items() if key == keep}

    def summary(self) -> tuple[int, str]:
        """The worst level, and the texts from the worst down."""
        now = self._clock()
        current = [condition for condition in self._conditions.values() if condition.until > now]
        current.sort(key=lambda condition: -condition.level)
        return current[0].level if current else OK, "; ".join(c.text for c in current)

    def texts(self, above: int) -> dict[str, str]:
        """By key, the current texts whose level is above this one."""
        now, conditions = self._clock(), self._conditions.items()
        return {key: c.text for key, c in conditions if c.until > now and c.level > above}

    def _note(self, key: str, level: int, text: str, hold: float) -> None:
        now = self._clock()
        self._conditions[key] = _Condition(level, text, now + hold)
        if now - self._logged.get((key, level), -math.inf) >= _LOG_PERIOD:
            self._logged[key, level] = math.inf if level == OK else now
            self._log(level, text)
