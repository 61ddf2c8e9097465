"""A predictor's settings. The node's parameters and the commands' flags come from here."""

from collections.abc import Mapping
from dataclasses import dataclass

from fsr_obstacles.base.setting_rules import Checked, setting
from fsr_obstacles.errors import InvalidValueError

METHODS = ("tight", "minkowski", "projection")


@dataclass(frozen=True, kw_only=True)
class Settings(Checked):
    """A predictor's settings, checked when made. `dataclasses.replace` gives a changed copy."""

    alpha: float = setting(
        0.01, "Allowed chance of touching one obstacle at one step", range=(1e-9, 1.0)
    )
    risk_budget: float = setting(
        0.0,
        "If above 0, replaces alpha: the allowed chance of any touch, shared equally among all "
        "obstacles and steps",
        range=(0.0, 1.0),
    )
    dt: float = setting(0.1, "Seconds between predicted steps", range=(1e-4, 3600.0))
    steps: int = setting(30, "Number of predicted steps", range=(1, 1000))
    method: str = setting("tight", "How the sets are computed", choices=METHODS)
    max_pieces: int = setting(
        8, "Most convex pieces per obstacle and step, for method tight", range=(1, 64)
    )
    model: str = setting(
        "pedestrian", "Preset name or model file, for people and tracks of unknown class"
    )
    cyclist_model: str = setting("cyclist", "Preset name or model file, for two-wheelers")
    vehicle_model: str = setting("vehicle", "Preset name or model file, for larger vehicles")
    class_models: str = setting(
        "",
        "Classes with a model of their own, as in 'forklift=forklift, cart=cart.yaml, 3=bus': "
        "each is a preset, a model file, or a known class to be treated as",
    )
    obstacle_radius: float = setting(
        0.25, "Radius in metres of a track that has no size", range=(0.001, 50.0)
    )
    robot_radius: float = setting(0.25, "Radius of the robot in metres", range=(0.0, 50.0))
    track_timeout: float = setting(
        1.0, "Seconds for which an unheard track is still predicted", range=(0.001, 600.0)
    )
    max_tracks: int = setting(
        2000, "Most tracks in one forecast; past it the most urgent are kept", range=(1, 20000)
    )
    calibrate: bool = setting(
        True, "Widen or narrow the model's errors according to how past predictions fared"
    )

    def __post_init__(self) -> None:
        if isinstance(given := self.class_models, Mapping):
            pairs = ", ".join(f"{name}={model}" for name, model in given.items())
            object.__setattr__(self, "class_models", pairs)
        super().__post_init__()
        named_classes(self)
        if 0 < self.risk_budget < 1e-9:
            raise InvalidValueError("risk_budget", "must be 0, or from 1e-09 to 1")

    def alpha_for(self, obstacles: int) -> float:
        """The chance allowed per obstacle and step when there are this many obstacles."""
        if self.risk_budget > 0:
            return self.risk_budget / (max(obstacles, 1) * self.steps)
        return self.alpha


def named_classes(settings: Settings) -> dict[str, str]:
    """`class_models`, from each class to the name of its model."""
    named: dict[str, str] = {}
    for entry in filter(str.strip, settings.class_models.split(",")):
        name, _, model = (part.strip() for part in entry.partition("="))
        if not name or not model:
            raise InvalidValueError("class_models", f"'{entry.strip()}' must be CLASS=MODEL")
        if name.lower() in map(str.lower, named):
            raise InvalidValueError("class_models", f"the class '{name}' is named twice")
        named[name] = model
    return named


def describe(settings: Settings) -> str:
    """What was asked for, in a few words."""
    risk = f"alpha {settings.alpha:g}"
    if settings.risk_budget:
        risk = f"risk budget {settings.risk_budget:g}"
    steps = f"{settings.steps:,} step{'s' if settings.steps > 1 else ''}"
    return f"{risk}, {steps} of {settings.dt:g} s, method {settings.method}"
