"""What the guard could have the robot do, and where each choice would take it.

Points are complex, x + iy, measured from the robot's present position along the axes of the sets.
"""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Records
from fsr_obstacles.planning.settings import GuardSettings

STEP = 0.15  # s between the points of a rollout
_FINE_STEPS = 6  # after which two steps are taken at once, to save time
_REACTION = 0.1  # s from a decision until the wheels follow it
# The first rows of every table: the driver's command, carried on steadily and then briskly.
STEADY, BRISK = 0, 1
# How a manoeuvre begins, and how it goes on after `duration`.
COMMAND, HEADING, ROUTE = 0, 1, 2
REJOIN, ALONGSIDE, STAY = 0, 1, 2

_MANOEUVRE = np.dtype(
    [
        ("begin", int),
        ("share", float),  # of the command, or of the top speed; negative in reverse
        ("direction", complex),  # of travel, relative to the route
        ("duration", float),
        ("then", int),
    ]
)
_DURATIONS = 1.2, 3.0, 6.0  # s for which a heading is held
_COMMITTED = 0.3  # s for which a choice may stay in force before the robot begins to brake
_OFF_ROUTE = 0.3  # m of progress that is lost by each metre beside the route
_SPACING = 0.05  # m between the points of a route
_LOOK_AHEAD = 0.5  # m, for steering along a route
_ARRIVED = 0.2  # m from the end of a plan
_OFF_PLAN = 1.5  # m from a plan at which the robot is no longer taken to be following it


@dataclass(frozen=True)
class Route:
    """Where the driver means to go: evenly spaced `points`, from beside the robot onward."""

    points: Complexes
    planned: bool

    @classmethod
    def of(cls, plan: Complexes, yaw: float, command: Floats, length: float) -> "Route":
        """The plan if the robot is following it, or else the arc that the command draws."""
        distance = np.arange(0, length + _LOOK_AHEAD + _SPACING, _SPACING)
        if len(plan) and command[0] > -0.1:
            along = np.append(0, np.abs(np.diff(plan)).cumsum())
            fine = np.append(np.arange(0, along[-1], _SPACING), along[-1])
            gaps = np.abs(np.interp(fine, along, plan))
            if gaps.min() < _OFF_PLAN:
                return cls(np.interp(fine[gaps.argmin()] + distance, along, plan), True)
        velocity = complex(*command[:2])
        if abs(velocity) < 0.01:
            return cls(0j * distance, False)
        turned = yaw + np.angle(velocity) + distance[1:] * command[2] / abs(velocity)
        return cls(np.append(0, _SPACING * np.exp(1j * turned).cumsum()), False)

    def tangents(self, yaw: float) -> Complexes:
        """Unit directions at each point. Past the route's end, the last one holds."""
        chords = self.points.take(np.arange(len(self.points)) + 4, mode="clip") - self.points
        known = np.abs(chords) > 1e-6
        if not known.any():
            return np.full(len(chords), np.exp(1j * yaw))
        chords = chords[
            np.maximum.accumulate(np.where(known, np.arange(len(chords)), known.argmax()))
        ]
        return chords / np.abs(chords)


@dataclass(frozen=True)
class Rollouts:
    """C manoeuvres, each followed for T steps of `STEP`.

    Attributes:
        table: (C,) the manoeuvres.
        first: (C, 3) the command (vx, vy, wz) with which each begins.
        points: (C, T + 1) positions.
        own: (C, T + 1) the points that the guard would answer for, up to where it could stop.
        committed: (T + 1,) the points that the robot may reach even if the guard then thinks again.
        gained: (C, T + 1) metres made good along the route, less some for being off it.
        arrival: (C,) seconds until the end of a plan is reached, or infinity.
    """

    table: Records
    first: Floats
    points: Complexes
    own: Bools
    committed: Bools
    gained: Floats
    arrival: Floats


@cache
def _table(step_aside: bool, reverse: float, holonomic: bool) -> Records:
    rows = [(COMMAND, 1.0, 1, 1.0, REJOIN), (COMMAND, 1.0, 1, 0.3, REJOIN)]
    rows += [(COMMAND, s, 1, t, REJOIN) for s, t in product((0.0, 0.5), (0.6, 1.2, 2.0, 3.0))]
    rows += [(COMMAND, 0.0, 1, 0.6, STAY)]
    if step_aside:
        rows += [(ROUTE, 1.0, 1, 1.0, REJOIN)]
        angles = np.radians([0, 20, -20, 45, -45, 70, -70, 100, -100, 135, -135, 180])
        gears = [1.0] if holonomic or not reverse else [1.0, -reverse]
        for gear, angle, duration in product(gears, angles, _DURATIONS):
            backward = abs(angle) > 1.6
            if (gear > 0 or abs(angle) > 1) and (reverse or not (holonomic and backward)):
                ends = (ALONGSIDE,) if duration == _DURATIONS[-1] else (ALONGSIDE, STAY)
                rows += [(HEADING, gear, np.exp(1j * angle), duration, then) for then in ends]
    elif reverse:
        rows += [(HEADING, -reverse, -1, duration, STAY) for duration in _DURATIONS]
    return np.array(rows, _MANOEUVRE)


