"""How the launch file reads arguments that Nav2's bring-up may have set. It imports no ROS.

An included launch file sees its siblings' arguments, and Nav2 has a `map` and a `params_file` too.
"""

from pathlib import Path
from typing import Any

import yaml

from fsr_obstacles.errors import FileError


def map_topic(topic: str, shared: str) -> str:
    """The map's topic, from `map_topic` and `map`. Nav2's `map` is a file or empty."""
    is_topic = shared.replace("/", "").replace("~", "").isidentifier()
    return topic or (shared if is_topic and not Path(shared).is_file() else "map")


def parameter_sources(own: str, shared: str) -> list[Path | dict[str, Any]]:
    """What to give the nodes, weakest first, from `keepout_params_file` and `params_file`.

    From Nav2's own parameter file come the robot's size, frames and limits. A section for our nodes
    in that file overrules them, and our own file overrules both.
    """
    sources: list[Path | dict[str, Any]] = []
    for argument, name in (("params_file", shared), ("keepout_params_file", own)):
        if name:
            path = Path(name).expanduser()
            try:
                content = yaml.safe_load(path.read_text(encoding="utf-8-sig"))
                robot = _robot_in_nav2(content)
            except (OSError, ValueError, TypeError, IndexError, yaml.YAMLError) as error:
                # Launch itself would only warn, and the nodes would run on their defaults.
                raise FileError(f"{argument}: can't read {path}: {error}") from None
            if robot:
                sources.append({k: v for k, v in robot.items() if k not in _set_for_us(content)})
            if _set_for_us(content) or not robot:
                sources.append(path)
    return [source for source in sources if source]


def _robot_in_nav2(content: object) -> dict[str, Any]:
    costmap, smoother = _section(content, "local_costmap"), _section(content, "velocity_smoother")
    found = {
        "frame_id": costmap.get("global_frame"),
        "robot_frame": costmap.get("robot_base_frame"),
        "robot_radius": costmap.get("robot_radius"),
        "footprint": costmap.get("footprint"),
    }
    most, least, quickening, braking = (
        [abs(float(number)) for number in smoother.get(key, [])]
        for key in ("max_velocity", "min_velocity", "max_accel", "max_decel")
    )
    if most:
        found |= {"max_speed": most[0], "holonomic": most[1] > 0, "max_turn_rate": most[-1]}
    if least:
        found["max_reverse_speed"] = least[0]
    if quickening and braking:
        found["max_acceleration"] = min(quickening[0], braking[0])
        found["max_turn_acceleration"] = min(quickening[-1], braking[-1])
    # Nav2's multi-robot files hold placeholders such as <robot_namespace>.
    return {
        key: value for key, value in found.items() if value is not None and "<" not in str(value)
    }


def _set_for_us(content: object) -> set[str]:
    return {key for node in ("**", "fsr_obstacles", "fsr_guard") for key in _section(content, node)}


def _section(content: object, node: str) -> dict[str, Any]:
    """The parameters of the node of this name, in whatever namespace."""
    found: dict[str, Any] = {}
    for key, value in content.items() if isinstance(content, dict) else ():
        if isinstance(value, dict) and key != "ros__parameters":
            if str(key).rpartition("/")[2] == node:
                found |= value.get("ros__parameters") or {}
            found |= _section(value, node)
    return found
