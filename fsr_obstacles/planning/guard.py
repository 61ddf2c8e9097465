"""The guard's decision: pass a velocity command, or slow, wait or step aside. A pure function."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.geometry.raster import as_complex
from fsr_obstacles.planning.choice import Choice, choose
from fsr_obstacles.planning.floor import Floor
from fsr_obstacles.planning.sets import KeepoutSets
from fsr_obstacles.planning.settings import GuardSettings
from fsr_obstacles.prediction.forecast import Forecast

PERIOD = 0.05  # s; the time that a first decision is given for a change of velocity
_LONGEST_PERIOD = 0.2  # s; a previous decision that is older says nothing of the robot's velocity
# A choice stands for this long, until new sets come or the command changes by more than this.
_CHOICE_LASTS = 0.09  # s
_SAME_COMMAND = np.array([0.15, 0.15, 0.2])  # m/s, m/s and rad/s


class _Basis(NamedTuple):
    """A choice, with when it was made and from what."""

    choice: Choice
    time: float
    sets_time: float
    asked: Floats

    def stands(self, now: float, sets: KeepoutSets, asked: Floats) -> bool:
        same = (np.abs(asked - self.asked) <= _SAME_COMMAND).all()
        return bool(same and sets.time == self.sets_time and now - self.time < _CHOICE_LASTS)


@dataclass(frozen=True, kw_only=True, eq=False)
class Decision:
    """What the guard sends to the robot, and why.

    Attributes:
        time: When it was made.
        command: (vx, vy, wz) in the robot's frame.
        action: "pass", "slow", "wait", "step aside", "reverse", "hand back", or "blind" when
            obstacles are unknown. Only with "pass" is `command` the driver's own.
        reason: The obstacle that it yields to, or why it is blind.
        path: (n, 2) where it expects the robot to go; empty if no set is near.
    """

    time: float
    command: Floats
    action: str
    reason: str = ""
    path: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    _basis: _Basis | None = field(default=None, repr=False)

    @property
    def summary(self) -> str:
        """The action in a few words, for a person."""
        return (
            f"{self.action} for {self.reason}"
            if self.reason and self.action != "blind"
            else self.action
        )


def guard(
    sets: Forecast | KeepoutSets | None,
    now: float,
    pose: ArrayLike,
    velocity: ArrayLike,
    command: ArrayLike,
    settings: GuardSettings | None = None,
    *,
    previous: Decision | None = None,
    plan: ArrayLike | None = None,
    costmap: Floor | None = None,
    map: Floor | None = None,
    blind: str = "",
) -> Decision:
    """Test where a command takes the robot against each step's own set, and yield if need be.

    Args:
        sets: The latest keep-out sets. Everything else is in their frame and on their clock.
        now: In seconds.
        pose: The robot's (x, y, yaw).
        velocity: Its measured (vx, vy, wz), in its own frame.
        command: The (vx, vy, wz) that its driver asks for. Zero means that nobody is driving.
        previous: The last decision, so that the output keeps to the acceleration limits. Its
            choice stands for up to 0.09 s, while the sets and the command stay much the same.
        plan: (n, 2) the path that the driver is following, if any.
        costmap: The robot's surroundings. Without them it only slows and waits.
        map: The walls, at which sets stop. The robot is not sent into its unknown space either.
        blind: A reason, if the caller has one, why obstacles or the pose are unknown.
    """
    settings, now = settings or GuardSettings(), checks.number("now", now)
    pose = checks.array("pose", pose, 3)
    moving, asked = checks.array("velocity", velocity, 3), checks.array("command", command, 3)
    sets = KeepoutSets.of(sets) if isinstance(sets, Forecast) else sets
    if previous is not None and not 0 <= now - previous.time <= _LONGEST_PERIOD:
        previous = None
    last = moving if previous is None else previous.command
    period = PERIOD if previous is None else now - previous.time

    def decide(wanted: Floats, action: str, **details: object) -> Decision:
        limited = _limited(wanted, last, period, settings)
        if action == "pass" and (previous is None or previous.action == "pass"):
            limited = wanted
        elif action == "pass" and limited is not wanted:
            action = "hand back"
        return Decision(time=now, command=limited, action=action, **details)  # type: ignore[arg-type]

    blind = blind or _why_blind(sets, now, settings)
    if blind or sets is None:
        return decide(_crawl(asked, settings), "blind", reason=blind)
    if not asked.any():
        return decide(asked, "pass")

    basis = None if previous is None else previous._basis
    if basis is None or not basis.stands(now, sets, asked):
        points = checks.array("plan", np.zeros((0, 2)) if plan is None else plan, None, 2)
        state = pose, moving, asked, last
        choice = choose(sets, now - sets.time, *state, settings, as_complex(points), costmap, map)
        basis = _Basis(choice, now, sets.time, asked)
    wanted, action, reason, path = basis.choice
    wanted = asked if action == "pass" else wanted
    return decide(wanted, action, reason=reason, path=path, _basis=basis)


def _why_blind(sets: KeepoutSets | None, now: float, settings: GuardSettings) -> str:
    if sets is None:
        return "no keep-out sets have come: is the keep-out node running?"
    # Sets whose last step has passed say nothing, whatever the timeout.
    if now - sets.time > min(settings.sets_timeout, _reach(sets)):
        return f"the keep-out sets are {now - sets.time:.1f} s old: is the keep-out node running?"
    if sets.time - now > settings.sets_timeout:
        return "the keep-out sets lie in the future: check use_sim_time and the clocks"
    return sets.unknown


def _reach(sets: KeepoutSets) -> float:
    """Seconds from the sets' time to their last step; infinite if there is no piece to tell by."""
    steps = sets.piece_step
    return sets.piece_look_ahead[0] / steps[0] * sets.steps if len(steps) else np.inf


def _crawl(command: Floats, settings: GuardSettings) -> Floats:
    """The command along its own arc, with speed and turn rate cut in the same proportion."""
    effort = max(
        np.hypot(*command[:2]), abs(command[2]) * settings.max_speed / settings.max_turn_rate
    )
    return command * min(1.0, settings.blind_speed / effort) if effort else command


def _limited(wanted: Floats, last: Floats, period: float, settings: GuardSettings) -> Floats:
    """`wanted` itself if the robot can reach it from `last` in `period`, or else the nearest."""
    change = wanted - last
    excess = np.array([np.hypot(*change[:2])] * 2 + [abs(change[2])])
    most = period * np.array([settings.max_acceleration] * 2 + [settings.max_turn_acceleration])
    if (excess <= most + 1e-9).all():
        return wanted
    return last + change * np.minimum(1, most / np.maximum(excess, 1e-12))
