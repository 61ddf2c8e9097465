import pytest
import yaml

from fsr_obstacles.errors import FileError
from fsr_obstacles.ros.guard.settings import GuardNodeSettings
from fsr_obstacles.ros.launch_files import map_topic, parameter_sources

COSTMAP = {"robot_radius": 0.4, "global_frame": "odom_combined", "robot_base_frame": "base"}
SMOOTHER = {
    "max_velocity": [1, 0.5, 2.0],
    "min_velocity": [-0.2, -0.5, -2.0],
    "max_accel": [1.5, 1.5, 3.0],
    "max_decel": [-1.0, -1.0, -4.0],
}
NAV2 = {
    "local_costmap": {"local_costmap": {"ros__parameters": COSTMAP}},
    "velocity_smoother": {"ros__parameters": SMOOTHER},
}


def written(path, content):
    path.write_text(yaml.safe_dump(content))
    return str(path)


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


@pytest.mark.parametrize("content", [NAV2, {"robot1": NAV2}])
def test_nav2s_file_gives_the_robots_size_and_limits(tmp_path, content):
    (robot,) = parameter_sources("", written(tmp_path / "nav2.yaml", content))
    assert robot.pop("frame_id") == "odom_combined"
    assert GuardNodeSettings.of(robot) == GuardNodeSettings(
        robot_radius=0.4,
        robot_frame="base",
        max_speed=1.0,
        holonomic=True,
        max_reverse_speed=0.2,
        max_turn_rate=2.0,
        max_acceleration=1.0,
        max_turn_acceleration=3.0,
    )


def test_our_own_values_overrule_nav2s(tmp_path):
    ours = {"fsr_obstacles": {"ros__parameters": {"robot_radius": 0.3}}}
    own, shared = written(tmp_path / "a.yaml", ours), written(tmp_path / "b.yaml", NAV2 | ours)
    robot, *files = parameter_sources(own, shared)
    assert "robot_radius" not in robot
    assert [*map(str, files)] == [shared, own]
    assert [*map(str, parameter_sources("", own))] == [own]
    assert parameter_sources("", "") == []


@pytest.mark.parametrize("text", [None, "a: [", yaml.safe_dump(NAV2).replace("0.5", "fast")])
def test_an_unreadable_file_is_named(tmp_path, text):
    if text:
        (tmp_path / "x.yaml").write_text(text)
    with pytest.raises(FileError, match=r"keepout_params_file.*x\.yaml"):
        parameter_sources(str(tmp_path / "x.yaml"), "")
