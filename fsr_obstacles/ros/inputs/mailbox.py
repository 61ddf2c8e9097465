"""A subscription that is read once a cycle.

Waking rclpy's executor costs more than predicting a track does, and trackers and tf send hundreds
of messages a second.
"""

from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile


class _NeverExecuted(ReentrantCallbackGroup):
    """A callback group that keeps the executor from taking the messages."""

    def can_execute(self, entity: Any) -> bool:
        return False


class Mailbox:
    """A subscription whose messages wait in DDS's own queue, of `qos.depth`."""

    def __init__(self, node: Node, kind: Any, topic: str, qos: QoSProfile) -> None:
        self._node, self.kind, self.qos = node, kind, qos
        self._subscription = node.create_subscription(
            kind, topic, lambda _: None, qos, callback_group=_NeverExecuted(), raw=True
        )

    def take(self) -> list[tuple[bytes, dict[str, Any]]]:
        """Serialized messages, oldest first, each with rclpy's information on its delivery."""
        waiting: list[tuple[bytes, dict[str, Any]]] = []
        with self._subscription.handle:
            while len(waiting) < self.qos.depth and (
                taken := self._subscription.handle.take_message(self.kind, True)
            ):
                waiting.append(taken)
        return waiting

    def close(self) -> None:
        self._node.destroy_subscription(self._subscription)
