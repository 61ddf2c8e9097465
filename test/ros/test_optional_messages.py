"""The optional packages' messages, as real generated classes. See test/build_messages.py."""

import ctypes
import importlib
import math
import os
from pathlib import Path

import numpy as np
import pytest
import shapely
from geometry_msgs.msg import Point32
from nav_msgs.msg import Odometry
from node_rig import Rig
from rclpy.serialization import deserialize_message, serialize_message
from tracker_messages import header, odometry, point, pose, vector
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.messages import MessageReader, Transform
from fsr_obstacles.ros.planner import read_polygons

PREFIX = os.environ.get("FSR_TEST_MESSAGES")
pytestmark = pytest.mark.skipif(not PREFIX, reason="set FSR_TEST_MESSAGES to generated messages")

QUARTER_TURN = Transform(((0, -1, 0), (1, 0, 0), (0, 0, 1)), (10, 0, 0))
UUID, UUID_TEXT = np.arange(16, dtype=np.uint8), "00010203-0405-0607-0809-0a0b0c0d0e0f"


@pytest.fixture(scope="module", autouse=True)
def generated_packages():
    libraries = Path(PREFIX, "lib")
    (modules,) = libraries.glob("python*/site-packages")
    # This process can no longer change its library path, so load each after what it needs.
    for layer in (
        "generator_c",
        "typesupport_fastrtps_c",
        "typesupport_introspection_c",
        "typesupport_c",
        "generator_py",
    ):
        for library in libraries.glob(f"*__rosidl_{layer}.so"):
            ctypes.CDLL(library, ctypes.RTLD_GLOBAL)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(modules)
        patch.setenv("PYTHONPATH", str(modules), prepend=os.pathsep)
        patch.setenv("LD_LIBRARY_PATH", str(libraries), prepend=os.pathsep)
        yield


def package(name):
    return importlib.import_module(f"{name}.msg")


def nav2_obstacles():
    messages = package("nav2_dynamic_msgs")
    obstacle = messages.Obstacle(
        position=point(1, 2), velocity=vector(1, 0), size=vector(-0.6, 0.4)
    )
    obstacle.uuid.uuid = UUID
    return messages.ObstacleArray(header=header(), obstacles=[obstacle])


def autoware_objects():
    messages = package("autoware_perception_msgs")
    classes = messages.ObjectClassification
    item = messages.TrackedObject(
        classification=[
            classes(label=classes.PEDESTRIAN, probability=0.2),
            classes(label=classes.CAR, probability=0.8),
        ]
    )
    item.object_id.uuid, item.shape.dimensions = UUID, vector(4, 2, 1.5)
    item.kinematics.orientation_availability = item.kinematics.AVAILABLE
    item.kinematics.pose_with_covariance.pose = pose(1, 2, math.pi / 2)
    item.kinematics.twist_with_covariance.twist.linear = vector(3, 0)
    item.kinematics.twist_with_covariance.covariance[[0, 7]] = 0.09, 0.01
    return messages.TrackedObjects(header=header(), objects=[item])


def detections():
    messages = package("vision_msgs")
    results = [messages.ObjectHypothesisWithPose() for _ in range(2)]
    for result, name, score in zip(results, ("person", "Bicycle"), (0.1, 0.9), strict=True):
        result.hypothesis.class_id, result.hypothesis.score = name, score
        result.pose.covariance[[0, 7]] = score / 10, score / 100
    box = messages.BoundingBox3D(center=pose(1, 2, 0.5), size=vector(1.8, 0.6, 1.7))
    detection = messages.Detection3D(bbox=box, results=results)
    return messages.Detection3DArray(header=header(), detections=[detection])


def people():
    messages = package("people_msgs")
    person = messages.Person(name="p", position=point(1, 2), velocity=point(1, 0))
    return messages.People(header=header(), people=[person])


def read(message, transform=None, reader=None):
    reader = reader or MessageReader(transform and (lambda *_: transform))
    kind = type(message)
    name = f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"
    reader.add(name, deserialize_message(serialize_message(message), kind), 100.0)
    return reader.take(100.0)[0]


def test_nav2_velocity_is_in_the_header_frame_and_its_quirks_are_repaired():
    message = nav2_obstacles()
    (track,) = read(message)
    assert (track.id, track.size, track.yaw) == (UUID_TEXT, (0.6, 0.4), None)
    assert track.position_covariance is track.velocity_covariance is None

    message.obstacles[0].velocity_covariance[[0, 4]] = 0.09, 0.01
    (track,) = read(message, QUARTER_TURN)
    assert (track.position, track.velocity) == ((8, 1), (0, 1))
    np.testing.assert_allclose(track.velocity_covariance, np.diag([0.01, 0.09]))


