"""A switched motion model for live tracks, in continuous time, and its stored form."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, asdict, dataclass, fields
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import InvalidValueError, suggestion
from fsr_obstacles.tracking.velocity import Tuning

FORMAT = "fsr_obstacles/model"
VERSION = 1
MAX_MODES = 8
MAX_SPEEDS = 64


@dataclass(frozen=True, kw_only=True)
class Mode:
    """One way of moving on: constant velocity, disturbed by white acceleration.

    Attributes:
        weight: Relative chance of switching to this mode, at each of the model's speeds.
        along: How much the velocity wanders along the heading in one second, as a standard
            deviation in m/s, at each speed.
        across: The same across the heading.
        unrest_weight: `weight` is multiplied by the track's unrest to this power.
        unrest_spread: `along` and `across` are multiplied by the track's unrest to this power.
    """

    name: str
    weight: Sequence[float]
    along: Sequence[float]
    across: Sequence[float]
    unrest_weight: float = 0.0
    unrest_spread: float = 0.0

    def __post_init__(self) -> None:
        _check_text(self, "name")
        _check_list(self, "weight", 1e-9, 1.0)
        _check_list(self, "along", 0.0, 100.0)
        _check_list(self, "across", 0.0, 100.0)
        _check_number(self, "unrest_weight", -5.0, 5.0)
        _check_number(self, "unrest_spread", 0.0, 2.0)
        if self.along[0] != self.across[0]:
            raise InvalidValueError(
                "across", "must start with the same value as along: at rest there is no heading"
            )


@dataclass(frozen=True, kw_only=True)
class MotionModel:
    """At its last report an obstacle switches to one of `modes`, and keeps it over the horizon.

    Attributes:
        source: Where the numbers come from, for the reader.
        speeds: In m/s, rising from 0. Values are interpolated between them and held past them.
        turn_rate: In rad/s at each speed: the fastest that an oblong body is taken to turn.
        position_std: Least uncertainty of any position, in m.
        velocity_std: Uncertainty of a velocity that a tracker gives without covariance, in m/s.
        speed_std: Of each velocity component before anything is known about it, in m/s.
        radius: Of a track that has no size, in m. If 0, the `obstacle_radius` setting applies.
    """

    name: str
    source: str = ""
    speeds: Sequence[float]
    modes: Sequence[Mode]
    turn_rate: Sequence[float]
    position_std: float = 0.01
    velocity_std: float = 0.1
    speed_std: float = 0.8
    radius: float = 0.0

    def __post_init__(self) -> None:
        _check_text(self, "name")
        _check_text(self, "source")
        _check_list(self, "speeds", 0.0, 100.0)
        _check_list(self, "turn_rate", 0.0, 100.0)
        _check_number(self, "position_std", 0.001, 10.0)
        _check_number(self, "velocity_std", 0.0, 10.0)
        _check_number(self, "speed_std", 0.01, 50.0)
        _check_number(self, "radius", 0.0, 50.0)
        if self.speeds[0] != 0 or (np.diff(self.speeds) <= 0).any():
            raise InvalidValueError("speeds", "must start at 0 and rise")
        if not 1 <= len(self.modes) <= MAX_MODES:
            raise InvalidValueError("modes", f"must list from 1 to {MAX_MODES} modes")
        object.__setattr__(self, "modes", tuple(self.modes))
        columns = {"turn_rate": self.turn_rate}
        for index, mode in enumerate(self.modes):
            for key in ("weight", "along", "across"):
                columns[f"modes[{index}].{key}"] = getattr(mode, key)
        for key, column in columns.items():
            if len(column) != len(self.speeds):
                raise InvalidValueError(
                    key, f"has {len(column)} values, but there are {len(self.speeds)} speeds"
                )

    @cached_property
    def _table(self) -> Floats:
        return np.array([[mode.weight, mode.along, mode.across] for mode in self.modes])

    @cached_property
    def _intensity(self) -> float:
        weight, along, across = self._table.swapaxes(0, 1)
        return max(float((weight * (along**2 + across**2) / 2).sum() / weight.sum()), 1e-4)

    def tuning(self, scale: float = 1.0) -> Tuning:
        return Tuning(self._intensity * scale**2, self.speed_std, True)

    def modes_at(self, speed: Floats, unrest: Floats) -> tuple[Floats, Floats]:
        """For N tracks: probabilities (M, N), and intensities (2, M, N) along and across."""
        weight, along, across = np.array(
            [[np.interp(speed, self.speeds, row) for row in mode] for mode in self._table]
        ).swapaxes(0, 1)
        powers = np.array([[mode.unrest_weight, mode.unrest_spread] for mode in self.modes])
        odds, spread = np.exp(powers.T[:, :, None] * np.log(unrest))
        weight = weight * odds
        return weight / weight.sum(axis=0), np.square(np.array([along, across]) * spread)

    def to_dict(self) -> dict[str, Any]:
        """The content of a model file."""
        return {"format": FORMAT, "version": VERSION, **_plain(asdict(self))}

    @classmethod
    def from_dict(cls, data: object) -> "MotionModel":
        """Read the content of a model file. An error names the key."""
        if not isinstance(data, Mapping) or data.get("format") != FORMAT:
            raise InvalidValueError("format", f"must be '{FORMAT}'; this is not a model file")
        if data.get("version") not in (VERSION, str(VERSION)):
            raise InvalidValueError(
                "version", f"this release reads version {VERSION}, not {data.get('version')!r}"
            )
        content = {key: value for key, value in data.items() if key not in ("format", "version")}
        if "modes" in content:
            if not isinstance(content["modes"], list):
                raise InvalidValueError("modes", "must be a list")
            modes = enumerate(content["modes"])
            content["modes"] = [_build(Mode, mode, f"modes[{index}].") for index, mode in modes]
        model: MotionModel = _build(cls, content, "")
        return model


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def _build(kind: Any, data: object, prefix: str) -> Any:
    if not isinstance(data, Mapping):
        raise InvalidValueError(prefix.rstrip("."), "must be a mapping of keys to values")
    required = {entry.name: entry.default is MISSING for entry in fields(kind)}
    for key in data:
        if key not in required:
            raise InvalidValueError(f"{prefix}{key}", f"unknown key; {suggestion(key, required)}")
    for key, needed in required.items():
        if needed and key not in data:
            raise InvalidValueError(prefix + key, "is missing")
    try:
        return kind(**data)
    except InvalidValueError as error:
        raise InvalidValueError(prefix + error.field, error.reason) from None


def _within(key: str, value: Any, low: float, high: float) -> float:
    number: Any = value if isinstance(value, Real) and not isinstance(value, bool) else np.nan
    if not low <= number <= high:
        raise InvalidValueError(key, f"{value!r} is not a number from {low:g} to {high:g}")
    return float(number)


def _check_number(owner: object, key: str, low: float, high: float) -> None:
    object.__setattr__(owner, key, _within(key, getattr(owner, key), low, high))


def _check_list(owner: object, key: str, low: float, high: float) -> None:
    values = getattr(owner, key)
    if not isinstance(values, list | tuple | np.ndarray) or not 1 <= len(values) <= MAX_SPEEDS:
        raise InvalidValueError(key, f"must be a list of 1 to {MAX_SPEEDS} numbers, one per speed")
    object.__setattr__(owner, key, tuple(_within(key, value, low, high) for value in values))


def _check_text(owner: object, key: str) -> None:
    value = getattr(owner, key)
    if not isinstance(value, str | Real):
        raise InvalidValueError(key, f"must be text, not {value!r}")
    object.__setattr__(owner, key, str(value))
