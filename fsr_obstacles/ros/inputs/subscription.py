"""The subscription to `tracks`: it follows the publishers' type and QoS."""

import struct
import time
from collections.abc import Iterator
from typing import Any

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message

from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.messages import MESSAGE_TYPES
from fsr_obstacles.ros.inputs.mailbox import Mailbox
from fsr_obstacles.ros.packages import optional
from fsr_obstacles.ros.wire import HEADER
from fsr_obstacles.ros.wire.read import READERS

_TOPIC = "tracks"
# Odometry is one message per track, and all of a cycle's messages wait here.
_DEPTH = 4000
# What a cycle reads at most: a full queue of Odometry, or about 10,000 markers.
_MOST_BYTES = 3_000_000
_TRIAL = 2.0  # seconds of silence after which another type on the topic is tried


class TrackerSubscription:
    """`type_name` is empty until subscribed. `skipped` and `unreadable` count messages."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._mailbox: Mailbox | None = None
        self.topic = node.resolve_topic_name(_TOPIC)
        self.type_name, self._heard = "", 0.0
        self.publishers = self.skipped = self.unreadable = 0

    def follow(self, wanted: str) -> None:
        """Subscribe so as to hear every publisher of the wanted type, or of any known one for auto.

        Raises `UnsupportedError` if some publisher stays unheard.
        """
        offers = self._node.get_publishers_info_by_topic(self.topic)
        self.publishers = len(offers)
        types = sorted({offer.topic_type for offer in offers})
        if wanted == "auto":
            wanted = self._choose([name for name in types if name in MESSAGE_TYPES])
        if wanted:
            self._connect(wanted, [o.qos_profile for o in offers if o.topic_type == wanted])
        if others := ", ".join(name for name in types if name != wanted):
            reads = wanted or " or ".join(MESSAGE_TYPES)
            raise UnsupportedError(f"{self.topic} carries {others}, but the node reads {reads}")

    def close(self) -> None:
        if self._mailbox is not None:
            self._mailbox.close()
        self._mailbox, self.type_name = None, ""

    def drain(self) -> Iterator[tuple[Any, float]]:
        """The waiting messages, oldest first, each with the seconds for which it has waited.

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
        for data, received in waiting[first:]:
            try:
                message = self._decode(data, kind)
            except (ValueError, RuntimeError, struct.error):
                self.unreadable += 1
            else:
                yield message, max(now - received, 0) * 1e-9 if received else 0.0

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
        self._mailbox = Mailbox(self._node, kind, _TOPIC, qos)
        self.type_name, self._heard = type_name, time.monotonic()
