"""The parameters of the costmap feed and of the guard."""

from dataclasses import dataclass

from fsr_obstacles.base.setting_rules import Checked, setting


@dataclass(frozen=True, kw_only=True)
class RobotSettings(Checked):
    """The settings that the costmap feed and the guard share."""

    max_speed: float = setting(0.5, "The robot's top speed in m/s", range=(0.01, 50.0))
    stop_at_walls: bool = setting(
        True, "An obstacle can't reach the robot through the map's occupied cells"
    )


@dataclass(frozen=True, kw_only=True)
class Nav2Settings(RobotSettings):
    """The settings of the grids and of the Collision Monitor's polygons."""

    grid_mode: str = setting(
        "auto",
        "arrival costs each cell by the sets that hold when the robot could be there; swept makes "
        "lethal all that the sets sweep; auto is arrival unless a parameter of swept was changed",
        choices=("auto", "arrival", "swept"),
    )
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
    nav2: bool = setting(
        False, "Tell Nav2's filter where the mask is, and report a grid that Nav2 is not taking"
    )

    @property
    def by_arrival(self) -> bool:
        """Whether the grids cost cells by arrival time, once the robot's position is known."""
        swept = ("grid_lookahead", "graded_lookahead", "covered_policy")
        untouched = all(getattr(self, name) == getattr(Nav2Settings, name) for name in swept)
        return self.grid_mode == "arrival" or (self.grid_mode == "auto" and untouched)


@dataclass(frozen=True, kw_only=True)
class GuardSettings(RobotSettings):
    """The robot's limits, and what the guard may do. The defaults are stock Nav2's limits."""

    robot_radius: float = setting(0.25, "Radius of the robot in metres", range=(0.0, 50.0))
    holonomic: bool = setting(False, "The robot can move sideways")
    step_aside: bool = setting(True, "The guard may steer off the driver's course")
    max_reverse_speed: float = setting(
        0.35, "In m/s; 0 keeps the guard from reversing", range=(0.0, 50.0)
    )
    max_turn_rate: float = setting(1.9, "In rad/s", range=(0.01, 50.0))
    max_acceleration: float = setting(2.5, "In m/s², braking too", range=(0.01, 100.0))
    max_turn_acceleration: float = setting(3.2, "In rad/s²", range=(0.01, 100.0))
    sets_timeout: float = setting(
        1.0, "Seconds after which the sets or the robot's pose are stale", range=(0.01, 60.0)
    )
    blind_speed: float = setting(
        0.0, "Top speed in m/s while obstacles are unknown; 0 stops the robot", range=(0.0, 50.0)
    )
