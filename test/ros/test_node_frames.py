"""Tracks in another frame, with the real tf2 where it is installed, and missing packages."""

import math
from importlib.util import find_spec

import pytest
from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry
from node_rig import ERROR, WARN, Rig
from rosgraph_msgs.msg import Clock
from tracker_messages import header, odometry, pose, vector

needs_tf2 = pytest.mark.skipif(not find_spec("tf2_ros"), reason="tf2_ros is not installed")


def transform(parent, child, x, stamp=0.0, yaw=0.0):
    message = TransformStamped(header=header(stamp, parent), child_frame_id=child)
    message.transform.translation = vector(x, 0)
    message.transform.rotation = pose(0, 0, yaw).orientation
    return message


@needs_tf2
def test_tracks_are_placed_by_the_transform_at_their_stamp_through_a_looping_bag():
    import tf2_ros

    with Rig(use_sim_time=True, steps=10) as rig:
        fixed, moving = (
            tf2_ros.StaticTransformBroadcaster(rig.node),
            tf2_ros.TransformBroadcaster(rig.node),
        )
        fixed.sendTransform(transform("base_link", "laser", 1, yaw=math.pi / 2))
        clock, publisher = rig.publisher(Clock, "/clock"), rig.publisher(Odometry)

        def play(start):
            clock.publish(Clock(clock=header(start + 1).stamp))
            for t in (0, 1):  # the robot covers 40 m in this second
                moving.sendTransform(transform("odom", "base_link", start + 40 * t, start + t))
            publisher.publish(odometry("a", 2, 0, vx=1, frame="laser", stamp=start + 0.75))

        for start in (500, 100):
            timer = rig.every(0.05, lambda start=start: play(start))
            sets = rig.sets(lambda sets, start=start: sets.time == start + 1 and sets.ids)
            assert sets.contains([[start + 31, 2.35], [start + 41, 2.35]], 1).tolist() == [1, 0]
            assert sets.contains([start + 31, 3.25], 10)
            timer.cancel()
            # Stragglers, which are still on their way when the clock jumps back.
            for t in range(50):
                moving.sendTransform(transform("odom", "base_link", 0, start + 1 + t / 100))
            clock.publish(Clock(clock=header(101).stamp))


@needs_tf2
def test_a_missing_transform_is_an_error_until_it_comes():
    import tf2_ros

    with Rig() as rig:
        publisher, moving = rig.publisher(Odometry), tf2_ros.TransformBroadcaster(rig.node)
        tracker = rig.every(0.05, lambda: publisher.publish(odometry("a", 1, 0, frame="laser")))
        rig.wait(lambda: rig.says("no transform from 'laser' to 'odom'", ERROR))
        assert rig.sets().ids == ()
        tracker.cancel()

        # One transform and one track with the same stamp, which no float holds exactly.
        placed, seen = transform("odom", "laser", 10, rig.now()), odometry("b", 1, 0, frame="laser")
        placed.header.stamp.nanosec |= 1
        seen.header.stamp = placed.header.stamp
        assert rig.set(track_timeout=600.0).successful
        rig.every(0.05, lambda: (publisher.publish(seen), moving.sendTransform(placed)))
        assert rig.sets(lambda sets: "b" in sets.ids).polygons("b", 1)[0].mean(axis=0)[0] > 10
        rig.wait(lambda: not rig.says("no transform"))


def test_tracks_that_wait_for_a_transform_are_not_an_empty_room():
    with Rig(transform_timeout=10) as rig:
        publisher = rig.publisher(Odometry)
        rig.every(0.05, lambda: publisher.publish(odometry("a", 1, 0, frame="laser")))
        rig.wait(lambda: rig.says("waiting for a transform", WARN))
        assert rig.set(frame_id="laser").successful
        rig.wait(lambda: rig.values["tracks"] == "1" and not rig.says("waiting"))


@pytest.mark.parametrize(
    ("package", "parameters", "advice"),
    [
        ("tf2_ros", {}, "-tf2-ros-py"),
        ("polygon_msgs", {"publish_polygon_msgs": True}, "-polygon-msgs"),
        ("people_msgs", {"input_type": "people_msgs/msg/People"}, "wg-perception/people"),
    ],
)
def test_a_missing_package_is_named_and_the_node_stays_up(package, parameters, advice):
    if find_spec(package):
        pytest.skip(f"{package} is installed")
    with Rig(**parameters) as rig:
        publisher = rig.publisher(Odometry)
        rig.every(0.05, lambda: publisher.publish(odometry("a", 1, 0, frame="laser")))
        rig.wait(lambda: rig.says(f"the package {package} is missing", ERROR) and rig.says(advice))
        assert rig.sets().ids == ()
