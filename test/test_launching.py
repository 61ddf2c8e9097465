"""The launch files under the real `ros2 launch`. They need ROS 2 and this package sourced."""

import os
import re
import shutil
import signal
import subprocess

import pytest
import yaml
from geometry_msgs.msg import TwistStamped
from node_rig import LATCHED, Rig
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import parameter_value_to_python
from visualization_msgs.msg import MarkerArray

pytest.importorskip("launch_ros")
INSTALLED = pytest.importorskip("ament_index_python.packages").get_packages_with_prefixes()
pytestmark = pytest.mark.skipif(
    not shutil.which("ros2") or "fsr_obstacles" not in INSTALLED,
    reason="needs the ros2 command, and a sourced workspace that holds this package",
)

# Like Nav2's bring-up, the sibling declares `map` and `params_file`.
SIBLING = """\
<launch>
  <arg name="map" default="/maps/depot.yaml"/>
  <arg name="params_file" default="$(dirname)/nav2.yaml"/>
  <arg name="use_sim_time" default="false"/>
  <log message="Nav2 has $(var map) and $(var params_file)"/>
</launch>"""
OURS = '<include file="$(find-pkg-share fsr_obstacles)/launch/keepout.launch.py"/>'
THEIRS = '<include file="FOLDER/sibling.launch.xml"/>'
NAV2 = {
    "local_costmap": {"local_costmap": {"ros__parameters": {"robot_radius": 0.4}}},
    "velocity_smoother": {"ros__parameters": {"max_velocity": [0.9, 0.0, 2.0]}},
}


class Launch(Rig):
    """`ros2 launch` with these words, in which NS stands for the rig's namespace."""

    def __init__(self, *words):
        super().__init__()
        self._words = [str(word).replace("NS", self.namespace) for word in words]

    def start(self):
        # Launch passes SIGINT on to its processes only if it takes itself for non-interactive.
        command = ["timeout", "-s", "INT", "200", "ros2", "launch", "-n", *self._words]
        environment = os.environ | {"ROS_LOG_DIR": self._folder.name, "PYTHONUNBUFFERED": "1"}
        with self._log.open("a") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log, env=environment)

    def __exit__(self, *error):
        self.stop()
        super().__exit__(*error)

    def get(self, node, *names):
        values = self.call(GetParameters, f"{node}/get_parameters", names=names).values
        return [parameter_value_to_python(value) for value in values]

    def hears(self, topic):
        return self.wait(lambda: self.node.count_subscribers(f"{self.namespace}/{topic}"))

    @property
    def started(self):
        return [int(pid) for pid in re.findall(r"process started with pid \[(\d+)", self.log)]


def keepout(*words):
    return Launch("fsr_obstacles", "keepout.launch.py", "namespace:=NS", *words)


def parameter_file(path, name="/**", **values):
    path.write_text(yaml.safe_dump({name: {"ros__parameters": values}}))
    return path


@pytest.fixture
def parent(tmp_path):
    def parent(body):
        body = body.replace("FOLDER", str(tmp_path))
        (tmp_path / "nav2.yaml").write_text(yaml.safe_dump(NAV2))
        (tmp_path / "sibling.launch.xml").write_text(SIBLING)
        (tmp_path / "parent.launch.xml").write_text(f"<launch>{body}</launch>")
        return tmp_path / "parent.launch.xml"

    return parent


def test_after_nav2_its_file_gives_the_robot_and_its_map_is_no_topic(parent):
    with Launch(parent(THEIRS + OURS), "namespace:=NS", "guard:=true") as launch:
        for node in ("fsr_obstacles", "fsr_guard"):
            assert launch.get(node, "robot_radius", "max_speed") == [0.4, 0.9]
        launch.hears("map")
        assert len(launch.started) == 2 and "WARN" not in launch.log.split("process started")[0]


def test_before_nav2_its_defaults_stay_its_own(parent, tmp_path):
    own = parameter_file(tmp_path / "own.yaml", alpha=0.02)
    with Launch(parent(OURS + THEIRS), "namespace:=NS", f"keepout_params_file:={own}") as launch:
        assert launch.get("fsr_obstacles", "alpha") == [0.02]
        assert f"Nav2 has /maps/depot.yaml and {tmp_path}/nav2.yaml" in launch.log


