"""The paper's unicycle as a motion model, and its stored form."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from fsr_obstacles.base import checks
from fsr_obstacles.dynamics.models import unicycle
from fsr_obstacles.dynamics.noise import Exponential, Gaussian, Laplace, Noise, Uniform
from fsr_obstacles.dynamics.system import System
from fsr_obstacles.errors import InvalidValueError, suggestion
from fsr_obstacles.prediction.model import MotionModel, model_content
from fsr_obstacles.prediction.model_checks import FORMAT, build, check_number, check_text
from fsr_obstacles.tracking.velocity import Tuning

_NOISES = {kind.__name__.lower(): kind for kind in (Gaussian, Uniform, Exponential, Laplace)}
_FASTEST = 100.0  # m/s


@dataclass(frozen=True, kw_only=True)
class Unicycle:
    """The arguments of `dynamics.models.unicycle`, less the heading and speed that a track gives.

    Attributes:
        speed_noise: Added to the track's speed, anew at each step.
    """

    dt: float
    speed_noise: Any
    turn_rates: Sequence[float]
    transition: Any = None
    switch_every: int = 1
    initial_mode: int = 0

    def __post_init__(self) -> None:
        check_number(self, "dt", 0.001, 60.0)
        object.__setattr__(self, "speed_noise", _noise(self.speed_noise))
        rates = checks.array("turn_rates", self.turn_rates, None)
        if np.abs(rates).max(initial=0) > 4 * math.pi:
            raise InvalidValueError("turn_rates", "must be in rad/s, and at most 4 pi; not degrees")
        self.system(0.0)
        rows = np.array([[1.0]] if self.transition is None else self.transition, float)
        object.__setattr__(self, "turn_rates", tuple(rates.tolist()))
        object.__setattr__(self, "transition", tuple(map(tuple, rows.tolist())))
        for key in ("switch_every", "initial_mode"):
            object.__setattr__(self, key, int(getattr(self, key)))

    def system(self, speed: float, mode: int | None = None, noise: Noise | None = None) -> System:
        """Heading along x at this speed, by default in `initial_mode` and with `speed_noise`."""
        return unicycle(
            dt=self.dt,
            heading=0.0,
            speed=_shifted(noise or self.speed_noise, speed),
            turn_rates=self.turn_rates,
            transition=self.transition,
            switch_every=self.switch_every,
            initial_mode=self.initial_mode if mode is None else mode,
        )


@dataclass(frozen=True, kw_only=True)
class UnicycleModel:
    """A motion model with the paper's dynamics. The other attributes are as in `MotionModel`."""

    name: str
    source: str = ""
    unicycle: Unicycle
    position_std: float = 0.01
    velocity_std: float = 0.1
    speed_std: float = 1.5
    radius: float = 0.0
    filter_noise: float = 0.5
    standing_time: float = 0.5
    version: int = 2

    def __post_init__(self) -> None:
        check_text(self, "name")
        check_text(self, "source")
        check_number(self, "position_std", 0.0, 10.0)
        check_number(self, "velocity_std", 0.0, 10.0)
        check_number(self, "speed_std", 0.01, 50.0)
        check_number(self, "radius", 0.0, 50.0)
        check_number(self, "filter_noise", 0.01, 100.0)
        check_number(self, "standing_time", 0.0, 60.0)
        if self.version != 2:
            raise InvalidValueError("unicycle", "needs version: 2")

    def tuning(self) -> Tuning:
        return Tuning(self.filter_noise**2, self.speed_std, False)

    def to_dict(self) -> dict[str, Any]:
        """The content of a model file."""
        content, dynamics = asdict(self), self.unicycle
        content["unicycle"] |= {
            "speed_noise": {
                type(dynamics.speed_noise).__name__.lower(): asdict(dynamics.speed_noise)
            },
            "turn_rates": list(dynamics.turn_rates),
            "transition": [list(row) for row in dynamics.transition],
        }
        return {"format": FORMAT, "version": self.version, **content}

    @classmethod
    def from_dict(cls, data: object) -> "UnicycleModel":
        """Read the content of a model file. An error names the key."""
        content = model_content(data)
        dynamics = build(Unicycle, content.get("unicycle"), "unicycle.")
        model: UnicycleModel = build(cls, content | {"unicycle": dynamics})
        return model


Model = MotionModel | UnicycleModel


def _noise(given: Any) -> Noise:
    if not isinstance(given, Noise):
        if not isinstance(given, Mapping) or len(given) != 1:
            raise InvalidValueError("speed_noise", f"needs exactly one of {', '.join(_NOISES)}")
        ((kind, parameters),) = given.items()
        if kind not in _NOISES:
            raise InvalidValueError(
                f"speed_noise.{kind}", f"unknown key; {suggestion(kind, _NOISES)}"
            )
        given = build(_NOISES[kind], parameters, f"speed_noise.{kind}.")
    if abs(given.mean) + math.sqrt(given.variance) > _FASTEST:
        raise InvalidValueError("speed_noise", f"must be in m/s, and below {_FASTEST:g}")
    noise: Noise = given
    return noise


def _shifted(noise: Any, speed: float) -> Noise:
    places = {"mean", "low", "high", "loc"}
    changes = {key: value + speed for key, value in asdict(noise).items() if key in places}
    shifted: Noise = replace(noise, **changes)
    return shifted
