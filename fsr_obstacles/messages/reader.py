"""The reader of trackers' messages, which turns them into tracks in one frame."""

import math
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, cast

from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.messages.deletions import Deletions
from fsr_obstacles.messages.description import load_descriptions, readable_types, undescribed
from fsr_obstacles.messages.fields import explain
from fsr_obstacles.messages.markers import MARKER_TYPES, Deletion, draws_free_form, markers
from fsr_obstacles.messages.relevance import Relevance
from fsr_obstacles.messages.report import Report
from fsr_obstacles.messages.settings import InputSettings
from fsr_obstacles.messages.sources import Sources
from fsr_obstacles.messages.transform import NoTransformError, Transform, Vector
from fsr_obstacles.tracking.track import Track

_MOST_WAITING = 20_000
_MOST_FRAMES = 100
_SAMPLES, _MOST_TRIALS = 2000, 5000
_MOMENT = 0.1  # s over which a frame's own velocity is measured


class _Arrival(NamedTuple):
    """A report that waits to be placed in the output frame."""

    report: Report
    source: str
    received: float
    order: int


class MessageReader:
    """A reader that queues messages with `add`, and hands over their tracks with `take`.

    Args:
        locate: From a frame and a stamp (zero for the latest) to the transform into the world's
            frame; raises `NoTransformError`. Without it, coordinates are taken as they are.
        patience: Seconds for which a report waits for its transform before it is set aside.
        lead: A stamp further than this past the time of receipt is replaced by that time.
        memory: Seconds for which an unheard track matters. An older report counts as late.

    Attributes:
        types: The message types that can be read.
        robot_frame: The frame of the robot's origin, if there is a robot.
        repaired, set_aside, restamped, late, unplaced: Counts of reports so far. `unplaced` are
            those of `set_aside` that got no transform, for the reason in `transform_problem`.
        left_out: Counts of the reports that are not there for this robot, by reason.
        messages: Added so far.
        unread: Marker arrays of free-form drawings from a source that has drawn no obstacle.
        frames: The frames that reports came in.
        samples: (time of receipt, stamp as sent, height) of a report in each of the last batches.
        trials: For each velocity frame that the caller enters, the first tracks as read in it.
    """

    def __init__(
        self,
        locate: Callable[[str, float], Transform] | None = None,
        *,
        patience: float = 0.5,
        lead: float = math.inf,
        memory: float = 10.0,
        settings: InputSettings | None = None,
    ) -> None:
        self.patience, self.lead, self.memory, self.robot_frame = patience, lead, memory, ""
        self.repaired = self.set_aside = self.unplaced = 0
        self.restamped = self.late = self.unread = self.messages = self._order = 0
        self.last_problem = self.transform_problem = ""
        self.left_out: Counter[str] = Counter()
        self.frames: set[str] = set()
        self.samples: deque[tuple[float, float, float]] = deque(maxlen=_SAMPLES)
        self._locate = locate or (lambda frame, stamp: Transform())
        self.trials: dict[str, list[Track]] = {}
        self._groups: dict[str, str] = {}  # by the name of each source that has reported anything
        self._coloured: set[str] = set()
        self.configure(settings or InputSettings())
        self.reset()

    def configure(self, settings: InputSettings) -> None:
        """Raises `FileError`, having changed nothing, if the descriptions can't be read."""
        self.descriptions = load_descriptions(settings.descriptions)
        self.settings, self.types = settings, readable_types(self.descriptions)

    def reset(self, *, rewound: bool = False) -> None:
        """Forget all obstacles. The counts stay.

        If time has just jumped back, the next `take` drops reports from the future.
        """
        self._rewound = rewound
        self._queue: list[_Arrival] = []
        self._deletions, self.relevance = Deletions(), Relevance(self._robot)

    def add(
        self,
        type_name: str,
        message: Any,
        received: float,
        sources: Sources | None = None,
        sequence: int | None = None,
    ) -> None:
        """`sequence` is the publisher's number for the message, among the `sources` of its topic.

        Raises `FsrError` if the type has no description, or the message does not fit it.
        """
        items = self._items(type_name, message)
        reports = [item for item in items if isinstance(item, Report)]
        source = group = ""
        if sources is not None:
            sender = sources.of(sequence, reports, received, self.memory)
            source, group = sender.name, sender.group
            if not sender.sure:  # Whose deletions they are is unknown, so the tracks time out.
                items = []
            elif group != source:
                items = [
                    replace(i, id=sources.id_in_group(sender, i.id)) if isinstance(i, Report) else i
                    for i in items
                ]
        if reports:
            self._groups[source] = group
        elif type_name in MARKER_TYPES and source not in self._groups:
            self.unread += draws_free_form(message)
        # A tracker that never sets a colour is not hiding its markers.
        if any(report.opacity for report in reports):
            self._coloured.add(source)
        self.messages += 1
        for order, item in enumerate(items, self._order + 1):
            if isinstance(item, Deletion):
                self._deletions.delete(source, item, order, received)
            elif item.marker and item.opacity == 0 and source in self._coloured:
                self.left_out["hidden"] += 1
                self._deletions.delete(source, Deletion(*item.marker), order, received)
            else:
                self._queue.append(_Arrival(item, source, received, order))
        self._order += len(items)

    def take(self, now: float) -> tuple[list[Track], dict[str, set[str]]]:
        """The tracks that can be placed by now, and by source the ids to remove after them."""
        queue, self._queue = self._queue, []
        rewound, self._rewound = self._rewound, False
        self._transforms: dict[tuple[str, float], Transform | str] = {}
        self.relevance.on_robot = ""
        if queue:
            self.relevance.begin(self.settings, self.robot_frame, now)
        tracks: list[Track] = []
        sampled = self.messages % len(queue) if queue else 0
        for index, arrival in enumerate(queue):
            report = arrival.report
            if rewound and report.stamp > now + self.lead:
                continue
            if reason := self.relevance.reason_in_message(report):
                self.left_out[reason] += 1
                continue
            if not math.isfinite(report.position[0] + report.position[1]):
                self._refuse(report)
                continue
            transform = self._transform(report)
            if isinstance(transform, str):
                self._wait(arrival, now, transform)
            elif track := self._place(arrival, transform):
                tracks.append(track)
                if report.marker:
                    key = (arrival.source, report.id)
                    self._deletions.draw(key, report.marker, arrival.order, arrival.received, now)
                if index == sampled:
                    height = transform(report.position)[2]
                    self.samples.append((arrival.received, report.stamp, height))
        waiting = {(arrival.source, arrival.report.id) for arrival in self._queue}
        removed: dict[str, set[str]] = {}
        for source, ids in self._deletions.due(now, self.memory, waiting).items():
            removed.setdefault(self._groups[source], set()).update(ids)
        return tracks, removed

    @property
    def waiting(self) -> bool:
        """Whether the last `take` left reports that lack a transform."""
        return bool(self._queue)

    def _items(self, type_name: str, message: Any) -> list[Report | Deletion]:
        if described := self.descriptions.get(type_name):
            return [report for part in described for report in part.reports(message)]
        if type_name not in MARKER_TYPES:
            raise undescribed(type_name)
        try:
            return list(markers(message))
        except AttributeError as error:
            raise UnsupportedError(f"{type_name} has an unknown layout: {explain(error)}") from None

    def _transform(self, report: Report, earlier: float = 0.0) -> Transform | str:
        """The transform at the time when the obstacle was seen, or why there is none."""
        key = (report.frame, report.stamp and report.stamp - self.settings.latency - earlier)
        if key not in self._transforms:
            if len(self.frames) < _MOST_FRAMES:
                self.frames.add(report.frame)
            try:
                self._transforms[key] = self._locate(*key)
            except NoTransformError as error:
                self._transforms[key] = str(error)
        return self._transforms[key]

    def _robot(self, stamp: float) -> Vector | None:
        try:
            return self._locate(self.robot_frame, stamp).translation if self.robot_frame else None
        except NoTransformError:
            return None

    def _wait(self, arrival: _Arrival, now: float, reason: str) -> None:
        self.transform_problem = reason
        if now - arrival.received < self.patience and len(self._queue) < _MOST_WAITING:
            self._queue.append(arrival)
        else:
            self.set_aside += 1
            self.unplaced += 1

    def _place(self, arrival: _Arrival, transform: Transform) -> Track | None:
        report, source, received, _ = arrival
        early = report.stamp > received + self.lead
        stamp = (received if early or not report.stamp else report.stamp) - self.settings.latency
        for axes, tried in self.trials.items():
            if report.velocity and len(tried) < _MOST_TRIALS:
                tried.append(self._track(replace(report), axes, transform, stamp, source))
        track = self._track(report, self.settings.velocity_frame, transform, stamp, source)
        if not math.isfinite(sum(cast(tuple[float, float], track.position))):
            self._refuse(report)
            return None
        if reason := self.relevance.reason_in_world(report, transform, track):
            self.left_out[reason] += 1
            return None
        self.restamped += early
        self.late += received - track.stamp > self.memory
        if report.flaw:
            self.repaired += 1
            self.last_problem = f"track {report.id!r}: {report.flaw}"
        return track

    def _track(
        self, report: Report, velocity_frame: str, transform: Transform, stamp: float, source: str
    ) -> Track:
        if velocity_frame != "auto":
            report.velocity_frame = velocity_frame
        if report.velocity_frame == "relative":
            before = self._transform(report, _MOMENT) if report.stamp else ""
            report.add_frame_motion(None if isinstance(before, str) else before, transform, _MOMENT)
        return report.track(transform, stamp, self._groups[source])

    def _refuse(self, report: Report) -> None:
        self.set_aside += 1
        self.last_problem = f"track {report.id!r}: {report.flaw or 'position is not finite'}"
