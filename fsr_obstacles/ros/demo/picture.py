"""An animation and a still of both crossings in one hall. The sets are drawn as they were received.

The crowd ignores the robot, so it is the same on both crossings.
"""

from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from PIL import Image

from fsr_obstacles.base.arrays import Complexes
from fsr_obstacles.files.output import write_whole
from fsr_obstacles.planning.sets import KeepoutSets
from fsr_obstacles.ros.demo import crowd, robot
from fsr_obstacles.ros.demo.crowd import HALL, TICK, Crowd
from fsr_obstacles.ros.demo.robot import Robot, contacts
from fsr_obstacles.ros.demo.session import Session
from fsr_obstacles.ros.demo.world import Answer
from fsr_obstacles.ros.outputs.drawing import drawn_steps
from fsr_obstacles.ros.planner import read_polygons

_PAPER, _INK, _GREY = "#ffffff", "#22262e", "#737b8c"
_TEAL, _RED = "#00706b", "#b3001b"
_SET_COLOURS = ("#f4826f", "#fbb079", "#fde0a0", "#cfe3fa")  # soonest first
_CIRCLE = np.exp(2j * np.pi * np.arange(24) / 24)
_ARROW = np.array([0.8, -0.5 + 0.55j, -0.2, -0.5 - 0.55j])
_FIRST_TICK = 20  # before it, the node is still learning everyone's velocity
_FRAME_TICKS, _FRAME_MS, _LAST_FRAME_MS = 5, 150, 2500
_STILL_TICK = 55


def draw(session: Session, animation: Path, still: Path, seconds: float | None = None) -> None:
    """Draw the crossings, or only their first `seconds`."""
    figure = Figure(figsize=(8.0, 6.2), dpi=100, facecolor=_PAPER)
    canvas: Any = FigureCanvasAgg(figure)
    axes = _hall(figure)
    _legend(figure, read_polygons(session.answers[-1].polygons))
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)

    guarded, unguarded = session.guarded, session.unguarded
    end = min(guarded.tick, round(seconds / TICK)) if seconds else guarded.tick
    frames = {}
    for tick in [*range(min(_FIRST_TICK, end), end, _FRAME_TICKS), end]:
        answer = session.answers[min(tick, end - 1)]
        action = f"guard: {answer.action}" if answer.action != "pass" and tick < end else "robot"
        canvas.restore_region(background)
        for artist in (
            _sets(axes, read_polygons(answer.polygons)),
            *_crossing(axes, unguarded, tick, _GREY),
            *_crowd(axes, guarded.crowd, tick),
            *(_intention(axes, answer) if action != "robot" else ()),
            *_crossing(axes, guarded, tick, _TEAL),
            _tag(axes, _place(unguarded, tick) - 0.8j, "no guard", _GREY),
            _tag(axes, _place(guarded, tick) + 0.8j, action, _TEAL),
            _score(axes, 0.0, "With the guard", guarded, tick, _TEAL),
            _score(axes, 0.52, "Without it", unguarded, tick, _GREY),
        ):
            figure.draw_artist(artist)
            artist.remove()
        frames[tick] = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    chosen = frames.get(_STILL_TICK, frames[end])
    with write_whole(still) as path:
        chosen.save(path)
    # One palette for all frames keeps the colours steady and the file small.
    sample = Image.fromarray(np.vstack([np.asarray(chosen), np.asarray(frames[end])]))
    palette = sample.quantize(32, Image.Quantize.MAXCOVERAGE, kmeans=1)
    first, *rest = (f.quantize(palette=palette, dither=Image.Dither.NONE) for f in frames.values())
    durations = [_FRAME_MS] * len(rest) + [_LAST_FRAME_MS]
    with write_whole(animation) as path:
        # Optimising makes unchanged pixels transparent, which compresses worse than flat colour.
        first.save(
            path, save_all=True, append_images=rest, duration=durations, loop=0, optimize=False
        )


def _hall(figure: Figure) -> Axes:
    axes = figure.add_axes(
        (0.01, 0.09, 0.98, 0.85), xlim=HALL[:2], ylim=HALL[2:], xticks=[], yticks=[], aspect=1
    )
    for spine in axes.spines.values():
        spine.set_color(_GREY)
    return axes


