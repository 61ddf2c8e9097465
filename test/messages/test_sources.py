import numpy as np
import pytest
from tracker_messages import marker, odometry
from visualization_msgs.msg import Marker, MarkerArray

from fsr_obstacles import Predictor, Settings
from fsr_obstacles.messages import MessageReader
from fsr_obstacles.messages.sources import Sources

WIPE = Marker(action=Marker.DELETEALL)


class Topic:
    """Publishers that number their own messages, and the node's chain behind them."""

    def __init__(self, publishers):
        self.sources, self.sent = Sources("/tracks"), [0] * publishers
        self.sources.publishers = publishers
        self.reader, self.predictor = MessageReader(memory=1.0), Predictor(Settings(steps=1))

    def send(self, publisher, now, content):
        self.sent[publisher] += 1
        name = "nav_msgs/msg/Odometry"
        if isinstance(content, list):
            name, content = "visualization_msgs/msg/MarkerArray", MarkerArray(markers=content)
        self.reader.add(name, content, now, self.sources, self.sent[publisher])

    def cycle(self, now):
        """The x of each track, by its name."""
        tracks, removed = self.reader.take(now)
        self.predictor.update(tracks)
        for source, ids in removed.items():
            self.predictor.remove(ids, source=source)
        forecast = self.predictor.predict(now)
        return dict(zip(forecast.ids, forecast.paths[:, 0, 0].round(1).tolist(), strict=True))


@pytest.mark.parametrize("count", [2, 7])
@pytest.mark.parametrize("deletion", [WIPE, Marker(id=1, action=Marker.DELETE)])
@pytest.mark.parametrize("in_step", [False, True])
def test_a_deletion_removes_only_its_own_sources_track(count, deletion, in_step):
    """Of publishers in step, a bare deletion could be any one's, and so removes nothing."""
    topic, last = Topic(count), count - 1
    topic.sent[last] = 0 if in_step else 50
    for k in range(20):
        now = 100 + k / 10
        for publisher in range(count):
            if publisher == last and k >= 10:
                topic.send(publisher, now, [deletion])
            elif k < 10:
                topic.send(publisher, now, [marker(1, 3 * publisher, 0)])
        places = sorted(topic.cycle(now).values())
        if k in (9, 14):
            assert places == [
                3 * publisher for publisher in range(count - (k == 14 and not in_step))
            ]


@pytest.mark.parametrize("same_id", [False, True])
def test_a_publisher_for_each_person_gives_a_track_each_in_few_groups(same_id):
    topic, rng = Topic(30), np.random.default_rng(0)
    for k in range(5):
        for i in rng.permutation(30).tolist():
            topic.send(i, 100 + k / 10, odometry("link" if same_id else f"p{i}", i, 0))
        places = topic.cycle(100 + k / 10)
        assert sorted(places.values()) == list(range(30))
    assert same_id or all(name == f"p{x:.0f}" for name, x in places.items())
    assert len({source.group for source in topic.sources.heard}) == 5


def test_a_silent_source_is_named_even_after_another_has_started():
    topic = Topic(3)
    for k in range(40):
        for publisher, ns in enumerate(["front", "rear", "side"]):
            if {"front": True, "rear": k < 10, "side": k > 25}[ns]:
                topic.send(publisher, 100 + k / 10, [marker(1, publisher, 0, ns=ns)])
    (silent,) = topic.sources.silent(104.0, 1.0, 60.0)
    assert "'rear/1'" in str(silent)


def test_a_tracker_that_stalls_and_then_deletes_and_redraws_leaves_no_gap():
    topic = Topic(1)
    for k in range(60):
        now = 100 + k / 20
        if not 31 < k < 42:
            topic.send(0, now, [marker(1, 2, 0)] if k % 2 else [WIPE])
        assert topic.cycle(now) == ({"1": 2} if k else {})


def test_a_source_that_draws_no_obstacle_is_noticed_beside_one_that_does():
    topic = Topic(2)
    topic.send(0, 100.0, [marker(1, 2, 0)])
    topic.cycle(100.0)
    topic.send(1, 100.0, [marker(1, 5, 0, type=Marker.ARROW)])
    assert topic.reader.unread == 1
