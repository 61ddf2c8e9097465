import pytest
import yaml

from fsr_obstacles.cli.main import main
from fsr_obstacles.ros.parameter_file import flattened, sections

THEIRS = """\
controller_server:
  ros__parameters:
    controller_plugins: [Careful]
    Careful:
      plugin: "nav2_mppi_controller::MPPIController"
      vx_std: 0.6
      wz_std: 0.4
      CostCritic: {cost_power: 1}
local_costmap:
  local_costmap:
    ros__parameters:
      update_frequency: 20
      plugins: [sonar_layer, inflation_layer]
      filters: [keepout_filter]
      keepout_filter: &filter {enabled: KEEPOUT_ZONE_ENABLED}
global_costmap:
  global_costmap:
    ros__parameters:
      plugins: [static_layer, inflation_layer]
      filters: [keepout_filter, speed_filter]
      keepout_filter: *filter
collision_monitor:
  ros__parameters:
    cmd_vel_in_topic: cmd_vel_smoothed
    polygons: [Stop]
    Stop: {type: circle}
    observation_sources: [front, rear]
"""


@pytest.fixture
def merge(tmp_path):
    def merge(text, *flags):
        """Each node's flattened parameters after the merge, or None if it was refused."""
        (tmp_path / "theirs.yaml").write_text(text)
        output = tmp_path / "merged.yaml"
        if main(["nav2", str(tmp_path / "theirs.yaml"), "-o", str(output), *flags]):
            assert not output.exists()
            return None
        assert "&" not in output.read_text()
        found = sections(yaml.safe_load(output.read_text()))
        return {name.rpartition("/")[2]: flattened(values) for name, values in found}

    return merge


def test_their_layers_filters_and_faster_rates_stay(merge, capsys):
    found = merge(THEIRS)
    local, whole = found["local_costmap"], found["global_costmap"]
    assert local["plugins"] == ["sonar_layer", "inflation_layer", "fsr_layer"]
    assert whole["plugins"] == ["static_layer", "inflation_layer", "fsr_filter"]
    assert local["filters"] == ["keepout_filter"]
    assert whole["filters"] == ["keepout_filter", "speed_filter"]
    assert whole["keepout_filter.enabled"] == "KEEPOUT_ZONE_ENABLED"
    assert local["update_frequency"] == 20 and local["use_maximum"]
    assert {"Careful.CostCritic.cost_power", "Careful.CostCritic.critical_cost"} <= {
        *found["controller_server"]
    }
    assert found["controller_server"]["Careful.vx_std"] == 0.6
    assert found["controller_server"]["Careful.wz_std"] == 1.4
    assert found["collision_monitor"]["cmd_vel_in_topic"] == "cmd_vel_smoothed"
    assert "local_costmap: use_maximum = True" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("theirs", "merged"), [((0.3, 14), (3.0, 2.0)), ((9, 1), (9.0, 1.0)), ((-1, 0), (-1.0, 0.0))]
)
def test_more_patience_and_a_looser_hold_on_the_plan_stay(merge, theirs, merged):
    content = yaml.safe_load(THEIRS)
    section = content["controller_server"]["ros__parameters"]
    section["failure_tolerance"] = theirs[0]
    section["Careful"]["PathAlignCritic"] = {"cost_weight": theirs[1]}
    found = merge(yaml.safe_dump(content))["controller_server"]
    values = found["failure_tolerance"], found["Careful.PathAlignCritic.cost_weight"]
    assert repr(values) == repr(merged)  # ROS refuses an integer here.


def test_the_guard_and_the_monitor_in_a_namespace(merge):
    nested = yaml.safe_dump({"robot1": yaml.safe_load(THEIRS)})
    for text in (THEIRS, nested):
        found = merge(text, "--guard", "--collision-monitor", "--namespace", "/robot1")
        monitor = found["collision_monitor"]
        assert monitor["cmd_vel_in_topic"] == "cmd_vel_guarded"
        assert monitor["polygons"] == ["Stop", "FsrApproach"]
        assert monitor["observation_sources"] == ["front", "rear", "fsr_zones"]
        assert monitor["Stop.sources_names"] == ["front", "rear"]
        assert monitor["FsrApproach.sources_names"] == ["fsr_zones"]
        assert found["local_costmap"]["plugins"] == ["sonar_layer", "inflation_layer"]
        assert found["local_costmap"]["fsr_layer.map_topic"] == "/robot1/fsr_obstacles/local_grid"


def test_merging_twice_changes_nothing(merge, tmp_path, capsys):
    first = merge(THEIRS, "--guard", "--collision-monitor")
    assert merge((tmp_path / "merged.yaml").read_text(), "--guard", "--collision-monitor") == first
    assert "Nothing needed changing" in capsys.readouterr().out


@pytest.mark.parametrize(("old", "new"), [("speed_filter, ", ["speed_filter"]), ("", None)])
def test_our_filter_is_not_left_where_the_first_release_put_it(merge, old, new):
    text = THEIRS.replace("[keepout_filter, speed_filter]", f"[{old}fsr_filter]")
    assert merge(text)["global_costmap"].get("filters") == new


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("global_costmap", "other", "global_costmap: has no section"),
        ("plugins: [sonar_layer, inflation_layer]", "", "needs a list 'plugins'"),
        ("[Stop]", "[Stop", "line"),
    ],
)
def test_a_file_that_cannot_take_our_settings_is_refused(merge, capsys, old, new, said):
    assert merge(THEIRS.replace(old, new)) is None
    error = capsys.readouterr().err
    assert "theirs.yaml" in error and said in error


def test_their_file_is_never_overwritten(tmp_path):
    (path := tmp_path / "theirs.yaml").write_text(THEIRS)
    assert main(["nav2", str(path), "-o", str(path)]) == 1
    assert path.read_text() == THEIRS