def _legend(figure: Figure, sets: KeepoutSets) -> None:
    words: dict[str, Any] = {"size": 11, "va": "center", "color": _INK}
    figure.text(0.01, 0.06, "Keep-out sets: where the robot must not be in", **words)
    dt = sets.piece_look_ahead.max(initial=0) / sets.piece_step.max(initial=1)
    for index, (step, colour) in enumerate(
        zip(drawn_steps(sets.steps), _SET_COLOURS, strict=False)
    ):
        box = {"facecolor": colour, "edgecolor": "none"}
        figure.text(0.51 + 0.08 * index, 0.06, f"{step * dt:.1f} s", bbox=box, ha="center", **words)
    figure.text(0.99, 0.06, "● person", ha="right", **words)
    pace = _FRAME_TICKS * TICK * 1000 / _FRAME_MS
    note = f"A simulated {HALL[1] - HALL[0]:g} m hall at {pace:.1f}x speed. Nobody makes way."
    figure.text(
        0.01,
        0.02,
        f"Each set holds only at its own time. {note}",
        size=9.5,
        va="center",
        color=_GREY,
    )


def _sets(axes: Axes, sets: KeepoutSets) -> Artist:
    """Each obstacle's set as one shape with a white edge, so that neighbours stay distinct."""
    outlines, colours = [], []
    for step, colour in [*zip(drawn_steps(sets.steps), _SET_COLOURS, strict=False)][::-1]:
        for id in sets.ids:
            pieces = [shapely.Polygon(piece).buffer(1e-3, 1) for piece in sets.polygons(id, step)]
            for part in shapely.get_parts(shapely.union_all(pieces)):
                outlines.append(shapely.get_coordinates(part.exterior))
                colours.append(colour)
    polygons = PolyCollection(
        outlines, facecolors=colours, edgecolors=_PAPER, linewidths=0.6, antialiaseds=False
    )
    return axes.add_collection(polygons, autolim=False)


def _crowd(axes: Axes, everyone: Crowd, tick: int) -> list[Artist]:
    *people, forklift = everyone.places[tick]
    length, width = crowd.FORKLIFT_SIZE
    x, y = [-0.5, 0.2, 0.2, 0.5, 0.5, 0.2, 0.2], [0.5, 0.5, 0.36, 0.36, 0.2, 0.2, 0.0]
    side = length * np.array(x) + 1j * width * np.array(y)
    truck = forklift + np.append(side, side[::-1].conj()) * np.exp(1j * everyone.yaws[tick])
    return [
        _filled(axes, [truck, *(each + crowd.RADIUS * _CIRCLE for each in people)], _INK),
        axes.text(forklift.real, forklift.imag + 0.85, "forklift", color=_INK, ha="center"),
    ]


def _crossing(axes: Axes, run: Robot, tick: int, colour: str) -> list[Artist]:
    """The robot at this tick, with its goal, its trail and a burst wherever it was touched."""
    trail = np.array([place for place, _ in run.trail[: tick + 1]])
    place, yaw = run.trail[len(trail) - 1]
    touched = [run.trail[when][0] for when in run.touches.values() if when <= tick]
    burst = _CIRCLE * np.resize([0.6, 0.3], len(_CIRCLE))
    return [
        *axes.plot(trail.real, trail.imag, color=colour, linewidth=1.8),
        _filled(axes, [run.goal + 0.4 * _CIRCLE], "none", colour),
        axes.text(run.goal.real + 0.55, run.goal.imag, "goal", color=colour, va="center"),
        _filled(axes, [each + burst for each in touched], _RED),
        _filled(axes, [place + robot.RADIUS * _CIRCLE], colour, colour),
        _filled(axes, [place + robot.RADIUS * _ARROW * np.exp(1j * yaw)], _PAPER),
    ]


def _intention(axes: Axes, answer: Answer) -> list[Artist]:
    """The path that the guard expects the robot to take."""
    return [
        *axes.plot(answer.path.real, answer.path.imag, color=_TEAL, linewidth=1.8, linestyle=":")
    ]


def _place(run: Robot, tick: int) -> complex:
    return run.trail[min(tick, run.tick)][0]


def _tag(axes: Axes, place: complex, text: str, colour: str) -> Artist:
    box = {"boxstyle": "round,pad=0.2", "facecolor": colour, "edgecolor": "none"}
    style: dict[str, Any] = {"size": 9.5, "weight": "bold", "ha": "center", "va": "center"}
    return axes.text(place.real, place.imag, text, color=_PAPER, bbox=box, **style)


def _score(axes: Axes, left: float, name: str, run: Robot, tick: int, colour: str) -> Artist:
    count = sum(when <= tick for when in run.touches.values())
    took = f", {run.tick * TICK:.0f} s" if run.arrived and tick >= run.tick else ""
    style: dict[str, Any] = {"size": 14, "weight": "bold", "color": _RED if count else colour}
    text = f"{name}: {contacts(count)}{took}"
    return axes.text(left, 1.02, text, transform=axes.transAxes, **style)


def _filled(axes: Axes, outlines: list[Complexes], face: str, edge: str = "none") -> Artist:
    points = [outline[:, None].view(float) for outline in outlines]
    polygons = PolyCollection(points, facecolors=face, edgecolors=edge, linewidths=1.4)
    return axes.add_collection(polygons, autolim=False)