def roll_out(
    route: Route,
    yaw: float,
    velocity: Floats,
    command: Floats,
    seconds: float,
    settings: GuardSettings,
) -> Rollouts:
    """Follow every manoeuvre that the settings allow, within the robot's limits."""
    top, holonomic = settings.max_speed, settings.holonomic
    table = _table(settings.step_aside, settings.max_reverse_speed / top, holonomic)
    begin, share, duration, then = (table[name] for name in ("begin", "share", "duration", "then"))
    count, steps = len(table), int(np.ceil(seconds / STEP))
    path, tangents = route.points, route.tangents(yaw)
    asked, last = complex(*command[:2]), len(path) - 1
    aim = table["direction"] * (tangents[0] if settings.step_aside else np.exp(1j * yaw))

    cruise = np.full(count, max(abs(asked), top) if route.planned else abs(asked))
    cruise[STEADY] = abs(asked)
    cruise[then == STAY] = 0.0
    commanded = begin == COMMAND
    # (T, C) tables of what each manoeuvre is doing. With no plan, a command holds for good.
    early = duration > STEP * np.arange(steps)[:, None] + 1e-6
    steered, scale = early & (begin == HEADING), np.where(early, share, 1.0)
    given = commanded & (early | (not route.planned) & (then != STAY))
    if not route.planned and not holonomic and asked.real < 0:
        cruise *= -1
    targets = path.take(np.arange(last + 1) + round(_LOOK_AHEAD / _SPACING), mode="clip")
    headings = tangents.take(np.arange(last + 1) + round(_LOOK_AHEAD / _SPACING), mode="clip")
    beside = 1j * (then == ALONGSIDE)

    speed, turn = np.full(count, complex(*velocity[:2])), np.full(count, velocity[2])
    heading = np.exp(1j * (yaw + turn * _REACTION))
    place = speed * np.exp(1j * (yaw + turn * _REACTION / 2)) * _REACTION
    along = (place / tangents[0]).real
    times, places, gains = [0.0, _REACTION], [0 * place, place], [0 * place, along + 0j]
    step = 0
    while step < steps:
        stride = 1 if step < _FINE_STEPS else 2
        dt = stride * STEP
        index = np.minimum(np.maximum(along / _SPACING, 0), last).astype(int)
        forward = tangents[index].conj()
        aside = ((place - path[index]) * forward).imag
        target = targets[index] - place + headings[index] * aside * beside
        left = np.abs(target)
        wanted, wanted_turn = _steer(
            np.where(steered[step], aim, target / (left + 1e-9)) * heading.conj(),
            np.where(steered[step], share * top, cruise * np.minimum(left / 0.3, 1)),
            settings,
        )
        wanted = np.where(given[step], scale[step] * asked, wanted)
        wanted_turn = np.where(given[step], scale[step] * command[2], wanted_turn)
        if step == 0:
            first = np.column_stack([wanted.real, wanted.imag, wanted_turn])

        change = wanted - speed
        change *= np.minimum(1, settings.max_acceleration * dt / (np.abs(change) + 1e-9))
        most = settings.max_turn_acceleration * dt
        turn_change = np.minimum(np.maximum(wanted_turn - turn, -most), most)
        half_turn = np.exp(0.5j * dt * (turn + turn_change / 2))
        heading = heading * half_turn
        move = (speed + change / 2) * heading * dt
        speed, turn, heading = speed + change, turn + turn_change, heading * half_turn
        place, along, step = place + move, along + (move * forward).real, step + stride
        times.append(_REACTION + step * STEP)
        places.append(place)
        gains.append(along + 1j * aside)

    at = np.interp(STEP * np.arange(steps + 1), times, np.arange(len(times)))
    weights = np.maximum(1 - np.abs(at - np.arange(len(times))[:, None]), 0)
    points, gained = np.transpose(places) @ weights, np.transpose(gains) @ weights
    braking = _REACTION + max(top, abs(asked), np.hypot(*velocity[:2])) / settings.max_acceleration
    before_braking = STEP * np.arange(steps + 1) - braking
    own = before_braking <= np.where(commanded, _COMMITTED, duration)[:, None]
    length = np.abs(np.diff(path)).sum()
    progress = np.minimum(gained.real, 2 * length - gained.real) - _OFF_ROUTE * np.abs(gained.imag)
    there = (np.abs(points - path[-1]) < _ARRIVED) & route.planned
    arrival = np.where(there.any(axis=1), STEP * there.argmax(axis=1), np.inf)
    return Rollouts(table, first, points, own, before_braking <= 2 * _COMMITTED, progress, arrival)


def _steer(
    direction: Complexes, speed: Floats, settings: GuardSettings
) -> tuple[Complexes, Floats]:
    """Velocities and turn rates for travelling in `direction`, given in the robot's own frame."""
    if settings.holonomic:
        velocity = direction * np.abs(speed)
        if (backward := velocity.real < -settings.max_reverse_speed).any():
            velocity[backward] = 1j * velocity.imag[backward] - settings.max_reverse_speed
        return velocity, np.full(len(speed), 0.0)
    facing = direction * np.sign(speed)
    error = np.angle(facing) * (speed != 0)
    # No faster than lets the turn stop on the new heading, with a little to spare.
    off = np.abs(error)
    rate = np.minimum(np.sqrt(1.7 * settings.max_turn_acceleration * off), 5 * off)
    turn = np.sign(error) * np.minimum(rate, settings.max_turn_rate)
    # A slow robot gains more by moving early than by aiming well.
    return speed * (2.5 * facing.real).clip(0, 1) + 0j, turn
