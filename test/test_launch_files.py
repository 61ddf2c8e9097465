"""What the launch files and config name must exist. `launch` is not on PyPI, so they are parsed.

test_launching.py runs them, where ROS 2 is installed.
"""

import ast
import importlib
import re
import runpy
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml
from node_rig import Rig

from fsr_obstacles.ros.demo.topics import REMAPPINGS

ROOT = Path(__file__).parent.parent
LAUNCH_FILES = sorted(ROOT.glob("launch/*.launch.py"))
KEEPOUT = ROOT / "launch/keepout.launch.py"
each_launch_file = pytest.mark.parametrize("path", LAUNCH_FILES, ids=lambda path: path.name)


def strings(tree):
    constants = (node.value for node in ast.walk(tree) if isinstance(node, ast.Constant))
    return [value for value in constants if isinstance(value, str)]


def calls(path, *names):
    nodes = ast.walk(ast.parse(path.read_text()))
    return [n for n in nodes if isinstance(n, ast.Call) and getattr(n.func, "id", "") in names]


def our_nodes(path):
    nodes = [{word.arg: word.value for word in call.keywords} for call in calls(path, "Node")]
    return [node for node in nodes if getattr(node.get("package"), "value", "") == "fsr_obstacles"]


def constant(path, name):
    statements = ast.parse(path.read_text()).body
    return next(s.value for s in statements if ast.unparse(s).startswith(f"{name} ="))


def arguments(path):
    return {row.elts[0].value: row.elts[1] for row in constant(path, "ARGUMENTS").elts}


def config(name, *keys):
    found = yaml.safe_load((ROOT / "config" / name).read_text())
    for key in keys:
        found = found[key]
    return found


@pytest.fixture(scope="module")
def topics():
    """The running node's topics, relative to its namespace, with their types."""
    with Rig(input_type="nav_msgs/msg/Odometry") as rig:

        def graph():
            found = rig.node.get_topic_names_and_types()
            return {name.removeprefix(f"{rig.namespace}/"): kinds[0] for name, kinds in found}

        rig.wait(lambda: "tracks" in graph() and rig.health)
        return graph()


@each_launch_file
def test_executables_exist(path):
    entry_points = dict(re.findall(r'"([\w-]+) = ([\w.]+):main"', (ROOT / "setup.py").read_text()))
    assert our_nodes(path)
    for executable in (node["executable"].value for node in our_nodes(path)):
        assert callable(importlib.import_module(entry_points[executable]).main)
        assert (ROOT / "resource/wheel" / executable).stat().st_mode & 0o100


@each_launch_file
def test_files_exist(path):
    names = [
        s for s in strings(ast.parse(path.read_text())) if re.fullmatch(r"\S+\.(yaml|rviz|py)", s)
    ]
    assert names
    for name in names:
        assert (ROOT / ("launch" if name.endswith(".py") else "config") / name).is_file()


@each_launch_file
def test_arguments_are_declared_and_documented(path):
    used = calls(path, "LaunchConfiguration", "text", "flag")
    assert {name for call in used for name in strings(call)[:1]} <= {
        *arguments(path),
        *arguments(KEEPOUT),
    }
    manual = (ROOT / "docs/launch.md").read_text()
    assert [name for name in arguments(path) if f"`{name}`" not in manual] == []


def test_remapped_topics_exist(topics):
    pairs = [p for p in our_nodes(KEEPOUT)[0]["remappings"].elts if isinstance(p, ast.Tuple)]
    assert pairs
    assert {pair.elts[0].value for pair in pairs} <= topics.keys()


def test_the_demo_moves_both_of_the_guards_command_topics_away_from_a_real_robots():
    for name in ("guard_input", "guard_output"):
        assert REMAPPINGS[arguments(KEEPOUT)[name].value].startswith("demo_robot/")


@each_launch_file
def test_it_loads_where_launch_is_installed(path):
    pytest.importorskip("launch_ros")
    description = runpy.run_path(str(path))["generate_launch_description"]()
    assert {argument.name for argument in description.get_launch_arguments()} >= {*arguments(path)}


def test_other_packages_are_checked_before_anything_starts():
    words = (word for call in calls(KEEPOUT, "Node") for word in call.keywords)
    packages = {word.value.value for word in words if word.arg == "package"}
    assert packages - {*strings(constant(KEEPOUT, "NEEDS"))} == {"fsr_obstacles"}


def test_the_nodes_are_respawned_by_default():
    assert [ast.unparse(node[None]) for node in our_nodes(KEEPOUT)] == ["supervised"] * 2
    assert arguments(KEEPOUT)["respawn"].value == "true"


def test_rviz_shows_the_nodes_topics(topics):
    displays = config("keepout.rviz", "Visualization Manager", "Displays")
    shown = {d["Topic"]["Value"]: d["Class"].split("/")[1] for d in displays if "Topic" in d}
    kinds = {
        "MarkerArray": "visualization_msgs/msg/MarkerArray",
        "Map": "nav_msgs/msg/OccupancyGrid",
    }
    assert "fsr_obstacles/markers" in shown
    assert shown.pop("fsr_guard/markers") == shown.pop("demo_robot/markers") == "MarkerArray"
    assert {topic: topics[topic] for topic in shown} == {t: kinds[c] for t, c in shown.items()}


def test_the_local_costmap_keeps_its_walls_and_size(topics):
    costmap = config("nav2.yaml", "local_costmap", "local_costmap", "ros__parameters")
    *before, ours = costmap["plugins"]
    assert "inflation_layer" in before
    assert costmap["use_maximum"] and costmap["rolling_window"]
    assert not costmap["track_unknown_space"] and not costmap["trinary_costmap"]
    assert topics[costmap[ours]["map_topic"][1:]] == "nav_msgs/msg/OccupancyGrid"


def test_the_global_filter_leaves_the_users_own_filters():
    costmap = config("nav2.yaml", "global_costmap", "global_costmap", "ros__parameters")
    assert "filters" not in costmap
    *before, ours = costmap["plugins"]
    assert before == ["static_layer", "obstacle_layer", "inflation_layer"]
    assert costmap[ours]["filter_info_topic"] == "/fsr_obstacles/filter_info"


def test_the_collision_monitor_takes_the_guards_commands():
    monitor = config("nav2_guard.yaml", "collision_monitor", "ros__parameters")
    assert monitor["cmd_vel_in_topic"] == arguments(KEEPOUT)["guard_output"].value


def test_the_collision_monitor_reads_the_nodes_polygons(topics):
    monitor = config("nav2_collision_monitor.yaml", "collision_monitor", "ros__parameters")
    (source,) = monitor[monitor["polygons"][-1]]["sources_names"]
    assert source in monitor["observation_sources"]
    assert topics[monitor[source]["topic"][1:]] == "geometry_msgs/msg/PolygonInstanceStamped"


def test_package_xml_names_everything_that_is_imported():
    declared = {item.text for item in ElementTree.parse(ROOT / "package.xml").iter("exec_depend")}
    imported = set()
    for path in [*ROOT.glob("fsr_obstacles/**/*.py"), *LAUNCH_FILES]:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    needed = imported - {*sys.stdlib_module_names, "fsr_obstacles", "rosbags"}
    assert "rclpy" in needed
    assert [name for name in needed if not {name, f"python3-{name.lower()}"} & declared] == []
