"""Several trackers, and faulty ones, against the real node and `doctor` over DDS."""

import math
import subprocess
import sys

from geometry_msgs.msg import PointStamped, PoseArray
from live_publishers import STOCK, follow_publishers
from nav_msgs.msg import Odometry
from node_rig import ERROR, OK, WARN, Rig
from publishers import PUBLISHERS
from tracker_messages import header, marker, odometry, point, pose
from visualization_msgs.msg import Marker, MarkerArray


def test_each_publisher_of_a_stock_type_gets_a_set_and_no_warning():
    follow_publishers([name for name, (kind, _) in PUBLISHERS.items() if kind.startswith(STOCK)])


def test_trackers_of_several_types_are_kept_apart_and_a_silent_one_is_named(tmp_path):
    (tmp_path / "mine.yaml").write_text("geometry_msgs/PointStamped: {position: point}")
    parameters = {"extra_topics": ["radio", "detections"], "steps": 2}
    with Rig(descriptions=str(tmp_path / "mine.yaml"), **parameters) as rig:
        front, rear = rig.publisher(MarkerArray), rig.publisher(MarkerArray)
        radio, detector = (
            rig.publisher(PointStamped, "radio"),
            rig.publisher(PoseArray, "detections"),
        )

        def draw(publisher, x, ns):
            drawing = [Marker(action=Marker.DELETEALL), marker(1, x, 0, ns=ns)]
            return rig.every(0.1, lambda: publisher.publish(MarkerArray(markers=drawing)))

        draw(front, 2, "front")
        drawing = draw(rear, -3, "rear")
        rig.every(0.1, lambda: radio.publish(PointStamped(header=header(), point=point(0, 5))))
        seen_twice = PoseArray(header=header(), poses=[pose(2, 0)])
        detecting = rig.every(0.1, lambda: detector.publish(seen_twice))
        assert rig.sets(lambda s: len(s.ids) == 4).contains([[2, 0], [-3, 0], [0, 5]], 1).all()
        rig.wait(lambda: rig.says("predicting 4 track", OK))

        drawing.cancel()
        rig.wait(lambda: rig.says("1 of 2 trackers", WARN) and rig.says("'rear/1'"))
        detecting.cancel()
        rig.wait(lambda: rig.says(f"no message on {rig.namespace}/detections", ERROR))
        sets = rig.sets(lambda sets: len(sets.ids) == 2)
        assert "detections" in sets.unknown and sets.contains([[2, 0], [0, 5]], 1).all()


def test_a_wrong_twist_is_named_until_its_frame_is_stated_and_doctor_finds_that_frame():
    with Rig(steps=10, latency=0.4, ignore_ids="ego") as rig:
        publisher, start = rig.publisher(Odometry), rig.now()

        def send():
            now = rig.now()
            x = -1.3 * (now - 0.4 - start)
            publisher.publish(odometry("w", x, 0, vx=-1.3, yaw=math.pi, stamp=now))
            publisher.publish(odometry("ego", 5, 5, stamp=now))

        rig.every(0.1, send)
        rig.wait(lambda: rig.says("set velocity_frame", WARN))
        assert rig.set(velocity_frame="header").successful
        rig.wait(lambda: rig.says("left out by ignore_ids", OK))
        sets = rig.sets()
        x = -1.3 * (sets.time + 0.1 - start)
        assert sets.contains([[x - 0.4, 0], [x + 0.9, 0]], 1).tolist() == [True, False]
        assert sets.ids == ("w",) and int(rig.values["ignored_id"]) > 0

        found, missed = (doctor(rig, f"{rig.namespace}/{name}") for name in ("tracks", "trakcs"))
        assert "nav_msgs/msg/Odometry" in found and "velocity_frame: header" in found
        assert "nothing publishes" in missed and f"{rig.namespace}/tracks" in missed
        assert "tracks:=" not in missed


def doctor(rig, topic):
    command = [sys.executable, "-m", "fsr_obstacles", "doctor", topic, "--seconds", "3"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        try:
            rig.wait(lambda: process.poll() is not None)
        finally:
            process.kill()
        return process.stdout.read()
