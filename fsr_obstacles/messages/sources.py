"""The sources of one topic: its publishers, told apart by the numbers that each gives its messages.

rclpy does not say who sent a message, only which number it has in its publisher's sequence. A
mistake here can start a second track for an obstacle, and can't lose one.
"""

from collections.abc import Collection
from dataclasses import dataclass, field

_MOST_SOURCES = 500


@dataclass
class Source:
    """One publisher. `ids` are those of its last message that had any, which came in `frame`."""

    name: str
    sequence: int = 0
    heard: float = 0.0
    ids: frozenset[str] = field(default_factory=frozenset)
    frame: str = ""

    def __str__(self) -> str:
        if not self.ids:
            return "one that has reported nothing"
        named = f"'{min(self.ids)}'" if min(self.ids) else "detections"
        return f"the one that last reported {named} in frame '{self.frame}'"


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
        self, sequence: int | None, ids: Collection[str], frame: str, now: float, timeout: float
    ) -> Source:
        """The source of a message. One that is unheard for `timeout` may have been restarted."""
        source = self._match(sequence, ids, frame, now - timeout)
        if source is None:
            self._count += 1
            source = Source(self.topic if self._count == 1 else f"{self.topic} #{self._count}")
            self.heard.append(source)
        source.sequence, source.heard = sequence or 0, now
        if ids:
            source.ids, source.frame = frozenset(ids), frame
        return source

    def silent(self, now: float, timeout: float, memory: float) -> list[Source]:
        """Those unheard for `timeout`. One that has left the graph is forgotten after `memory`."""
        if len(self.heard) > max(self.publishers, 1):
            oldest = min(self.heard, key=lambda source: source.heard)
            if now - oldest.heard > memory:
                self.heard.remove(oldest)
        return [source for source in self.heard if now - source.heard > timeout]

    def _match(
        self, sequence: int | None, ids: Collection[str], frame: str, quiet: float
    ) -> Source | None:
        if not sequence or not self.heard:
            return self.heard[0] if self.heard else None
        found = [source for source in self.heard if source.sequence == sequence - 1]
        if len(found) == 1:
            return found[0]
        if not found and len(self.heard) < min(self.publishers, _MOST_SOURCES):
            # Either a new publisher, or one that was restarted or whose messages were lost.
            found = [
                source
                for source in self.heard
                if (source.heard < quiet or source.sequence < sequence)
                and (not source.ids.isdisjoint(ids) or not (ids or source.ids))
            ]
            if not found:
                return None
        return min(
            found or self.heard,
            key=lambda source: (source.ids.isdisjoint(ids), source.frame != frame, source.heard),
        )
