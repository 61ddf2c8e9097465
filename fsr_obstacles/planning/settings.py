"""The node's parameters for Nav2."""

from dataclasses import dataclass

from fsr_obstacles.base.setting_rules import Checked, setting


@dataclass(frozen=True, kw_only=True)
class Nav2Settings(Checked):
    """What the grids and the Collision Monitor's polygons show."""

    grid_lookahead: float = setting(
        1.0, "Seconds ahead for which what the sets sweep is lethal to Nav2", range=(0.0, 3600.0)
    )
    graded_lookahead: float = setting(
        0.0,
        "From grid_lookahead up to this many seconds, the sweep gets a cost that falls with time",
        range=(0.0, 3600.0),
    )
    covered_policy: str = setting(
        "stop",
        "When a zone covers the robot: stop keeps it lethal, escape makes it merely costly",
        choices=("stop", "escape"),
    )
    mask_period: float = setting(1.0, "Least seconds between global masks", range=(0.0, 60.0))
    robot_frame: str = setting(
        "base_link", "Frame of the robot's origin; without it, the local costmap's centre is used"
    )
