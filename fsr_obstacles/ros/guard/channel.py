"""The command topics, in and out, as `Twist` or `TwistStamped`: whichever the driver publishes."""

from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.ros.guard.senses import as_command

_KINDS = {"geometry_msgs/msg/Twist": Twist, "geometry_msgs/msg/TwistStamped": TwistStamped}
_IN, _OUT = "cmd_vel_smoothed", "cmd_vel_guarded"


class Channel:
    """The guard's two command topics. `heard` is called with each command (vx, vy, wz)."""

    def __init__(self, node: Node, heard: Callable[[Floats], None]) -> None:
        self._node, self._heard = node, heard
        self._kind: Any = None
        self._message: Any = None

    def connect(self) -> str:
        """Look at the graph for the driver. Returns what is wrong, if anything."""
        node = self._node
        topic = node.resolve_topic_name(_IN)
        found = {info.topic_type for info in node.get_publishers_info_by_topic(topic)}
        if self._kind is None and len(found) == 1 and found <= _KINDS.keys():
            self._kind = _KINDS[min(found)]
            self._publisher = node.create_publisher(self._kind, _OUT, 1)
            latest = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
            node.create_subscription(self._kind, _IN, self._take, latest)
        if any(_KINDS.get(name) is not self._kind or name not in _KINDS for name in found):
            return (
                f"{topic} must have one type, Twist or TwistStamped, not {', '.join(sorted(found))}"
            )
        if self._kind is None:
            return f"nothing publishes {topic}, so there is nothing to guard"
        if not self._publisher.get_subscription_count():
            out = self._publisher.topic_name
            return f"nothing takes {out}, so the robot is not guarded: merge config/nav2_guard.yaml"
        return ""

    def forward(self) -> None:
        """Send the driver's last message as it came."""
        self._publisher.publish(self._message)

    def send(self, command: Floats) -> None:
        if self._message is None:
            return
        message = twist = self._kind()
        if self._kind is TwistStamped:
            message.header.frame_id = self._message.header.frame_id
            message.header.stamp, twist = self._node.get_clock().now().to_msg(), message.twist
        twist.linear.x, twist.linear.y, twist.angular.z = command.tolist()
        self._publisher.publish(message)

    def _take(self, message: Any) -> None:
        self._message = message
        self._heard(as_command(message.twist if self._kind is TwistStamped else message))
