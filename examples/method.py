"""Draw the two pictures of docs/method.md with the library."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

import fsr_obstacles as fsr

ALPHA = 0.01
ROBOT_RADIUS = 0.25
BLUE, GREY = "#1b6ca8", "#555555"
COLOURS = {1: "#d7301f", 2: "#8e5aa8", 3: BLUE}  # by look-ahead in seconds


def panels(titles, xlim, ylim, height):
    figure = Figure(figsize=(9, height), dpi=90, layout="constrained")
    row = figure.subplots(1, len(titles), sharey=True)
    for axes, title in zip(row, titles, strict=True):
        axes.set(xlim=xlim, ylim=ylim, aspect="equal", xlabel="m")
        axes.set_title(title, fontsize=11)
    return figure, row


def from_distribution_to_set():
    """A cart that may turn either way after a second, 2.5 s ahead."""
    system = fsr.unicycle(
        dt=0.1,
        heading=np.pi / 2,
        speed=fsr.Gaussian(1.5, 0.6),
        turn_rates=[-1.2, 0.0, 1.2],
        transition=[[0.3, 0.4, 0.3]] * 3,
        switch_every=13,
        initial_mode=1,
    )
    cart = fsr.Obstacle("cart", fsr.Disc(0.2), system, [0, 0], covariance=0.01 * np.eye(2))
    mixture = fsr.distribution(cart, step=25)
    body = fsr.combined(cart.body, fsr.Disc(ROBOT_RADIUS))

    titles = ["Distribution of the position", "Occupancy, and where it is alpha", "Keep-out set"]
    figure, (first, second, third) = panels(titles, (-2.5, 2.5), (-0.4, 5), 3.8)
    runs = fsr.simulate(cart, steps=25, samples=400)
    first.plot(runs[:, :60, 0], runs[:, :60, 1], color=GREY, lw=0.4, alpha=0.3)
    first.plot(*runs[-1].T, ".", color=BLUE, ms=3)

    xs, ys = np.linspace(-2.5, 2.5, 90), np.linspace(1.5, 5, 70)
    field = fsr.occupancy_grid(mixture, body, xs, ys).T
    shades = second.contourf(xs, ys, field, [ALPHA, 0.1, 0.2, 0.3, 0.4], cmap="Blues")
    figure.colorbar(shades, second.inset_axes((0.08, 0.3, 0.84, 0.04)), orientation="horizontal")
    for axes in (second, third):
        axes.contour(xs, ys, field, [ALPHA], colors="black", linewidths=0.8, linestyles="dashed")
    for piece in fsr.tight(mixture, body, ALPHA):
        third.fill(*piece.T, color=BLUE, alpha=0.35, lw=1.5)
    for axes in (first, second, third):
        axes.add_patch(Circle((0, 0), 0.2, color=GREY))
        axes.annotate("now", (0.3, -0.08))
    return figure


def step_by_step():
    """A walker crosses in front of a robot, which may drive on or wait."""
    predictor = fsr.Predictor(fsr.Settings(alpha=ALPHA, robot_radius=ROBOT_RADIUS))
    stamps = np.linspace(-1.0, 0.0, 6)
    reports = np.column_stack([1.2 * stamps - 2.6, np.full(len(stamps), 1.5)])
    for stamp, position in zip(stamps, reports, strict=True):
        predictor.update([fsr.Track("walker", stamp, position, kind="person")])
    forecast = predictor.predict(now=0.0)

    titles = [f"In {seconds} s" for seconds in COLOURS]
    figure, row = panels(titles, (-4.1, 2.5), (-1.0, 3.6), 2.7)
    for axes, (seconds, colour) in zip(row, COLOURS.items(), strict=True):
        for piece in forecast.polygons("walker", step=round(seconds / forecast.dt)):
            axes.fill(*piece.T, color=colour, alpha=0.35)
        axes.plot(*reports.T, ".", color=GREY)
        axes.annotate("track", (-3.7, 0.9))
        axes.plot(0, -0.6 + 0.8 * seconds, "x", color="black", ms=8, label="a robot that drives on")
        axes.plot(0, -0.6, "o", color="#1a9850", label="a robot that waits")
    row[0].legend(fontsize=9)
    return figure


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    from_distribution_to_set().savefig(folder / "method_set.png")
    step_by_step().savefig(folder / "method_steps.png")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out"), help="folder for the pictures")
    main(parser.parse_args().out)
