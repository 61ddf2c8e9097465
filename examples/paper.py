"""Redraw Figures 2, 3 and 4 of the paper over a simulation, and print its Table 3 with our times.

The paper is Vinod and Oishi, "Probabilistic Occupancy Function and Sets Using Forward Stochastic
Reachability for Rigid-Body Dynamic Obstacles". docs/paper.md explains the pictures.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

import fsr_obstacles as fsr

Floats = NDArray[np.floating[Any]]
SAMPLES = 100_000
H = np.array([[11.62, 0.59], [0.59, 3.75]])
SIMULATED: dict[str, Any] = {"colors": "red", "linewidths": 1.0, "zorder": 5}


class Case(NamedTuple):
    """One row of Table 3. `reported` is the paper's seconds for each of `ways`."""

    name: str
    title: str
    obstacle: fsr.Obstacle
    step: int
    alpha: float
    reported: tuple[float | None, float, float]

    def ways(self) -> list[Callable[[], object]]:
        return [self.algorithm_2, self.algorithm_3, self.monte_carlo]

    def algorithm_2(self) -> tuple[list[Floats], list[Floats]]:
        mixture = fsr.distribution(self.obstacle, self.step)
        return fsr.projection_bracket(mixture, self.obstacle.body, self.alpha)

    def algorithm_3(self) -> list[Floats]:
        mixture = fsr.distribution(self.obstacle, self.step)
        return fsr.minkowski(mixture, self.obstacle.body, self.alpha, half_planes=False)

    def monte_carlo(self) -> tuple[Floats, Floats, Floats]:
        """Grid axes, and the share of simulated bodies that cover each grid point."""
        ends = fsr.simulate(self.obstacle, self.step, SAMPLES)[-1]
        outline = self.obstacle.body.outer(64)
        cell = (np.ptp(ends, axis=0).max() + np.ptp(outline)) / 400
        half = int(np.abs(outline).max() / cell) + 2
        offsets = np.arange(-half, half + 1) * cell
        body = fsr.contains([outline], np.stack(np.meshgrid(offsets, offsets, indexing="ij"), -1))
        edges = [np.arange(line.min(), line.max() + cell, cell) for line in ends.T]
        field = scipy.signal.fftconvolve(np.histogramdd(ends, edges)[0] / SAMPLES, body)
        xs, ys = (edges[i][0] + (np.arange(field.shape[i]) - half + 0.5) * cell for i in (0, 1))
        return xs, ys, field


def box(side: float, covariance: Floats) -> fsr.Obstacle:
    still = fsr.System(A=np.eye(2), F=np.zeros((2, 0)), noise=[])
    return fsr.Obstacle("box", fsr.Box(side, side), still, [2, 2], covariance)


def unicycle(start: list[float], chances: list[float]) -> fsr.Obstacle:
    system = fsr.unicycle(
        dt=0.05,
        heading=np.pi / 4,
        speed=fsr.Gaussian(5, 1),
        turn_rates=[-5, -2.5, 0, 2.5, 5],
        transition=[chances] * 5,
        switch_every=5,
        initial_mode=2,
    )
    return fsr.Obstacle("unicycle", fsr.Disc(0.2), system, start)


ANY_TURN, RIGHT_TURNS = [0.2] * 5, [0.5, 0.47, 0.03, 0, 0]
CASES = [
    Case("3a", "side 50, covariance H", box(50, H), 1, 0.001, (0.30, 0.25, 95.89)),
    Case("3b", "side 20, covariance H", box(20, H), 1, 0.001, (0.32, 0.25, 28.44)),
    Case("3c", "side 20, covariance 2H", box(20, 2 * H), 1, 0.001, (0.42, 0.24, 22.77)),
    Case("4a", "any turn", unicycle([10, 10], ANY_TURN), 15, 0.01, (None, 0.15, 18.67)),
    Case("4b", "never left", unicycle([10, 10], RIGHT_TURNS), 15, 0.01, (None, 0.09, 16.10)),
]


def figure_2() -> Figure:
    """The paper's region is a level set of the density. The 99% region is drawn beside it."""
    obstacle, sequence = unicycle([0, 0], ANY_TURN), [2] * 2 + [0] * 19 + [2] * 6 + [4] * 18
    steps = len(sequence)
    states = fsr.simulate(obstacle, steps, SAMPLES, sequence=sequence)
    figure, (left, right) = panels(1, 2, (11, 4.2))
    left.set_title("Figure 2: density ≥ 0.01")
    right.set_title("The 99% confidence region")
    for step, mixture in enumerate(fsr.positions(obstacle, steps, sequence=sequence), 1):
        colour = colormaps["viridis"](step / steps)
        regions = fsr.level_set(mixture, 0.01), fsr.confidence_region(mixture, 0.99)
        for axes, region in zip((left, right), regions, strict=True):
            axes.fill(*region.vertices()[0].T, facecolor=(*colour[:3], 0.15), edgecolor=colour)
            axes.plot(*mixture.means[0], "k.", markersize=3, zorder=4)
        if step % 9 == 0:
            xs, ys, density = histogram(states[step])
            ranked = np.sort(density, axis=None)
            holds_99 = ranked[np.searchsorted(ranked.cumsum(), 0.01 * ranked.sum())]
            left.contour(xs, ys, density, [0.01], **SIMULATED)
            right.contour(xs, ys, density, [holds_99], **SIMULATED)
    left.plot([], [], "k.", label="mean at each step")
    return with_legend(figure, left, "simulation, every ninth step")


