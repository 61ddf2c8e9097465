"""What a cycle of the real node costs, fed and read by another process over DDS on localhost.

    python benchmarks/node_cycle.py

CPU time is that of the node's whole process from one cycle to the next, so it includes taking the
input, DDS's threads, the executor and diagnostics.
"""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass

os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from workload import KINDS

WARM_UP = 20  # cycles with all tracks that are not counted


@dataclass(frozen=True)
class NodeCycle:
    """`cpu` and `decode` hold seconds, one entry per cycle. `rate` is as the subscriber saw it.

    `start` is the CPU time from the process's launch to the end of its first cycle.
    """

    cpu: np.ndarray
    decode: np.ndarray
    rate: float
    memory_mb: float
    start: float


def measure(*, tracks=100, source="Odometry", all_outputs=False, rate=20.0, cycles=200):
    """Run the node for so many cycles, with one report per track and cycle.

    `source` is "Odometry", one message per track, or "MarkerArray". `~/polygons` is always
    subscribed; `all_outputs` adds `~/markers` and `~/local_grid`.
    """
    import rclpy
    from nav_msgs.msg import OccupancyGrid, Odometry
    from rclpy.executors import SingleThreadedExecutor
    from visualization_msgs.msg import MarkerArray

    from fsr_obstacles.ros.planner import read_polygons

    domain, namespace = 1 + os.getpid() % 100, f"/bench_{os.getpid()}"
    context = rclpy.Context()
    rclpy.init(args=[], context=context, domain_id=domain)
    peer = rclpy.create_node("peer", namespace=namespace, context=context)
    executor = SingleThreadedExecutor(context=context)
    executor.add_node(peer)
    arrivals, decode = [], []

    def on_polygons(data):
        began = time.thread_time()
        if len(read_polygons(data).ids) == tracks:
            decode.append(time.thread_time() - began)
            arrivals.append(time.monotonic())

    peer.create_subscription(MarkerArray, "fsr_obstacles/polygons", on_polygons, 10, raw=True)
    if all_outputs:
        for kind, topic in ((MarkerArray, "markers"), (OccupancyGrid, "local_grid")):
            peer.create_subscription(kind, f"fsr_obstacles/{topic}", lambda _: None, 10, raw=True)
    kind = Odometry if source == "Odometry" else MarkerArray
    publisher = peer.create_publisher(kind, "tracks", 10 * tracks if kind is Odometry else 10)
    crowd = _Crowd(tracks)

    def report():
        stamp = peer.get_clock().now().to_msg()
        for message in crowd.odometry(stamp) if kind is Odometry else [crowd.markers(stamp)]:
            publisher.publish(message)

    peer.create_timer(1 / rate, report)
    arguments = ["--ros-args", "-r", f"__ns:={namespace}", "-p", f"rate:={rate}"]
    node = subprocess.Popen(
        [sys.executable, __file__, "--node", str(tracks), str(WARM_UP + cycles), *arguments],
        # An installed package has its bytecode, so let the first run write it.
        env=os.environ | {"ROS_DOMAIN_ID": str(domain), "PYTHONDONTWRITEBYTECODE": ""},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    try:
        while node.poll() is None:
            executor.spin_once(timeout_sec=0.1)
    finally:
        node.kill()
        output, log = node.communicate()
        executor.shutdown()
        peer.destroy_node()
        context.shutdown()
    if node.returncode or len(arrivals) < WARM_UP + 2:
        raise RuntimeError(f"only {len(arrivals)} full messages came; the node said:\n{log}")
    measured, arrivals = json.loads(output.splitlines()[-1]), arrivals[WARM_UP:]
    return NodeCycle(
        cpu=np.diff(measured["cpu"][WARM_UP:]),
        decode=np.array(decode[WARM_UP:]),
        rate=(len(arrivals) - 1) / (arrivals[-1] - arrivals[0]),
        memory_mb=measured["memory_mb"],
        start=measured["start"],
    )


class _Crowd:
    """Tracks of varied speed, heading, size and covariance on circles, within the local grid.

    As markers they are mixed: a fifth are cyclists and a fifth cars. Odometry has no class.
    """

    def __init__(self, count):
        from nav_msgs.msg import Odometry
        from visualization_msgs.msg import Marker, MarkerArray

        rng = np.random.default_rng(0)
        self._centre = rng.uniform(-5, 5, (count, 2)) @ [1, 1j]
        self._radius, self._phase = rng.uniform(3, 6, count), rng.uniform(0, 2 * np.pi, count)
        self._speed = rng.uniform(0, 1.8, count)
        self._start = time.time()
        self._odometry = [Odometry(child_frame_id=f"person_{i}") for i in range(count)]
        self._array = MarkerArray(
            markers=[Marker(id=i, type=Marker.CYLINDER) for i in range(count)]
        )
        for odometry, marker, speed in zip(
            self._odometry, self._array.markers, self._speed.tolist(), strict=True
        ):
            odometry.header.frame_id = marker.header.frame_id = "odom"
            odometry.twist.twist.linear.x = speed
            odometry.pose.covariance[[0, 7]] = rng.uniform(0.02, 0.15, 2) ** 2
            odometry.twist.covariance[[0, 7]] = rng.uniform(0.05, 0.3, 2) ** 2
            marker.scale.x = marker.scale.y = marker.scale.z = rng.uniform(0.4, 0.8)
            marker.ns = KINDS[marker.id % len(KINDS)]
            if marker.ns == "car":
                marker.type, marker.scale.x, marker.scale.y = Marker.CUBE, 4.5, 1.8

    def odometry(self, stamp):
        self._move(stamp, [(message.header, message.pose.pose) for message in self._odometry])
        return self._odometry

    def markers(self, stamp):
        self._move(stamp, [(marker.header, marker.pose) for marker in self._array.markers])
        return self._array

    def _move(self, stamp, targets):
        elapsed = stamp.sec + stamp.nanosec / 1e9 - self._start
        angle = self._phase + elapsed * self._speed / self._radius
        places = (self._centre + self._radius * np.exp(1j * angle)).tolist()
        turns = np.exp(0.5j * (angle + np.pi / 2)).tolist()
        for (header, pose), place, turn in zip(targets, places, turns, strict=True):
            header.stamp = stamp
            pose.position.x, pose.position.y = place.real, place.imag
            pose.orientation.w, pose.orientation.z = turn.real, turn.imag


def _run_node(tracks, cycles, arguments):
    """The node's own `main`, with the CPU clock read after each cycle that held every track."""
    import signal
    from pathlib import Path

    from fsr_obstacles.ros.main import main
    from fsr_obstacles.ros.pipeline import Pipeline

    readings, first, cycle = [], [], Pipeline.cycle

    def timed(pipeline, now):
        cycle(pipeline, now)
        if not first:
            first.append(time.process_time())
        if pipeline.forecast and len(pipeline.forecast.ids) == tracks:
            readings.append(time.process_time())
        if len(readings) > cycles:
            signal.raise_signal(signal.SIGINT)

    Pipeline.cycle = timed
    signal.alarm(60 + cycles)
    main(arguments)
    # getrusage would report the parent's peak if that is higher.
    peak_kb = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    print(json.dumps({"cpu": readings, "start": first[0], "memory_mb": int(peak_kb) / 1024}))


def _table():
    print("tracks  input        outputs   asked Hz  got Hz  CPU ms: median  p99  decode ms   MB")
    for tracks, all_outputs, rate in ((12, True, 10.0), (100, False, 20.0), (100, True, 10.0)):
        for source in ("Odometry", "MarkerArray"):
            run = measure(
                tracks=tracks, source=source, all_outputs=all_outputs, rate=rate, cycles=100
            )
            median, worst = 1e3 * np.percentile(run.cpu, [50, 99])
            print(
                f"{tracks:6}  {source:11}  {'all' if all_outputs else 'polygons':8}  {rate:8.0f}"
                f"{run.rate:8.1f}{median:16.1f}{worst:5.0f}{1e3 * np.median(run.decode):11.1f}"
                f"{run.memory_mb:5.0f}",
                flush=True,
            )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--node"]:
        _run_node(int(sys.argv[2]), int(sys.argv[3]), sys.argv[4:])
    else:
        _table()
