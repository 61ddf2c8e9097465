"""A stream of one tracker's messages, turned into tracks in one frame."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple, cast

from fsr_obstacles.errors import UnsupportedError, suggestion
from fsr_obstacles.messages import trackers
from fsr_obstacles.messages.linking import Linker
from fsr_obstacles.messages.markers import Deletion, deletions_of, draws_free_form, markers
from fsr_obstacles.messages.report import Report
from fsr_obstacles.messages.transform import NoTransformError, Transform
from fsr_obstacles.tracking.track import Track

_CONVERTERS: dict[str, Callable[[Any], Iterable[Report | Deletion]]] = {
    "nav_msgs/msg/Odometry": trackers.odometry,
    "visualization_msgs/msg/MarkerArray": markers,
    "nav2_dynamic_msgs/msg/ObstacleArray": trackers.nav2_obstacles,
    "autoware_perception_msgs/msg/TrackedObjects": trackers.autoware_objects,
    "vision_msgs/msg/Detection3DArray": trackers.detections,
    "people_msgs/msg/People": trackers.people,
}
MESSAGE_TYPES = tuple(_CONVERTERS)

_MOST_WAITING = 20_000
_MOST_FRAMES = 100
_NEVER = (0, 0)


class _Arrival(NamedTuple):
    item: Report | Deletion
    received: float
    order: tuple[int, int]  # the message's number, and the item's within it


class _Drawn(NamedTuple):
    order: tuple[int, int]
    marker: tuple[str, int]
    heard: float


class MessageReader:
    """Queues messages with `add`, and hands over what is ready with `take`.

    Args:
        locate: From a frame and a stamp (zero for the latest) to the transform into the world's
            frame; raises `NoTransformError`. Without it, coordinates are taken as they are.
        patience: Seconds for which a report waits for its transform before it is set aside.
        lead: A stamp further than this past the time of receipt is replaced by that time.
        memory: Seconds for which an unheard track matters. An older report counts as late.

    Attributes:
        repaired, set_aside, restamped, late, unplaced: Counts of reports so far. `unplaced` are
            those of `set_aside` that got no transform, for the reason in `transform_problem`.
        messages: Added so far.
        unread: Marker arrays of free-form drawings that came before any obstacle did.
        frames: The frames that reports came in.
    """

    def __init__(
        self,
        locate: Callable[[str, float], Transform] | None = None,
        *,
        patience: float = 0.5,
        lead: float = math.inf,
        memory: float = 10.0,
    ) -> None:
        self.patience, self.lead, self.memory = patience, lead, memory
        self.repaired = self.set_aside = self.unplaced = 0
        self.restamped = self.late = self.unread = self.messages = 0
        self.last_problem = self.transform_problem = ""
        self.frames: set[str] = set()
        self._locate = locate or (lambda frame, stamp: Transform())
        self.reset()

    def reset(self, *, rewound: bool = False) -> None:
        """Forget all obstacles. The counts stay.

        If time has just jumped back, the next `take` drops reports from the future.
        """
        self._rewound = rewound
        self._queue: list[_Arrival] = []
        self._linker = Linker()
        self._drawn: dict[str, _Drawn] = {}  # by track id

    def add(self, type_name: str, message: Any, received: float) -> None:
        if type_name not in _CONVERTERS:
            raise UnsupportedError(
                f"{type_name} is not a tracker message; {suggestion(type_name, MESSAGE_TYPES)}"
            )
        items = list(_CONVERTERS[type_name](message))
        reports = [item for item in items if isinstance(item, Report)]
        if len(reports) > 1:
            _unname_repeats(reports)
        if _CONVERTERS[type_name] is markers and not (reports or self.frames):
            self.unread += draws_free_form(message)
        self.messages += 1
        self._queue.extend(
            _Arrival(item, received, (self.messages, index)) for index, item in enumerate(items)
        )

    def take(self, now: float) -> tuple[list[Track], set[str]]:
        """The tracks that can be placed by now, and the ids to remove after applying them.

        A marker that is deleted and drawn again is not removed, so it keeps its history.
        """
        queue, self._queue = self._queue, []
        rewound, self._rewound = self._rewound, False
        transforms: dict[tuple[str, float], Transform | str] = {}
        tracks: list[Track] = []
        placed: list[tuple[Report, _Arrival]] = []
        for arrival in queue:
            item = arrival.item
            if isinstance(item, Deletion) or (rewound and item.stamp > now + self.lead):
                continue
            key = (item.frame, item.stamp)
            if key not in transforms:
                transforms[key] = self._transform(*key)
            transform = transforms[key]
            if isinstance(transform, str):
                self._wait(arrival, now, transform)
            elif track := self._place(item, transform, arrival.received):
                placed.append((item, arrival))
                tracks.append(track)
        self._name(tracks)

        self._drawn = {i: d for i, d in self._drawn.items() if now - d.heard <= self.memory}
        for track, (report, arrival) in zip(tracks, placed, strict=True):
            if report.marker is not None:
                drawn = _Drawn(arrival.order, report.marker, now)
                self._drawn[track.id] = max(drawn, self._drawn.get(track.id, drawn))
        return tracks, self._delete(queue)

    @property
    def waiting(self) -> bool:
        """Whether the last `take` left reports that lack a transform."""
        return bool(self._queue)

    def _transform(self, frame: str, stamp: float) -> Transform | str:
        """The transform, or why there is none."""
        if len(self.frames) < _MOST_FRAMES:
            self.frames.add(frame)
        try:
            return self._locate(frame, stamp)
        except NoTransformError as error:
            return str(error)

    def _wait(self, arrival: _Arrival, now: float, reason: str) -> None:
        self.transform_problem = reason
        if now - arrival.received < self.patience and len(self._queue) < _MOST_WAITING:
            self._queue.append(arrival)
        else:
            self.set_aside += 1
            self.unplaced += 1

    def _place(self, report: Report, transform: Transform, received: float) -> Track | None:
        early = report.stamp > received + self.lead
        track = report.track(transform, received if early or not report.stamp else report.stamp)
        if not math.isfinite(sum(cast(tuple[float, float], track.position))):
            self.set_aside += 1
            self.last_problem = f"track {report.id!r}: position is not finite"
            return None
        self.restamped += early
        self.late += received - track.stamp > self.memory
        if report.flaw:
            self.repaired += 1
            self.last_problem = f"track {report.id!r}: {report.flaw}"
        return track

    def _name(self, tracks: list[Track]) -> None:
        frames: dict[float, list[int]] = {}
        for index, track in enumerate(tracks):
            if not track.id:
                frames.setdefault(track.stamp, []).append(index)
        for indices in frames.values():
            ids = self._linker.ids([tracks[index] for index in indices])
            for index, id in zip(indices, ids, strict=True):
                tracks[index] = replace(tracks[index], id=id)

    def _delete(self, arrivals: list[_Arrival]) -> set[str]:
        """Apply deletions to what was drawn before them, and return the ids that go.

        A deletion waits with the rest of its message. Otherwise a tracker that clears and redraws
        would show nothing for as long as its transforms lag.
        """
        waiting = {arrival.order[0] for arrival in self._queue}
        latest: dict[Deletion, tuple[int, int]] = {}
        for arrival in arrivals:
            if isinstance(arrival.item, Deletion):
                if arrival.order[0] in waiting:
                    self._queue.append(arrival)
                else:
                    latest[arrival.item] = max(arrival.order, latest.get(arrival.item, _NEVER))
        if not latest:
            return set()

        def deleted(marker: tuple[str, int] | None, order: tuple[int, int]) -> bool:
            return any(latest.get(deletion, _NEVER) > order for deletion in deletions_of(marker))

        self._queue = [
            arrival
            for arrival in self._queue
            if isinstance(arrival.item, Deletion) or not deleted(arrival.item.marker, arrival.order)
        ]
        removed = {id for id, drawn in self._drawn.items() if deleted(drawn.marker, drawn.order)}
        for id in removed:
            del self._drawn[id]
        return removed


def _unname_repeats(reports: list[Report]) -> None:
    """Obstacles that share an id within one message would hide each other, so they lose it."""
    places = Counter(id for id, _ in {(report.id, report.position) for report in reports})
    for report in reports:
        if report.id and places[report.id] > 1:
            report.flaw = f"id {report.id!r} is used twice in one message"
            report.id = ""
