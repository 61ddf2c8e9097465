"""One run of the node in its own process, and what it published."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

import rclpy
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray
from nav_msgs.msg import OccupancyGrid
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import deserialize_message
from rclpy.signals import SignalHandlerOptions
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.errors import FsrError
from fsr_obstacles.ros.demo.crowd import simulate_crowd
from fsr_obstacles.ros.demo.player import Player
from fsr_obstacles.ros.planner import KeepoutSets, read_polygons
from fsr_obstacles.tracking.track import Track

_PATIENCE = 60.0
# Seconds played before anything is kept, while the node learns everyone's velocity.
_LEAD_IN = 1.0


@dataclass(frozen=True)
class Cycle:
    """The messages of one cycle. `time` is on the crowd's clock."""

    time: float
    sets: KeepoutSets
    markers: MarkerArray
    grid: OccupancyGrid


@dataclass(frozen=True)
class Session:
    crowd: list[Track]
    cycles: list[Cycle]
    health: str


def run_session(seconds: float) -> Session:
    """Play the crowd through a new node. Raises `FsrError`, with the node's log, if it fails."""
    # Made-up people must not reach a real robot on the same network.
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ.pop("ROS_STATIC_PEERS", None)
    namespace = f"fsr_demo_{os.getpid()}"
    remaps = ["--ros-args", "-r", f"__ns:=/{namespace}", "-r", "/diagnostics:=diagnostics"]
    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    with tempfile.TemporaryFile("w+") as log:
        command = [sys.executable, "-m", "fsr_obstacles.ros.main", *remaps]
        process = subprocess.Popen(command, stdout=log, stderr=log)
        try:
            return _play(Node("demo", namespace=namespace), process, seconds)
        except FsrError as error:
            log.seek(0)
            raise FsrError(f"{error}. The node's log:\n{log.read()}") from None
        finally:
            _stop(process)
            rclpy.shutdown()


def _play(node: Node, process: "subprocess.Popen[bytes]", seconds: float) -> Session:
    polygons: list[bytes] = []
    markers: list[bytes] = []
    grids: list[OccupancyGrid] = []
    reports: list[DiagnosticArray] = []
    latched = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    # Kept as bytes for now: decoding markers as they come would hold up the crowd.
    node.create_subscription(MarkerArray, "fsr_obstacles/polygons", polygons.append, 100, raw=True)
    node.create_subscription(MarkerArray, "fsr_obstacles/markers", markers.append, 100, raw=True)
    node.create_subscription(OccupancyGrid, "fsr_obstacles/local_grid", grids.append, latched)
    node.create_subscription(DiagnosticArray, "diagnostics", reports.append, 10)

    crowd = simulate_crowd(_LEAD_IN + seconds)
    player, deadline = Player(node, crowd, "odom"), time.monotonic() + seconds + _PATIENCE
    while not player.finished:
        if process.poll() is not None:
            raise FsrError(f"the node exited with code {process.returncode}")
        if time.monotonic() > deadline:
            raise FsrError("the node did not answer over DDS on localhost")
        if polygons and markers and grids:
            player.advance()
        rclpy.spin_once(node, timeout_sec=0.01)

    pictures = [deserialize_message(raw, MarkerArray) for raw in markers]
    picture_at = {_key(p.markers[-1].header.stamp): p for p in pictures if p.markers}
    grid_at = {_key(grid.header.stamp): grid for grid in grids}
    cycles = []
    for sets in map(read_polygons, polygons):
        key, elapsed = round(sets.time, 3), sets.time - (player.started or 0.0)
        if _LEAD_IN <= elapsed <= crowd[-1].stamp and key in picture_at and key in grid_at:
            cycles.append(Cycle(elapsed, sets, picture_at[key], grid_at[key]))
    return Session(crowd, cycles, reports[-1].status[0].message if reports else "none received")


def _key(stamp: Time) -> float:
    return round(stamp.sec + stamp.nanosec * 1e-9, 3)


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.send_signal(signal.SIGINT)
    try:
        process.wait(10)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
