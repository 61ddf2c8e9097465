"""The guard's decision: pass a velocity command, or slow, wait or step aside. A pure function."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Bools, Complexes, Floats
from fsr_obstacles.geometry.raster import as_complex
from fsr_obstacles.planning.floor import Floor
from fsr_obstacles.planning.hazards import Hazards
from fsr_obstacles.planning.manoeuvres import (
    BRISK,
    COMMAND,
    STEADY,
    STEP,
    Rollouts,
    Route,
    roll_out,
)
from fsr_obstacles.planning.sets import KeepoutSets
from fsr_obstacles.planning.settings import GuardSettings
from fsr_obstacles.prediction.forecast import Forecast

PERIOD = 0.05  # s; the time that a first decision is given for a change of velocity
_LONGEST_PERIOD = 0.2  # s; a previous decision that is older says nothing of the robot's velocity
_HORIZON = 4.5  # s
_NEAR = 0.6  # s for which the robot stays out of every set, if any manoeuvre does
_WALL_MARGIN = 0.05  # m

# A manoeuvre's cost is in seconds of delay.
_RISK_COST = 50.0  # for a second in the core of a set
_APPROACH_COST = 2.0  # times as much again, for driving at the obstacle meanwhile
_FADING = 2.0  # s over which a risk's weight falls by e, as there is time to decide again
_OVERRIDE_COST = 0.5
_SWITCH_COST = 0.5  # for each m/s of change from the previous command
_DWELL = 1.0  # s after the end of a plan for which risks count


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
        previous: The last decision, so that the output keeps to the acceleration limits.
        plan: (n, 2) the path that the driver is following, if any.
        costmap: The robot's surroundings. Without them it only slows and waits.
        map: The walls, at which sets stop. The robot is not sent into its unknown space either.
        blind: A reason, if the caller has one, why obstacles or the pose are unknown.
    """
    settings, now = settings or GuardSettings(), checks.number("now", now)
    x, y, yaw = checks.array("pose", pose, 3)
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

    origin, age = complex(x, y), now - sets.time
    top = max(settings.max_speed, np.hypot(*asked[:2]), np.hypot(*moving[:2]))
    hazards = Hazards.of(sets, origin, _HORIZON + age)
    ahead = hazards.time - age
    hazards = hazards.select((ahead > -0.05) & hazards.within(top * np.maximum(ahead, 0)))
    if not len(hazards):
        return decide(asked, "pass")

    waypoints = as_complex(
        checks.array("plan", np.zeros((0, 2)) if plan is None else plan, None, 2)
    )
    seconds = max(hazards.time.max() - age, _HORIZON)
    route = Route.of(waypoints - origin, yaw, asked, top * seconds)
    rollouts = roll_out(route, yaw, moving, asked, seconds, settings)
    walls = map if settings.stop_at_walls else None
    depth = _meet(hazards, age, rollouts.points[: BRISK + 1], origin, walls)[0]
    choice = STEADY
    if (depth[hazards.predicted] >= 0).any():
        allowed = _allowed(rollouts, origin, costmap, map, settings)
        effort = _effort(rollouts, last, top)
        choice = _cheapest(hazards, age, rollouts, allowed, origin, walls, effort)
    path = (origin + rollouts.points[choice])[:, None].view(float)
    if choice == STEADY:
        return decide(asked, "pass", path=path)
    threat = sets.ids[hazards.obstacle[hazards.risk(depth).max(axis=1).argmax()]]
    return decide(rollouts.first[choice], _name(rollouts, choice), reason=threat, path=path)


def _why_blind(sets: KeepoutSets | None, now: float, settings: GuardSettings) -> str:
    if sets is None:
        return "no keep-out sets have come: is the keep-out node running?"
    if now - sets.time > settings.sets_timeout:
        return f"the keep-out sets are {now - sets.time:.1f} s old: is the keep-out node running?"
    if sets.time - now > settings.sets_timeout:
        return "the keep-out sets lie in the future: check use_sim_time and the clocks"
    return sets.unknown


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


def _meet(
    hazards: Hazards, age: float, points: Complexes, origin: complex, walls: Floor | None
) -> tuple[Floats, Bools]:
    """(P, C) each rollout's depth in each piece at its time, and whether it drives at it."""
    index = np.maximum(hazards.time - age, 0) / STEP
    before = np.minimum(index.astype(int), points.shape[1] - 2)
    start, move = points.T[before], np.diff(points).T[before]
    places = start + (index - before)[:, None] * move
    depth = hazards.depth(places)
    if walls is not None and (depth >= 0).any():
        depth[~hazards.reachable(walls, origin, places, depth >= 0)] = -1.0
    offset = hazards.centre[:, None] - places
    return depth, (move * offset.conj()).real > 0.03 * STEP * np.abs(offset)


def _allowed(
    rollouts: Rollouts,
    origin: complex,
    costmap: Floor | None,
    map: Floor | None,
    settings: GuardSettings,
) -> Bools:
    """The driver's own command, stopping, and whatever else keeps clear of the known obstacles."""
    table = rollouts.table
    allowed = np.full(len(table), True) if costmap is not None else table["begin"] == COMMAND
    for floor in (costmap, map):
        if floor is not None:
            needed = settings.robot_radius + _WALL_MARGIN + floor.resolution / 2
            clearance = floor.clearance(origin + rollouts.points, needed)
            # A robot that is already too close may still move, but no closer.
            fits = (clearance >= min(needed, clearance[0, 0]) - 1e-3) & (clearance > 0)
            allowed &= (fits | ~rollouts.own).all(axis=1)
    allowed[STEADY], allowed[BRISK] = True, False
    return allowed | (table["share"] == 0)


def _effort(rollouts: Rollouts, last: Floats, top: float) -> Floats:
    """(C,) what each manoeuvre costs apart from its risk."""
    gained = rollouts.gained[:, -1]
    cost = np.maximum(gained[BRISK] - gained, 0) / top + _OVERRIDE_COST
    cost += _SWITCH_COST * np.abs(rollouts.first - last) @ [1, 1, 0.25]
    cost[STEADY] = 0.0
    return cost


def _cheapest(
    hazards: Hazards,
    age: float,
    rollouts: Rollouts,
    allowed: Bools,
    origin: complex,
    walls: Floor | None,
    effort: Floats,
) -> int:
    depth, approaching = _meet(hazards, age, rollouts.points, origin, walls)
    ahead = np.maximum(hazards.time - age, 0)
    times, which = np.unique(ahead, return_inverse=True)
    lasting = np.gradient(times)[which] if len(times) > 1 else np.full(len(ahead), STEP)
    risk = hazards.risk(depth) * (1 + _APPROACH_COST * approaching)
    # A robot will stand at its goal whenever it gets there, so waiting spares it nothing.
    risk *= ahead[:, None] <= rollouts.arrival + _DWELL
    cost = _RISK_COST * (np.minimum(lasting, 0.5) * np.exp(-ahead / _FADING)) @ risk
    cost[STEADY] = max(cost[STEADY], cost[BRISK])
    cost += effort
    clear = allowed & ~(depth[hazards.predicted & (ahead <= _NEAR)] >= 0).any(axis=0)
    return int(np.where(clear if clear.any() else allowed, cost, np.inf).argmin())


def _name(rollouts: Rollouts, choice: int) -> str:
    manoeuvre = rollouts.table[choice]
    if manoeuvre["begin"] == COMMAND:
        return "slow" if manoeuvre["share"] else "wait"
    return "reverse" if manoeuvre["share"] < 0 else "step aside"
