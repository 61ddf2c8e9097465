"""The sources of one topic: its publishers, told apart by the numbers that each gives its messages.

rclpy does not say who sent a message, only which number it has in its publisher's sequence. Where
that fits several, the message goes to the one that has lately reported the most alike. A mistake
starts a second track for an obstacle, or spoils a velocity for a moment.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from fsr_obstacles.messages.report import Report

_MOST_SOURCES, _MOST_IDS = 500, 10_000
_MOST_APART = 4  # sources of a topic that are screened one by one; the rest are screened together
_RECENT = 64  # reports of each source that are kept
_OTHER_ID, _FAR = 2.0, 1e6  # m that another id counts for, and another frame
_SAME_PLACE = 0.2  # m


@dataclass(eq=False)
class Source:
    """One publisher.

    Attributes:
        group: The `source` of its tracks. Screening costs the same for one track as for a hundred,
            so where each person has a publisher, most of them share a group.
        sequence, heard: The number and the time of its last message.
        sure: Its last message can't have been another source's, as far as can be told.
        recent: Its latest reports, the newest last, by id and by place in their message.
    """

    name: str
    group: str
    sequence: int = 0
    heard: float = 0.0
    sure: bool = True
    recent: dict[tuple[str, int], Report] = field(default_factory=dict)

    def remember(self, reports: Sequence[Report]) -> None:
        for index, report in enumerate(reports[:_RECENT]):
            self.recent.pop((report.id, index), None)
            self.recent[report.id, index] = report
            if len(self.recent) > _RECENT:
                del self.recent[next(iter(self.recent))]

    def unlikeness(self, reports: Sequence[Report]) -> float:
        """How far the first of these reports is from the nearest recent one, in metres."""
        if not reports:
            return _OTHER_ID * bool(self.recent)
        new, least = reports[0], _FAR
        for old in self.recent.values():
            distance = math.dist(old.position[:2], new.position[:2])
            distance += _OTHER_ID * (old.id != new.id)
            if distance < least and old.frame == new.frame:
                least = distance
        return least

    def __str__(self) -> str:
        if not self.recent:
            return "one that has reported nothing"
        last = next(reversed(self.recent.values()))
        named = f"'{last.id}'" if last.id else "detections"
        return f"the one that last reported {named} in frame '{last.frame}'"


class Sources:
    """One topic's sources. The first is named as the topic, and the next ones `topic #2` and so on.

    Attributes:
        publishers: How many the graph shows, to be kept up to date by the caller.
        heard: Those that have sent a message.
    """

    def __init__(self, topic: str = "") -> None:
        self.topic, self.publishers = topic, 1
        self.heard: list[Source] = []
        self._owners: dict[str, Source] = {}  # of the ids in the shared group
        self._count = 0

    def of(
        self, sequence: int | None, reports: Sequence[Report], now: float, timeout: float
    ) -> Source:
        """The source of a message. One that is unheard for `timeout` may have been restarted."""
        found = self._candidates(sequence, reports, now - timeout)
        if len(found) == 1:
            source = found[0]
        elif found:
            source = min(found, key=lambda source: (source.unlikeness(reports), source.heard))
        else:
            self._count += 1
            name = self.topic if self._count == 1 else f"{self.topic} #{self._count}"
            source = Source(name, name if len(self.heard) < _MOST_APART else f"{self.topic} others")
            self.heard.append(source)
        source.sequence, source.heard = sequence or 0, now
        source.sure = bool(reports) or (source.sure and len(found) <= 1)
        source.remember(reports)
        return source

    def id_in_group(self, source: Source, id: str) -> str:
        """The id, or `id@source` if another source of the group has used it first."""
        if source.group == source.name or not id:
            return id
        if len(self._owners) > _MOST_IDS:
            self._owners.clear()
        return id if self._owners.setdefault(id, source) is source else f"{id}@{source.name}"

    def silent(self, now: float, timeout: float, memory: float) -> list[Source]:
        """Those unheard for `timeout`. One that has left the graph is forgotten after `memory`."""
        if len(self.heard) > max(self.publishers, 1):
            oldest = min(self.heard, key=lambda source: source.heard)
            if now - oldest.heard > memory:
                self.heard.remove(oldest)
                self._owners = {id: s for id, s in self._owners.items() if s is not oldest}
        return [source for source in self.heard if now - source.heard > timeout]

    def _candidates(
        self, sequence: int | None, reports: Sequence[Report], quiet: float
    ) -> list[Source]:
        """The sources that may have sent a message. None if it is from a new one."""
        if not sequence or not self.heard:
            return self.heard[:1]
        owner = self._owners.get(reports[0].id) if reports else None
        if owner and owner.sequence == sequence - 1 and owner.unlikeness(reports) < _SAME_PLACE:
            return [owner]
        found = [source for source in self.heard if source.sequence == sequence - 1]
        if found or len(self.heard) >= min(self.publishers, _MOST_SOURCES):
            return found or self.heard
        # Either a new publisher, or one that was restarted or whose messages were lost.
        return [
            source
            for source in self.heard
            if (source.heard < quiet or source.sequence < sequence)
            and source.unlikeness(reports) < _OTHER_ID
        ]
