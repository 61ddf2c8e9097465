import re
from pathlib import Path

import pytest
import yaml

from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.ros.guard.settings import DEFAULTS as GUARD_DEFAULTS
from fsr_obstacles.ros.settings import DEFAULTS, Config

ROOT = Path(__file__).parents[2]


def test_the_shipped_file_holds_every_parameter_at_its_default():
    shipped = yaml.safe_load((ROOT / "config/keepout.yaml").read_text())["/**"]["ros__parameters"]
    assert shipped == DEFAULTS | GUARD_DEFAULTS == GUARD_DEFAULTS | DEFAULTS


def test_the_manual_lists_every_parameter():
    manual = "".join((ROOT / "docs" / page).read_text() for page in ("node.md", "nav2.md"))
    assert DEFAULTS.keys() | GUARD_DEFAULTS.keys() <= set(re.findall(r"`(\w+)`", manual))


def test_values_are_taken_as_yaml_delivers_them():
    config = Config.of(
        {"alpha": "1e-3", "dt": 1, "steps": 2e1, "calibrate": "False", "frame_id": "/map"}
    )
    settings = config.predictor
    assert (settings.alpha, settings.dt, settings.steps, settings.calibrate) == (
        1e-3,
        1.0,
        20,
        False,
    )
    assert config.node.frame_id == "map"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("alpha", "often"),
        ("alpha", True),
        ("alpha", "nan"),
        ("steps", 2.5),
        ("steps", "inf"),
        ("rate", 0),
        ("frame_id", "/"),
        ("input_type", "std_msgs/String"),
        ("footprint", [1.0, 2.0]),
        ("footprint", "[[0, 0], [1, 1]]"),
        ("footprint", "[[0, 0], [1, 1], [2]]"),
        ("footprint", "[[0, 0], [1, 1], [nan, 2]]"),
        ("footprint", "[[0, 0], [1, 1], [900, 2]]"),
    ],
)
def test_a_bad_value_is_refused_by_name(name, value):
    with pytest.raises(InvalidValueError) as refusal:
        Config.of({name: value})
    assert refusal.value.field == name


@pytest.mark.parametrize(
    ("footprint", "radius"),
    [("[ [0.1, .2], [0.1, -0.2],\n [-0.4,-0.3], [-0.3, 3e-1] ]", 0.5), ("[ ]", 0.7), ("", 0.7)],
)
def test_a_footprint_gives_the_circle_that_the_robot_sweeps_when_turning(footprint, radius):
    assert Config.of({"footprint": footprint, "robot_radius": 0.7}).predictor.robot_radius == radius


def test_a_footprint_without_quotes_is_told_so():
    with pytest.raises(InvalidValueError, match="footprint: must be in quotes"):
        Config.of({"footprint": [-0.3, 0.0]})
