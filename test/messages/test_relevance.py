import pytest
from std_msgs.msg import ColorRGBA
from tracker_messages import marker, odometry
from visualization_msgs.msg import Marker, MarkerArray

from fsr_obstacles.messages import InputSettings, MessageReader, NoTransformError, Transform

VISIBLE = ColorRGBA(a=1.0)


class Scene:
    """A reader on a robot that is at `robot`, or whose place is unknown."""

    def __init__(self, robot=(0.0, 0.0, 0.0), **settings):
        self.robot, self.now = robot, 100.0
        self.reader = MessageReader(self.locate, settings=InputSettings(**settings))
        self.reader.robot_frame = "base_link"

    def locate(self, frame, stamp):
        if frame == "base_link" and self.robot is None:
            raise NoTransformError("no robot")
        return Transform(translation=self.robot) if frame == "base_link" else Transform()

    def ids(self, *items):
        self.now += 0.1
        if isinstance(items[0], Marker):
            drawing = MarkerArray(markers=list(items))
            self.reader.add("visualization_msgs/msg/MarkerArray", drawing, self.now)
        else:
            self.reader.add("nav_msgs/msg/Odometry", items[0], self.now)
        return [track.id for track in self.reader.take(self.now)[0]]


@pytest.mark.parametrize("floor", [0.0, 6.0])
def test_other_floors_are_left_out_by_the_robots_own_height(floor):
    people = [marker(id, 2, 0) for id in range(5)]
    # The floor below, by the feet, by the centre, on a step, and the floor above.
    for person, z in zip(people, (-2.2, 0, 0.85, 1.5, 3.85), strict=True):
        person.pose.position.z = floor + z
    scene = Scene((0, 0, floor), min_height=0.0, max_height=1.5)
    assert scene.ids(*people) == ["1", "2", "3"] and scene.reader.left_out == {"height": 2}
    assert len(Scene((0, 0, floor)).ids(*people)) == 5


def test_classes_and_ids_are_left_out_by_name():
    scene = Scene(ignore_classes="Chair, plant", ignore_ids="person/2")
    drawn = [marker(id, 3, id, ns=ns) for id, ns in enumerate(["chair", "person", "person"])]
    assert scene.ids(*drawn) == ["person/1"] and scene.reader.left_out == {"class": 1, "id": 1}


@pytest.mark.parametrize("name", ["base_link", "/base_link", "base_footprint"])
def test_the_robots_odometry_is_left_out_and_another_robots_is_not(name):
    scene = Scene((5, 0, 0))
    assert scene.ids(odometry(name, 5.1, 0)) == [] and scene.reader.left_out == {"robot": 1}
    assert scene.ids(odometry(name, 3, 0)) == [name]


def test_without_the_robots_place_only_its_own_frame_is_left_out():
    scene = Scene(None)
    assert scene.ids(odometry("base_link", 5, 0)) == []
    assert scene.ids(odometry("walker", 0, 0)) == ["walker"]


@pytest.mark.parametrize(("ns", "left_out"), [("car", True), ("person", False)])
def test_a_body_that_travels_with_the_robot_is_the_robot_unless_it_is_a_person(ns, left_out):
    scene = Scene()
    for k in range(15):
        scene.robot = (k / 10, 0, 0)
        ids = scene.ids(marker(1, k / 10 + 1.2, 0, ns=ns, type=Marker.CUBE, size=(4.5, 2, 1.5)))
        assert bool(ids) == (k < 10 or not left_out)
        assert bool(scene.reader.relevance.on_robot) == (k < 10 and left_out)


def test_what_comes_up_to_the_robot_and_stays_is_not_the_robot():
    scene = Scene()
    for k in range(30):
        scene.robot = (k / 10, 0, 0)
        assert scene.ids(marker(1, max(k / 10, 1.0), 0)) == ["1"]


def test_a_transparent_marker_is_hidden_only_by_a_tracker_that_sets_colours():
    scene = Scene()
    assert scene.ids(marker(1, 2, 0), marker(2, 3, 0)) == ["1", "2"]
    assert scene.ids(marker(1, 2, 0, color=VISIBLE), marker(2, 3, 0)) == ["1"]
    assert scene.reader.left_out == {"hidden": 1}
    assert scene.reader.take(scene.now + 0.5)[1] == {"": {"2"}}


def test_latency_moves_the_stamp_and_the_transform_back():
    def driving(frame, stamp):
        return Transform(translation=(stamp - 100, 0, 0))

    reader = MessageReader(driving, settings=InputSettings(latency=0.25))
    reader.add("nav_msgs/msg/Odometry", odometry("a", 2, 0, stamp=100, frame="camera"), 100.0)
    (track,), _ = reader.take(100.0)
    assert (track.stamp, track.position) == (99.75, (1.75, 0))
