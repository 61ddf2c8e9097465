"""Measure the speed, tightness and memory targets in one run.

    python benchmarks/run.py [--quick]

Times are CPU times on one core. `--quick` skips the memory run, which takes some minutes.
It exits 1 if a target is missed.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path

import live_area
import node_cycle
import numpy as np
from scipy.signal import fftconvolve
from workload import Crowd

import fsr_obstacles as fsr
from fsr_obstacles.base.arrays import Floats

# The work, its seconds, and its target: in yardsticks if that is a float, and else in milliseconds.
Timing = tuple[str, Floats, float | int | None]


def timed(work: Callable[[], object], repeats: int) -> Floats:
    seconds = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        seconds.append(time.process_time() - began)
    return np.array(seconds)


def yardstick() -> Floats:
    """One Monte Carlo set: 100,000 of the paper's unicycles over 15 steps, binned and convolved."""
    rng, count = np.random.default_rng(0), 100_000
    position, heading, turn = np.zeros((count, 2)), np.full(count, np.pi / 4), np.zeros(count)
    for step in range(15):
        stride = 0.05 * rng.normal(5, 1, count)
        position += np.column_stack([stride * np.cos(heading), stride * np.sin(heading)])
        heading += 0.05 * turn
        if step and step % 5 == 0:
            turn = rng.choice([-5, -2.5, 0, 2.5, 5], count)
    mass = np.histogram2d(*position.T, bins=250, range=[(-0.5, 4.5)] * 2)[0] / count
    return fftconvolve(mass, np.hypot(*np.mgrid[-10:11, -10:11]) <= 10) >= 0.01


def cycle(
    predictor: fsr.Predictor, tracks: list[fsr.Track], time_limit: float | None = None
) -> float:
    began = time.process_time()
    predictor.update(tracks)
    predictor.predict(tracks[0].stamp, time_limit=time_limit)
    return time.process_time() - began


def steady(count: int, cycles: int, **settings: str) -> Floats:
    """`update` and `predict`, once calibration is scoring forecasts at every look-ahead."""
    crowd, predictor = Crowd(count, mixed=True), fsr.Predictor(fsr.Settings(**settings))
    return np.array([cycle(predictor, crowd.step()) for _ in range(80 + cycles)][80:])


def unicycles() -> Iterator[Timing]:
    """100 tracks of different speeds under the paper's own unicycle, with a cycle's time limit."""
    crowd, model = Crowd(100), str(Path(__file__).with_name("paper_unicycle.yaml"))
    began = time.process_time()
    predictor = fsr.Predictor(fsr.Settings(model=model, dt=0.05, steps=30))
    cycle(predictor, crowd.step(), 0.025)
    yield "Unicycle: from the start to sound sets", np.array([time.process_time() - began]), 1000
    seconds = [cycle(predictor, crowd.step(), 0.025) for _ in range(200)]
    yield "Library, 100 tracks under the paper's unicycle", np.array(seconds[40:]), 0.3


def guard() -> Floats:
    """Decisions of a robot that follows a plan, with a costmap and a map, among 30 people."""
    rng, predictor = np.random.default_rng(0), fsr.Predictor()
    cells = np.zeros((240, 240), np.int8)
    cells[[0, -1]] = 100
    floor, plan = fsr.Floor(cells, (-6, -6, 0), 0.05), np.linspace([0, 0], [5, 0], 100)
    seconds, command = [], (0.5, 0, 0)
    for _ in range(100):
        predictor.reset()
        places, velocities = rng.uniform(-5, 5, (30, 2)), rng.normal(0, 0.8, (30, 2))
        predictor.update(fsr.Track(str(i), 0.0, places[i], velocities[i]) for i in range(30))
        forecast, began = predictor.predict(0.0), time.process_time()
        decision = fsr.guard(
            forecast, 0.0, (0, 0, 0), command, command, plan=plan, costmap=floor, map=floor
        )
        if decision.action != "pass":  # which is quicker
            seconds.append(time.process_time() - began)
    return np.array(seconds)


def upsets() -> Iterator[Timing]:
    crowd, predictor, rng = Crowd(100), fsr.Predictor(), np.random.default_rng(0)
    yield "First cycle of the process, 100 tracks", np.array([cycle(predictor, crowd.step())]), None
    changed, unusual = [], []
    for turn in range(100):
        predictor.configure(fsr.Settings(alpha=10 ** rng.uniform(-6, -1), dt=rng.uniform(0.05, 1)))
        changed.append(cycle(predictor, crowd.step()))
        strangers = [
            replace(
                track,
                id=f"{turn}/{track.id}",
                velocity=rng.normal(0, 10, 2),
                velocity_covariance=np.diag(10 ** rng.uniform(-6, 1, 2)),
                size=rng.uniform(0.1, 10, 2),
                yaw=rng.uniform(-3, 3),
                kind=str(rng.choice(["person", "bicycle", "car"])),
            )
            for track in crowd.step()
        ]
        predictor.reset()
        unusual.append(cycle(predictor, strangers))
        predictor.reset()
    yield "First cycle after a change of settings", np.array(changed), None
    yield "100 new and unusual tracks of three classes", np.array(unusual), None