def test_obstacles_with_a_zero_uuid_are_told_apart():
    messages = package("nav2_dynamic_msgs")
    obstacles = [messages.Obstacle(position=point(x, 0)) for x in (0, 3)]
    tracks = read(messages.ObstacleArray(header=header(), obstacles=obstacles))
    assert len({track.id for track in tracks}) == 2


def test_autoware_velocity_and_its_covariance_are_along_the_body():
    (track,) = read(autoware_objects())
    assert (track.id, track.kind) == (UUID_TEXT, "car")
    np.testing.assert_allclose([*track.size, track.yaw], [4, 2, math.pi / 2])
    np.testing.assert_allclose(track.velocity, [0, 3], atol=1e-12)
    np.testing.assert_allclose(track.velocity_covariance, np.diag([0.01, 0.09]), atol=1e-12)
    (track,) = read(autoware_objects(), QUARTER_TURN)
    np.testing.assert_allclose(track.velocity, [-3, 0], atol=1e-12)


def test_autoware_shapes():
    message = autoware_objects()
    item = message.objects[0]
    item.kinematics.orientation_availability = item.kinematics.UNAVAILABLE
    assert read(message)[0].yaw is None

    item.shape.type, item.shape.dimensions = item.shape.CYLINDER, vector(0.8, 0.8, 1.7)
    assert read(message)[0].radius == pytest.approx(0.4)

    item.shape.type, item.shape.dimensions = item.shape.POLYGON, vector(0, 0, 1.7)
    for corners, size in [
        ([(2, 0), (-1, 0.5), (-1, -1)], (4, 2)),
        ([(1, 0)], (2.5, 0.5)),
        ([(0, 0)], None),
        ([], None),
    ]:
        item.shape.footprint.points = [Point32(x=float(x), y=float(y)) for x, y in corners]
        (track,) = read(message)
        assert (track.size, track.radius) == (size, None)


def test_detections_take_the_best_result_and_are_linked_without_an_id():
    message, reader = detections(), MessageReader()
    message.header = header(99.8)
    (first,) = read(message, reader=reader)
    assert (first.kind, first.velocity) == ("bicycle", None)
    np.testing.assert_allclose([*first.size, first.yaw], [1.8, 0.6, 0.5])
    np.testing.assert_allclose(first.position_covariance, np.diag([0.09, 0.009]))

    message.header, message.detections[0].bbox.center = header(99.9), pose(1.5, 2)
    message.detections[0].results = []
    assert [track.id for track in read(message, reader=reader)] == [first.id]
    assert reader.repaired == 0


def test_people():
    (track,) = read(people(), QUARTER_TURN)
    assert (track.id, track.kind, track.position, track.velocity) == ("p", "person", (8, 1), (0, 1))


def test_the_node_finds_each_type_on_the_graph():
    with Rig(track_timeout=0.5) as rig:
        for message in (nav2_obstacles(), autoware_objects(), detections(), people()):
            publisher = rig.publisher(type(message))
            timer = rig.every(0.05, lambda p=publisher, m=message: p.publish(m))
            assert rig.sets(lambda sets: sets.ids).contains([1, 2], 1)
            timer.cancel()
            rig.node.destroy_publisher(publisher)
            rig.sets(lambda sets: not sets.ids)


def test_the_node_publishes_for_other_planners_on_request():
    with Rig(publish_polygon_msgs=True, export_lookahead=0.5) as rig:
        collections = rig.listen(
            package("polygon_msgs").Polygon2DCollection, "~/polygon_collection"
        )
        arrays = rig.listen(package("costmap_converter_msgs").ObstacleArrayMsg, "~/obstacles")
        polygons = rig.listen(MarkerArray, "~/polygons", raw=True)
        publisher = rig.publisher(Odometry)
        rig.every(0.05, lambda: publisher.publish(odometry("a", 1, 2, vx=1)))
        rig.wait(lambda: polygons and collections and collections[-1].polygons)
        assert not arrays
        assert rig.set(publish_costmap_converter=True).successful

        array = rig.wait(lambda: arrays)[0]
        time = (array.header.stamp.sec * 10**9 + array.header.stamp.nanosec) / 10**9
        (sets,) = rig.wait(lambda: [s for s in map(read_polygons, polygons) if s.time == time])
        (collection,) = rig.wait(lambda: [c for c in collections if c.header == array.header])
        for points in (array.obstacles[0].polygon.points, collection.polygons[0].points):
            outline = shapely.Polygon([(p.x, p.y) for p in points])
            covers = [outline.covers(shapely.Polygon(sets.polygons("a", k)[0])) for k in (1, 5, 30)]
            assert covers == [True, True, False]
