"""Motion models as YAML files, and the presets that ship with the package."""

import os
from functools import cache
from pathlib import Path

import yaml

from fsr_obstacles.errors import FileError, FsrError, InvalidValueError, suggestion
from fsr_obstacles.files.output import write_whole
from fsr_obstacles.files.text_file import PathLike
from fsr_obstacles.files.yaml_file import read_document
from fsr_obstacles.prediction.model import MotionModel
from fsr_obstacles.prediction.settings import Settings

PRESETS = ("pedestrian", "cyclist", "vehicle")

_HEADER = """\
# A motion model for fsr_obstacles; docs/models.md explains each key.
# Lists run over `speeds` (m/s). `along` and `across` are how far the velocity wanders in 1 s (m/s).
"""


def load_model(name_or_path: PathLike) -> MotionModel:
    """A preset by its name, or a model file."""
    if name_or_path in PRESETS:
        return _preset(name_or_path)
    path = os.path.expanduser(name_or_path)
    if not os.path.exists(path):
        hint = suggestion(name_or_path, PRESETS)
        raise FileError(f"'{name_or_path}' is neither a file nor a preset; {hint}")
    return _read(path)


def load_models(settings: Settings) -> list[MotionModel]:
    """The models for people, two-wheelers and vehicles. An error names the setting."""
    models = []
    for name in ("model", "cyclist_model", "vehicle_model"):
        try:
            models.append(load_model(getattr(settings, name)))
        except FsrError as error:
            raise InvalidValueError(name, str(error)) from None
    return models


def save_model(model: MotionModel, path: PathLike) -> None:
    """Write a model file. If that fails, an existing file stays as it was."""
    text = yaml.safe_dump(model.to_dict(), sort_keys=False, default_flow_style=None, width=100)
    with write_whole(path) as scratch:
        scratch.write_text(_HEADER + text, encoding="utf-8")


@cache
def _preset(name: str) -> MotionModel:
    return _read(Path(__file__).parents[1] / "presets" / f"{name}.yaml")


def _read(path: PathLike) -> MotionModel:
    document = read_document(path)
    try:
        return MotionModel.from_dict(document.data)
    except InvalidValueError as error:
        raise document.error(error.field, error.reason) from None
