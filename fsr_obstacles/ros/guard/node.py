"""The guard node: its timers and its reports. The decision itself is in `planning.guard`."""

import math
import statistics
import time
import traceback
from collections import Counter, deque
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import FsrError
from fsr_obstacles.planning.guard import PERIOD, Decision, guard
from fsr_obstacles.ros.guard.channel import Channel
from fsr_obstacles.ros.guard.senses import Senses
from fsr_obstacles.ros.guard.settings import DEFAULTS, FIELDS, GuardNodeSettings
from fsr_obstacles.ros.health import ERROR, WARN, Health
from fsr_obstacles.ros.outputs.drawing import decision_picture
from fsr_obstacles.ros.outputs.status import logger, status_array
from fsr_obstacles.ros.parameters import Parameters
from fsr_obstacles.ros.settings import FIELDS as KEEPOUT_FIELDS

_COMMAND_TIMEOUT = 0.5  # s of silence after which nobody is driving
_NEW_DRIVE = 1.0  # s without driving after which an older plan no longer applies
_REPORT_PERIOD = 0.5  # s of wall time, which goes on when a simulation is paused
_STILL: Floats = np.zeros(3)


class GuardNode(Node):
    """The node that answers each velocity command with the guard's decision.

    Raises `FsrError` for a bad parameter. Spin it on a single-threaded executor.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__("fsr_guard", allow_undeclared_parameters=True, **options)
        self._settings = Parameters(self, FIELDS, DEFAULTS, GuardNodeSettings.of, KEEPOUT_FIELDS)
        self._settings.on_change(lambda _: None)
        self._health = Health(logger(self))
        self._health.state("spelling", WARN, "; ".join(self._settings.misspelt))
        self._senses, self._channel = Senses(self), Channel(self, self._on_command)
        self._markers = self.create_publisher(MarkerArray, "~/markers", 1)
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 10)

        self._command, self._pose = _STILL, _STILL
        self._commanded = self._driven = self._drive_began = -math.inf
        self._decision = Decision(time=-math.inf, command=_STILL, action="pass")
        self._actions: Counter[str] = Counter()
        self._durations: deque[float] = deque(maxlen=21)
        self.create_timer(2 * PERIOD, self._on_tick)
        self.create_timer(
            _REPORT_PERIOD, self._report, clock=Clock(clock_type=ClockType.STEADY_TIME)
        )

    @property
    def was_given_parameters(self) -> bool:
        return self._settings.given

    def stop(self) -> None:
        """Leave no command in force. Call it before the context shuts down."""
        if self._decision.command.any():
            self._channel.send(_STILL)

    def _on_command(self, command: Floats) -> None:
        now = self._now()
        self._commanded = now
        if not np.isfinite(command).all():
            self._health.event("command", ERROR, "a command is not finite, so the robot is stopped")
            self._command = _STILL
            self._channel.send(self._decide(now).command)
            return
        self._command = command
        if command.any():
            if not 0 <= now - self._driven < _NEW_DRIVE:
                self._drive_began = now
            self._driven = now
        if self._decide(now).action == "pass":
            self._channel.forward()
        else:
            self._channel.send(self._decision.command)

    def _on_tick(self) -> None:
        """Keep deciding for a driver who is slow or has fallen silent."""
        now, sent = self._now(), self._decision.command
        if 0 <= now - self._commanded < 1.5 * PERIOD:
            return
        if not 0 <= now - self._commanded <= _COMMAND_TIMEOUT:
            self._command = _STILL
        if not np.array_equal(self._decide(now).command, sent) or self._overriding:
            self._channel.send(self._decision.command)

    @property
    def _overriding(self) -> bool:
        return self._decision.action != "pass" and bool(self._command.any())

    def _decide(self, now: float) -> Decision:
        began = time.monotonic()
        try:
            self._decision = self._consult(now)
        except Exception as error:
            self._decision = Decision(time=now, command=_STILL, action="blind", reason=repr(error))
            self.get_logger().error(traceback.format_exc(), throttle_duration_sec=60.0)
        if self._command.any():
            self._actions[self._decision.action] += 1
            self._durations.append(time.monotonic() - began)
        sets = self._senses.sets
        if sets and self._markers.get_subscription_count():
            picture = decision_picture(self._decision, self._pose, sets.frame_id, round(now * 1e9))
            self._markers.publish(picture)
        return self._decision

    def _consult(self, now: float) -> Decision:
        settings, senses, blind = self._settings.config, self._senses, ""
        senses.update(now)
        if senses.sets is not None:
            try:
                self._pose = senses.pose(settings)
            except FsrError as error:
                blind = str(error)
        velocity, costmap = senses.velocity(settings), senses.costmap()
        decision = guard(
            senses.sets,
            now,
            self._pose,
            self._decision.command if velocity is None else velocity,
            self._command,
            settings,
            previous=self._decision,
            plan=senses.plan(since=self._drive_began - _NEW_DRIVE),
            costmap=costmap,
            map=senses.map(),
            blind=blind,
        )
        cramped = costmap is None and (settings.step_aside or settings.max_reverse_speed)
        text = "no fresh local costmap, so the guard only slows and waits"
        self._health.state("costmap", WARN, text if cramped and decision.action != "blind" else "")
        return decision

    def _report(self) -> None:
        health, decision, settings = self._health, self._decision, self._settings.config
        health.state("channel", WARN, self._channel.connect())
        health.state("inputs", ERROR, self._senses.problem)
        text = "" if self._now() else "use_sim_time is set, but /clock has not started"
        health.state("clock", ERROR, text)
        effect = f"held to {settings.blind_speed:g} m/s" if settings.blind_speed else "stopped"
        text = f"the robot is {effect}, as {decision.reason}"
        health.state("blind", ERROR, text if decision.action == "blind" else "")
        values = {
            "action": decision.action,
            **{f"{name.replace(' ', '_')}_count": count for name, count in self._actions.items()},
            "decision_ms": 1e3 * statistics.median(self._durations or [0.0]),
        }
        self._diagnostics.publish(status_array(self, "guard", health, decision.summary, values))

    def _now(self) -> float:
        return self.get_clock().now().nanoseconds / 1e9
