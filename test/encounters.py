"""A robot, a driver who heads for the goal, and walkers who don't react, with the guard between."""

from dataclasses import dataclass, field

import numpy as np

import fsr_obstacles as fsr

DT, CELL, ROBOT, PERSON = 0.1, 0.05, 0.22, 0.25


def floor(boxes=(), low=(-4, -4), size=(14, 8), value=100):
    """Free space, but for boxes (x0, y0, x1, y1) of this value."""
    cells = np.zeros((round(size[1] / CELL), round(size[0] / CELL)), np.int8)
    for box in boxes:
        x0, y0, x1, y1 = ((np.array(box) - np.tile(low, 2)) / CELL).round().astype(int).clip(0)
        cells[y0:y1, x0:x1] = value
    return fsr.Floor(cells, (*low, 0), CELL)


def corridor(half_width):
    return [(-4, half_width, 10, half_width + 0.1), (-4, -half_width - 0.1, 10, -half_width)]


def walker(start, velocity):
    """People as a function from the time to their positions, x + iy."""
    return lambda t: {"walker": start + velocity * t}


def forecasts(people, seed=0, late=0.0):
    """A forecast every DT from time 0, from a tracker that has watched for 2 s before."""
    rng = np.random.default_rng(seed)
    predictor = fsr.Predictor(fsr.Settings(robot_radius=ROBOT))
    for tick in range(-20, 10**6):
        t = tick * DT
        seen = people(t - late).items()
        predictor.update(
            [fsr.Track(n, t - late, rng.normal([z.real, z.imag], 0.02)) for n, z in seen]
        )
        forecast = predictor.predict(t)
        if tick >= 0:
            yield forecast


@dataclass
class Trip:
    """A row for each tick. `poses` are (x, y, yaw), and `gaps` are between the bodies."""

    reached: bool = False
    poses: list = field(default_factory=list)
    gaps: list = field(default_factory=list)
    asked: list = field(default_factory=list)
    decisions: list = field(default_factory=list)

    @property
    def seconds(self):
        return len(self.poses) * DT

    @property
    def actions(self):
        return {decision.action for decision in self.decisions}

    @property
    def commands(self):
        return np.array([decision.command for decision in self.decisions])


def drive(
    people, *, walls=(), start=0j, goal=6 + 0j, planned=True, guarded=True, sets=None, **options
):
    """Drive for up to 30 s. `options` are guard settings, or `costmap`, `map` or `seconds`."""
    world = floor(walls)
    costmap, chart = options.pop("costmap", world), options.pop("map", world)
    ticks = round(options.pop("seconds", 30) / DT)
    settings = fsr.GuardSettings(robot_radius=ROBOT, **options)
    place, yaw, velocity = start, np.angle(goal - start), np.zeros(3)
    trip, decision = Trip(), None
    for _, forecast in zip(range(ticks), sets or forecasts(people), strict=False):
        t, bearing = forecast.time, (goal - place) * np.exp(-1j * yaw)
        if abs(bearing) < 0.25:
            trip.reached = True
            break
        bearing /= abs(bearing)
        wanted = [0.47 * max(bearing.real, 0), 0, np.clip(2 * np.angle(bearing), -1.5, 1.5)]
        if settings.holonomic:
            wanted = [0.47 * bearing.real, 0.47 * bearing.imag, 0]
        # As a velocity smoother would.
        before = trip.asked[-1] if trip.asked else velocity
        asked = before + (wanted - before).clip(-0.17, 0.17)
        pose = place.real, place.imag, yaw
        plan = [pose[:2], (goal.real, goal.imag)] if planned else None
        decision = fsr.guard(
            *(forecast, t, pose, velocity, asked, settings),
            previous=decision,
            plan=plan,
            costmap=costmap(t) if callable(costmap) else costmap,
            map=chart,
        )
        trip.poses.append(pose)
        trip.asked.append(asked)
        trip.decisions.append(decision)
        gaps = [abs(z - place) - ROBOT - PERSON for z in people(t).values()]
        trip.gaps.append(min(gaps, default=9))
        velocity = decision.command if guarded else asked
        place += complex(*velocity[:2]) * np.exp(1j * (yaw + velocity[2] * DT / 2)) * DT
        yaw += velocity[2] * DT
    return trip
