import pytest
import yaml

from fsr_obstacles.errors import FileError
from fsr_obstacles.ros.guard.settings import FIELDS, GuardNodeSettings
from fsr_obstacles.ros.launch_files import launch_parameters, map_topic
from fsr_obstacles.ros.settings import DEFAULTS

COSTMAP = {"robot_radius": 0.4, "global_frame": "odom_combined", "robot_base_frame": "base"}
SMOOTHER = {
    "max_velocity": [1, 0.5, 2.0],
    "min_velocity": [-0.2, -0.5, -2.0],
    "max_accel": [1.5, 1.5, 3.0],
    "max_decel": [-1.0, -1.0, -4.0],
}


def section(name, **values):
    return {name: {"ros__parameters": values}}


def nav2(**costmap):
    local = section("local_costmap", **COSTMAP | costmap)
    return {"local_costmap": local} | section("velocity_smoother", **SMOOTHER)


@pytest.fixture
def resolve(tmp_path):
    def resolve(shared=None, own=None, namespace=""):
        files = {}
        for argument, content in (("params_file", shared), ("keepout_params_file", own)):
            path = tmp_path / f"{argument}.yaml"
            path.write_text(content if isinstance(content, str) else yaml.safe_dump(content))
            files[argument] = "" if content is None else str(path)
        return launch_parameters(files, namespace)

    return resolve


@pytest.mark.parametrize(
    ("own", "shared", "topic"),
    [
        ("", "", "map"),
        ("", "/floor_2/map", "/floor_2/map"),
        ("", "/opt/maps/depot.yaml", "map"),
        ("", "my maps/depot", "map"),
        ("chart", "depot.yaml", "chart"),
    ],
)
def test_nav2s_map_file_is_not_taken_for_a_topic(own, shared, topic):
    assert map_topic(own, shared) == topic


def test_with_no_file_the_installed_one_applies(resolve):
    found = resolve()
    assert found.keepout.items() >= DEFAULTS.items()
    assert not found.warnings


@pytest.mark.parametrize(
    ("content", "namespace"),
    [
        (nav2(), ""),
        (nav2(), "robot1"),
        ({"/**": nav2()}, "fleet/robot1"),
        ({"robot1": nav2(), "robot2": nav2(robot_radius=0.9)}, "robot1"),
    ],
)
def test_nav2s_file_gives_the_robots_size_and_limits(resolve, content, namespace):
    found = resolve(content, namespace=namespace)
    assert (found.keepout["frame_id"], found.keepout["robot_radius"]) == ("odom_combined", 0.4)
    told = {key: value for key, value in found.guard.items() if key in FIELDS}
    assert GuardNodeSettings.of(told) == GuardNodeSettings(
        robot_radius=0.4,
        robot_frame="base",
        max_speed=1.0,
        holonomic=True,
        max_reverse_speed=0.2,
        max_turn_rate=2.0,
        max_acceleration=1.0,
        max_turn_acceleration=3.0,
    )
    assert not found.warnings


def test_our_values_overrule_nav2s_with_a_warning_and_our_own_file_overrules_both(resolve):
    shared = nav2() | section("fsr_obstacles", robot_radius=0.3, alpha=0.02, steps=20)
    found = resolve(shared, section("/**", alpha=0.05), namespace="robot1")
    assert [found.keepout[key] for key in ("robot_radius", "alpha", "steps")] == [0.3, 0.05, 20]
    assert (found.guard["robot_radius"], found.guard["max_speed"]) == (0.3, 1.0)
    assert found.warnings == ["the parameter file overrules Nav2's robot_radius 0.4"]


def test_our_radius_overrules_nav2s_footprint(resolve):
    shared = nav2(footprint="[[1, 0], [0, 1], [-1, -1]]")
    assert resolve(shared).keepout["footprint"] == "[[1, 0], [0, 1], [-1, -1]]"
    found = resolve(shared, section("/**", robot_radius=0.3))
    for values in (found.keepout, found.guard):
        assert values.get("footprint", "[]") == "[]"


def test_a_nodes_own_section_beats_a_wildcard_and_is_its_alone(resolve):
    content = section("fsr_guard", max_speed=0.2) | section("/**", max_speed=0.7)
    found = resolve(yaml.safe_dump(content, sort_keys=False))
    assert (found.keepout["max_speed"], found.guard["max_speed"]) == (0.7, 0.2)


def test_a_file_is_read_as_ros_reads_it(resolve):
    text = """\
/**: {ros__parameters: {calibrate: no, qos_overrides: {/tf: {depth: 5}}}}
/**: {ros__parameters: {steps: 12, ignore_ids: [3, 4]}}
"""
    wanted = {"calibrate": False, "qos_overrides./tf.depth": 5, "steps": 12, "ignore_ids": [3, 4]}
    assert resolve(text).keepout.items() >= wanted.items()


@pytest.mark.parametrize("name", ["fsr_obstacle", "/fsr_obstacles", "robot2/fsr_obstacles"])
def test_a_file_that_is_for_another_node_is_warned_of(resolve, name):
    found = resolve(section(name, alpha=0.5), namespace="robot1")
    assert found.keepout["alpha"] == DEFAULTS["alpha"]
    assert "no section named /robot1/fsr_obstacles" in found.warnings[0]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a: [", "line 1"),
        ("alpha: 0.1", "ros__parameters"),
        (yaml.safe_dump(nav2()).replace("0.5", "fast"), "max_velocity"),
        (yaml.safe_dump(section("/**", footprint=[[0, 1], [1, 0], [0, 0]])), "footprint.*quotes"),
        (yaml.safe_dump(section("/**", alpha=None)), "alpha"),
    ],
)
def test_a_bad_file_is_named(resolve, text, said):
    with pytest.raises(FileError, match=rf"^keepout_params_file: .*file\.yaml.*{said}"):
        resolve(own=text)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileError, match=r"^params_file: .*absent\.yaml"):
        launch_parameters({"params_file": str(tmp_path / "absent.yaml")})
