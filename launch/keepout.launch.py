"""Start the keep-out node, and optionally the guard and RViz."""

from pathlib import Path

from ament_index_python.packages import get_packages_with_prefixes
from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    GroupAction,
    OpaqueFunction,
    TimerAction,
)
from launch.conditions import IfCondition
from launch.logging import get_logger
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.utilities import prefix_namespace

from fsr_obstacles.base.requirements import refuse_old_ros
from fsr_obstacles.ros.launch_files import launch_parameters, map_topic

CONFIG = Path(__file__).parent.parent / "config"

ARGUMENTS = [
    ("namespace", "", "Namespace of everything started here; use Nav2's"),
    ("keepout_params_file", "", "Parameter file for the nodes; config/keepout.yaml lists the keys"),
    ("params_file", "", "The same, or Nav2's file, which gives the robot's size and limits"),
    ("tracks", "tracks", "The tracker's topic"),
    ("use_sim_time", "", "Follow /clock; by default as the parameter file says, or false"),
    ("respawn", "true", "Restart a node that dies, unless it refused its parameters"),
    ("rviz", "false", "Start RViz"),
    ("nav2", "", "Feed Nav2's keep-out filter, and report a grid that Nav2 is not taking"),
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
REFUSED = 2  # a node's exit code for what no restart can mend
LOG = get_logger("fsr_obstacles")


def restart(event, context):
    """Start the same command a second later. Launch's own respawn can't tell exit codes apart."""
    if context.is_shutdown:
        return None
    if event.returncode == REFUSED:
        LOG.error(f"{event.process_name} is not restarted: mend what it reports, and launch again")
        return None
    again = ExecuteProcess(
        cmd=event.cmd, cwd=event.cwd, env=event.env, output="screen", on_exit=restart
    )
    return TimerAction(period=1.0, actions=[again])


def start(context):
    def text(name):
        return LaunchConfiguration(name).perform(context)

    def flag(name):
        return bool(text(name)) and IfCondition(LaunchConfiguration(name)).evaluate(context)

    # Checked first: a launch that fails half-way leaves what it has started running.
    refuse_old_ros()
    installed = get_packages_with_prefixes()
    for option, packages in NEEDS.items():
        if flag(option) and (missing := [name for name in packages if name not in installed]):
            raise LookupError(f"install {' and '.join(missing)}, or give {option}:=false")
    namespace = text("namespace").strip("/")
    whole = prefix_namespace(context.launch_configurations.get("ros_namespace"), namespace)
    files = {name: text(name) for name in ("params_file", "keepout_params_file")}
    parameters = launch_parameters(files, whole.strip("/"))
    for note in parameters.notes:
        LOG.info(note)
    for warning in parameters.warnings:
        LOG.warning(warning)

    given = {name: flag(name) for name in ("use_sim_time", "nav2") if text(name)}
    keepout, guard = parameters.keepout | given, parameters.guard | given
    transforms = [("/tf", text("tf")), ("/tf_static", text("tf") + "_static")]
    surroundings = [
        ("map", map_topic(text("map_topic"), text("map"))),
        ("local_costmap/costmap", text("local_costmap")),
        *transforms,
    ]
    supervised = {"on_exit": restart if flag("respawn") else None, "output": "screen"}

    actions = [
        Node(
            package="fsr_obstacles",
            executable="keepout_node",
            namespace=namespace,
            parameters=[keepout],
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
                parameters=[guard],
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
                arguments=["-d", str(CONFIG / "keepout.rviz"), "-f", str(keepout["frame_id"])],
                parameters=[{name: keepout[name] for name in keepout.keys() & {"use_sim_time"}}],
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
