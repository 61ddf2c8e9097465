"""The intake: the topics' tracks, in the output frame and on the node's clock, and their health."""

import math
import time

from rclpy.node import Node

from fsr_obstacles.errors import FsrError
from fsr_obstacles.messages import MessageReader, Transform
from fsr_obstacles.messages.relevance import REASONS
from fsr_obstacles.messages.settings import listed
from fsr_obstacles.ros.health import ERROR, OK, WARN, Health
from fsr_obstacles.ros.inputs.frames import Frames
from fsr_obstacles.ros.inputs.subscription import TrackerSubscription
from fsr_obstacles.ros.settings import Config
from fsr_obstacles.tracking.track import Track

# Seconds by which two clocks, or two readings of one, may disagree before it matters.
CLOCK_SLACK = 0.25
_DISCOVERY = 2.0  # seconds that DDS may need to find a tracker that is running
_MOURNING = 60.0  # seconds for which one of a topic's publishers is missed after it has gone
_CHECK_CLOCKS = "check use_sim_time and the tracker's clock"
_TOO_LATE = (
    f"stamps are older than track_timeout, so those tracks are dropped: {_CHECK_CLOCKS}, or raise "
    "track_timeout above the tracker's delay and latency"
)
_TRACKS = "tracks"
_NOT_LISTENING = "the node is not listening to a tracker"


