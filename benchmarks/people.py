"""Leave-one-scene-out figures: fit on all track files but one, and judge on that one.

    python benchmarks/people.py SCENE.csv SCENE.csv ...

The files need a row per track every 0.4 s. It prints the tables of docs/people.md.
"""

import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.stats import ncx2

import fsr_obstacles as fsr
from fsr_obstacles.base.arrays import Complexes

DT, STEPS, REACH = 0.4, (2, 5, 8), 0.5  # REACH is both radii together
BEARINGS = np.exp(2j * np.pi * np.arange(16) / 16)
Result = tuple[list[float], list[float]]  # hit rates and areas, at each of STEPS


def by_id(tracks: list[fsr.Track]) -> dict[str, list[fsr.Track]]:
    groups = defaultdict(list)
    for track in tracks:
        groups[track.id].append(track)
    return groups


def errors(tracks: list[fsr.Track], step: int) -> Complexes:
    """Of carrying on the last stride, in the axes of that stride."""
    found = []
    for rows in by_id(tracks).values():
        z = np.array([row.position for row in rows]) @ [1, 1j]
        if len(z) > step + 1:
            stride = np.diff(z)[:-step]
            miss = z[step + 1 :] - z[1:-step] - step * stride
            found.append(miss * np.exp(-1j * np.angle(stride)))
    return np.concatenate(found)


def gaussian_radius(seen: Complexes, alpha: float) -> float:
    """Of the exact keep-out disc under the most likely round Gaussian."""
    variance = np.mean(np.abs(seen) ** 2) / 2
    return brentq(lambda r: ncx2.cdf(REACH**2 / variance, 2, r**2 / variance) - alpha, 0, 8)


def conformal_radius(seen: Complexes, alpha: float) -> float:
    """Of the disc that holds the whole body with probability 1 - alpha."""
    return float(np.quantile(np.abs(seen), 1 - alpha, method="higher")) + REACH


def baseline(
    radius_of: Callable[[Complexes, float], float],
    others: list[fsr.Track],
    scene: list[fsr.Track],
    alpha: float,
) -> Result:
    hits, areas = [], []
    for step in STEPS:
        radius = radius_of(errors(others, step), alpha)
        hits.append((np.abs(errors(scene, step)[:, None] - radius * BEARINGS) <= REACH).mean())
        areas.append(np.pi * radius**2)
    return hits, areas


def ours(scene: list[fsr.Track], settings: fsr.Settings) -> Result:
    result = fsr.evaluate(scene, settings)
    rows = [result.rows[step - 1] for step in STEPS]
    return [row.hit_rate for row in rows], [row.area for row in rows]


def enlarged(scene: list[fsr.Track], factor: float) -> list[fsr.Track]:
    return [replace(track, position=factor * np.array(track.position)) for track in scene]


def at_20_hz(scene: list[fsr.Track]) -> list[fsr.Track]:
    """Splines through the rows, with 3 cm of jitter."""
    rng, tracks = np.random.default_rng(0), []
    for name, rows in by_id(scene).items():
        if len(rows) > 1:
            ticks = np.arange(round(rows[0].stamp * 20), round(rows[-1].stamp * 20) + 1) / 20
            path = CubicSpline([row.stamp for row in rows], [row.position for row in rows])(ticks)
            path += rng.normal(0, 0.03, path.shape)
            tracks += [fsr.Track(name, t, p) for t, p in zip(ticks.tolist(), path, strict=True)]
    return tracks


def show(scene: str, label: str, alpha: float, result: Result) -> None:
    hits = " / ".join(f"{rate / alpha:.2f}" for rate in result[0])
    areas = " / ".join(f"{area:.1f}" for area in result[1])
    print(f"| {scene} | {label} | {hits} | {areas} |", flush=True)


def main(paths: list[str], folder: Path, alpha: float = 0.01) -> None:
    scenes = {Path(path).stem: fsr.read_tracks(path) for path in paths}
    print("| Scene | Predictor | Hit rate / alpha | Area, m² |\n|---|---|---|---|")
    settings = {}
    for name, scene in scenes.items():
        others = {other: tracks for other, tracks in scenes.items() if other != name}
        fsr.save_model(fsr.fit(list(others.values())), folder / name)
        on = settings[name] = fsr.Settings(model=folder / name, alpha=alpha, dt=DT, steps=8)
        pooled = [replace(t, id=f"{other}/{t.id}") for other in others for t in others[other]]
        show(name, "calibration on", alpha, ours(scene, on))
        show("", "calibration off", alpha, ours(scene, replace(on, calibrate=False)))
        show("", "Gaussian", alpha, baseline(gaussian_radius, pooled, scene, alpha))
        show("", "conformal", alpha, baseline(conformal_radius, pooled, scene, alpha))

    name = min(scenes, key=lambda name: len(scenes[name]))
    print(f"\n| {name}, changed | Calibration | Hit rate / alpha | Area, m² |\n|---|---|---|---|")
    fine = replace(settings[name], dt=0.1, steps=32)
    for label, scene, on in (
        ("twice as large", enlarged(scenes[name], 2), settings[name]),
        ("three times as large", enlarged(scenes[name], 3), settings[name]),
        ("20 Hz, dt 0.1 s", at_20_hz(scenes[name]), fine),
    ):
        show(label, "on", alpha, ours(scene, on))
        show("", "off", alpha, ours(scene, replace(on, calibrate=False)))


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1:], Path(scratch))
