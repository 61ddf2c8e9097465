"""The node as a separate process over DDS: tracks in, sets out."""

import signal

import numpy as np
import pytest
import shapely
from nav_msgs.msg import OccupancyGrid, Odometry
from node_rig import ERROR, LATCHED, OK, WARN, Rig
from rclpy.qos import qos_profile_sensor_data
from std_msgs.msg import String
from tracker_messages import marker, odometry
from visualization_msgs.msg import Marker, MarkerArray


def area(sets, id, step):
    return shapely.union_all([shapely.Polygon(piece) for piece in sets.polygons(id, step)]).area


def test_a_walker_is_predicted_from_its_own_stamp_then_grows_and_goes():
    with Rig(track_timeout=3.0, steps=20) as rig:
        assert rig.sets().ids == ()
        rig.wait(lambda: rig.says("no tracker", ERROR) and rig.says("with tracks:=TOPIC"))
        pictures = rig.listen(MarkerArray, "~/markers")
        publisher, start = rig.publisher(Odometry), rig.now()

        def report():
            seen = rig.now() - 0.7
            publisher.publish(odometry("w", 2, seen - start, vx=1, yaw=np.pi / 2, stamp=seen))

        tracker = rig.every(0.05, report)
        sets = rig.sets(lambda sets: sets.ids)
        assert (sets.ids, sets.frame_id, set(sets.piece_step)) == (
            ("w",),
            "odom",
            set(range(1, 21)),
        )
        for step in (1, 10):
            centre = shapely.Polygon(sets.polygons("w", step)[0]).centroid
            expected = (2, sets.time + step / 10 - start)
            np.testing.assert_allclose((centre.x, centre.y), expected, atol=0.35)
        rig.wait(lambda: pictures and "w" in [m.text for m in pictures[-1].markers])
        rig.wait(lambda: rig.says("predicting 1 track", OK))
        assert {"hit_rate", "scored", "error_scale"} <= rig.values.keys()

        fresh = rig.sets(lambda sets: sets.ids)
        tracker.cancel()
        unheard = rig.sets(lambda sets: sets.time > fresh.time + 0.8)
        assert area(unheard, "w", 1) > 1.1 * area(fresh, "w", 1)
        assert rig.sets(lambda sets: not sets.ids).time > fresh.time + 1
        rig.wait(lambda: rig.says("silent", ERROR))


def test_it_follows_trackers_of_any_type_and_qos_as_they_come_and_go():
    with Rig() as rig:
        wrong = rig.publisher(String)
        rig.wait(lambda: rig.says("carries std_msgs/msg/String", ERROR))
        rig.node.destroy_publisher(wrong)

        reliable = rig.publisher(Odometry, qos=500)
        burst = [odometry(str(i), i, 0) for i in range(250)]
        rig.wait(lambda: rig.values.get("input_type") == "nav_msgs/msg/Odometry")
        rig.wait(reliable.get_subscription_count)
        assert rig.set(track_timeout=60.0, steps=2).successful
        for message in burst:
            reliable.publish(message)
        rig.sets(lambda sets: len(sets.ids) == 250)
        assert rig.set(track_timeout=1.0).successful

        hasty = rig.publisher(Odometry, qos=qos_profile_sensor_data)
        both = rig.every(
            0.05,
            lambda: (reliable.publish(odometry("r", 0, 0)), hasty.publish(odometry("b", 5, 0))),
        )
        rig.sets(lambda sets: set(sets.ids) == {"r", "b"})
        both.cancel()
        rig.node.destroy_publisher(reliable)
        rig.node.destroy_publisher(hasty)

        drawing = [marker(1, 0, 0, ns="p"), marker(2, 3, 0, ns="p", size=(2, 2, 1))]
        drawer = rig.publisher(MarkerArray, qos=LATCHED)
        rig.every(0.05, lambda: drawer.publish(MarkerArray(markers=drawing)))
        sets = rig.sets(lambda sets: set(sets.ids) == {"p/1", "p/2"})
        assert area(sets, "p/2", 1) > np.pi * 1.25**2 > area(sets, "p/1", 1)

        drawing[:] = []
        rig.wait(lambda: rig.says("no obstacles", OK))


