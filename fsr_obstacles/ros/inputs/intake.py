"""Tracks from the topic, placed in the output frame and on the node's clock, and how that goes."""

import math
import time

from rclpy.node import Node

from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.messages import MessageReader, Transform
from fsr_obstacles.ros.health import ERROR, WARN, Health
from fsr_obstacles.ros.inputs.frames import Frames
from fsr_obstacles.ros.inputs.subscription import TrackerSubscription
from fsr_obstacles.ros.settings import Config
from fsr_obstacles.tracking.track import Track

# Seconds by which two clocks, or two readings of one, may disagree before it matters.
CLOCK_SLACK = 0.25
_DISCOVERY = 2.0  # seconds that DDS may need to find a tracker that is running
_CHECK_CLOCKS = "check use_sim_time and the tracker's clock"
_NOT_LISTENING = "the node is not listening to a tracker"


class Intake:
    def __init__(self, node: Node, frames: Frames, health: Health, config: Config) -> None:
        self._node, self._frames, self._health = node, frames, health
        self._subscription = TrackerSubscription(node)
        self._reader = MessageReader(self._locate, lead=CLOCK_SLACK)
        self._heard: float | None = None
        self._opened = self._last_take = 0.0
        self._blind, self._lost = _NOT_LISTENING, ""
        self.configure(config)

    def configure(self, config: Config) -> None:
        self._config = config
        self._reader.patience = config.node.transform_timeout
        self._reader.memory = config.predictor.track_timeout

    def open(self) -> None:
        self._opened = time.monotonic()
        self.connect()

    def connect(self) -> None:
        """Look at the graph. Call it often: trackers come, go and change."""
        problem = ""
        try:
            self._subscription.follow(self._config.node.input_type)
        except UnsupportedError as error:
            problem = str(error)
        except Exception as error:  # such as a message package with broken type support
            problem = f"can't subscribe to {self._subscription.topic}: {error!r}"
        self._health.state("type", ERROR, problem)

    def close(self) -> None:
        self._subscription.close()
        self._reader.reset()
        self._heard = None
        self._blind, self._lost = _NOT_LISTENING, ""

    def discard(self) -> None:
        """Drop what has arrived, rather than let it pile up while there is no clock."""
        for _ in self._subscription.drain():
            pass

    def rewind(self, now: float) -> None:
        """Drop all that came before time jumped back."""
        self._reader.reset(rewound=True)
        self._frames.forget()
        self._heard = None if self._heard is None else now

    def take(self, now: float) -> tuple[list[Track], set[str]]:
        """The tracks that have arrived, and the ids that the tracker has deleted."""
        messages = self._reader.messages
        simulated = self._node.get_parameter("use_sim_time").value
        for message, waited in self._subscription.drain():
            self._heard = now if simulated else now - waited
            try:
                self._reader.add(self._subscription.type_name, message, self._heard)
            except AttributeError as error:
                text = f"{self._subscription.type_name} is not the version that is read: {error}"
                self._health.event("version", ERROR, text)
        late, unplaced = self._reader.late, self._reader.unplaced
        tracks, removed = self._reader.take(now)
        starting = self._heard is None and time.monotonic() - self._opened < _DISCOVERY
        self._health.state("silence", WARN if starting else ERROR, self._silence(now))
        if now == self._last_take and self._reader.waiting:
            # The clock is paused, so the wait for the transform would never time out.
            self._health.event("transform", ERROR, self._reader.transform_problem)
        self._last_take = now
        late = self._reader.late - late
        self._report(all_late=late == len(tracks))
        if (self._reader.messages > messages and not self._reader.waiting) or len(tracks) > late:
            self._lost = ""
        if len(tracks) == late:
            if self._reader.unplaced > unplaced:
                self._lost = self._reader.transform_problem
            elif late:
                self._lost = f"all stamps are older than track_timeout: {_CHECK_CLOCKS}"
        unheard = f"no message on {self._subscription.topic} yet" if self._heard is None else ""
        self._blind = (
            self._silence(now) or self._lost or unheard * bool(self._config.node.input_timeout)
        )
        return tracks, removed

    @property
    def blind(self) -> str:
        """Why obstacles were unknown at the last `take`. Empty if the input can be trusted."""
        return self._blind

    @property
    def counts(self) -> dict[str, int]:
        reader, subscription = self._reader, self._subscription
        return {
            "messages": reader.messages,
            "messages_lost": subscription.skipped + subscription.unreadable,
            "repaired": reader.repaired,
            "set_aside": reader.set_aside,
            "no_transform": reader.unplaced,
            "late_stamps": reader.late,
            "future_stamps": reader.restamped,
        }

    @property
    def waiting(self) -> bool:
        """Whether reports are held back for their transform."""
        return self._reader.waiting

    @property
    def type_name(self) -> str:
        return self._subscription.type_name

    def _locate(self, frame: str, stamp: float) -> Transform:
        return self._frames.transform(self._config.node.frame_id, frame, stamp)

    def _silence(self, now: float) -> str:
        topic, timeout = self._subscription.topic, self._config.node.input_timeout
        limit = min(timeout or math.inf, self._config.predictor.track_timeout)
        quiet = self._heard is None or now - self._heard > limit
        if quiet and not self._subscription.publishers:
            return f"no tracker: nothing publishes {topic}, so obstacles are unknown"
        if quiet and timeout:
            since = "yet" if self._heard is None else f"for {now - self._heard:.0f} s"
            return f"tracker is silent: no message on {topic} {since}, so obstacles are unknown"
        return ""

    def _report(self, all_late: bool) -> None:
        count, reader, subscription = self._health.count, self._reader, self._subscription
        count("transform", reader.unplaced, ERROR, reader.transform_problem)
        flawed = reader.repaired + reader.set_aside - reader.unplaced
        count("flawed", flawed, WARN, reader.last_problem)
        text = f"stamps are older than track_timeout, so those tracks are dropped: {_CHECK_CLOCKS}"
        count("late", reader.late, ERROR if all_late else WARN, text)
        text = f"stamps lie in the future, so the time of receipt is used: {_CHECK_CLOCKS}"
        count("future", reader.restamped, WARN, text)
        text = f"{subscription.topic} brings more than a cycle can read: old messages are skipped"
        count("flood", subscription.skipped, WARN, text)
        text = f"{subscription.topic} has only lines, points or triangles, which are not obstacles"
        count("shapes", reader.unread, WARN, text)
        text = f"a message on {subscription.topic} can't be read as {subscription.type_name}"
        count("unreadable", subscription.unreadable, ERROR, text)
