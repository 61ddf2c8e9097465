"""Start the keep-out node, and optionally RViz and what Nav2's keep-out filter needs."""

from pathlib import Path

from ament_index_python.packages import get_packages_with_prefixes
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

CONFIG = Path(__file__).parent.parent / "config"

ARGUMENTS = [
    ("namespace", "", "Namespace of everything started here; use Nav2's"),
    ("params_file", str(CONFIG / "keepout.yaml"), "Parameter file for the node"),
    ("tracks", "tracks", "The tracker's topic"),
    ("use_sim_time", "false", "Follow /clock"),
    ("respawn", "true", "Restart the node if it dies"),
    ("rviz", "false", "Start RViz"),
    ("nav2", "false", "Start the server that tells Nav2's keep-out filter where the mask is"),
    ("map", "map", "The map's topic"),
    ("local_costmap", "local_costmap/costmap", "The local costmap's topic"),
    ("tf", "/tf", "The transforms' topic; tf for a robot that keeps them in its namespace"),
]
NEEDS = {"rviz": ["rviz2"], "nav2": ["nav2_map_server", "nav2_lifecycle_manager"]}


def start(context):
    def text(name):
        return LaunchConfiguration(name).perform(context)

    def flag(name):
        return IfCondition(LaunchConfiguration(name)).evaluate(context)

    # Checked first: a launch that fails half-way leaves what it has started running.
    installed = get_packages_with_prefixes()
    for option, packages in NEEDS.items():
        if flag(option) and (missing := [name for name in packages if name not in installed]):
            raise LookupError(f"install {' and '.join(missing)}, or give {option}:=false")
    params_file = Path(text("params_file")).expanduser()
    if not params_file.is_file():
        # Launch itself would only warn, and the node would run on its defaults.
        raise FileNotFoundError(f"params_file: {params_file} does not exist")
    namespace = text("namespace").strip("/")
    # Passed only when true, so that the default does not overrule the parameter file.
    clock = [{"use_sim_time": True}] if flag("use_sim_time") else []
    transforms = [("/tf", text("tf")), ("/tf_static", text("tf") + "_static")]

    nodes = [
        Node(
            package="fsr_obstacles",
            executable="keepout_node",
            namespace=namespace,
            parameters=[params_file, *clock],
            remappings=[
                ("tracks", text("tracks")),
                ("map", text("map")),
                ("local_costmap/costmap", text("local_costmap")),
                *transforms,
            ],
            respawn=flag("respawn"),
            respawn_delay=1.0,
            output="screen",
        )
    ]
    if flag("nav2"):
        # The filter subscribes from within the costmap's namespace, so it needs absolute names.
        prefix = f"/{namespace}" if namespace else ""
        filter_info = {
            "type": 0,
            "filter_info_topic": f"{prefix}/fsr_obstacles/filter_info",
            "mask_topic": f"{prefix}/fsr_obstacles/global_mask",
        }
        nodes += [
            Node(
                package="nav2_map_server",
                executable="costmap_filter_info_server",
                name="fsr_filter_info_server",
                namespace=namespace,
                parameters=[filter_info, *clock],
                output="screen",
            ),
            Node(
                package="nav2_lifecycle_manager",
                executable="lifecycle_manager",
                name="fsr_lifecycle_manager",
                namespace=namespace,
                parameters=[{"autostart": True, "node_names": ["fsr_filter_info_server"]}, *clock],
                output="screen",
            ),
        ]
    if flag("rviz"):
        nodes.append(
            Node(
                package="rviz2",
                executable="rviz2",
                namespace=namespace,
                arguments=["--display-config", str(CONFIG / "keepout.rviz")],
                parameters=clock,
                remappings=transforms,
            )
        )
    return nodes


def generate_launch_description():
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in ARGUMENTS
    ]
    return LaunchDescription([*arguments, OpaqueFunction(function=start)])
