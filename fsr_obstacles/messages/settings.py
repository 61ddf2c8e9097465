"""The settings for reading trackers' messages. Each is a parameter of the node."""

import math
from dataclasses import dataclass

from fsr_obstacles.base.setting_rules import Checked, setting
from fsr_obstacles.errors import InvalidValueError

VELOCITY_FRAMES = ("header", "body", "world", "relative", "ignore")
_ANY = (-math.inf, math.inf)


@dataclass(frozen=True, kw_only=True)
class InputSettings(Checked):
    """The settings for how messages are read, and which of their obstacles are left out."""

    descriptions: str = setting("", "YAML file that describes further message types")
    velocity_frame: str = setting(
        "auto",
        "The axes of the tracker's velocities; auto takes them from the message's description",
        choices=("auto", *VELOCITY_FRAMES),
    )
    latency: float = setting(
        0.0, "Seconds by which a report is older than its stamp says", range=(0.0, 60.0)
    )
    min_height: float = setting(
        -math.inf, "Leave out bodies wholly below this height over robot_frame", range=_ANY
    )
    max_height: float = setting(
        math.inf, "Leave out bodies wholly above this height over robot_frame", range=_ANY
    )
    min_confidence: float = setting(
        0.0, "Leave out reports that state a lower confidence", range=(0.0, 1.0)
    )
    ignore_classes: str = setting(
        "over_drivable, under_drivable", "Classes to leave out, with commas between", empty=True
    )
    ignore_ids: str = setting("", "Ids to leave out, such as the robot's own, with commas between")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.min_height >= self.max_height:
            raise InvalidValueError("min_height", f"must be below max_height, {self.max_height:g}")


def listed(text: str) -> list[str]:
    """The names in a setting that holds several."""
    return [name for part in text.split(",") if (name := part.strip())]
