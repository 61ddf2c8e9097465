"""Optional ROS packages, imported when first needed."""

import importlib
import os
from types import ModuleType

from fsr_obstacles.errors import UnsupportedError

_NOT_RELEASED = {
    "nav2_dynamic_msgs": "ros-navigation/navigation2_dynamic",
    "people_msgs": "wg-perception/people",
    "costmap_converter_msgs": "rst-tu-dortmund/costmap_converter",
    "yolo_msgs": "mgonzs13/yolo_ros",
    "hunav_msgs": "robotics-upo/hunav_sim",
    "obstacle_detector": "harmony-eu/obstacle_detector_2",
}


def optional(module: str) -> ModuleType:
    """Raises `UnsupportedError`, which says what to install."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        if package in _NOT_RELEASED:
            remedy = f"build it in your workspace from github.com/{_NOT_RELEASED[package]}"
        else:
            debian = (
                f"ros-{os.environ.get('ROS_DISTRO', '$ROS_DISTRO')}-{package.replace('_', '-')}"
            )
            remedy = (
                f"install {debian}{'-py' if package == 'tf2_ros' else ''}, or source its workspace"
            )
        raise UnsupportedError(
            f"the package {package} is missing ({error}): {remedy}, then restart the node"
        ) from None
