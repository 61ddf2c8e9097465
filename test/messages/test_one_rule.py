"""While something is being reported, it has a set in the right place, or the reason is told.

Each seed makes a few trackers with a random mixture of faults, and runs their messages through the
reader and the predictor as the node does, on a simulated clock. FSR_TEST_SEEDS=500 tries more.
"""

import os

import numpy as np
import pytest
from geometry_msgs.msg import PoseArray
from tracker_messages import header, marker, odometry, pose
from visualization_msgs.msg import Marker, MarkerArray

from fsr_obstacles import Predictor, Settings, contains
from fsr_obstacles.messages import InputSettings, MessageReader, NoTransformError, Transform
from fsr_obstacles.messages.sources import Sources
from fsr_obstacles.messages.transform import yaw_rotation

START, SECONDS, CYCLE, TIMEOUT = 100.0, 7.0, 0.1, 1.0
NOTICED = 2.0  # s after a person's first report, or five reports, until their motion must be known
HARD = (89, 91)  # seeds that have found a fault
# The twist that is sent for a velocity v along the axes of the message's frame.
TWISTS = {
    "body": lambda v: abs(v) + 0j,
    "header": lambda v: v,
    "km/h": lambda v: 3.6 * abs(v) + 0j,
    "backwards": lambda v: -abs(v) + 0j,
    "relative": lambda v: (v - 0.9j) * np.exp(-1j * np.angle(v)),
    "unfilled": lambda v: 0j,
}


def sensor(time):
    """The position and the yaw of a sensor on a robot that drives and turns."""
    return 0.8 * (time - START) + 0j, 0.4 * (time - START)


def locate(frame, stamp):
    if frame == "nowhere":
        raise NoTransformError(f"no transform from '{frame}'")
    place, yaw = sensor(stamp) if frame == "sensor" else (0j, 0.0)
    return Transform(yaw_rotation(yaw), (place.real, place.imag, 0.0))


class Group:
    """Three people who walk in parallel lanes, either way, or stand."""

    def __init__(self, rng, x):
        heading = np.exp(2j * np.pi * rng.random())
        self.velocities = heading * rng.choice([-1.3, 0.01, 0.9, 1.3], 3)
        lanes = x + 1j * heading * np.cumsum(rng.uniform(0.8, 2, 3))
        self.starts = lanes - rng.choice([0, 3]) * self.velocities  # They part, or first meet.
        self.appears = np.array([0, 0, rng.uniform(0, 3)])

    def places(self, time):
        return self.starts + self.velocities * (time - START)

    def __repr__(self):
        return repr(vars(self))


class Tracker:
    """A publisher that watches a group, with faults drawn at random."""

    def __init__(self, rng, number, group, latency):
        self.rng, self.number, self.group, self.latency = rng, number, group, latency
        self.type = rng.choice(["odometry", "markers", "poses"], p=[0.4, 0.45, 0.15])
        self.ids = rng.choice(["own", "shared", "swapping", "listed", "new", "none"])
        self.twist = rng.choice(list(TWISTS))
        self.deletes = rng.choice(["never", "with the drawing", "before the drawing"])
        self.period, self.delay = rng.choice([0.05, 0.1, 0.3, 0.6]), rng.choice([0, 0.1, 0.6])
        self.delay = min(self.delay, 0.75 - latency)
        self.frame = rng.choice(["odom", "sensor"])
        self.delivery = rng.choice(["even", "uneven", "lossy", "twice"])
        self.lost = rng.choice(["", "no transform", "stale", "not finite"], p=[0.85, *[0.05] * 3])
        self.end = rng.choice([SECONDS, 4.0], p=[0.8, 0.2])

    def messages(self):
        """(time of receipt, sequence number, type, message, people in it)."""
        sequence = int(self.rng.choice([0, 1000 * self.number]))
        for frame, seen in enumerate(np.arange(self.rng.random() / 10, self.end, self.period)):
            seen += self.rng.uniform(0, 0.3 * self.period) * (self.delivery == "uneven")
            received = START + seen + self.latency + self.delay
            people = self.rng.permutation(np.flatnonzero(self.group.appears <= seen))
            dropped = self.delivery == "lossy" and self.period <= 0.1 and frame % 7 == 6
            for early, name, message in self._frame(frame, START + seen, people):
                for _ in range(1 + (self.delivery == "twice")):
                    sequence += 1
                    if not dropped:
                        yield received - early, sequence, name, message, () if early else people

    def _frame(self, frame, seen, people):
        origin, yaw = sensor(seen) if self.frame == "sensor" else (0, 0)
        noise = self.rng.normal(0, 0.02, (len(people), 2)) @ [1, 1j]
        places = (self.group.places(seen)[people] + noise - origin) * np.exp(-1j * yaw)
        places *= np.nan if self.lost == "not finite" else 1
        where = {
            "stamp": seen + self.latency - 5 * (self.lost == "stale"),
            "frame": "nowhere" if self.lost == "no transform" else str(self.frame),
        }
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
            velocities = self.group.velocities[people] * np.exp(-1j * yaw)
            for id, z, v in zip(ids, places, velocities, strict=True):
                name, twist = "" if self.ids == "none" else str(id), TWISTS[self.twist](v)
                numbers = (z.real, z.imag, twist.real, twist.imag)
                yield 0, "nav_msgs/msg/Odometry", odometry(name, *numbers, yaw=np.angle(v), **where)
        else:
            name, wipe = "visualization_msgs/msg/MarkerArray", [Marker(action=Marker.DELETEALL)]
            pairs = zip(ids, places, strict=True)
            drawn = [marker(int(id), z.real, z.imag, **where) for id, z in pairs]
            if self.deletes == "before the drawing":
                yield 0.6 * self.period, name, MarkerArray(markers=wipe)
            yield 0, name, MarkerArray(markers=wipe * (self.deletes == "with the drawing") + drawn)


