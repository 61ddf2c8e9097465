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
from fsr_obstacles.prediction.settings import Settings, named_classes
from fsr_obstacles.prediction.unicycle.model import Model, UnicycleModel
from fsr_obstacles.tracking.classes import FAMILIES, KNOWN_WORDS, model_index

PRESETS = (*FAMILIES, "forklift")

_HEADER = "# A motion model for fsr_obstacles; docs/models.md explains each key.\n"


def load_model(name_or_path: PathLike) -> Model:
    """A preset by its name, or a model file."""
    if name_or_path in PRESETS:
        return _preset(name_or_path)
    path = os.path.expanduser(name_or_path)
    if not os.path.exists(path):
        hint = suggestion(name_or_path, PRESETS)
        raise FileError(f"'{name_or_path}' is neither a file nor a preset; {hint}")
    return _read(path)


def load_models(settings: Settings) -> list[Model]:
    """The models for people, two-wheelers, vehicles and each of `class_models`.

    An error names the setting.
    """
    models: list[Model] = []
    names = [(key, getattr(settings, key)) for key in ("model", "cyclist_model", "vehicle_model")]
    for key, name in names + [("class_models", each) for each in named_classes(settings).values()]:
        try:
            alike = key == "class_models" and name in KNOWN_WORDS and name not in PRESETS
            models.append(models[model_index(name)] if alike else load_model(name))
        except FsrError as error:
            raise InvalidValueError(key, str(error)) from None
    return models


def save_model(model: Model, path: PathLike) -> None:
    """Write a model file. If that fails, an existing file stays as it was."""
    text = yaml.safe_dump(model.to_dict(), sort_keys=False, default_flow_style=None, width=100)
    with write_whole(path) as scratch:
        scratch.write_text(_HEADER + text, encoding="utf-8")


@cache
def _preset(name: str) -> Model:
    return _read(Path(__file__).parents[1] / "presets" / f"{name}.yaml")


def _read(path: PathLike) -> Model:
    document = read_document(path)
    try:
        unicycle = isinstance(document.data, dict) and "unicycle" in document.data
        return (UnicycleModel if unicycle else MotionModel).from_dict(document.data)
    except InvalidValueError as error:
        raise document.error(error.field, error.reason) from None