def figure_3() -> Figure:
    figure, row = panels(1, 3, (12, 4.1))
    for case, axes in zip(CASES[:3], row, strict=True):
        (inner,), (outer,) = case.algorithm_2()
        axes.fill(*case.algorithm_3()[0].T, color="#f3dfa2", label="Algorithm 3")
        axes.fill(*outer.T, color="#1f5fa8", linewidth=0, label="Algorithm 2, outer")
        axes.fill(*inner.T, color="#bcd7f0", linewidth=0, label="Algorithm 2, inner")
        body = case.obstacle.body.outer() + case.obstacle.state
        axes.fill(*body.T, fill=False, linestyle=":", label="the body at its mean")
        draw_simulation(axes, case, "")
    return with_legend(figure, row[0], "simulation")


def figure_4() -> Figure:
    figure, grid = panels(2, 2, (9, 8.6))
    for case, top, bottom in zip(CASES[3:], grid[:2], grid[2:], strict=True):
        ends = fsr.distribution(case.obstacle, case.step).means
        ways = (top, case.algorithm_3(), "3"), (bottom, case.algorithm_2()[1], "2")
        for axes, pieces, algorithm in ways:
            for index, piece in enumerate(pieces):
                colour = colormaps["viridis"](index / len(pieces))
                axes.fill(*piece.T, facecolor=(*colour[:3], 0.2), edgecolor=colour, linewidth=0.6)
            for mixture in fsr.positions(case.obstacle, case.step - 1):
                axes.plot(*mixture.means.T, ".", color="0.35", markersize=2)
            axes.plot(*ends.T, "k.", markersize=4, label="mean of each mode sequence")
            axes.set(xlim=(9.9, 14.3), ylim=(9.9, 14.3))
            draw_simulation(axes, case, f", Algorithm {algorithm}")
    return with_legend(figure, grid[0], "simulation")


def panels(rows: int, columns: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=size)
    style = {"aspect": "equal", "xlabel": "x", "ylabel": "y"}
    return figure, list(figure.subplots(rows, columns, squeeze=False, subplot_kw=style).flat)


def with_legend(figure: Figure, axes: Axes, simulation: str) -> Figure:
    axes.plot([], [], color="red", linewidth=1, label=simulation)
    figure.legend(*axes.get_legend_handles_labels(), loc="lower center", ncols=5)
    figure.tight_layout(rect=(0, 0.4 / figure.get_figheight(), 1, 1))
    return figure


def draw_simulation(axes: Axes, case: Case, suffix: str) -> None:
    xs, ys, field = case.monte_carlo()
    limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    axes.contour(xs, ys, field.T, [case.alpha], **SIMULATED)
    axes.set(title=f"Figure {case.name}: {case.title}{suffix}", **limits)


def histogram(points: Floats) -> tuple[Floats, Floats, Floats]:
    """The density of the points, on a grid that is stretched and turned to fit them."""
    mean, root = points.mean(axis=0), np.linalg.cholesky(np.cov(points.T))
    edges = np.linspace(-5, 5, 31)
    whitened = np.linalg.solve(root, (points - mean).T).T
    density = np.histogramdd(whitened, [edges] * 2, density=True)[0]
    centres = (edges[:-1] + edges[1:]) / 2
    grid = np.stack(np.meshgrid(centres, centres, indexing="ij"), -1) @ root.T + mean
    return grid[..., 0], grid[..., 1], density / np.linalg.det(root)


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The median processor time, after one run that loads whatever it needs."""
    times = []
    for _ in range(repeats + 1):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return statistics.median(times[1:])


def table_3(repeats: int) -> str:
    lines = [
        "Table 3, in seconds of processor time: ours / the paper's (how many times faster)\n",
        f"{'Figure':8}{'Algorithm 2':26}{'Algorithm 3':26}Monte Carlo",
    ]
    for case in CASES:
        line = f"{case.name:8}"
        for work, theirs in zip(case.ways(), case.reported, strict=True):
            ours = max(seconds(work, repeats), 1e-6)
            against = "none" if theirs is None else f"{theirs:.2f} ({theirs / ours:.0f}x)"
            line += f"{f'{ours:.4f} / {against}':26}"
        lines.append(line.rstrip())
    return "\n".join(lines)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out"), help="folder for the pictures")
    parser.add_argument("--repeats", type=int, default=5, help="timed runs of each table entry")
    args = parser.parse_args(arguments)
    if args.repeats < 1:
        parser.error("--repeats must be at least 1")
    print(table_3(args.repeats) + "\n")
    args.out.mkdir(parents=True, exist_ok=True)
    for number, draw in enumerate([figure_2, figure_3, figure_4], 2):
        path = args.out / f"paper_figure_{number}.png"
        draw().savefig(path, dpi=90)
        print(f"Wrote {path}")


if __name__ == "__main__":
    main()
