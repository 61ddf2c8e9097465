from pathlib import Path

import numpy as np
import pytest

from fsr_obstacles.errors import FileError, FsrWarning
from fsr_obstacles.files.scenario import load_scenario
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.reach.propagate import positions

FROZEN = Path(__file__).parents[1] / "released"
AXES = np.array([[1.0, 0], [0, 1], [-1, 0]])


def final_mean(obstacle, steps):
    *_, mixture = positions(obstacle, steps)
    return mixture.weights @ mixture.means


@pytest.fixture
def edited(tmp_path):
    def edited(old, new):
        text = (FROZEN / "every_key.yaml").read_text()
        assert text.count(old) == 1
        (tmp_path / "edited.yaml").write_text(text.replace(old, new))
        return load_scenario(tmp_path / "edited.yaml")

    return edited


def test_format_1_with_the_least_keys_keeps_its_meaning():
    scenario = load_scenario(FROZEN / "least.yaml")
    (obstacle,) = scenario.obstacles
    assert scenario.settings == Settings(dt=0.5, steps=2, alpha=0.05)
    assert (scenario.robot, obstacle.id) == (None, "7")
    assert obstacle.body.support(AXES) == pytest.approx(0.3)
    assert final_mean(obstacle, 2) == pytest.approx([3, 2])


def test_format_1_with_every_key_keeps_its_meaning():
    scenario = load_scenario(FROZEN / "every_key.yaml")
    turner, slider = scenario.obstacles
    assert scenario.settings == Settings(dt=1, steps=3, alpha=1e-3, risk_budget=0.09, max_pieces=2)
    assert scenario.robot.support(AXES) == pytest.approx([0.2, 0.1, 0.2])
    assert turner.body.support(AXES) == pytest.approx([0.5, 0.25, 0.5])
    assert slider.body.support(AXES) == pytest.approx([1, 2, 0])
    assert turner.covariance.ravel() == pytest.approx([0.04, 0.01, 0.01, 0.09])
    assert final_mean(turner, 3) == pytest.approx([0, 2])  # East, north, then west.
    assert final_mean(slider, 3) == pytest.approx([5 + 2 + 3 * 0.3, (5 - 2) / 2 - 1])


def test_numbers_may_be_quoted_or_carry_a_point(edited):
    assert edited("steps: 3", "steps: 4.0").settings.steps == 4
    assert edited("dt: 1", "dt: '0.25'").settings.dt == 0.25


@pytest.mark.parametrize("robot", ["", "{disc: 0}"])
def test_a_robot_of_no_size_is_a_point(edited, robot):
    assert edited("{box: [0.4, 0.2]}", robot).robot is None


@pytest.mark.parametrize(
    ("key", "new"), [("heading", "heading: -90 #"), ("turn_rates", "turn_rates: [0, -90] #")]
)
def test_degrees_are_warned_of(edited, key, new):
    with pytest.warns(FsrWarning, match=rf"line \d+: .*{key}: -90 looks like degrees"):
        edited(f"{key}:", new)


def test_a_concave_outline_is_warned_of_with_its_line(edited):
    with pytest.warns(FsrWarning, match=r"line 22: obstacles\[1\].shape.polygon: .*hull"):
        edited("[1, 0], [0, 2]]}", "[1, 0], [0.1, 0.1], [0, 2]]}")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version: 1", "version: 2\nwind: 3", "line 2: version: .*format 2.*upgrade"),
        ("alpha:", "alhpa:", "line 5: alhpa: .*did you mean 'alpha'"),
        ("alpha: 1e-3", "alpha: 0", "line 5: alpha: .*whole plane"),
        ("alpha: 1e-3", "alpha: 1%", "line 5: alpha: must be a number, not '1%'"),
        ("alpha: 1e-3\nrisk_budget: 0.09", "", "the key 'alpha' is missing"),
        ("dt: 1", "dt: true", "line 3: dt: must be a number"),
        ("dt: 1", "dt:", "line 3: dt: must be a number, not blank"),
        ("steps: 3", "steps: 1e12", "line 4: steps: must be from 1 to 1000"),
        ("steps: 3", "steps: 2.5", "line 4: steps: must be a whole number"),
        ("[0.4, 0.2]", "[0.4, 0.2, 1]", "line 8: robot.box: must have 2 numbers, not 3"),
        ("[0.4, 0.2]", "[0.4, 0]", "line 8: robot.box: height: must be above 0"),
        ("{box: [0.4, 0.2]}", "{box: [1, 1], disc: 1}", "line 8: robot: needs exactly one"),
        ("id: slider", "id: turner", r"line 21: obstacles\[1\].id: 'turner' is already taken"),
        ("  state: [5, 5]\n", "", r"line 21: obstacles\[1\]: the key 'state' is missing"),
        ("[5, 5]", "[5, 5, 0]", r"line 23: obstacles\[1\].state: must have size 2"),
        ("[5, 5]", "[5, 1e30]", r"line 23: obstacles\[1\].state: .*within 1e\+08 m"),
        ("[5, 5]", "[5, .nan]", r"line 23: obstacles\[1\].state\[1\]: must be finite"),
        ("[[0.04,", "[[-0.04,", r"line 13: obstacles\[0\].covariance: .*semidefinite"),
        ("[0.5, 0.5]]", "[0.5, 0.6]]", r"line 20: .*unicycle.transition: row 1 must sum to 1"),
        ("[0.5, 0.5]]", "[1]]", r"line 20: .*transition\[1\]: must have 2 numbers"),
        ("initial_mode: 1", "initial_mode: 2", r"line 18: .*initial_mode: must be from 0 to 1"),
        ("uniform:", "unifrom:", "line 16: .*did you mean 'uniform'"),
        ("scale: 0.1", "scale: -1", r"line 30: .*noise\[1\].laplace.scale: must be"),
        ("{A: [[1, 0], [0, 0.5]]", "{a: [[1]]", r"line 27: .*modes\[1\].a: .*did you mean 'A'"),
        ("[[1, 0], [0, 0.5]]", "[[1]]", r"line 27: .*modes\[1\].A: must have size 2 x 2"),
        ("  linear:", "  unicycle: {}\n  linear:", "line 21: .*exactly one of the keys"),
    ],
)
def test_an_error_names_the_file_the_line_and_the_key(edited, old, new, message):
    with pytest.raises(FileError, match=rf"edited\.yaml, .*{message}"):
        edited(old, new)
