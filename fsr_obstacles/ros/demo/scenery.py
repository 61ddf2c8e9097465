"""What RViz needs of the demo beyond the nodes' markers: a fixed frame, the robot and a legend."""

import cmath
from contextlib import suppress

import numpy as np
from geometry_msgs.msg import TransformStamped
from numpy.typing import ArrayLike
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.messages.markers import CUBE, CYLINDER, LINE_STRIP, TEXT
from fsr_obstacles.ros.demo.crowd import HALL
from fsr_obstacles.ros.demo.robot import RADIUS, Robot, contacts
from fsr_obstacles.ros.demo.topics import ROBOT
from fsr_obstacles.ros.outputs.drawing import DARK, drawn_steps, step_colours, text_scale
from fsr_obstacles.ros.packages import optional
from fsr_obstacles.ros.planner import read_polygons
from fsr_obstacles.ros.wire.write import MarkerWriter

_TEAL, _GREY, _WHITE = (0.0, 0.85, 0.8, 1.0), (0.55, 0.58, 0.65, 1.0), (1.0, 1.0, 1.0, 1.0)
_HEIGHT = 0.3  # m, of the robot


def announce_frame(node: Node, frame_id: str, topic: str) -> None:
    """RViz warns of a fixed frame that is in no transform, so give it a child that nobody uses."""
    with suppress(UnsupportedError):
        kind = optional("tf2_msgs.msg").TFMessage
        leaf = TransformStamped(header=Header(frame_id=frame_id), child_frame_id=node.get_name())
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        node.create_publisher(kind, topic, latched).publish(kind(transforms=[leaf]))


class Scenery:
    """The publisher of the robot, its goal, the walls and a legend as markers."""

    def __init__(self, node: Node) -> None:
        announce_frame(node, "odom", f"{ROBOT}/tf_static")
        self._publisher = node.create_publisher(MarkerArray, f"{ROBOT}/markers", 1)

    def publish(self, robot: Robot, polygons: bytes) -> None:
        """`polygons` is the keep-out node's latest message, which gives the time and the steps."""
        if not self._publisher.get_subscription_count():
            return
        sets = read_polygons(polygons)
        writer = MarkerWriter(sets.frame_id, round(sets.time * 1e9), frame_locked=True)
        writer.add(
            1,
            CYLINDER,
            namespaces=["robot"],
            position=(robot.place.real, robot.place.imag, _HEIGHT / 2),
            scale=(2 * RADIUS, 2 * RADIUS, _HEIGHT),
            color=_TEAL,
        )
        heading = robot.place + np.array([0, cmath.rect(RADIUS, robot.yaw)])
        goal = robot.goal + 1.4 * RADIUS * np.exp(2j * np.pi * np.arange(25) / 24)
        walls = np.take(HALL, [0, 1, 1, 0, 0]) + 1j * np.take(HALL, [2, 2, 3, 3, 2])
        for namespace, line, height, color in (
            ("robot", heading, _HEIGHT + 0.05, _WHITE),
            ("goal", goal, 0.1, _TEAL),
            ("walls", walls, 0.1, _GREY),
        ):
            writer.add(
                1,
                LINE_STRIP,
                namespaces=[namespace],
                points=line[:, None].view(float),
                starts=np.array([0, len(line)]),
                position=(0.0, 0.0, height),
                scale=(0.06, 0.0, 0.0),
                color=color,
            )

        below = 1j * (HALL[2] - 1.1)
        # A plate, so that no set shows through the legend.
        writer.add(
            1,
            CUBE,
            namespaces=["legend"],
            position=(0.0, below.imag, 0.15),
            scale=(HALL[1] - HALL[0], 2.0, 0.01),
            color=DARK,
        )
        score = f"Nobody makes way for the robot. With the guard: {contacts(len(robot.touches))}"
        words: list[tuple[str, complex, ArrayLike]] = [
            ("robot", robot.place + 0.7j, _TEAL),
            ("Where the robot must not be in", below - 3.5 + 0.4j, _WHITE),
            (score, below - 0.4j, _TEAL),
        ]
        if abs(robot.goal - robot.place) > 1.5:
            words.append(("goal", robot.goal + 0.7j, _TEAL))
        if len(sets.piece_step):
            dt, colours = sets.piece_look_ahead[0] / sets.piece_step[0], step_colours(sets.steps)
            for index, step in enumerate(drawn_steps(sets.steps)):
                colour = (*colours[step - 1, :3], 1.0)
                words.append((f"{step * dt:.2g} s", below + 1.8 * (index + 1) + 0.4j, colour))
        writer.add(
            len(words),
            TEXT,
            namespaces=["legend"],
            texts=[text for text, _, _ in words],
            text=np.arange(len(words)),
            position=[(place.real, place.imag, _HEIGHT) for _, place, _ in words],
            scale=text_scale(0.55),
            color=np.array([colour for _, _, colour in words]),
        )
        self._publisher.publish(writer.message())
