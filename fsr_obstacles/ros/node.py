"""The keep-out node: its lifecycle and its timers. The work itself is in `pipeline`."""

import time
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.lifecycle import LifecycleNode, LifecycleState, TransitionCallbackReturn

from fsr_obstacles.prediction.settings import describe
from fsr_obstacles.ros.diagnostics import Diagnostics
from fsr_obstacles.ros.guard.settings import FIELDS as GUARD_FIELDS
from fsr_obstacles.ros.health import ERROR, WARN, Health
from fsr_obstacles.ros.outputs.status import logger
from fsr_obstacles.ros.parameters import Parameters
from fsr_obstacles.ros.pipeline import Pipeline
from fsr_obstacles.ros.settings import DEFAULTS, FIELDS, Config

# Seconds of wall time, which goes on when a simulation is paused.
_WATCH_PERIOD, _DIAGNOSTICS_PERIOD, _LEAST_STALL = 0.1, 0.5, 0.25


class KeepoutNode(LifecycleNode):
    """The node that turns a tracker's messages into keep-out sets, markers and grids.

    Raises `FsrError` for a bad parameter. Spin it on a single-threaded executor.
    """

    def __init__(self, **options: Any) -> None:
        # Undeclared names are let through so that `Parameters` can refuse them with a suggestion.
        super().__init__("fsr_obstacles", allow_undeclared_parameters=True, **options)
        self._settings = Parameters(self, FIELDS, DEFAULTS, Config.of, GUARD_FIELDS)
        config = self._settings.config
        self._health = Health(logger(self))
        self._pipeline = Pipeline(self, self._health, config)
        self._diagnostics = Diagnostics(self, self._health, self._pipeline)
        self._settings.on_change(self._configure)
        self._refuse_invalid_transitions()

        self._active = False
        self._last_cycle = time.monotonic()
        self._timer = self.create_timer(1 / config.node.rate, self.cycle)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(_WATCH_PERIOD, self._watch, clock=steady)
        self.create_timer(_DIAGNOSTICS_PERIOD, self._publish_diagnostics, clock=steady)
        self._health.state("spelling", WARN, "; ".join(self._settings.misspelt))
        asked = config.predictor
        self.get_logger().info(
            f"{describe(asked)}, robot radius {asked.robot_radius:.3g} m, "
            f"frame {config.node.frame_id}, tracks from {self.resolve_topic_name('tracks')}"
        )
        if config.node.autostart:
            self.trigger_configure()
            self.trigger_activate()

    @property
    def was_given_parameters(self) -> bool:
        return self._settings.given

    def cycle(self) -> None:
        if not self._active:
            return
        began, now = time.monotonic(), self.get_clock().now()
        waiting = "" if now.nanoseconds else "use_sim_time is set, but /clock has not started"
        self._health.state("clock", ERROR, waiting)
        if waiting:
            self._pipeline.intake.discard()
        else:
            self._pipeline.cycle(now)
            self._diagnostics.record(began, self._settings.config)
        self._last_cycle = time.monotonic()

    def stop(self) -> None:
        """Stop predicting and clear the grids. Call it before the context shuts down."""
        if self._active:
            self._active = False
            self._pipeline.stop()
            self._health.clear(keep="spelling")

    def on_activate(self, state: LifecycleState) -> TransitionCallbackReturn:
        self._active = True
        self._health.clear(keep="spelling")
        self._pipeline.intake.connect()
        return super().on_activate(state)

    def on_deactivate(self, state: LifecycleState) -> TransitionCallbackReturn:
        self.stop()
        return super().on_deactivate(state)

    def on_shutdown(self, state: LifecycleState) -> TransitionCallbackReturn:
        self.stop()
        return super().on_shutdown(state)

    def _configure(self, config: Config) -> None:
        self._pipeline.configure(config)
        if config.node.rate != self._settings.config.node.rate:
            self._timer.timer_period_ns = round(1e9 / config.node.rate)
            self._timer.reset()

    def _watch(self) -> None:
        """Follow the graph, and keep publishing while the ROS clock stands still."""
        if self._active:
            self._pipeline.intake.connect()
            stall = max(2 / self._settings.config.node.rate, _LEAST_STALL)
            if time.monotonic() - self._last_cycle > stall:
                self.cycle()

    def _publish_diagnostics(self) -> None:
        if not self._active:
            self._health.state("inactive", WARN, "not active, so obstacles are unknown")
        self._diagnostics.publish()

    def _refuse_invalid_transitions(self) -> None:
        """rclpy raises out of the executor when asked for one by id, and never answers."""
        change_state = self._service_change_state.callback

        def answer(request: Any, response: Any) -> Any:
            try:
                return change_state(request, response)
            except RuntimeError as error:
                self.get_logger().warning(f"lifecycle transition refused: {error}")
                return response

        self._service_change_state.callback = answer
