"""While something is being reported, it has a set in the right place, or the reason is told.

Each seed makes a few trackers with a random mixture of faults, and runs their messages through the
reader and the predictor as the node does, on a simulated clock.
"""

import itertools
import os

import numpy as np
import pytest
from geometry_msgs.msg import PoseArray
from tracker_messages import header, marker, odometry, pose
from visualization_msgs.msg import Marker, MarkerArray

from fsr_obstacles import Predictor, Settings, contains
from fsr_obstacles.messages import InputSettings, MessageReader, NoTransformError, Transform
from fsr_obstacles.messages.sources import Sources

START, SECONDS, CYCLE = 100.0, 7.0, 0.1
NOTICED = 2.0  # s after a person's first report, from when their motion must be known
VELOCITIES = {
    "body": lambda v: abs(v) + 0j,
    "world": lambda v: v,
    "km/h": lambda v: 3.6 * abs(v) + 0j,
    "relative": lambda v: (v - 0.9j) * np.exp(-1j * np.angle(v)),
    "unfilled": lambda v: 0j,
}


class Tracker:
    """Watches three people who walk in straight lines."""

    def __init__(self, rng, number, latency):
        self.rng, self.number, self.latency = rng, number, latency
        self.type = rng.choice(["odometry", "markers", "poses"], p=[0.4, 0.45, 0.15])
        self.ids = rng.choice(["own", "shared", "swapping", "listed", "new", "none"])
        self.velocity = rng.choice(list(VELOCITIES))
        self.deletes = rng.choice(["never", "with the drawing", "before the drawing"])
        self.period, self.delay = rng.choice([0.05, 0.1, 0.3, 0.6]), rng.choice([0, 0.1, 0.6])
        self.delay = min(self.delay, 0.75 - latency)
        self.lost = rng.choice(["", "no transform", "stale", "not finite"], p=[0.85, *[0.05] * 3])
        heading = np.exp(2j * np.pi * rng.random())
        self.starts = 30 * number + 1j * heading * np.cumsum(rng.uniform(0.8, 2, 3))
        self.speeds = heading * rng.choice([-1.3, 0.01, 0.9, 1.3], 3)
        self.appears = np.array([0, 0, rng.uniform(0, 3)])

    def places(self, time):
        return self.starts + self.speeds * (time - START)

    def messages(self):
        """(time of receipt, sequence number, type, message, people in it)."""
        numbers = itertools.count(1)
        for frame, seen in enumerate(np.arange(self.rng.random() / 10, SECONDS, self.period)):
            received = START + seen + self.latency + self.delay
            people = self.rng.permutation(np.flatnonzero(self.appears <= seen))
            for early, name, message in self._frame(frame, START + seen, people):
                yield received - early, next(numbers), name, message, () if early else people

    def _frame(self, frame, seen, people):
        places = self.places(seen)[people] + self.rng.normal(0, 0.02, (len(people), 2)) @ [1, 1j]
        places *= np.nan if self.lost == "not finite" else 1
        stamp = seen + self.latency - 5 * (self.lost == "stale")
        where = {"stamp": stamp, "frame": "nowhere" if self.lost == "no transform" else "odom"}
        ids = {
            "own": people + 10 * self.number,
            "shared": people,
            "swapping": (people + int(seen // 1.3)) % 3,
            "listed": range(len(people)),
            "new": people + 3 * frame,
            "none": [0] * len(people),
        }[self.ids]
        if self.type == "poses":
            poses = [pose(z.real, z.imag) for z in places]
            yield 0, "geometry_msgs/msg/PoseArray", PoseArray(header=header(**where), poses=poses)
        elif self.type == "odometry":
            for id, z, v in zip(ids, places, self.speeds[people], strict=True):
                name, twist = "" if self.ids == "none" else str(id), VELOCITIES[self.velocity](v)
                numbers = (z.real, z.imag, twist.real, twist.imag)
                yield 0, "nav_msgs/msg/Odometry", odometry(name, *numbers, yaw=np.angle(v), **where)
        else:
            name, wipe = "visualization_msgs/msg/MarkerArray", [Marker(action=Marker.DELETEALL)]
            drawn = [
                marker(int(i), z.real, z.imag, **where) for i, z in zip(ids, places, strict=True)
            ]
            if self.deletes == "before the drawing":
                yield 0.6 * self.period, name, MarkerArray(markers=wipe)
            yield 0, name, MarkerArray(markers=wipe * (self.deletes == "with the drawing") + drawn)


def locate(frame, stamp):
    if frame != "odom":
        raise NoTransformError(f"no transform from '{frame}'")
    return Transform()


@pytest.mark.parametrize("seed", range(int(os.environ.get("FSR_TEST_SEEDS", 16))))
def test_whoever_is_reported_has_a_set_or_the_reason_is_told(seed):
    rng = np.random.default_rng(seed)
    latency = float(rng.choice([0, 0.3]))
    trackers = [Tracker(rng, number, latency) for number in range(rng.integers(1, 4))]
    topics = {tracker.type: Sources(tracker.type) for tracker in trackers}
    for name, sources in topics.items():
        sources.publishers = sum(tracker.type == name for tracker in trackers)
    waiting = sorted(
        ((*sent, tracker) for tracker in trackers for sent in tracker.messages()),
        key=lambda sent: sent[0],
    )[::-1]
    settings = InputSettings(latency=latency)
    reader = MessageReader(locate, patience=0, lead=0.25, memory=1.0, settings=settings)
    predictor, first, checked = Predictor(Settings(steps=10, alpha=0.001)), {}, 0

    for now in START + np.arange(0, SECONDS - 0.6, CYCLE):
        while waiting[-1][0] <= now:
            received, sequence, name, message, people, tracker = waiting.pop()
            reader.add(name, message, received, topics[tracker.type], sequence)
            for person in people:
                first.setdefault((tracker, person), received)
        tracks, removed = reader.take(now)
        predictor.update(tracks)
        for source, ids in removed.items():
            predictor.remove(ids, source=source)
        forecast = predictor.predict(now)
        sets = {k: [p for id in forecast.ids for p in forecast.polygons(id, k)] for k in (1, 10)}

        for (tracker, person), since in first.items():
            story = f"person {person} at {now - START:.1f} s, seen by {vars(tracker)}"
            if tracker.lost:
                told = {"no transform": reader.unplaced, "stale": reader.late}
                assert told.get(tracker.lost, reader.set_aside), story
            elif now - since > NOTICED:
                for step, pieces in sets.items():
                    truth = tracker.places(now + step * CYCLE)[person]
                    assert contains(pieces, [[truth.real, truth.imag]])[0], f"step {step}, {story}"
            else:
                present = forecast.paths[:, 0] @ [1, 1j] - tracker.places(now)[person]
                age = tracker.delay + latency + tracker.period
                assert abs(present).min() < 0.5 + 4 * age, story
            checked += 1
    assert checked > 100
    wrong = [t for t in trackers if t.type == "odometry" and t.velocity in ("km/h", "relative")]
    if any(not t.lost and abs(t.speeds).max() > 0.5 for t in wrong):
        assert any("velocities contradict" in finding for finding in predictor.status.findings)
