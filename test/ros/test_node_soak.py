"""A bounded bad day: id churn, garbage, and a tracker that keeps restarting."""

import math
from pathlib import Path

import numpy as np
from nav_msgs.msg import OccupancyGrid, Odometry
from node_rig import Rig
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import serialize_message
from tracker_messages import header, marker, odometry, vector
from visualization_msgs.msg import MarkerArray

GARBAGE = (math.nan, math.inf, -math.inf, -1.0, 0.0, 1e-300, 1e9, -1e30, 1e308)
ROUNDS, CYCLES_PER_ROUND = 4, 20


def spoilt(rng, message, pose):
    """The message with one random field set to garbage."""
    value, stamps = float(rng.choice(GARBAGE)), (0, 1, 2**31 - 1)
    is_marker = hasattr(message, "scale")
    match rng.integers(7):
        case 0:
            pose.position.x = value
        case 1:
            pose.orientation.w = value
        case 2:
            message.header = header(int(rng.choice(stamps)), str(rng.choice(["odom", "", "lost"])))
        case 3 | 4 if is_marker:
            message.scale = vector(value, rng.choice(GARBAGE), rng.choice(GARBAGE))
        case 5 if is_marker:
            message.type, message.id = int(rng.integers(-1, 14)), -1
        case 3:
            message.twist.twist.linear.x = value
        case 4:
            message.pose.covariance[rng.choice([0, 1, 7])] = value
            message.twist.covariance[rng.choice([0, 1, 7])] = rng.choice(GARBAGE)
        case 5:
            message.child_frame_id = ""
    return message


def batch(rng, kind):
    """One sound track, named 0, and 20 that are new each time."""
    ids, places = rng.integers(1, 2**31, 20).tolist(), rng.uniform(-20, 20, (20, 2))
    if kind is Odometry:
        others = [odometry(str(id), *place) for id, place in zip(ids, places, strict=True)]
        cut_short = serialize_message(others[0])[:60]
        return [odometry("0", 1, 1), cut_short, *(spoilt(rng, m, m.pose.pose) for m in others)]
    others = [marker(id, *place, type=1 + id % 3) for id, place in zip(ids, places, strict=True)]
    return [MarkerArray(markers=[marker(0, 1, 1), *(spoilt(rng, m, m.pose) for m in others)])]


def resident_mb(rig):
    status = Path(f"/proc/{rig.process.pid}/status").read_text()
    return int(status.partition("VmRSS:")[2].split()[0]) / 1024


def test_the_sound_track_is_served_throughout_and_memory_settles():
    rng, memory = np.random.default_rng(0), []
    with Rig(rate=30, steps=5, track_timeout=0.5, max_tracks=100) as rig:
        pictures = rig.listen(MarkerArray, "~/markers", raw=True)
        grids = rig.listen(OccupancyGrid, "~/local_grid", raw=True)
        for round in range(ROUNDS):
            kind = (Odometry, MarkerArray)[round % 2]
            reliability = (ReliabilityPolicy.RELIABLE, ReliabilityPolicy.BEST_EFFORT)[
                round // 2 % 2
            ]
            publisher = rig.publisher(kind, qos=QoSProfile(depth=100, reliability=reliability))
            tracker = rig.every(
                0.04, lambda p=publisher, k=kind: [p.publish(m) for m in batch(rng, k)]
            )
            for _ in range(CYCLES_PER_ROUND):
                sets = rig.sets(lambda sets: "0" in sets.ids and len(sets.ids) > 1)
                assert np.isfinite(sets.vertices).all()
                normals, offsets = sets.half_planes()
                (piece,) = np.flatnonzero(
                    (sets.piece_obstacle == sets.ids.index("0")) & (sets.piece_step == 1)
                )
                assert (normals[piece] @ [1, 1] < offsets[piece] - 0.45).all()
            memory.append(resident_mb(rig))
            tracker.cancel()
            rig.node.destroy_publisher(publisher)
            rig.sets(lambda sets: not sets.ids)

        assert pictures and grids
        assert all(int(rig.values[count]) for count in ("repaired", "set_aside", "messages_lost"))
        assert rig.stop() == 0
        assert "Traceback" not in rig.log and " failed: " not in rig.log, rig.log
        assert "Warning:" not in rig.log, rig.log
    assert memory[-1] < min(memory[1] + 30, 300)
