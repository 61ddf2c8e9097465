"""Show in RViz a simulated robot that crosses a crowd with the guard, or else play a track file."""

import sys
from pathlib import Path

from ament_index_python.packages import get_packages_with_prefixes
from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
    SetEnvironmentVariable,
    Shutdown,
)
from launch.conditions import IfCondition
from launch.event_handlers import OnProcessIO
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node, SetRemap
from launch_ros.parameter_descriptions import ParameterValue

from fsr_obstacles.ros.demo.topics import READY, REMAPPINGS

HERE = Path(__file__).parent
CONFIG = HERE.parent / "config"

ARGUMENTS = [
    ("track_file", "", "A track file or bag to play, with no robot"),
    ("robot", "true", "Simulate a robot with the guard; false plays only the people"),
    ("rviz", "true", "Start RViz"),
]


def start(context):
    def text(name, default=""):
        return LaunchConfiguration(name, default=default).perform(context)

    def flag(name):
        return IfCondition(text(name) or "false").evaluate(context)

    if flag("rviz") and "rviz2" not in get_packages_with_prefixes():
        raise LookupError("install rviz2, or give rviz:=false")
    namespace = text("namespace").strip("/")
    # A real Nav2 can't follow the simulated robot's clock.
    robot = flag("robot") and not text("track_file") and not flag("nav2")
    arguments = {"rviz": "false", "guard": str(robot), "use_sim_time": str(robot)}
    if robot:
        own = text("keepout_params_file") or text("params_file")
        arguments |= {"params_file": str(CONFIG / "demo.yaml"), "keepout_params_file": own}
        remappings = [*REMAPPINGS.items()]
    else:
        remappings = [("/tf", text("tf", "/tf")), ("/tf_static", text("tf", "/tf") + "_static")]

    keepout = PythonLaunchDescriptionSource(str(HERE / "keepout.launch.py"))
    # These come before the included file's own, so no argument can send commands elsewhere.
    nodes = [SetRemap(*pair) for pair in remappings]
    nodes.append(IncludeLaunchDescription(keepout, launch_arguments=arguments.items()))
    common = {
        "namespace": namespace,
        "remappings": [("tracks", text("tracks", "tracks")), *remappings],
        "output": "screen",
        "on_exit": Shutdown(),
    }
    if robot:
        world = ["-m", "fsr_obstacles.ros.demo.world"]
        source = Node(executable=sys.executable, arguments=world, exec_name="demo_world", **common)
    else:
        file = {"track_file": ParameterValue(LaunchConfiguration("track_file"), value_type=str)}
        source = Node(
            package="fsr_obstacles", executable="play_tracks", parameters=[file], **common
        )
    rviz = Node(
        package="rviz2",
        executable="rviz2",
        namespace=namespace,
        arguments=["-d", str(CONFIG / "keepout.rviz")],
        parameters=[{"use_sim_time": robot}],
        remappings=remappings,
    )
    waiting = [rviz] * flag("rviz")

    def open_rviz(event):
        """Only once the fixed frame exists, or RViz would open on a warning."""
        return waiting.pop() if waiting and READY.encode() in event.text else None

    handler = OnProcessIO(target_action=source, on_stdout=open_rviz, on_stderr=open_rviz)
    return [GroupAction(nodes), RegisterEventHandler(handler), source]


def generate_launch_description():
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in ARGUMENTS
    ]
    # Made-up people must not reach a real robot on the same network.
    this_machine_only = [
        SetEnvironmentVariable("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST"),
        SetEnvironmentVariable("ROS_STATIC_PEERS", ""),
    ]
    return LaunchDescription([*arguments, *this_machine_only, OpaqueFunction(function=start)])