def library() -> Iterator[Timing]:
    yield from upsets()
    yield "Library, 100 mixed tracks", steady(100, 400), 0.2
    yield "Library, 300 mixed tracks", steady(300, 100), None
    yield "Library, 1,000 mixed tracks", steady(1000, 100), 1.5
    yield "Library, 100 mixed tracks, `minkowski`", steady(100, 100, method="minkowski"), None
    yield from unicycles()
    yield "The guard's decision to yield among 30 people", guard(), 20
    predictor, tracks = fsr.Predictor(), Crowd(100).step()
    predictor.update(tracks)
    outlines = predictor.predict(tracks[0].stamp).vertices.view(complex).reshape(100, -1)
    turn = np.exp(1j * np.arange(100))[:, None]
    yield "Floor: turn and move as many vertices", timed(lambda: outlines * turn + turn, 400), None
    twelve = predictor.predict(tracks[0].stamp, ids=[track.id for track in tracks[:12]])
    paths = np.random.default_rng(0).normal(0, 0.3, (1000, 30, 2)).cumsum(axis=1)
    yield "Risk of 1,000 paths, 12 tracks", timed(lambda: twelve.path_risk(paths), 40), 0.625


def node(notes: list[str]) -> Iterator[Timing]:
    starts = []
    for tracks, outputs, rate, target in (
        (12, "all outputs", 10, None),
        (100, "polygons", 20, 0.4),
        (100, "all outputs", 10, 0.8),
    ):
        for source in ("MarkerArray", "Odometry"):
            run = node_cycle.measure(
                tracks=tracks, source=source, all_outputs=outputs != "polygons", rate=float(rate)
            )
            work = f"Node, {tracks} tracks as {source}, {outputs}"
            missed = "" if run.rate > 0.97 * rate and run.memory_mb < 300 else " MISSED"
            notes.append(f"{work}: {run.rate:.1f} of {rate} Hz, {run.memory_mb:.0f} MB{missed}")
            starts.append(run.start)
            yield work, run.cpu, target
    yield "Node: from the start to its first cycle", np.array(starts), 1000
    yield "Planner's helper, decoding 100 tracks", run.decode, None


def memory() -> str:
    crowd, predictor, resident = Crowd(10, churn=0.02), fsr.Predictor(), []
    for count in range(1, 100_001):
        cycle(predictor, crowd.step())
        if count in (1000, 100_000):
            kilobytes = Path("/proc/self/status").read_text().partition("VmRSS:")[2].split()[0]
            resident.append(int(kilobytes) / 1024)
    flat = resident[1] < min(resident[0] + 5, 300)
    return (
        f"Memory with 10 tracks of changing ids: {resident[0]:.0f} MB after 1,000 cycles, "
        f"{resident[1]:.0f} MB after 100,000{'' if flat else ' MISSED'}"
    )


def main() -> int:
    notes, lines = [], []
    print("| Work | Median, ms | 99th percentile | Yardstick, ms | Yardsticks | Target |")
    print("|---|---|---|---|---|---|")
    for work, seconds, target in chain(library(), node(notes)):
        # Timed anew for each row: a machine's speed drifts, and a process's first large arrays
        # cost page faults that would make the yardstick half as long again.
        unit = np.median(timed(yardstick, 9))
        median, worst = np.percentile(seconds, [50, 99])
        scale, name = (1e-3, " ms") if isinstance(target, int) else (unit, "")
        verdict = target and f"{target}{name} {'met' if median <= target * scale else 'MISSED'}"
        figures = f"{1e3 * median:.2f} | {1e3 * worst:.1f} | {1e3 * unit:.0f} | {median / unit:.3f}"
        lines.append(f"| {work} | {figures} | {verdict or ''} |")
        print(lines[-1], flush=True)
    notes.append(live_area.report())
    print("", *notes, sep="\n", flush=True)
    if "--quick" not in sys.argv:
        notes.append(memory())
        print(notes[-1])
    return int(any("MISSED" in line for line in lines + notes))


if __name__ == "__main__":
    sys.exit(main())
