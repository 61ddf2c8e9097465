"""Relevance: reports are left out by id, class, confidence or height, or as the robot itself."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fsr_obstacles.messages.report import Report
from fsr_obstacles.messages.settings import InputSettings, listed
from fsr_obstacles.messages.transform import Transform, Vector
from fsr_obstacles.tracking.track import Track

REASONS = {
    "height": "by min_height or max_height",
    "class": "by ignore_classes",
    "confidence": "by min_confidence",
    "id": "by ignore_ids",
    "robot": "as the robot itself",
    "hidden": "as hidden markers",
}

_PEOPLE = ("person", "people", "pedestrian", "human")
_NEAR = 5.0  # m from the robot's latest position, within which its position at a stamp is looked up
_CENTRED = 0.15  # m
_TRAVEL = 1.0  # m
_BASES = ("base_link", "base_footprint")  # what robots call themselves in their odometry
_OWN_PLACE = 0.5  # m within which a report under such a name is this robot, and not another


@dataclass
class _Passenger:
    """A track that has held the robot's origin since it was first seen."""

    start: complex  # where the robot was then
    distance: float  # from the robot's origin to the track's centre
    proven: bool = False


class Relevance:
    """The judge of whether a report is there for this robot. Call `begin` before each batch.

    Args:
        robot: From a stamp (zero for the latest) to the robot's position, or None if unknown.

    Attributes:
        on_robot: The id of a track of this batch that may be the robot, but is not left out.
    """

    def __init__(self, robot: Callable[[float], Vector | None]) -> None:
        self._robot = robot
        self._passengers: dict[tuple[str, str], _Passenger | None] = {}
        self._earlier = self._passengers.copy()
        self._swept = -math.inf
        self.on_robot = ""

    def begin(self, settings: InputSettings, robot_frame: str, now: float) -> None:
        self._settings, self._robot_frame = settings, robot_frame
        self._ids = set(listed(settings.ignore_ids))
        self._classes = set(listed(settings.ignore_classes.lower()))
        self._by_height = math.isfinite(settings.min_height) or math.isfinite(settings.max_height)
        self._latest = self._robot(0.0)
        if abs(now - self._swept) > 10.0:  # forgets the tracks that were not seen since last time
            self._earlier, self._passengers, self._swept = self._passengers, {}, now

    def reason_in_message(self, report: Report) -> str:
        """Why the report is left out wherever it is, or nothing. Confidence 0 means not stated."""
        if report.id in self._ids:
            return "id"
        if report.kind in self._classes:
            return "class"
        return "confidence" if 0 < report.confidence < self._settings.min_confidence else ""

    def reason_in_world(self, report: Report, transform: Transform, track: Track) -> str:
        """Why the report is left out where it is, or nothing."""
        if self._by_height:
            floor = self._latest[2] if self._latest else 0.0
            bottom, top = (height - floor for height in report.heights(transform))
            if bottom >= self._settings.max_height or top <= self._settings.min_height:
                return "height"
        name = track.id.lstrip("/")
        if self._latest is None:
            return "robot" if name and name == self._robot_frame else ""
        if name in (self._robot_frame, *_BASES):
            position: Any = track.position
            robot = self._robot(track.stamp) or self._latest
            return "robot" if math.dist(position, robot[:2]) <= _OWN_PLACE else ""
        return "robot" if self._is_robot(track, self._latest) else ""

    def _is_robot(self, track: Track, latest: Vector) -> bool:
        """Whether it has held the robot's origin, rigidly, ever since it was first seen.

        The robot must also have travelled: until then it could be somebody who stands against it.
        """
        key = (track.source, track.id)
        passenger = self._passengers.get(key, self._earlier.get(key, True))
        self._passengers[key] = None
        if passenger is None or not track.id or any(word in (track.kind or "") for word in _PEOPLE):
            return False
        position: Any = track.position
        place = complex(*position)
        if abs(place - complex(*latest[:2])) > _NEAR:
            return False
        robot = complex(*(self._robot(track.stamp) or latest)[:2])
        distance = abs(place - robot)
        if not isinstance(passenger, _Passenger):
            passenger = _Passenger(robot, distance)
        rigid = abs(distance - passenger.distance) <= _CENTRED
        if not (rigid and _holds(track, robot - place)):
            return False
        self._passengers[key] = passenger
        passenger.proven |= abs(robot - passenger.start) >= _TRAVEL
        if not passenger.proven:
            self.on_robot = track.id
        return passenger.proven


def _holds(track: Track, offset: complex) -> bool:
    """Whether a point at this offset is at the body's centre, or within a box of known yaw."""
    if abs(offset) <= _CENTRED or track.size is None or track.yaw is None:
        return abs(offset) <= _CENTRED
    size: Any = track.size
    local = offset * complex(math.cos(track.yaw), -math.sin(track.yaw))
    return bool(abs(local.real) < size[0] / 2 and abs(local.imag) < size[1] / 4)
