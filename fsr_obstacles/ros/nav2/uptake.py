"""Whether Nav2 is taking the grids, and the message that tells its filter where the mask is."""

import time

from rclpy.node import Node
from rclpy.publisher import Publisher

from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.ros.nav2.grids import LATCHED
from fsr_obstacles.ros.packages import optional

_PATIENCE = 5.0  # s; a costmap subscribes late in its start-up, and anew whenever it is cleared
_PERIOD = 1.0  # s between looks at the graph


class Uptake:
    """The publisher of `~/filter_info`, which also watches for a costmap on each grid's topic.

    Nav2's own server for that message is a lifecycle node, whose activation can be lost.
    """

    def __init__(self, node: Node, local: Publisher, mask: Publisher) -> None:
        self._node, self._grids = node, {local: "fsr_layer", mask: "fsr_filter"}
        self._taken = dict.fromkeys(self._grids, time.monotonic())
        self._looked, self._missing = 0.0, ""
        try:
            kind = optional("nav2_msgs.msg").CostmapFilterInfo
        except UnsupportedError as error:
            self._missing = f"Nav2's filter can't be told where the mask is: {error}"
        else:
            self._info = node.create_publisher(kind, "~/filter_info", LATCHED)
            self._info.publish(kind(type=0, filter_mask_topic=mask.topic_name, multiplier=1.0))

    def problems(self) -> list[str]:
        now = time.monotonic()
        if now - self._looked > _PERIOD:
            self._looked = now
            polygons = self._node.resolve_topic_name("~/polygons")
            guarded = any("guard" in name for name in self._readers(polygons))
            for grid in self._grids:
                # RViz and a recorder subscribe too. With the guard, the grids are optional.
                if guarded or any("costmap" in name for name in self._readers(grid.topic_name)):
                    self._taken[grid] = now
        return [self._missing] * bool(self._missing) + [
            f"Nav2 is not taking {grid.topic_name}: is it running, with {plugin} as in "
            "config/nav2.yaml?"
            for grid, plugin in self._grids.items()
            if now - self._taken[grid] > _PATIENCE
        ]

    def _readers(self, topic: str) -> list[str]:
        return [info.node_name for info in self._node.get_subscriptions_info_by_topic(topic)]
