"""A stream of one tracker's messages, turned into tracks in one frame."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple, cast

from fsr_obstacles.errors import UnsupportedError, suggestion
from fsr_obstacles.io.messages import trackers
from fsr_obstacles.io.messages.linking import Linker
from fsr_obstacles.io.messages.markers import Deletion, draws_free_form, markers
from fsr_obstacles.io.messages.report import Report
from fsr_obstacles.io.messages.transform import NoTransformError, Transform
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


class _Arrival(NamedTuple):
    item: Report | Deletion
    received: float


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
        self.repaired = self.set_aside = self.restamped = self.late = self.unplaced = (
            self.unread
        ) = 0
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
        self._drawn: dict[tuple[str, int], dict[str, float]] = {}  # marker -> track id -> heard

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
        self._queue.extend(_Arrival(item, received) for item in items)

    def take(self, now: float) -> tuple[list[Track], set[str]]:
        """The tracks that can be placed by now, and the ids to remove after applying them.

        A marker that is deleted and drawn again is not removed, so it keeps its history.
        """
        queue, self._queue = self._queue, []
        rewound, self._rewound = self._rewound, False
        transforms: dict[tuple[str, float], Transform | str] = {}
        tracks: list[Track] = []
        history: list[tuple[Report, int] | Deletion] = []
        for arrival in queue:
            item = arrival.item
            if isinstance(item, Deletion):
                self._queue = [a for a in self._queue if not _deletes(item, a.item)]
                history.append(item)
                continue
            if rewound and item.stamp > now + self.lead:
                continue
            key = (item.frame, item.stamp)
            if key not in transforms:
                transforms[key] = self._transform(*key)
            transform = transforms[key]
            if isinstance(transform, str):
                self._wait(arrival, now, transform)
            elif track := self._place(item, transform, arrival.received):
                history.append((item, len(tracks)))
                tracks.append(track)
        self._name(tracks)
        return tracks, self._removed(history, tracks, now)

    def _transform(self, frame: str, stamp: float) -> Transform | str:
        """The transform, or why there is none."""
        if len(self.frames) < _MOST_FRAMES:
            self.frames.add(frame)
        try:
            return self._locate(frame, stamp)
        except NoTransformError as error:
            return str(error)

    def _wait(self, arrival: _Arrival, now: float, reason: str) -> None:
        if now - arrival.received < self.patience and len(self._queue) < _MOST_WAITING:
            self._queue.append(arrival)
        else:
            self.set_aside += 1
            self.unplaced += 1
            self.transform_problem = reason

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

    def _removed(
        self, history: list[tuple[Report, int] | Deletion], tracks: list[Track], now: float
    ) -> set[str]:
        """Play drawings and deletions in their order."""
        removed: set[str] = set()
        for event in history:
            if isinstance(event, Deletion):
                gone = [(event.ns, event.id)] if event.id is not None else list(self._drawn)
                for marker in filter(event.covers, gone):
                    removed.update(self._drawn.pop(marker, ()))
            elif event[0].marker is not None:
                id = tracks[event[1]].id
                self._drawn.setdefault(event[0].marker, {})[id] = now
                removed.discard(id)
        self._drawn = {
            marker: recent
            for marker, ids in self._drawn.items()
            if (recent := {id: heard for id, heard in ids.items() if now - heard <= self.memory})
        }
        return removed


def _deletes(deletion: Deletion, item: Report | Deletion) -> bool:
    return isinstance(item, Report) and deletion.covers(item.marker)


def _unname_repeats(reports: list[Report]) -> None:
    """Obstacles that share an id within one message would hide each other, so they lose it."""
    places = Counter(id for id, _ in {(report.id, report.position) for report in reports})
    for report in reports:
        if report.id and places[report.id] > 1:
            report.flaw = f"id {report.id!r} is used twice in one message"
            report.id = ""
