"""The guard's choice between the driver's command and its manoeuvres, by risk and delay."""

from typing import NamedTuple

import numpy as np

from fsr_obstacles.base.arrays import Bools, Complexes, Floats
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

_HORIZON = 5.4  # s
_NEAR = 0.3  # s for which the robot stays out of every set, if any manoeuvre does
_WALL_MARGIN = 0.05  # m

# A manoeuvre's cost is in seconds of delay.
_RISK_COST = 62.0  # for each obstacle that is surely touched
_CORE_SLOPE = 2.2  # so that a graze is much better than a full hit
_APPROACH_COST = 1.3  # times as much again, for driving at the obstacle meanwhile
_FADING = 2.7  # s over which a risk's weight falls by e, as there is time to decide again
_OVERRIDE_COST = 0.55
_SWITCH_COSTS = 1.6, 1.6, 0.2  # for each m/s and rad/s of change from the previous command
_TURN_COST = 1.4  # for each radian of facing away from the route, as controllers turn back slowly
_FREE_TURN = 0.3  # rad
_REVERSE_COST = 2.5  # for backing away, which often only puts a meeting off
_DWELL = 0.9  # s after the end of a plan for which risks count


class Choice(NamedTuple):
    """What to do. The fields are a `Decision`'s, but `command` ignores the acceleration limits."""

    command: Floats
    action: str
    reason: str = ""
    path: Floats = np.zeros((0, 2))


def choose(
    sets: KeepoutSets,
    age: float,
    pose: Floats,
    moving: Floats,
    asked: Floats,
    last: Floats,
    settings: GuardSettings,
    plan: Complexes,
    costmap: Floor | None,
    map: Floor | None,
) -> Choice:
    """Choose among sets that are `age` seconds old.

    `moving`, `asked` and `last` are the measured velocity, the driver's command and the guard's
    last command, each (vx, vy, wz).
    """
    origin, yaw = complex(*pose[:2]), pose[2]
    top = max(settings.max_speed, np.hypot(*asked[:2]), np.hypot(*moving[:2]))
    hazards = Hazards.of(sets, origin, _HORIZON + age)
    ahead = hazards.time - age
    hazards = hazards.select((ahead > -0.05) & hazards.within(top * np.maximum(ahead, 0)))
    if not len(hazards):
        return Choice(asked, "pass")

    seconds = max(hazards.time.max() - age, _HORIZON)
    route = Route.of(plan - origin, yaw, asked, top * seconds)
    rollouts = roll_out(route, yaw, moving, asked, seconds, settings)
    walls = map if settings.stop_at_walls else None
    depth = _meet(hazards, age, rollouts.points[: BRISK + 1], origin, walls)[0]
    best = STEADY
    if (depth[hazards.predicted] >= 0).any():
        allowed = _allowed(rollouts, origin, costmap, map, settings)
        effort = _effort(rollouts, last, top, settings.holonomic)
        best = _cheapest(hazards, age, rollouts, allowed, origin, walls, effort)
    path = (origin + rollouts.points[best])[:, None].view(float)
    if best == STEADY:
        return Choice(asked, "pass", path=path)
    threat = sets.ids[hazards.obstacle[hazards.risk(depth).max(axis=1).argmax()]]
    return Choice(rollouts.first[best], _name(rollouts, best), threat, path)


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
    """The driver's own command, stopping, and whatever else keeps clear of the known obstacles.

    A local costmap is small and moves with the robot. So a manoeuvre may lead out of it, as long as
    the robot could still stop well inside.
    """
    table, points = rollouts.table, origin + rollouts.points
    allowed = np.full(len(table), True) if costmap is not None else table["begin"] == COMMAND
    for floor, bounded in ((costmap, rollouts.committed), (map, None)):
        if floor is not None:
            needed = settings.robot_radius + _WALL_MARGIN + floor.resolution / 2
            clearance = floor.clearance(points, needed, bounded)
            # A robot that is already too close may still move, but no closer.
            fits = (clearance >= min(needed, clearance[0, 0]) - 1e-3) & (clearance > 0)
            allowed &= (fits | ~rollouts.own).all(axis=1)
    allowed[STEADY], allowed[BRISK] = True, False
    return allowed | (table["share"] == 0)


def _effort(rollouts: Rollouts, last: Floats, top: float, holonomic: bool) -> Floats:
    """(C,) what each manoeuvre costs apart from its risk."""
    gained = rollouts.gained[:, -1]
    cost = np.maximum(gained[BRISK] - gained, 0) / top + _OVERRIDE_COST
    cost += np.abs(rollouts.first - last) @ _SWITCH_COSTS
    cost += _REVERSE_COST * (rollouts.table["share"] < 0)
    if not holonomic:
        facing = rollouts.table["direction"] * np.sign(rollouts.table["share"])
        cost += _TURN_COST * np.maximum(np.abs(np.angle(facing)) - _FREE_TURN, 0)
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
    risk = hazards.risk(depth, _CORE_SLOPE) * (1 + _APPROACH_COST * approaching)
    # A robot will stand at its goal whenever it gets there, so waiting spares it nothing.
    risk *= ahead[:, None] <= rollouts.arrival + _DWELL
    risk *= np.exp(-ahead / _FADING)[:, None]
    # Each obstacle counts at its worst moment: a quick passer-by touches as surely as a slow one.
    firsts = np.flatnonzero(np.diff(hazards.obstacle, prepend=-1))
    cost = _RISK_COST * np.maximum.reduceat(risk, firsts).sum(axis=0, dtype=float)
    cost[STEADY] = max(cost[STEADY], cost[BRISK])
    cost += effort
    clear = allowed & ~(depth[hazards.predicted & (ahead <= _NEAR)] >= 0).any(axis=0)
    return int(np.where(clear if clear.any() else allowed, cost, np.inf).argmin())


def _name(rollouts: Rollouts, index: int) -> str:
    manoeuvre = rollouts.table[index]
    if manoeuvre["begin"] == COMMAND:
        return "slow" if manoeuvre["share"] else "wait"
    return "reverse" if manoeuvre["share"] < 0 else "step aside"
