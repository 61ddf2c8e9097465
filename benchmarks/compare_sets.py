"""Draw the exact, `minkowski` and `tight` sets side by side, and print their areas and times."""

import argparse
import time
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import fsr_obstacles as fsr
from fsr_obstacles.geometry.probes import union_area

ALPHA = 0.01
NODES = 160  # along each side of the grid on which the exact set is found
COLOURS = {"minkowski": "#d95f02", "tight": "#1b6ca8"}


def turning(speed, rates, chances, dt, switch_every, body):
    system = fsr.unicycle(
        dt=dt,
        heading=np.pi / 4,
        speed=speed,
        turn_rates=rates,
        transition=[chances] * len(rates),
        switch_every=switch_every,
        initial_mode=len(rates) // 2,
    )
    return fsr.Obstacle("obstacle", body, system, [0, 0])


CASES = {
    "The paper's unicycle": (
        turning(fsr.Gaussian(5, 1), [-5, -2.5, 0, 2.5, 5], [0.2] * 5, 0.05, 5, fsr.Disc(0.2)),
        15,
    ),
    "A box at a fork": (
        turning(fsr.Gaussian(2, 1.2), [-1, 0, 1], [0.3, 0.4, 0.3], 0.1, 10, fsr.Box(0.6, 0.4)),
        20,
    ),
    "Uniform speed": (
        turning(fsr.Uniform(0, 3), [-2, 0, 2], [0.25, 0.5, 0.25], 0.15, 3, fsr.Disc(0.25)),
        9,
    ),
}


def compare(row, name, obstacle, step):
    """Fill one row of the picture, and return one row of the table."""
    mixture, sets, seconds = fsr.distribution(obstacle, step), {}, {}
    for method in COLOURS:
        getattr(fsr, method)(mixture, obstacle.body, ALPHA)  # so that imports are not timed
        start = time.process_time()
        sets[method] = getattr(fsr, method)(mixture, obstacle.body, ALPHA)
        seconds[method] = time.process_time() - start
    corners = np.vstack(sets["minkowski"] + sets["tight"])
    xs, ys = np.linspace(corners.min(axis=0) - 0.1, corners.max(axis=0) + 0.1, NODES).T
    field = fsr.occupancy_grid(mixture, obstacle.body, xs, ys)
    exact = (field >= ALPHA).sum() * (xs[1] - xs[0]) * (ys[1] - ys[0])

    for axes in row:
        axes.contourf(xs, ys, field.T, [ALPHA, 2], colors="0.6")
        axes.set(aspect="equal", xticks=[], yticks=[])
    row[0].set_title(f"exact: {exact:.2f} m²", fontsize=10)
    row[0].set_ylabel(name)
    cells = [name, str(len(mixture))]
    for axes, (method, pieces) in zip(row[1:], sets.items(), strict=True):
        for piece in pieces:
            axes.fill(*piece.T, fill=False, edgecolor=COLOURS[method], linewidth=0.9)
        ratio = union_area(pieces) / exact
        axes.set_title(f"{method}: {ratio:.2f} times, {len(pieces)} pieces", fontsize=10)
        cells.append(f"{ratio:.2f}, {len(pieces)} pieces, {1e3 * seconds[method]:.0f} ms")
    return f"| {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path(__file__).resolve().parents[1] / "docs" / "images" / "compare.png"
    parser.add_argument("picture", nargs="?", type=Path, default=default)
    picture = parser.parse_args().picture
    figure = Figure(figsize=(8.4, 8.4), layout="constrained")
    print("| Case | Components | `minkowski` | `tight` |\n|---|---|---|---|")
    for row, (name, case) in zip(figure.subplots(len(CASES), 3), CASES.items(), strict=True):
        print(compare(row, name, *case), flush=True)
    picture.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(picture, dpi=90, metadata={"Software": None})
    print(f"\nWrote {picture}")


if __name__ == "__main__":
    main()
