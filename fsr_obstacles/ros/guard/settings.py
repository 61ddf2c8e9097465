"""The guard node's parameters as checked values. It imports no ROS."""

from collections.abc import Mapping
from dataclasses import Field, dataclass, fields, replace
from typing import Any

from fsr_obstacles.base.setting_rules import setting
from fsr_obstacles.errors import InvalidValueError, suggestion
from fsr_obstacles.planning.settings import GuardSettings
from fsr_obstacles.ros.settings import footprint_radius


@dataclass(frozen=True, kw_only=True)
class GuardNodeSettings(GuardSettings):
    """The guard node's own settings, beyond those of its decision."""

    footprint: str = setting("[]", "The robot's outline, as for the keep-out node")
    robot_frame: str = setting("base_link", "Frame of the robot's origin")

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "GuardNodeSettings":
        """The defaults, with these changes."""
        for name in values.keys() - FIELDS.keys():
            raise InvalidValueError(name, f"is not a parameter; {suggestion(name, FIELDS)}")
        settings = cls(**{**values, "footprint": values.get("footprint") or "[]"})
        radius = footprint_radius(settings.footprint)
        return settings if radius is None else replace(settings, robot_radius=radius)


FIELDS: dict[str, Field[Any]] = {field.name: field for field in fields(GuardNodeSettings)}
DEFAULTS: dict[str, Any] = {name: field.default for name, field in FIELDS.items()}
