"""The `play_tracks` executable: a tracker that plays a recording or the simulated people."""

import math
import re
import signal
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import rclpy
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.time import Time
from std_msgs.msg import Header
from visualization_msgs.msg import Marker, MarkerArray

from fsr_obstacles.errors import FsrError
from fsr_obstacles.recordings.track_file import read_tracks
from fsr_obstacles.ros.demo.crowd import REPORT_TICKS, simulate_crowd
from fsr_obstacles.ros.demo.scenery import announce_frame
from fsr_obstacles.ros.demo.topics import READY
from fsr_obstacles.tracking.track import Track

SCENE_SECONDS = 120.0
_TIMEOUT = 30.0  # s to wait for a subscriber
# Through a gap in the recording, empty messages this far apart say that the tracker is alive.
_HEARTBEAT = 0.5


class Player:
    """A publisher of tracks as markers, with positions, sizes and classes but no velocities.

    Attributes:
        started: The node's time at which the first track was played, once something listens.
    """

    def __init__(self, node: Node, tracks: Sequence[Track], frame_id: str) -> None:
        self._node, self._frame_id = node, frame_id
        self._publisher = node.create_publisher(MarkerArray, "tracks", 100)
        self._first_stamp = tracks[0].stamp
        self._waiting = deque(tracks)
        self._last_reports = {track.id: track for track in tracks}
        self._numbers = _marker_ids(list(self._last_reports))
        self._leaving: list[Track] = []
        self._published_at = 0.0
        self.started: float | None = None

    @property
    def finished(self) -> bool:
        return not self._waiting and not self._leaving

    def advance(self) -> None:
        """Publish whatever has come due."""
        now = self._node.get_clock().now().nanoseconds * 1e-9
        if self.started is None:
            if not self._publisher.get_subscription_count():
                return
            self.started = now
        delay = self.started - self._first_stamp
        due = []
        while self._waiting and self._waiting[0].stamp + delay <= now:
            due.append(self._waiting.popleft())
        if due or now - self._published_at > _HEARTBEAT:
            markers = [self._marker(track, now, Marker.DELETE) for track in self._leaving]
            markers += [self._marker(track, track.stamp + delay, Marker.ADD) for track in due]
            self._publisher.publish(MarkerArray(markers=markers))
            self._leaving = [track for track in due if self._last_reports[track.id] is track]
            self._published_at = now

    def _marker(self, track: Track, stamp: float, action: int) -> Marker:
        header = Header(frame_id=self._frame_id, stamp=Time(seconds=stamp).to_msg())
        return track_marker(track, self._numbers[track.id], header, action)


def track_marker(track: Track, number: int, header: Header, action: int = Marker.ADD) -> Marker:
    marker = Marker(header=header, ns=track.kind or "", id=number, action=action)
    marker.pose.position.x, marker.pose.position.y = np.asarray(track.position, float).tolist()
    marker.type = Marker.CYLINDER
    if track.size is None:
        marker.scale.x = marker.scale.y = 2.0 * (track.radius or 0.0)
    elif track.yaw is None:
        marker.scale.x = marker.scale.y = float(np.linalg.norm(np.asarray(track.size, float)))
    else:
        marker.type = Marker.CUBE
        marker.scale.x, marker.scale.y = np.asarray(track.size, float).tolist()
        marker.pose.orientation.z = math.sin(track.yaw / 2)
        marker.pose.orientation.w = math.cos(track.yaw / 2)
    return marker


def main() -> int:
    return run_node("play_tracks", _play)


def run_node(name: str, work: Callable[[Node], None]) -> int:
    """Give `work` a node until it is done or Ctrl-C comes, and return the exit code."""
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    node = Node(name)
    try:
        work(node)
    except FsrError as error:
        node.get_logger().error(str(error))
        return 2
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Under launch, Ctrl-C can arrive twice.
    finally:
        node.destroy_node()
        rclpy.shutdown()
    return 0


def _play(node: Node) -> None:
    def parameter(name: str, default: str, description: str) -> str:
        descriptor = ParameterDescriptor(description=description, read_only=True)
        return str(node.declare_parameter(name, default, descriptor).value)

    path = parameter("track_file", "", "A track file or bag; by default, a simulated crowd")
    frame_id = parameter("frame_id", "odom", "Frame of the published tracks")
    tracks = _centred(node, read_tracks(path)) if path else _people()
    announce_frame(node, frame_id, "/tf_static")
    node.get_logger().info(
        f"{READY} {tracks[-1].stamp - tracks[0].stamp:.0f} s of {path or 'a simulated crowd'}"
    )
    player, deadline = Player(node, tracks, frame_id), time.monotonic() + _TIMEOUT
    while not player.finished:
        if player.started is None and time.monotonic() > deadline:
            topic = node.resolve_topic_name("tracks")
            raise FsrError(f"nothing subscribed to {topic} within {_TIMEOUT:g} s")
        player.advance()
        rclpy.spin_once(node, timeout_sec=0.01)


def _people() -> list[Track]:
    crowd = simulate_crowd(SCENE_SECONDS)
    ticks = range(0, len(crowd.places), REPORT_TICKS)
    return [track for tick in ticks for track in crowd.tracks(tick) if track.kind == "person"]


def _centred(node: Node, tracks: list[Track]) -> list[Track]:
    """Moved by whole metres to where RViz looks."""
    centre = np.nanmedian(np.array([track.position for track in tracks], float), axis=0).round()
    if centre.any():
        node.get_logger().info(
            f"The recording's ({centre[0]:.0f}, {centre[1]:.0f}) is played at the origin"
        )
    return [replace(track, position=np.asarray(track.position) - centre) for track in tracks]


def _marker_ids(ids: list[str]) -> dict[str, int]:
    """The ids themselves if they are all plain numbers, or else their order of appearance."""
    plain = all(re.fullmatch(r"0|[1-9][0-9]{0,8}", id) for id in ids)
    return {id: int(id) if plain else number for number, id in enumerate(ids)}
