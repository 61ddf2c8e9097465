"""The subscription to a tracker's topic: it follows the publishers' type and QoS."""

import struct
import time
from collections.abc import Collection, Iterator
from typing import Any

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message

from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.messages.description import undescribed
from fsr_obstacles.messages.sources import Sources
from fsr_obstacles.ros.inputs.mailbox import Mailbox
from fsr_obstacles.ros.packages import optional
from fsr_obstacles.ros.wire import HEADER
from fsr_obstacles.ros.wire.read import READERS

# Odometry is one message per track, and all of a cycle's messages wait here.
_DEPTH = 4000
# What a cycle reads at most: a full queue of Odometry, or about 10,000 markers.
_MOST_BYTES = 3_000_000
_TRIAL = 2.0  # seconds of silence after which another type on the topic is tried


class TrackerSubscription:
    """A subscription to one topic of tracks.

    Attributes:
        type_name: Empty until subscribed.
        sources: The publishers of that type.
        skipped, unreadable: Counts of messages.
        received: When the last message came, on the node's clock, to be kept by the caller.
    """

    def __init__(self, node: Node, name: str) -> None:
        self._node, self._name = node, name
        self._mailbox: Mailbox | None = None
        self.topic = node.resolve_topic_name(name)
        self.sources, self.opened = Sources(self.topic), time.monotonic()
        self.received: float | None = None
        self.type_name, self._heard = "", 0.0
        self.publishers = self.skipped = self.unreadable = 0

    def follow(self, wanted: str, known: Collection[str]) -> None:
        """Subscribe so as to hear every publisher of the wanted type, or of any known one for auto.

        Raises `UnsupportedError` if some publisher stays unheard.
        """
        offers = self._node.get_publishers_info_by_topic(self.topic)
        self.publishers = len(offers)
        types = sorted({offer.topic_type for offer in offers})
        if wanted == "auto":
            wanted = self._choose([name for name in types if name in known])
        if wanted:
            self._connect(wanted, [o.qos_profile for o in offers if o.topic_type == wanted])
        self.sources.publishers = sum(offer.topic_type == wanted for offer in offers)
        for other in types:
            if other not in known:
                raise UnsupportedError(f"{self.topic} carries {other}, but {undescribed(other)}")
            if other != wanted:
                raise UnsupportedError(
                    f"{self.topic} carries {other}, but the node reads {wanted} there: give each "
                    "type a topic of its own, and list those in extra_topics"
                )

    def close(self) -> None:
        if self._mailbox is not None:
            self._mailbox.close()
        self._mailbox, self.type_name = None, ""

    def drain(self) -> Iterator[tuple[Any, float, int | None]]:
        """The waiting messages, oldest first, with the seconds that each waited and its number.

        In a flood, the oldest are skipped so that the cycle still ends.
        """
        if self._mailbox is None:
            return
        kind, waiting, now = self._mailbox.kind, self._mailbox.take(), time.time_ns()
        if waiting:
            self._heard = time.monotonic()
        first, size = len(waiting), 0
        while first and size < _MOST_BYTES:
            first -= 1
            size += len(waiting[first][0])
        self.skipped += first
        for data, delivery in waiting[first:]:
            try:
                message = self._decode(data, kind)
            except (ValueError, RuntimeError, struct.error):
                self.unreadable += 1
            else:
                waited = max(now - (delivery["received_timestamp"] or now), 0) * 1e-9
                yield message, waited, delivery.get("publication_sequence_number")

    def _choose(self, known: list[str]) -> str:
        """Keep to a type while it is heard. A killed tracker stays in the graph for a long time."""
        if self.type_name not in known:
            return known[0] if known else self.type_name
        quiet = time.monotonic() - self._heard > _TRIAL
        return known[(known.index(self.type_name) + quiet) % len(known)]

    def _decode(self, data: bytes, kind: Any) -> Any:
        if self.type_name in READERS and data[:2] == HEADER[:2]:
            return READERS[self.type_name](data)
        return deserialize_message(data, kind)

    def _connect(self, type_name: str, offered: list[QoSProfile]) -> None:
        """Ask for the most that all publishers offer: a best-effort reader can lose a burst."""
        reliable = all(qos.reliability == ReliabilityPolicy.RELIABLE for qos in offered)
        latched = all(qos.durability == DurabilityPolicy.TRANSIENT_LOCAL for qos in offered)
        if self._mailbox is not None and type_name == self.type_name:
            current = self._mailbox.qos
            if (reliable or current.reliability == ReliabilityPolicy.BEST_EFFORT) and (
                latched or current.durability == DurabilityPolicy.VOLATILE
            ):
                return
        if type_name != self.type_name:
            self.sources = Sources(self.topic)
        self.close()
        package, _, name = type_name.split("/")
        kind = getattr(optional(f"{package}.msg"), name)
        qos = QoSProfile(
            depth=_DEPTH,
            reliability=ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT,
            durability=DurabilityPolicy.TRANSIENT_LOCAL
            if latched and offered
            else DurabilityPolicy.VOLATILE,
        )
        self._mailbox = Mailbox(self._node, kind, self._name, qos)
        self.type_name, self._heard = type_name, time.monotonic()
