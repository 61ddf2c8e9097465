from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import fsr_obstacles
from fsr_obstacles.errors import FileError
from fsr_obstacles.files.model_file import PRESETS, load_model, save_model
from fsr_obstacles.prediction.modes import mode_parameters

STORED = Path(__file__).parent / "stored" / "model_v1.yaml"


def test_a_version_1_file_keeps_its_meaning():
    model = load_model(STORED)
    start = SimpleNamespace(speed=np.array([0.75]), oriented=np.array([False]))
    start.cues = np.log([[4.0], [1], [1], [1], [1]])
    modes = mode_parameters(model.components, np.array(model.speeds), start)
    np.testing.assert_allclose(modes["weight"][:, 0] / modes["weight"].sum(), [0.6, 0.4])
    np.testing.assert_allclose(modes["along"][:, 0] ** 2, [0.075**2, 2 * 0.35**2])
    np.testing.assert_allclose(modes["across"][:, 0] ** 2, [0.01, 2 * 0.4**2])
    floors = model.position_std, model.velocity_std, model.speed_std, model.radius
    assert floors == (0.02, 0.15, 0.9, 0.3) and model.turn_rate == (3, 2)


@pytest.mark.parametrize("name", [*PRESETS, STORED])
def test_a_model_is_saved_and_read_back_whole(name, tmp_path):
    save_model(load_model(name), tmp_path / "copy.yaml")
    assert load_model(tmp_path / "copy.yaml") == load_model(name)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version: 1", "version: 3", "version.*reads versions 1 and 2"),
        ("radius: 0.3", "wheeled: true", "wheeled: needs version: 2"),
        ("format: fsr_obstacles/model", "", "not a model file"),
        ("radius: 0.3", "radius: '0.3'", "radius: '0.3' is not a number.*but text"),
        ("turn_rate:", "turnrate:", "did you mean 'turn_rate'"),
        ("along: [0.3, 0.4]", "along: [0.3]", r"13.*modes\[1\].along.*2 speeds"),
        ("weight: [0.9, 0.6]", "weight: [0.9, -1]", r"modes\[0\].weight: -1"),
        ("across: [0.3, 0.5]", "across: [0.2, 0.5]", "no heading"),
        ("speeds: [0, 1.5]", "speeds: [1, 1.5]", "start at 0"),
        ("  along: [0.05, 0.1]\n", "", r"modes\[0\].along: is missing"),
    ],
)
def test_an_error_names_the_file_and_the_key(tmp_path, old, new, message):
    (tmp_path / "bad.yaml").write_text(STORED.read_text().replace(old, new))
    with pytest.raises(FileError, match=f"bad.yaml.*{message}"):
        load_model(tmp_path / "bad.yaml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gaussian:", "gausian:", "unicycle.speed_noise.gausian.*did you mean 'gaussian'"),
        ("[-1.3, 0, 1.3]", "[-50, 0, 50]", "unicycle.turn_rates.*not degrees"),
        ("[0.3, 0.7, 0.0]", "[0.3, 0.7, 0.5]", "unicycle.transition"),
        ("initial_mode: 1", "initial_mode: 3", "unicycle.initial_mode"),
        ("version: 2", "version: 1", "unicycle: needs version: 2"),
    ],
)
def test_an_error_in_a_unicycle_names_its_key(tmp_path, old, new, message):
    text = (Path(fsr_obstacles.__file__).parent / "presets" / "forklift.yaml").read_text()
    (tmp_path / "bad.yaml").write_text(text.replace(old, new))
    with pytest.raises(FileError, match=f"bad.yaml.*{message}"):
        load_model(tmp_path / "bad.yaml")