def test_the_released_names_work_and_arguments_overrule_a_named_section(tmp_path):
    values = {"alpha": "2e-2", "use_sim_time": True, "nav2": True, "ignore_ids": [3, 4]}
    file = parameter_file(tmp_path / "own.yaml", "/**/fsr_obstacles", **values)
    words = (f"params_file:={file}", "map:=chart", "use_sim_time:=false", "nav2:=false")
    with keepout(*words) as launch:
        assert launch.get("fsr_obstacles", *values) == [0.02, False, False, "3, 4"]
        launch.hears("chart")


def test_a_killed_node_comes_back_as_it_was_in_a_pushed_namespace(parent, tmp_path):
    own = parameter_file(tmp_path / "own.yaml", "fsr_obstacles", alpha=0.02)
    body = f'<group><push_ros_namespace namespace="$(var robot)"/>{OURS}</group>'
    with Launch(parent(body), "robot:=NS", f"params_file:={own}") as launch:
        for count in (1, 2):
            launch.sets()
            os.kill(launch.started[-1], signal.SIGKILL)
            launch.wait(lambda count=count: len(launch.started) > count)
        launch.wait(lambda: launch.log.count("tracks from") == 3)
        assert launch.get("fsr_obstacles", "alpha") == [0.02]
        assert launch.stop() == 0 and len(launch.started) == 3


@pytest.mark.parametrize("values", [{"robot_radius": -1.0}, {"use_sim_time": "perhaps"}])
def test_a_bad_parameter_is_reported_once(tmp_path, values):
    file = parameter_file(tmp_path / "own.yaml", **values)
    with keepout(f"params_file:={file}", "guard:=true") as launch:
        launch.wait(lambda: launch.process.poll() is not None)
        assert len(launch.started) == 2 and "Traceback" not in launch.log
        assert launch.log.count(f"_node: {min(values)}: ") == 2


def test_a_missing_file_stops_the_launch_before_anything_starts(tmp_path):
    with keepout(f"params_file:={tmp_path}/absent.yaml") as launch:
        launch.wait(lambda: launch.process.poll() is not None)
        assert launch.process.returncode and not launch.started and "absent.yaml" in launch.log


def test_the_demo_drives_its_robot_and_no_other():
    words = ("namespace:=NS", "rviz:=false", "guard_output:=cmd_vel")
    with Launch("fsr_obstacles", "demo.launch.py", *words) as launch:
        tf2_msgs = pytest.importorskip("tf2_msgs.msg")
        frames = launch.listen(tf2_msgs.TFMessage, "demo_robot/tf_static", LATCHED)
        commands = launch.listen(TwistStamped, "demo_robot/cmd_vel_guarded")
        scenery = launch.listen(MarkerArray, "demo_robot/markers")
        launch.wait(lambda: frames and scenery and commands and commands[-1].twist.linear.x, 120)
        assert frames[0].transforms[0].header.frame_id == "odom"
        for node in ("fsr_obstacles", "fsr_guard", "demo_world"):
            published = launch.node.get_publisher_names_and_types_by_node(node, launch.namespace)
            own = {name for name, _ in published} - {"/rosout", "/parameter_events"}
            places = {name.removeprefix(f"{launch.namespace}/").split("/")[0] for name in own}
            assert places <= {"demo_robot", "fsr_obstacles", "fsr_guard", "tracks"}


def test_the_demo_plays_a_track_file_with_no_guard_and_stops(tmp_path):
    rows = "".join(f"{t / 10},7,{t / 10},0\n" for t in range(30))
    (tmp_path / "tracks.csv").write_text(f"t,id,x,y\n{rows}")
    words = ("namespace:=NS", "rviz:=false", "guard:=true", f"track_file:={tmp_path}/tracks.csv")
    with Launch("fsr_obstacles", "demo.launch.py", *words) as launch:
        launch.sets(lambda sets: "7" in sets.ids)
        launch.wait(lambda: launch.process.poll() is not None)
        assert launch.process.returncode == 0 and len(launch.started) == 2