@pytest.mark.parametrize("seed", [*range(int(os.environ.get("FSR_TEST_SEEDS", 12))), *HARD])
def test_whoever_is_reported_has_a_set_or_the_reason_is_told(seed):
    rng = np.random.default_rng(seed)
    latency, numbered = float(rng.choice([0, 0.3])), rng.random() < 0.75
    groups = [Group(rng, x) for x in (0, 30)]
    trackers = [Tracker(rng, n, rng.choice(groups), latency) for n in range(rng.integers(1, 4))]
    topics = {tracker.type: Sources(tracker.type) for tracker in trackers}
    for name, sources in topics.items():
        sources.publishers = sum(tracker.type == name for tracker in trackers)
    waiting = sorted(
        ((*sent, tracker) for tracker in trackers for sent in tracker.messages()),
        key=lambda sent: sent[0],
    )[::-1]
    settings = InputSettings(latency=latency)
    reader = MessageReader(locate, patience=0, lead=0.25, memory=TIMEOUT, settings=settings)
    predictor, first, checked = Predictor(Settings(steps=10, alpha=0.001)), {}, 0

    for now in START + np.arange(0, SECONDS - 0.6, CYCLE):
        while waiting and waiting[-1][0] <= now:
            received, sequence, name, message, people, tracker = waiting.pop()
            reader.add(
                name, message, received, topics[tracker.type], sequence if numbered else None
            )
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
            if now - START > tracker.end:
                continue
            if tracker.lost:
                told = {"no transform": reader.unplaced, "stale": reader.late}
                assert told.get(tracker.lost, reader.set_aside), story
            elif now - since > max(NOTICED, 5 * tracker.period):
                for step, pieces in sets.items():
                    truth = tracker.group.places(now + step * CYCLE)[person]
                    assert contains(pieces, [[truth.real, truth.imag]])[0], f"step {step}, {story}"
            else:
                present = forecast.paths[:, 0] @ [1, 1j] - tracker.group.places(now)[person]
                age = tracker.delay + latency + tracker.period
                assert abs(present).min() < 0.5 + 4 * age, story
            checked += 1

    assert checked > 50
    for name, sources in topics.items() if numbered else ():
        if any(tracker.type == name and tracker.end < SECONDS for tracker in trackers):
            assert sources.silent(now, TIMEOUT, 60.0)
    for tracker in trackers:
        wrong = tracker.type == "odometry" and tracker.twist in ("km/h", "backwards", "relative")
        alone = numbered or topics[tracker.type].publishers == 1
        if wrong and alone and not tracker.lost and abs(tracker.group.velocities[:2]).max() > 0.5:
            assert any("velocities contradict" in finding for finding in predictor.status.findings)
