"""A node's health, as log lines and as a message for `/diagnostics`."""

from collections.abc import Callable, Mapping

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from fsr_obstacles.ros.health import ERROR, OK, WARN, Health


def logger(node: Node) -> Callable[[int, str], None]:
    """A function from a health level and a text to a line in the node's log."""

    def log(level: int, text: str) -> None:
        if level == ERROR:
            node.get_logger().error(text)
        elif level == WARN:
            node.get_logger().warning(text)
        else:
            node.get_logger().info(text)

    return log


def status_array(
    node: Node, title: str, health: Health, if_well: str, values: Mapping[str, object]
) -> DiagnosticArray:
    """One status, whose message opens with `if_well` unless something is wrong."""
    level, message = health.summary()
    if level == OK:
        message = f"{if_well}; {message}" if message else if_well
    name = node.get_fully_qualified_name()
    status = DiagnosticStatus(
        level=bytes([level]),
        name=f"{name.lstrip('/')}: {title}",
        hardware_id=name,
        message=message,
        values=[
            KeyValue(key=key, value=f"{value:.4g}" if isinstance(value, float) else str(value))
            for key, value in values.items()
        ],
    )
    array = DiagnosticArray(status=[status])
    array.header.stamp = node.get_clock().now().to_msg()
    return array