def test_a_silent_publisher_does_not_hide_a_tracker_of_another_type():
    with Rig() as rig:
        rig.publisher(Odometry)
        rig.wait(lambda: rig.values.get("input_type") == "nav_msgs/msg/Odometry")
        with rig.stranger() as stranger:
            drawer = stranger.create_publisher(MarkerArray, "tracks", 1)
            rig.every(0.05, lambda: drawer.publish(MarkerArray(markers=[marker(1, 0, 0)])))
            rig.sets(lambda sets: sets.ids == ("1",))


def test_deleted_markers_go_at_once():
    with Rig(track_timeout=600) as rig:
        drawer, drawing = rig.publisher(MarkerArray), [marker(1, 0, 0), marker(2, 3, 0)]
        rig.every(0.05, lambda: drawer.publish(MarkerArray(markers=drawing)))
        rig.sets(lambda sets: len(sets.ids) == 2)
        drawing[:] = [Marker(id=1, action=Marker.DELETE)]
        rig.sets(lambda sets: sets.ids == ("2",))
        drawing[:] = [Marker(action=Marker.DELETEALL)]
        rig.sets(lambda sets: not sets.ids)


def test_trouble_shows_in_diagnostics_and_spares_the_good_track():
    with Rig(max_tracks=3) as rig:
        publisher, others = rig.publisher(Odometry), []
        good = odometry("good", 1, 0)
        rig.every(0.05, lambda: [publisher.publish(message) for message in [good, *others]])

        others[:] = [odometry("nan", np.nan, 0), odometry("fast", 4, 0, vx=1e9), odometry("", 0, 4)]
        sets = rig.sets(lambda sets: len(sets.ids) == 3)
        assert sets.contains([[1, 0], [4, 0], [0, 4]], 1).all()
        rig.wait(
            lambda: rig.health and rig.health.level == WARN and int(rig.values["repaired"]) > 20
        )
        assert int(rig.values["set_aside"]) > 0
        assert 1 <= rig.log.count("track 'fast'") <= 4

        others[:] = [odometry("elsewhere", 7, 7, frame="laser")]
        rig.wait(lambda: rig.says("no transform from 'laser' to 'odom'", ERROR))
        assert "elsewhere" not in rig.sets(lambda sets: "good" in sets.ids).ids

        others[:] = [
            odometry("early", 2, 2, stamp=rig.now() + 1000),
            odometry("late", 3, 3, stamp=5),
        ]
        rig.wait(lambda: rig.says("in the future") and rig.says("older than track_timeout"))
        rig.sets(lambda sets: set(sets.ids) == {"good", "early"})

        others[:] = [odometry(str(x), x, 0) for x in (40, 3, 30, 2)]
        rig.sets(lambda sets: set(sets.ids) == {"good", "2", "3"})
        rig.wait(lambda: rig.says("the 3 most urgent are kept, 2 left out"))

        assert rig.set(alpha=0.5, dt=1.0).successful
        rig.wait(lambda: rig.says("only because the prediction has spread"))
        assert rig.values["spread_tracks"] == "3"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_repeated_signals_end_it_cleanly_with_an_empty_grid(number):
    with Rig() as rig:
        grids = rig.listen(OccupancyGrid, "~/local_grid", LATCHED)
        assert max(rig.wait(lambda: grids)[0].data) == 0
        publisher = rig.publisher(Odometry)
        rig.every(0.05, lambda: publisher.publish(odometry("a", 1, 1)))
        rig.wait(lambda: max(grids[-1].data) == 100)

        rig.every(0.01, lambda: rig.process.send_signal(number))
        assert rig.stop(number) == 0
        rig.wait(lambda: max(grids[-1].data) == 0)
        assert "Traceback" not in rig.log
