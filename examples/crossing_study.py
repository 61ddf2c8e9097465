"""Give one planner different keep-out zones, and compare contacts and time over many crossings.

python examples/crossing_study.py TRACKS.csv... [--crossings 600] [--seed 0]
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
from crossing import (
    AHEAD,
    PERIOD,
    SETTINGS,
    SPEED,
    TOUCH,
    Frames,
    Robot,
    Zones,
    crowd_in,
    frames_of,
)
from numpy.typing import NDArray
from tqdm import tqdm

from fsr_obstacles import FsrError, Predictor, Settings, read_tracks

LENGTH = 8.0  # m from start to goal
NOTICE = 3  # frames; a person tracked for fewer at the contact had only just appeared
BLOCK = 30.0  # s; crossings that start this close together meet the same people


def sets(frames: Frames, settings: Settings) -> Iterator[Zones]:
    """Our zones in each frame from the first on, for the people seen in it."""
    predictor = Predictor(settings)
    for number in count(min(frames)):
        reports = frames.get(number, [])
        predictor.update(reports)
        yield Zones.of(predictor.predict(number * PERIOD, ids=[track.id for track in reports]))


def discs(frames: Frames, margin: float, moving: bool) -> Iterator[Zones]:
    """A baseline's zones: a disc round each person, who stands still or repeats the last stride."""
    turn = 2 * np.pi * np.arange(16) / 16
    disc = (TOUCH + margin) / np.cos(np.pi / 16) * np.c_[np.cos(turn), np.sin(turn)]
    for number in count(min(frames)):
        now, before = crowd_in(frames, number), crowd_in(frames, number - 1) if moving else {}
        here = np.reshape(list(now.values()), (-1, 1, 2))
        stride = here - np.reshape([before.get(id, now[id]) for id in now], (-1, 1, 2))
        corners = (here + stride * AHEAD[:, None] / PERIOD).reshape(-1, 1, 2) + disc
        steps = np.tile(np.arange(1, len(AHEAD) + 1), len(now))
        yield Zones(corners, np.roll(corners, -1, axis=1), steps)


CONTENDERS: dict[str, Callable[[Frames], Iterator[Zones]]] = {
    "`tight`, alpha 0.01": partial(sets, settings=SETTINGS),
    "`tight`, alpha 0.05": partial(sets, settings=replace(SETTINGS, alpha=0.05)),
    "`minkowski`, alpha 0.01": partial(sets, settings=replace(SETTINGS, method="minkowski")),
    "Constant velocity + 0.2 m": partial(discs, margin=0.2, moving=True),
    "Constant velocity + 0.5 m": partial(discs, margin=0.5, moving=True),
    "Current positions + 0.5 m": partial(discs, margin=0.5, moving=False),
}


def draw_crossings(frames: Frames, wanted: int, rng: np.random.Generator) -> list[Robot]:
    """Each would meet a random person half way if it drove straight, and starts 1 m from all."""
    rows = [(number, track) for number in frames for track in frames[number]]
    robots: list[Robot] = []
    for _ in range(100 * wanted):
        number, track = rows[rng.integers(len(rows))]
        angle = rng.uniform(0, 2 * np.pi)
        middle, half = (
            np.array(track.position),
            LENGTH / 2 * np.array([np.cos(angle), np.sin(angle)]),
        )
        robot = Robot(number - round(LENGTH / 2 / SPEED / PERIOD), middle - half, middle + half)
        gaps = [np.hypot(*(at - robot.position)) for at in crowd_in(frames, robot.start).values()]
        if robot.start >= min(frames) and min(gaps, default=np.inf) >= 1.0:
            robots.append(robot)
        if len(robots) == wanted:
            return robots
    raise FsrError("a recording is too short or too crowded to start a crossing in")


def cross(frames: Frames, crossings: list[Robot], source: Iterator[Zones]) -> NDArray:
    """Rows of (contact, contact despite notice, seconds, gave up).

    People ignore the robots, so all crossings share one replay.
    """
    unfinished = robots = deepcopy(crossings)
    for number, zones in enumerate(source, min(frames)):
        now, then = crowd_in(frames, number), crowd_in(frames, number + 1)
        if under_way := [robot for robot in unfinished if robot.start <= number]:
            for robot in under_way:
                robot.advance(zones, now, then)
            unfinished = [robot for robot in unfinished if not robot.finished]
        if not unfinished:
            break
    first = {track.id: n for n in sorted(frames, reverse=True) for track in frames[n]}
    rows = []
    for robot in robots:
        noticed = any(number - first[id] >= NOTICE for id, number in robot.touched.items())
        rows.append((bool(robot.touched), noticed, robot.seconds, not robot.arrived))
    return np.array(rows, float)


def interval(values: NDArray, blocks: NDArray, seed: int) -> str:
    """The mean and its 95% interval, from resampling whole blocks of crossings."""
    sums, sizes = np.bincount(blocks, values), np.bincount(blocks)
    picks = np.random.default_rng(seed).integers(len(sums), size=(4000, len(sums)))
    low, high = np.quantile(sums[picks].sum(axis=1) / sizes[picks].sum(axis=1), [0.025, 0.975])
    return f"{values.mean():.1f} ({low:.1f} to {high:.1f})"


def report(results: dict[str, NDArray], names: list[str], blocks: NDArray, seed: int) -> None:
    """Markdown tables of results (scenes, crossings, 4): all scenes together, then each."""
    ours = next(iter(results.values())).reshape(-1, 4)
    print(f"{len(ours)} crossings; means with 95% intervals\n")
    print("| Zones | Contact, % | Above row 1 | Despite notice, % | Time to goal, s | Gave up |")
    print("|---" * 6 + "|")
    for name, result in results.items():
        contact, noticed, seconds, gave_up = result.reshape(-1, 4).T
        columns = (100 * contact, 100 * (contact - ours[:, 0]), 100 * noticed, seconds)
        cells = " | ".join(interval(values, blocks, seed) for values in columns)
        print(f"| {name} | {cells} | {gave_up.sum():.0f} |")
    print(f"\n| Zones | {' | '.join(names)} |\n" + "|---" * (len(names) + 1) + "|")
    for name, result in results.items():
        cells = " | ".join(f"{c:.1%}, {seconds:.1f} s" for c, _, seconds, _ in result.mean(axis=1))
        print(f"| {name} | {cells} |")


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Compare keep-out zones over many crossings.")
    parser.add_argument("tracks", nargs="+", type=Path, help=f"files with rows every {PERIOD} s")
    parser.add_argument("--crossings", type=int, default=600, help="shared among the files")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args(argv)
    if args.crossings < 1 or args.seed < 0:
        parser.error("--crossings must be at least 1, and --seed at least 0")
    rng, each = np.random.default_rng(args.seed), -(-args.crossings // len(args.tracks))
    recordings = [frames_of(read_tracks(path)) for path in args.tracks]
    scenes = [(frames, draw_crossings(frames, each, rng)) for frames in recordings]
    results = {
        name: np.array([cross(frames, robots, source(frames)) for frames, robots in scenes])
        for name, source in tqdm(CONTENDERS.items(), disable=None, leave=False)
    }
    keys = [(i, r.start * PERIOD // BLOCK) for i, (_, robots) in enumerate(scenes) for r in robots]
    blocks = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    report(results, [path.stem for path in args.tracks], blocks, args.seed)


if __name__ == "__main__":
    try:
        main()
    except FsrError as error:
        sys.exit(str(error))
