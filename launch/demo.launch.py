"""Play a simulated crowd or a track file through the node into RViz, and stop at its end."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    SetEnvironmentVariable,
    Shutdown,
)
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

ARGUMENTS = [
    ("track_file", "", "A track file or bag to play; by default, a simulated crowd"),
    ("rviz", "true", "Start RViz"),
]


def generate_launch_description():
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in ARGUMENTS
    ]
    # Made-up people must not reach a real robot on the same network.
    this_machine_only = SetEnvironmentVariable("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    keepout = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(Path(__file__).parent / "keepout.launch.py"))
    )
    player = Node(
        package="fsr_obstacles",
        executable="play_tracks",
        namespace=LaunchConfiguration("namespace"),
        parameters=[
            {"track_file": ParameterValue(LaunchConfiguration("track_file"), value_type=str)}
        ],
        remappings=[("tracks", LaunchConfiguration("tracks"))],
        output="screen",
        on_exit=Shutdown(),
    )
    return LaunchDescription([*arguments, this_machine_only, keepout, player])
