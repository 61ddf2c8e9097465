"""A switched motion model for live tracks, in continuous time. docs/models.md explains it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import InvalidValueError, suggestion
from fsr_obstacles.prediction.model_checks import (
    FORMAT,
    build,
    check_list,
    check_number,
    check_text,
    within,
)
from fsr_obstacles.tracking.velocity import Tuning

MAX_MODES = 8
CUES = ("swerving", "new", "standing", "turning", "speeding_up")
BY_SPEED = ("weight", "along", "across", "turn", "acceleration")
CONSTANTS = ("switch_time", "keep_turn", "keep_acceleration", "lag")

_VERSION_1 = {
    *("name", "source", "speeds", "modes", "turn_rate", "position_std", "velocity_std"),
    *("speed_std", "radius", "weight", "along", "across", "unrest_weight", "unrest_spread"),
}


@dataclass(frozen=True, kw_only=True)
class Mode:
    """One way of moving on: the present manoeuvre until `switch_time`, and then another.

    Lists hold one value for each of the model's speeds.

    Attributes:
        weight: Relative probability of this mode.
        along: Process noise along the heading: the deviation of the velocity's change over one
            second, in m/s.
        across: The same across the heading.
        turn: In rad/s after the switch, to the left or the right with equal probability.
        acceleration: In m/s² after the switch. Slowing ends at rest.
        switch_time: In seconds after the last report.
        keep_turn: The share of the measured turn rate that lasts until the switch.
        keep_acceleration: Likewise of the measured acceleration.
        lag: Seconds of process noise that the velocity has taken up before the forecast starts.
        weight_cues: `weight` is multiplied by exp(sum of coefficient * cue).
        noise_cues: `along` and `across` likewise.
        unrest_weight: Version 1's key for `weight_cues["swerving"]`.
        unrest_spread: Version 1's key for `noise_cues["swerving"]`.
    """

    name: str
    weight: Sequence[float]
    along: Sequence[float]
    across: Sequence[float]
    turn: Sequence[float] = ()
    acceleration: Sequence[float] = ()
    switch_time: float = 0.0
    keep_turn: float = 0.0
    keep_acceleration: float = 0.0
    lag: float = 0.0
    weight_cues: Mapping[str, float] = field(default_factory=dict, hash=False)
    noise_cues: Mapping[str, float] = field(default_factory=dict, hash=False)
    unrest_weight: float = 0.0
    unrest_spread: float = 0.0

    def __post_init__(self) -> None:
        check_text(self, "name")
        check_list(self, "weight", 1e-9, 1.0)
        check_list(self, "along", 0.0, 100.0)
        check_list(self, "across", 0.0, 100.0)
        check_list(self, "turn", 0.0, 10.0, least=0)
        check_list(self, "acceleration", -20.0, 20.0, least=0)
        check_number(self, "switch_time", 0.0, 60.0)
        check_number(self, "keep_turn", 0.0, 2.0)
        check_number(self, "keep_acceleration", 0.0, 2.0)
        check_number(self, "lag", 0.0, 10.0)
        check_number(self, "unrest_weight", -5.0, 5.0)
        check_number(self, "unrest_spread", 0.0, 2.0)
        self._check_cues("weight_cues", 5.0)
        self._check_cues("noise_cues", 2.0)
        if any(self.acceleration[:1]):
            raise InvalidValueError("acceleration", "must start with 0: at rest there is no ahead")

    def _check_cues(self, key: str, limit: float) -> None:
        given = getattr(self, key)
        if not isinstance(given, Mapping):
            raise InvalidValueError(key, f"must give a number for some of {', '.join(CUES)}")
        for cue in given.keys() - set(CUES):
            raise InvalidValueError(f"{key}.{cue}", f"unknown cue; {suggestion(cue, CUES)}")
        checked = {cue: within(f"{key}.{cue}", v, -limit, limit) for cue, v in given.items()}
        object.__setattr__(self, key, checked)


@dataclass(frozen=True, kw_only=True)
class MotionModel:
    """Modes of motion, and how to read a track's state for them.

    Attributes:
        source: Where the numbers come from, for the reader.
        speeds: In m/s, rising from 0. Values are interpolated between them and held past them.
        turn_rate: In rad/s at each speed: the fastest that a box turns away from its mode's yaw.
        unknown_turn_rate: Replaces it for tracks of unknown class, if given.
        position_std: Least uncertainty of any position, in m.
        velocity_std: Uncertainty of a velocity that a tracker gives without covariance, in m/s.
        speed_std: Of each velocity component before anything is known about it, in m/s.
        radius: Of a track that has no size, in m. If 0, the `obstacle_radius` setting applies.
        filter_noise: The velocity filter's process noise, as `along`. If 0, the modes' mean.
        lead: The share of a sustained swerve that is added to the velocity, for the filter's lag.
        smoothing: The share of a passing swerve, such as the sway of a gait, that is taken off.
        standing_time: Seconds in one place after which a small velocity is as likely noise as
            motion. If 0, every velocity is taken as motion.
        wheeled: Whether an oblong box moves only along its length.
        version: Of the file. Version 1 pools the jitter and has one radius for all classes.
    """

    name: str
    source: str = ""
    speeds: Sequence[float]
    modes: Sequence[Mode]
    turn_rate: Sequence[float]
    unknown_turn_rate: Sequence[float] = ()
    position_std: float = 0.01
    velocity_std: float = 0.1
    speed_std: float = 0.8
    radius: float = 0.0
    filter_noise: float = 0.0
    lead: float = 0.0
    smoothing: float = 0.0
    standing_time: float = 0.0
    wheeled: bool = False
    version: int = 2

    def __post_init__(self) -> None:
        check_text(self, "name")
        check_text(self, "source")
        check_list(self, "speeds", 0.0, 100.0)
        check_list(self, "turn_rate", 0.0, 100.0)
        check_list(self, "unknown_turn_rate", 0.0, 100.0, least=0)
        check_number(self, "position_std", 0.001 if self.version == 1 else 0.0, 10.0)
        check_number(self, "velocity_std", 0.0, 10.0)
        check_number(self, "speed_std", 0.01, 50.0)
        check_number(self, "radius", 0.0, 50.0)
        check_number(self, "filter_noise", 0.0, 100.0)
        check_number(self, "lead", 0.0, 2.0)
        check_number(self, "smoothing", 0.0, 1.0)
        check_number(self, "standing_time", 0.0, 60.0)
        if not isinstance(self.wheeled, bool):
            raise InvalidValueError("wheeled", f"must be true or false, not {self.wheeled!r}")
        if self.speeds[0] != 0 or (np.diff(self.speeds) <= 0).any():
            raise InvalidValueError("speeds", "must start at 0 and rise")
        if not 1 <= len(self.modes) <= MAX_MODES:
            raise InvalidValueError("modes", f"must list from 1 to {MAX_MODES} modes")
        object.__setattr__(self, "modes", tuple(self.modes))
        columns = {"turn_rate": self.turn_rate, "unknown_turn_rate": self.unknown_turn_rate}
        for index, mode in enumerate(self.modes):
            columns |= {f"modes[{index}].{key}": getattr(mode, key) for key in BY_SPEED}
            if mode.along[0] != mode.across[0] and not self.wheeled:
                reason = "must start with the same value as along: at rest there is no heading"
                raise InvalidValueError(f"modes[{index}].across", reason)
        for key, column in columns.items():
            if len(column) not in (0, len(self.speeds)):
                raise InvalidValueError(
                    key, f"has {len(column)} values, but there are {len(self.speeds)} speeds"
                )

    @cached_property
    def components(self) -> dict[str, Floats]:
        """The modes as arrays, with two of the M rows for a mode that turns either way.

        They are (M, speeds) for BY_SPEED, (M, 1) for CONSTANTS and (M, cues) for the cues.
        """
        rows, none = [], [0.0] * len(self.speeds)
        for mode in self.modes:
            row = {key: np.array(getattr(mode, key) or none) for key in BY_SPEED}
            row |= {key: np.array([getattr(mode, key)]) for key in CONSTANTS}
            for key, old in (
                ("weight_cues", mode.unrest_weight),
                ("noise_cues", mode.unrest_spread),
            ):
                row[key] = np.array([getattr(mode, key).get(cue, 0.0) for cue in CUES])
                row[key][0] += old
            sides = (1, -1) if any(mode.turn) else (1,)
            share = row["weight"] / len(sides)
            rows += [row | {"weight": share, "turn": side * row["turn"]} for side in sides]
        return {key: np.array([row[key] for row in rows]) for key in rows[0]}

    def tuning(self, scale: float = 1.0) -> Tuning:
        """For the velocity filter, with the process noise multiplied by `scale`."""
        return Tuning(self._intensity * scale**2, self.speed_std, self.version == 1)

    @cached_property
    def _intensity(self) -> float:
        weight, along, across = (self.components[key] for key in BY_SPEED[:3])
        mean = float((weight * (along**2 + across**2) / 2).sum() / weight.sum())
        return max(self.filter_noise**2 or mean, 1e-4)

    def to_dict(self) -> dict[str, Any]:
        """The content of a model file."""
        content = self._stored(self) | {"modes": [self._stored(mode) for mode in self.modes]}
        return {"format": FORMAT, "version": self.version, **content}

    def _stored(self, owner: Any) -> dict[str, Any]:
        content = {f.name: getattr(owner, f.name) for f in fields(owner)}
        if self.version == 1:
            kept = _VERSION_1
        else:
            kept = {f.name for f in fields(owner) if content[f.name] not in (f.default, {})}
        return {k: list(v) if isinstance(v, tuple) else v for k, v in content.items() if k in kept}

    @classmethod
    def from_dict(cls, data: object) -> "MotionModel":
        """Read the content of a model file. An error names the key."""
        content = model_content(data)
        modes = content.get("modes", [])
        if not isinstance(modes, list):
            raise InvalidValueError("modes", "must be a list")
        built = [build(Mode, mode, f"modes[{index}].") for index, mode in enumerate(modes)]
        model: MotionModel = build(cls, content | ({"modes": built} if "modes" in content else {}))
        if model.version == 1:
            for prefix, keys in [
                ("", content),
                *((f"modes[{i}].", m) for i, m in enumerate(modes)),
            ]:
                for key in sorted(keys.keys() - _VERSION_1 - {"version"}):
                    raise InvalidValueError(prefix + key, "needs version: 2")
        return model


def model_content(data: object) -> dict[str, Any]:
    """The keys of a model file but `format`, once that and the version have been checked."""
    if not isinstance(data, Mapping) or data.get("format") != FORMAT:
        raise InvalidValueError("format", f"must be '{FORMAT}'; this is not a model file")
    if (version := data.get("version")) not in (1, "1", 2, "2"):
        raise InvalidValueError("version", f"this release reads versions 1 and 2, not {version!r}")
    return {key: value for key, value in data.items() if key != "format"} | {
        "version": int(version)
    }
