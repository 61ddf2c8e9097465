"""The sources of one topic: its publishers, told apart by the numbers that each gives its messages.

rclpy does not say who sent a message, only which number it has in its publisher's sequence. Where
that fits several, the message goes to the one that has lately reported the most alike. A mistake
starts a second track for an obstacle, or spoils a velocity for a moment.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from fsr_obstacles.messages.report import Report

_MOST_SOURCES = 500
_RECENT = 64  # reports of each source that are kept
_OTHER_ID, _FAR = 2.0, 1e6  # m that another id counts for, and another frame


@dataclass
class Source:
    """One publisher: the number and the time of its last message, and its recent reports."""

    name: str
    sequence: int = 0
    heard: float = 0.0
    recent: deque[Report] = field(default_factory=lambda: deque(maxlen=_RECENT))

    def unlikeness(self, reports: Sequence[Report]) -> float:
        """How far the first of these reports is from the nearest recent one, in metres."""
        if not (reports and self.recent):
            return _FAR * bool(reports)
        new = reports[0]
        distances = (
            math.dist(old.position[:2], new.position[:2]) + _OTHER_ID * (old.id != new.id)
            for old in self.recent
            if old.frame == new.frame
        )
        return min((distance for distance in distances if distance < _FAR), default=_FAR)

    def __str__(self) -> str:
        if not self.recent:
            return "one that has reported nothing"
        last = self.recent[-1]
        named = f"'{last.id}'" if last.id else "detections"
        return f"the one that last reported {named} in frame '{last.frame}'"


class Sources:
    """The first source is named as the topic, and the next ones `topic #2` and so on.

    Attributes:
        publishers: How many the graph shows, to be kept up to date by the caller.
        heard: Those that have sent a message.
    """

    def __init__(self, topic: str = "") -> None:
        self.topic, self.publishers = topic, 1
        self.heard: list[Source] = []
        self._count = 0

    def of(
        self, sequence: int | None, reports: Sequence[Report], now: float, timeout: float
    ) -> Source:
        """The source of a message. One that is unheard for `timeout` may have been restarted."""
        source = self._match(sequence, reports, now - timeout)
        if source is None:
            self._count += 1
            source = Source(self.topic if self._count == 1 else f"{self.topic} #{self._count}")
            self.heard.append(source)
        source.sequence, source.heard = sequence or 0, now
        source.recent.extend(reports[:_RECENT])
        return source

    def silent(self, now: float, timeout: float, memory: float) -> list[Source]:
        """Those unheard for `timeout`. One that has left the graph is forgotten after `memory`."""
        if len(self.heard) > max(self.publishers, 1):
            oldest = min(self.heard, key=lambda source: source.heard)
            if now - oldest.heard > memory:
                self.heard.remove(oldest)
        return [source for source in self.heard if now - source.heard > timeout]

    def _match(
        self, sequence: int | None, reports: Sequence[Report], quiet: float
    ) -> Source | None:
        if not sequence or not self.heard:
            return self.heard[0] if self.heard else None
        found = [source for source in self.heard if source.sequence == sequence - 1]
        if not found and len(self.heard) < min(self.publishers, _MOST_SOURCES):
            # Either a new publisher, or one that was restarted or whose messages were lost.
            found = [
                source
                for source in self.heard
                if source.heard < quiet
                or (source.sequence < sequence and source.unlikeness(reports) < _OTHER_ID)
            ]
            if not found:
                return None
        found = found or self.heard
        if len(found) == 1:
            return found[0]
        found.sort(key=lambda source: source.heard)
        if found[0].unlikeness(reports) < _OTHER_ID / 4:  # They usually take turns.
            return found[0]
        return min(found, key=lambda source: source.unlikeness(reports))
