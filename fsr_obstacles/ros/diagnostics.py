"""The node's status on `/diagnostics`."""

import statistics
import time
from collections import Counter, deque

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node

from fsr_obstacles.prediction.status import Status, misplacement
from fsr_obstacles.ros.health import OK, WARN, Health
from fsr_obstacles.ros.outputs.status import status_array
from fsr_obstacles.ros.pipeline import Pipeline
from fsr_obstacles.ros.settings import Config


class Diagnostics:
    """The publisher of the node's health and figures, which reviews each cycle for trouble."""

    def __init__(self, node: Node, health: Health, pipeline: Pipeline) -> None:
        self._node, self._health, self._pipeline = node, health, pipeline
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._cycles: deque[tuple[float, float]] = deque(maxlen=21)
        self._level = WARN

    def record(self, began: float, config: Config) -> None:
        """Review the cycle that has just ended. `began` is on the monotonic clock."""
        self._cycles.append((began, time.monotonic() - began))
        health, status = self._health, self._pipeline.predictor.status
        health.count("bad tracks", status.repaired + status.set_aside, WARN, status.last_problem)
        for finding in status.findings:
            level = WARN if finding.serious else OK
            health.count(finding.key, finding.reports, level, finding)
        # With lagging transforms some reports always wait, which matters only if none is placed.
        blind = self._pipeline.intake.waiting and not status.tracks
        text = "tracks are waiting for a transform, so obstacles are unknown"
        health.state("waiting", WARN, text if blind else "")
        if status.left_out:
            kept = config.predictor.max_tracks
            text = f"over max_tracks: the {kept} most urgent are kept, {status.left_out} left out"
            health.event("crowd", WARN, text)
        self._review_sets(status, config)
        if (forecast := self._pipeline.forecast) and (diffuse := forecast.diffuse).any():
            first = (diffuse.any(axis=0).argmax() + 1) * forecast.dt
            text = (
                f"{diffuse.any(axis=1).sum()} track(s) have empty sets from {first:.3g} s ahead "
                "only because the prediction has spread: lower alpha or shorten the horizon"
            )
            health.event("spread", WARN, text)
        if len(self._cycles) >= 5 and self._duration() * config.node.rate > 1:
            text = f"a cycle takes {1e3 * self._duration():.0f} ms, too long for the rate"
            health.event("overrun", WARN, f"{text}: lower rate, steps or max_tracks")

    def publish(self) -> None:
        forecast = self._pipeline.forecast
        tracks = len(forecast.ids) if forecast else 0
        doing = f"predicting {tracks} track(s)" if tracks else "no obstacles"
        level, values = self._health.summary()[0], {"tracks": tracks} | self._values()
        if level == OK != self._level:
            self._node.get_logger().info(f"healthy: {doing}", throttle_duration_sec=10.0)
        self._level = level
        array = status_array(self._node, "keep-out sets", self._health, doing, values)
        self._publisher.publish(array)

    def _review_sets(self, status: Status, config: Config) -> None:
        health = self._health
        if status.calibration_saturated:
            text = "calibration is at its limit and alpha may not hold: fit a model to this site"
            health.event("calibration", WARN, text)
        if status.misplaced:
            health.event("misplaced", WARN, misplacement(status))
        if status.substituted_sets:
            text = (
                f"{status.substituted_sets} set(s) came from method tight, as "
                f"{config.predictor.method} is too slow for a cycle: they are sound all the same"
            )
            health.event("method", WARN, text)
        if status.loose_sets:
            text = "some of a unicycle's sets are in no table yet, and are larger than they need be"
            health.event("tables", OK, text)

    def _values(self) -> dict[str, object]:
        pipeline = self._pipeline
        status, forecast = pipeline.predictor.status, pipeline.forecast
        counts = Counter(pipeline.intake.counts)
        counts.update(repaired=status.repaired, set_aside=status.set_aside)
        span = self._cycles[-1][0] - self._cycles[0][0] if self._cycles else 0.0
        return {
            "left_out": status.left_out,
            "spread_tracks": int(forecast.diffuse.any(axis=1).sum()) if forecast else 0,
            "input_type": pipeline.intake.type_name or "unknown",
            **counts,
            "out_of_order": status.out_of_order,
            "jumps": status.jumps,
            "alpha": forecast.alpha if forecast else "unknown",
            "hit_rate": _or_unknown(status.hit_rate),
            "worst_group": status.worst_group or "unknown",
            "escape_rate": _or_unknown(status.escape_rate),
            "expected_escape_rate": _or_unknown(status.expected_escape_rate),
            "substituted_sets": status.substituted_sets,
            "loose_sets": status.loose_sets,
            "scored": status.scored,
            "error_scale": status.error_scale,
            "rate": (len(self._cycles) - 1) / span if span else 0.0,
            "cycle_ms": 1e3 * self._duration(),
            **pipeline.nav2.values,
        }

    def _duration(self) -> float:
        return statistics.median(seconds for _, seconds in self._cycles) if self._cycles else 0.0


def _or_unknown(rate: float | None) -> float | str:
    return "unknown" if rate is None else rate
