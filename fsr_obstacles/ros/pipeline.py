"""One cycle: take tracks, predict, publish."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from rclpy.node import Node
from rclpy.time import Time
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.errors import FsrError
from fsr_obstacles.planning.zones import with_every_obstacle
from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.ros.health import ERROR, WARN, Health
from fsr_obstacles.ros.inputs.frames import Frames
from fsr_obstacles.ros.inputs.intake import CLOCK_SLACK, Intake
from fsr_obstacles.ros.nav2.outputs import Nav2Outputs
from fsr_obstacles.ros.outputs.drawing import picture, polygon_array
from fsr_obstacles.ros.outputs.exports import Exports
from fsr_obstacles.ros.settings import Config

# The share of a cycle that a slow method may take before the remaining tracks get quick sets.
_PREDICTION_SHARE = 0.5


class Pipeline:
    """The node's work, from tracker messages to every output. `forecast` is the last one made."""

    def __init__(self, node: Node, health: Health, config: Config) -> None:
        self._node, self._health, self._config = node, health, config
        self.predictor = Predictor(config.predictor)
        self._frames = Frames(node)
        self.intake = Intake(node, self._frames, health, config)
        self._polygons = node.create_publisher(MarkerArray, "~/polygons", 5)
        self._markers = node.create_publisher(MarkerArray, "~/markers", 1)
        self.nav2 = Nav2Outputs(node, config.node.frame_id)
        self._exports = Exports(node)
        self._latest = 0.0
        self.forecast: Forecast | None = None

    def configure(self, config: Config) -> None:
        """Raises, having changed nothing, if a model can't be loaded."""
        self.predictor.configure(config.predictor)
        if config.node.frame_id != self._config.node.frame_id:
            self.predictor.reset()
        self.intake.configure(config)
        self._config = config

    def stop(self) -> None:
        """Forget all tracks, and leave no zone behind in Nav2."""
        self.intake.close()
        self.predictor.reset()
        self.forecast = None
        self.nav2.clear()

    def cycle(self, now: Time) -> None:
        """If prediction fails nothing is published, since an empty message would mean "clear"."""
        with self._guard("prediction"):
            self.forecast = self._predict(now.nanoseconds / 1e9)
            self._publish(self.forecast, now)

    def _predict(self, now: float) -> Forecast:
        if now < self._latest - CLOCK_SLACK:
            self._node.get_logger().info(
                f"time jumped back {self._latest - now:.1f} s: starting over"
            )
            self.intake.rewind(now)
            self.predictor.reset()
            self._latest = now
        self._latest = max(now, self._latest)
        self._frames.update(now)
        tracks, removed = self.intake.take(now)
        self.predictor.update(tracks)
        for source, ids in removed.items():
            self.predictor.remove(ids, source=source)
        time_limit = _PREDICTION_SHARE / self._config.node.rate
        return self.predictor.predict(now, robot=self.nav2.robot, time_limit=time_limit)

    def _publish(self, forecast: Forecast, now: Time) -> None:
        settings, stamp = self._config.node, now.to_msg()
        frame_id = settings.frame_id
        with self._guard("~/polygons"):
            if self._polygons.get_subscription_count():
                unknown = self.intake.blind
                self._polygons.publish(polygon_array(forecast, frame_id, now.nanoseconds, unknown))
        with self._guard("the output for Nav2"):
            marked = with_every_obstacle(forecast, self._config.predictor.robot_radius)
            self.nav2.publish(marked, stamp, frame_id, self._config.nav2, self._frames.planar)
        with self._guard("an optional output"):
            self._exports.publish(forecast, Header(stamp=stamp, frame_id=frame_id), settings)
        with self._guard("~/markers"):
            if self._markers.get_subscription_count():
                lifetime = max(1.0, 3 / settings.rate)
                self._markers.publish(picture(forecast, frame_id, now.nanoseconds, lifetime))
        self._health.state("outputs", ERROR, "; ".join(self.nav2.errors + self._exports.errors))
        self._health.state("zones", WARN, "; ".join(self.nav2.warnings))

    @contextmanager
    def _guard(self, part: str) -> Iterator[None]:
        """One part's failure stops neither the other parts nor the next cycle."""
        try:
            yield
        except FsrError as error:
            self._health.event(part, ERROR, f"{part} failed: {error}")
        except Exception as error:
            self._health.event(part, ERROR, f"{part} failed: {error!r}")
            self._node.get_logger().error(traceback.format_exc(), throttle_duration_sec=60.0)