class Intake:
    """The node's input: the tracks of `topic` and of the extra topics of `config`.

    Attributes:
        reader: Holds the counts of reports.
        subscriptions: By topic, once open.
    """

    def __init__(
        self, node: Node, frames: Frames, health: Health, config: Config, topic: str = _TRACKS
    ) -> None:
        self._node, self._frames, self._health, self._topic = node, frames, health, topic
        self.subscriptions: dict[str, TrackerSubscription] = {}
        self.reader = MessageReader(self._locate, lead=CLOCK_SLACK)
        self._last_take = 0.0
        self._blind, self._lost = _NOT_LISTENING, ("", -math.inf)
        self.configure(config)

    def configure(self, config: Config) -> None:
        self.reader.configure(config.inputs)
        self._config = config
        self.reader.patience = config.node.transform_timeout
        self.reader.memory = config.predictor.track_timeout
        self.reader.robot_frame = config.nav2.robot_frame

    def connect(self) -> None:
        """Look at the graph. Call it often: trackers come, go and change."""
        names = [*listed(self._config.node.extra_topics), self._topic]
        wanted = {self._node.resolve_topic_name(name): name for name in names}
        for topic in self.subscriptions.keys() - wanted.keys():
            self._unsubscribe(topic)
        for topic, name in wanted.items():
            if topic not in self.subscriptions:
                self.subscriptions[topic] = TrackerSubscription(self._node, name)
            problem, kind = "", self._config.node.input_type if name == self._topic else "auto"
            try:
                self.subscriptions[topic].follow(kind, self.reader.types)
            except FsrError as error:
                problem = str(error)
            except Exception as error:  # such as a message package with broken type support
                problem = f"can't subscribe to {topic}: {error!r}"
            self._health.state(f"type {topic}", ERROR, problem)

    def close(self) -> None:
        for topic in list(self.subscriptions):
            self._unsubscribe(topic)
        self.reader.reset()
        self._blind, self._lost = _NOT_LISTENING, ("", -math.inf)

    def discard(self) -> None:
        """Drop what has arrived, rather than let it pile up while there is no clock."""
        for subscription in self.subscriptions.values():
            for _ in subscription.drain():
                pass

    def rewind(self, now: float) -> None:
        """Drop all that came before time jumped back."""
        self.reader.reset(rewound=True)
        self._frames.forget()
        self._lost = ("", -math.inf)
        for subscription in self.subscriptions.values():
            subscription.received = None if subscription.received is None else now
            for source in subscription.sources.heard:
                source.heard = now

    def take(self, now: float) -> tuple[list[Track], dict[str, set[str]]]:
        """The tracks that have arrived, and by source the ids that their trackers have deleted."""
        reader = self.reader
        silences = [self._read(subscription, now) for subscription in self.subscriptions.values()]
        late, unplaced = reader.late, reader.unplaced
        tracks, removed = reader.take(now)
        all_late = reader.late - late == len(tracks)
        # While the clock is paused, the wait for a transform would never time out.
        if reader.unplaced > unplaced or (now == self._last_take and reader.waiting):
            self._lose("transform", reader.transform_problem, now)
        elif tracks and all_late:
            self._lost = (_TOO_LATE, now)
        self._last_take = now
        self._report(all_late)
        reason, since = self._lost
        lost = reason if now - since <= min(reader.memory, _DISCOVERY) else ""
        self._blind = next(filter(None, silences), lost) if silences else _NOT_LISTENING
        return tracks, removed

    @property
    def blind(self) -> str:
        """Why obstacles were unknown at the last `take`. Empty if the input can be trusted."""
        return self._blind

    @property
    def counts(self) -> dict[str, int]:
        reader, subscriptions = self.reader, self.subscriptions.values()
        return {
            "messages": reader.messages,
            "messages_lost": sum(each.skipped + each.unreadable for each in subscriptions),
            "repaired": reader.repaired,
            "set_aside": reader.set_aside,
            "no_transform": reader.unplaced,
            "late_stamps": reader.late,
            "future_stamps": reader.restamped,
            **{f"ignored_{reason}": reader.left_out[reason] for reason in REASONS},
        }

    @property
    def waiting(self) -> bool:
        """Whether reports are held back for their transform."""
        return self.reader.waiting

    @property
    def type_name(self) -> str:
        return ", ".join(filter(None, (each.type_name for each in self.subscriptions.values())))

    def _locate(self, frame: str, stamp: float) -> Transform:
        return self._frames.transform(self._config.node.frame_id, frame, stamp)

    def _unsubscribe(self, topic: str) -> None:
        self.subscriptions.pop(topic).close()
        for key in ("type", "silence", "source"):
            self._health.state(f"{key} {topic}", OK, "")

    def _lose(self, key: str, reason: str, now: float) -> None:
        self._health.event(key, ERROR, reason)
        self._lost = (reason, now)

    def _read(self, subscription: TrackerSubscription, now: float) -> str:
        """Queue one topic's messages, and return why its obstacles are unknown, if they are."""
        simulated, topic = self._node.get_parameter("use_sim_time").value, subscription.topic
        unreadable = subscription.unreadable
        for message, waited, sequence in subscription.drain():
            subscription.received = received = now if simulated else now - waited
            try:
                self.reader.add(
                    subscription.type_name, message, received, subscription.sources, sequence
                )
            except FsrError as error:
                self._lose(f"layout {topic}", f"{topic}: {error}", now)
        if subscription.unreadable > unreadable:
            text = f"a message on {topic} can't be read as {subscription.type_name}"
            self._lose(f"unreadable {topic}", text, now)
        text = f"{topic} brings more than a cycle can read: old messages are skipped"
        self._health.count(f"flood {topic}", subscription.skipped, WARN, text)
        return self._silence(subscription, now)

    def _silence(self, subscription: TrackerSubscription, now: float) -> str:
        topic, heard = subscription.topic, subscription.received
        timeout, silence, missing = self._config.node.input_timeout, "", ""
        limit = min(timeout or math.inf, self._config.predictor.track_timeout)
        quiet = heard is None or now - heard > limit
        if quiet and not subscription.publishers:
            silence = f"no tracker: nothing publishes {topic}, so obstacles are unknown"
            if heard is None and self._is_default(topic):
                silence += f": name your tracker's topic with {_TRACKS}:=TOPIC"
        elif quiet and (timeout or not subscription.type_name):
            since = "yet" if heard is None else f"for {now - heard:.0f} s"
            silence = f"tracker is silent: no message on {topic} {since}, so obstacles are unknown"
        elif timeout and (silent := subscription.sources.silent(now, limit, _MOURNING)):
            missing = (
                f"{len(silent)} of {len(subscription.sources.heard)} trackers on {topic} fell "
                f"silent: {silent[0]}, {now - silent[0].heard:.0f} s ago"
            )
        starting = heard is None and time.monotonic() - subscription.opened < _DISCOVERY
        self._health.state(f"silence {topic}", WARN if starting else ERROR, silence)
        self._health.state(f"source {topic}", WARN, missing)
        return silence

    def _is_default(self, topic: str) -> bool:
        """Whether this is the node's own input, and has not been remapped."""
        unmapped = self._node.resolve_topic_name(_TRACKS, only_expand=True)
        return self._topic == _TRACKS and topic == unmapped

    def _report(self, all_late: bool) -> None:
        count, reader = self._health.count, self.reader
        flawed = reader.repaired + reader.set_aside - reader.unplaced
        count("flawed", flawed, WARN, reader.last_problem)
        count("late", reader.late, ERROR if all_late else WARN, _TOO_LATE)
        text = f"stamps lie in the future, so the time of receipt is used: {_CHECK_CLOCKS}"
        count("future", reader.restamped, WARN, text)
        text = "the markers are only arrows, lines, points or triangles, which are not obstacles"
        count("shapes", reader.unread, WARN, text)
        for reason, total in reader.left_out.items():
            count(f"left out {reason}", total, OK, f"reports are left out {REASONS[reason]}")
        if id := reader.relevance.on_robot:
            text = f"track '{id}' is where the robot is: if it is the robot, put it in ignore_ids"
            self._health.event("on robot", WARN, text)
