"""Start the keep-out node, and optionally the guard and RViz."""

from pathlib import Path

from ament_index_python.packages import get_packages_with_prefixes
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, LogInfo, OpaqueFunction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from fsr_obstacles.base.requirements import refuse_old_ros
from fsr_obstacles.ros.launch_files import map_topic, parameter_sources

CONFIG = Path(__file__).parent.parent / "config"

ARGUMENTS = [
    ("namespace", "", "Namespace of everything started here; use Nav2's"),
    ("keepout_params_file", "", "Parameter file for the nodes; copy config/keepout.yaml"),
    ("params_file", "", "The same, or Nav2's file, which gives the robot's size and limits"),
    ("tracks", "tracks", "The tracker's topic"),
    ("use_sim_time", "false", "Follow /clock"),
    ("respawn", "true", "Restart a node if it dies"),
    ("rviz", "false", "Start RViz"),
    ("nav2", "false", "Feed Nav2's keep-out filter, and report a grid that Nav2 is not taking"),
    ("guard", "false", "Start the guard"),
    ("guard_input", "cmd_vel_smoothed", "The commands that the guard tests"),
    ("guard_output", "cmd_vel_guarded", "The commands that it sends on"),
    ("odom_topic", "odom", "The robot's odometry, for the guard"),
    ("map_topic", "", "The map's topic; by default, map"),
    ("map", "", "The same, unless it names a file, as Nav2's argument does"),
    ("local_costmap", "local_costmap/costmap", "The local costmap's topic"),
    ("tf", "/tf", "The transforms' topic; tf for a robot that keeps them in its namespace"),
]
NEEDS = {"rviz": ["rviz2"], "nav2": ["nav2_msgs"]}


def start(context):
    def text(name):
        return LaunchConfiguration(name).perform(context)

    def flag(name):
        return IfCondition(LaunchConfiguration(name)).evaluate(context)

    # Checked first: a launch that fails half-way leaves what it has started running.
    refuse_old_ros()
    installed = get_packages_with_prefixes()
    for option, packages in NEEDS.items():
        if flag(option) and (missing := [name for name in packages if name not in installed]):
            raise LookupError(f"install {' and '.join(missing)}, or give {option}:=false")
    sources = parameter_sources(text("keepout_params_file"), text("params_file"))
    told = ", then ".join(map(str, sources)) or "the defaults"

    # Passed only when true, so that a default does not overrule the parameter file.
    clock, nav2 = ([{name: True}] if flag(name) else [] for name in ("use_sim_time", "nav2"))
    transforms = [("/tf", text("tf")), ("/tf_static", text("tf") + "_static")]
    surroundings = [
        ("map", map_topic(text("map_topic"), text("map"))),
        ("local_costmap/costmap", text("local_costmap")),
        *transforms,
    ]
    namespace = text("namespace").strip("/")
    supervised = {"respawn": flag("respawn"), "respawn_delay": 1.0, "output": "screen"}

    actions = [
        LogInfo(msg=f"fsr_obstacles takes its parameters from {told}"),
        Node(
            package="fsr_obstacles",
            executable="keepout_node",
            namespace=namespace,
            parameters=[*sources, *clock, *nav2],
            remappings=[("tracks", text("tracks")), *surroundings],
            **supervised,
        ),
    ]
    if flag("guard"):
        actions.append(
            Node(
                package="fsr_obstacles",
                executable="guard_node",
                namespace=namespace,
                parameters=[*sources, *clock],
                remappings=[
                    ("cmd_vel_smoothed", text("guard_input")),
                    ("cmd_vel_guarded", text("guard_output")),
                    ("odom", text("odom_topic")),
                    *surroundings,
                ],
                **supervised,
            )
        )
    if flag("rviz"):
        actions.append(
            Node(
                package="rviz2",
                executable="rviz2",
                namespace=namespace,
                arguments=["--display-config", str(CONFIG / "keepout.rviz")],
                parameters=clock,
                remappings=transforms,
            )
        )
    return actions


def generate_launch_description():
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in ARGUMENTS
    ]
    # In a group, so that our defaults don't become those of a Nav2 that is included after us.
    return LaunchDescription([GroupAction([*arguments, OpaqueFunction(function=start)])])
