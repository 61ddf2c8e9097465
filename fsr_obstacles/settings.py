"""What a predictor is asked for. The node's parameters and the commands' flags come from here."""

from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

import numpy as np

from fsr_obstacles.errors import InvalidValueError, suggestion

METHODS = ("tight", "minkowski", "projection")


def _setting(default: Any, description: str, **limits: Any) -> Any:
    """A field whose metadata holds `description`, and `range` (inclusive) or `choices`."""
    return field(default=default, metadata={"description": description, **limits})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Checked when made. Use `dataclasses.replace` for a changed copy."""

    alpha: float = _setting(
        0.01, "Allowed chance of touching one obstacle at one step", range=(1e-9, 1.0)
    )
    risk_budget: float = _setting(
        0.0,
        "If above 0, replaces alpha: the allowed chance of any touch, shared equally among all "
        "obstacles and steps",
        range=(0.0, 1.0),
    )
    dt: float = _setting(0.1, "Seconds between predicted steps", range=(1e-4, 3600.0))
    steps: int = _setting(30, "Number of predicted steps", range=(1, 1000))
    method: str = _setting("tight", "How the sets are computed", choices=METHODS)
    max_pieces: int = _setting(
        8, "Most convex pieces per obstacle and step, for method tight", range=(1, 64)
    )
    model: str = _setting(
        "pedestrian", "Preset name or model file, for people and tracks of unknown class"
    )
    cyclist_model: str = _setting("cyclist", "Preset name or model file, for two-wheelers")
    vehicle_model: str = _setting("vehicle", "Preset name or model file, for larger vehicles")
    obstacle_radius: float = _setting(
        0.25, "Radius in metres of a track that has no size", range=(0.001, 50.0)
    )
    robot_radius: float = _setting(0.25, "Radius of the robot in metres", range=(0.0, 50.0))
    track_timeout: float = _setting(
        1.0, "Seconds for which an unheard track is still predicted", range=(0.001, 600.0)
    )
    max_tracks: int = _setting(
        2000, "Most tracks in one forecast; past it the most urgent are kept", range=(1, 20000)
    )
    calibrate: bool = _setting(
        True, "Widen or narrow the model's errors according to how past predictions fared"
    )

    def __post_init__(self) -> None:
        for setting in fields(self):
            kind = type(setting.default)
            value = _convert(setting.name, getattr(self, setting.name), kind)
            if "range" in setting.metadata:
                low, high = setting.metadata["range"]
                if not low <= value <= high:
                    raise InvalidValueError(
                        setting.name, f"must be from {low:g} to {high:g}, not {value:g}"
                    )
            choices = setting.metadata.get("choices")
            if choices and value not in choices:
                raise InvalidValueError(
                    setting.name, f"'{value}' is unknown; {suggestion(value, choices)}"
                )
            object.__setattr__(self, setting.name, value)

    def alpha_for(self, obstacles: int) -> float:
        """The chance allowed per obstacle and step when there are this many obstacles."""
        if self.risk_budget > 0:
            return self.risk_budget / (max(obstacles, 1) * self.steps)
        return self.alpha


def _convert(name: str, value: Any, kind: type) -> Any:
    if kind is str and hasattr(value, "__fspath__"):
        return value.__fspath__()
    if kind is str and isinstance(value, str) and value:
        return value
    if kind is bool and isinstance(value, bool | np.bool_):
        return bool(value)
    number = isinstance(value, Real) and not isinstance(value, bool)
    if number and (kind is float or (kind is int and float(value).is_integer())):
        return kind(value)
    wanted = {str: "a name", bool: "true or false", int: "a whole number", float: "a number"}
    raise InvalidValueError(name, f"must be {wanted[kind]}, not {value!r}")
