"""The optional packages' messages, as real generated classes. See test/build_messages.py."""

import ctypes
import importlib
import os
from pathlib import Path

import pytest
import shapely
from live_publishers import STOCK, follow_publishers
from nav_msgs.msg import Odometry
from node_rig import Rig
from publishers import PUBLISHERS
from tracker_messages import odometry
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.ros.planner import read_polygons

PREFIX = os.environ.get("FSR_TEST_MESSAGES")
pytestmark = pytest.mark.skipif(not PREFIX, reason="set FSR_TEST_MESSAGES to generated messages")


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


def test_each_publisher_of_another_type_gets_a_set_and_no_warning():
    names = [name for name, (kind, _) in PUBLISHERS.items() if not kind.startswith(STOCK)]
    follow_publishers(names)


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
