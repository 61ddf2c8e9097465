"""The launch file's reading of arguments that Nav2's bring-up may have set. It imports no ROS.

An included launch file sees its siblings' arguments, and Nav2 has a `map` and a `params_file` too.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fsr_obstacles.errors import FileError
from fsr_obstacles.ros.parameter_file import config_file, parameters_for, read_parameter_file


@dataclass(frozen=True)
class LaunchParameters:
    """The parameters of the two nodes, and sentences for the log on where they came from."""

    keepout: dict[str, Any]
    guard: dict[str, Any]
    notes: list[str]
    warnings: list[str]


def map_topic(topic: str, shared: str) -> str:
    """The map's topic, from `map_topic` and `map`. Nav2's `map` is a file or empty."""
    is_topic = shared.replace("/", "").replace("~", "").isidentifier()
    return topic or (shared if is_topic and not Path(shared).is_file() else "map")


def launch_parameters(files: Mapping[str, str], namespace: str = "") -> LaunchParameters:
    """Resolve the files that launch arguments name, given weakest first. Raises `FileError`.

    The installed keepout.yaml is the weakest source. Then come the robot's size, frames and limits
    from a file of Nav2's, and then what each file sets for our nodes. The guard also takes the
    keep-out node's section, as both describe one robot. ROS can't be left to do this, since it lets
    a named section in any file beat a wildcard in a later one, and so a launch argument too.
    """
    robot: dict[str, Any] = {}
    keepout: dict[str, Any] = {}
    guard: dict[str, Any] = {}
    notes, warnings = [], []
    for argument, name in files.items():
        if not name:
            continue
        path = Path(name).expanduser()
        try:
            content = read_parameter_file(path)
            nav2 = _robot_in_nav2(content, namespace, path)
            for_keepout, for_guard = _for_our_nodes(content, namespace, path)
        except FileError as error:
            raise FileError(f"{argument}: {error}") from None
        robot |= nav2
        keepout, guard = _overruled(keepout, for_keepout), _overruled(guard, for_guard)
        if nav2:
            notes.append(f"from Nav2's sections of {path}: {_listed(nav2)}")
        if for_guard:
            notes.append(f"parameters from {path}")
        elif not nav2:
            node = "/" + f"{namespace}/fsr_obstacles".strip("/")
            warnings.append(f"{path} is not used, as it has no section named {node} or /**")

    given = _overruled(robot, guard)
    if changed := {key: value for key, value in robot.items() if given.get(key) != value}:
        warnings.append(f"the parameter file overrules Nav2's {_listed(changed)}")
    installed = config_file("keepout.yaml")
    defaults = _for_our_nodes(read_parameter_file(installed), namespace, installed)
    return LaunchParameters(
        _overruled(defaults[0], _overruled(robot, keepout)),
        _overruled(defaults[1], given),
        notes,
        warnings,
    )


def _for_our_nodes(
    content: Mapping[str, Any], namespace: str, path: Path
) -> tuple[dict[str, Any], dict[str, Any]]:
    keepout = parameters_for(content, namespace, "fsr_obstacles")
    guard = parameters_for(content, namespace, "fsr_obstacles", "fsr_guard")
    for key, value in (*keepout.items(), *guard.items()):
        if value is None:
            raise FileError(f"{path}: {key}: has no value")
        items = value if isinstance(value, list) else [value]
        kinds = {type(item) for item in items}
        if len(kinds) != 1 or not kinds <= {bool, int, float, str}:
            raise FileError(f"{path}: {key}: ROS has no type for {value}; put it in quotes")
    return keepout, guard


def _overruled(weaker: dict[str, Any], stronger: dict[str, Any]) -> dict[str, Any]:
    """The nodes prefer a footprint to a radius, so a stronger radius must remove it."""
    dropped = "footprint" if "robot_radius" in stronger else None
    return {key: value for key, value in weaker.items() if key != dropped} | stronger


def _robot_in_nav2(content: Mapping[str, Any], namespace: str, path: Path) -> dict[str, Any]:
    costmap = parameters_for(content, namespace, "local_costmap/local_costmap", wildcards=False)
    smoother = parameters_for(content, namespace, "velocity_smoother", wildcards=False)

    def limits(key: str) -> list[float]:
        """(x, y, yaw), or six with yaw last."""
        try:
            if len(numbers := [abs(float(n)) for n in smoother.get(key, [])]) in (0, 3, 6):
                return numbers
        except (TypeError, ValueError):
            pass
        raise FileError(f"{path}: {key}: must be three numbers, not {smoother[key]}")

    found = {
        "frame_id": costmap.get("global_frame"),
        "robot_frame": costmap.get("robot_base_frame"),
        "robot_radius": costmap.get("robot_radius"),
        "footprint": costmap.get("footprint"),
    }
    if top := limits("max_velocity"):
        found |= {"max_speed": top[0], "holonomic": top[1] > 0, "max_turn_rate": top[-1]}
    if reverse := limits("min_velocity"):
        found["max_reverse_speed"] = reverse[0]
    if (accel := limits("max_accel")) and (decel := limits("max_decel")):
        found["max_acceleration"] = min(accel[0], decel[0])
        found["max_turn_acceleration"] = min(accel[-1], decel[-1])
    # Nav2 fills in placeholders such as <robot_namespace> and $(var name) only for its own nodes.
    return {k: v for k, v in found.items() if v is not None and not {"<", "$"} & {*str(v)}}


def _listed(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} {value}" for key, value in values.items())
