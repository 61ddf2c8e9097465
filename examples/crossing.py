"""A small planner that keeps out of the sets, and a robot that uses it to cross a recorded crowd.

Each cycle it tries a fan of straight paths, and takes the free one that ends nearest the goal.

    python examples/crossing.py examples/walkers.csv --start 0 -4 --goal 0 4 --time 8
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fsr_obstacles import Forecast, FsrError, Predictor, Settings, Track, read_tracks

PERIOD = 0.4  # s between the recording's frames, and between plans
SPEED = 1.0  # m/s
PATIENCE = 40.0  # s, after which the robot gives up
SETTINGS = Settings(dt=0.2, steps=10)
TOUCH = SETTINGS.obstacle_radius + SETTINGS.robot_radius
AHEAD = SETTINGS.dt * np.arange(1, SETTINGS.steps + 1)

Frames = dict[int, list[Track]]  # reports by frame number
Crowd = dict[str, NDArray]  # positions by id, in one frame


class Zones:
    """Convex pieces (P, corners, 2) as half-planes. Piece i holds at step `steps[i]`."""

    def __init__(self, corners: NDArray, following: NDArray, steps: NDArray) -> None:
        outward = (following - corners) @ [[0, -1], [1, 0]]
        self.normals = outward / np.linalg.norm(outward, axis=2, keepdims=True)
        self.offsets = (self.normals * corners).sum(axis=2)
        self.low, self.high, self.steps = corners.min(axis=1), corners.max(axis=1), steps

    @classmethod
    def of(cls, forecast: Forecast) -> "Zones":
        """Pieces with fewer corners than the rest repeat their edges."""
        first, counts = forecast.starts[:-1, None], np.diff(forecast.starts)[:, None]
        corner = np.arange(counts.max(initial=1))
        corners, following = (forecast.vertices[first + (corner + k) % counts] for k in (0, 1))
        return cls(corners, following, forecast.piece_step)

    def depth(self, paths: NDArray) -> NDArray:
        """For paths (M, steps, 2): how far each point lies inside a piece of its step, or 0."""
        step = self.steps - 1
        reached = (self.low <= paths.max(axis=0)[step]) & (self.high >= paths.min(axis=0)[step])
        near = np.flatnonzero(reached.all(axis=1))
        points = paths[:, step[near]].transpose(1, 2, 0)
        inside = (self.offsets[near, :, None] - self.normals[near] @ points).min(axis=1)
        depth = np.zeros((paths.shape[1], len(paths)))
        np.maximum.at(depth, step[near], inside)
        return depth.T


def plan(position: NDArray, goal: NDArray, zones: Zones) -> NDArray:
    """Where to be one period from now. If no path is free, take the one that intrudes least."""
    to_goal = complex(*(goal - position))
    headings = to_goal / abs(to_goal) * np.exp(2j * np.pi * np.arange(16) / 16)
    moves = np.outer([*SPEED * headings, *SPEED / 2 * headings, 0], AHEAD)
    moves[0] = headings[0] * np.minimum(SPEED * AHEAD, abs(to_goal))  # It stops at the goal.
    paths = position + np.stack([moves.real, moves.imag], axis=2)
    intrusion = zones.depth(paths) @ (1 / AHEAD)  # The near future counts most.
    best = np.lexsort((np.abs(moves[:, -1] - to_goal).round(6), intrusion))[0]
    return paths[best, round(PERIOD / SETTINGS.dt) - 1]


@dataclass
class Robot:
    """One crossing, which begins at the recording's frame number `start`."""

    start: int
    position: NDArray
    goal: NDArray
    seconds: float = 0.0
    touched: dict[str, int] = field(default_factory=dict)  # by id, the frame of the first contact

    @property
    def arrived(self) -> bool:
        return bool(np.hypot(*(self.goal - self.position)) < 0.2)

    @property
    def finished(self) -> bool:
        return self.arrived or self.seconds > PATIENCE - PERIOD / 2

    def advance(self, zones: Zones, now: Crowd, then: Crowd) -> None:
        """Plan from `zones` alone, then move for a period while people go from `now` to `then`."""
        target = plan(self.position, self.goal, zones)
        if ids := [id for id in now if id in then]:
            before, after = (np.array([crowd[id] for id in ids]) for crowd in (now, then))
            for i in np.flatnonzero(closest(before - self.position, after - target) < TOUCH):
                self.touched.setdefault(ids[i], self.start + round(self.seconds / PERIOD))
        self.position, self.seconds = target, self.seconds + PERIOD


def closest(before: NDArray, after: NDArray) -> NDArray:
    """How near each segment from `before[i]` to `after[i]` comes to the origin."""
    change = after - before
    share = -(before * change).sum(axis=1) / np.maximum((change**2).sum(axis=1), 1e-12)
    return np.hypot(*(before + share.clip(0, 1)[:, None] * change).T)


def frames_of(tracks: Sequence[Track]) -> Frames:
    frames: Frames = {}
    for track in tracks:
        number = round(track.stamp / PERIOD)
        if abs(track.stamp - number * PERIOD) > 1e-3:
            raise FsrError(f"this example needs rows every {PERIOD} s, not at {track.stamp} s")
        frames.setdefault(number, []).append(track)
    return frames


def crowd_in(frames: Frames, number: int) -> Crowd:
    return {track.id: np.asarray(track.position, float) for track in frames.get(number, [])}


def drive(robot: Robot, frames: Frames) -> Iterator[float]:
    """The loop that a real robot runs: tracks in, sets out, plan, move. Yields the time."""
    predictor = Predictor(SETTINGS)
    predictor.update(track for number in frames if number < robot.start for track in frames[number])
    number = robot.start
    while not robot.finished:
        predictor.update(frames.get(number, []))
        zones = Zones.of(predictor.predict(number * PERIOD))
        robot.advance(zones, crowd_in(frames, number), crowd_in(frames, number + 1))
        number += 1
        yield number * PERIOD


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Cross a recorded crowd once.")
    parser.add_argument("tracks", help=f"a track file with rows every {PERIOD} s")
    for name in ("--start", "--goal"):
        parser.add_argument(name, type=float, nargs=2, metavar=("X", "Y"), required=True)
    parser.add_argument("--time", type=float, default=0.0, help="when to set off, in seconds")
    args = parser.parse_args(argv)
    robot = Robot(round(args.time / PERIOD), np.array(args.start), np.array(args.goal))
    for time in drive(robot, frames_of(read_tracks(args.tracks))):
        print(f"{time:7.1f} s  x {robot.position[0]:6.2f}  y {robot.position[1]:6.2f}")
    outcome = "Arrived" if robot.arrived else "Gave up"
    print(f"{outcome} after {robot.seconds:.1f} s; people touched: {len(robot.touched)}.")


if __name__ == "__main__":
    try:
        main()
    except FsrError as error:
        sys.exit(str(error))
