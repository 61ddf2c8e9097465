"""An animation and a still, drawn from nothing but the received messages."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, Normalize
from matplotlib.figure import Figure
from PIL import Image

from fsr_obstacles.files.output import write_whole
from fsr_obstacles.ros.demo.session import Cycle

_VIEW = (-9.5, 9.5, -5.8, 5.8)
_PAPER, _INK, _FAINT = "#ffffff", "#22262e", "#e4e7ec"
_COLOURS = LinearSegmentedColormap.from_list("look-ahead", ["#e0382f", "#ffc04a", "#c5ddf7"])
_DRAWN_STEPS = 6


def draw(cycles: Sequence[Cycle], animation: Path, still: Path) -> None:
    figure = Figure(figsize=(10, 3.9), dpi=90, facecolor=_PAPER)
    canvas = FigureCanvasAgg(figure)
    sets_axes = _panel(figure, 0.012, "~/polygons: where the robot must not be, and when")
    grid_axes = _panel(figure, 0.506, "~/local_grid: the next second's sweep, for Nav2")
    horizon = max(cycle.sets.piece_look_ahead.max(initial=0) for cycle in cycles)
    scale = ScalarMappable(Normalize(0, horizon), _COLOURS)
    bar = figure.colorbar(
        scale, figure.add_axes((0.16, 0.075, 0.25, 0.03)), orientation="horizontal"
    )
    bar.ax.tick_params(labelsize=9, length=2, colors=_INK)
    bar.ax.set_frame_on(False)
    figure.text(0.15, 0.075, "seconds ahead", ha="right", color=_INK, size=10)
    figure.text(0.747, 0.075, "floor squares are 1 m", ha="center", color=_INK, size=10)

    frames = []
    for cycle in cycles:
        for axes in (sets_axes, grid_axes):
            for artist in [*axes.collections, *axes.images]:
                artist.remove()
            _draw_floor(axes)
            _draw_people(axes, cycle)
        _draw_sets(sets_axes, cycle, scale)
        _draw_grid(grid_axes, cycle)
        canvas.draw()
        frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))

    middle = frames[len(frames) // 2]
    with write_whole(still) as path:
        middle.save(path)
    # One palette for all frames keeps the colours steady and the file small.
    palette = middle.quantize(64)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    period = (cycles[-1].time - cycles[0].time) / (len(cycles) - 1)
    with write_whole(animation) as path:
        first.save(path, save_all=True, append_images=rest, duration=round(period * 1e3), loop=0)


def _panel(figure: Figure, left: float, title: str) -> Axes:
    axes = figure.add_axes(
        (left, 0.14, 0.482, 0.77), xlim=_VIEW[:2], ylim=_VIEW[2:], xticks=[], yticks=[]
    )
    axes.set_aspect("equal")
    axes.set_title(title, color=_INK, size=11)
    for spine in axes.spines.values():
        spine.set_color(_FAINT)
    return axes


def _draw_floor(axes: Axes) -> None:
    axes.vlines(range(-9, 10), *_VIEW[2:], colors=_FAINT, linewidths=0.6, zorder=0)
    axes.hlines(range(-5, 6), *_VIEW[:2], colors=_FAINT, linewidths=0.6, zorder=0)


def _draw_people(axes: Axes, cycle: Cycle) -> None:
    for marker in cycle.markers.markers:
        if width := {"bodies": 1.8, "paths": 0.8}.get(marker.ns):
            points = np.array([(point.x, point.y) for point in marker.points]).reshape(-1, 2, 2)
            lines = LineCollection(
                list(points), colors=_INK, linewidths=width, capstyle="round", zorder=3
            )
            axes.add_collection(lines, autolim=False)


def _draw_sets(axes: Axes, cycle: Cycle, scale: ScalarMappable) -> None:
    sets = cycle.sets
    steps = np.linspace(1, sets.piece_step.max(initial=1), _DRAWN_STEPS + 1).round()
    pieces = np.flatnonzero(np.isin(sets.piece_step, steps))
    pieces = pieces[np.argsort(-sets.piece_step[pieces], kind="stable")]
    colours = scale.to_rgba(sets.piece_look_ahead[pieces])
    polygons = PolyCollection(
        [sets.vertices[sets.starts[i] : sets.starts[i + 1]] for i in pieces],
        facecolors=colours * [1, 1, 1, 0.8],
        edgecolors=colours * [0.8, 0.8, 0.8, 1],
        linewidths=0.6,
    )
    axes.add_collection(polygons, autolim=False)


def _draw_grid(axes: Axes, cycle: Cycle) -> None:
    info = cycle.grid.info
    x, y = info.origin.position.x, info.origin.position.y
    axes.imshow(
        np.asarray(cycle.grid.data).reshape(info.height, info.width),
        cmap=ListedColormap(["none", "#f08b84"]),
        vmin=0,
        vmax=100,
        origin="lower",
        interpolation="nearest",
        extent=(x, x + info.width * info.resolution, y, y + info.height * info.resolution),
        zorder=1,
    )
