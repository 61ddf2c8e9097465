"""A forecast as serialized marker arrays: the polygons for planners, and the picture for RViz."""

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.messages.markers import CUBE, LINE_LIST, LINE_STRIP, TEXT, TRIANGLE_LIST
from fsr_obstacles.planning.guard import Decision
from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.ros.wire.write import MarkerWriter

_DRAWN_SIXTHS = np.array([1, 2, 4, 6])  # of the horizon; more sets would hide each other's shapes
# Red for soon, through amber, to blue for the end of the horizon.
_PALETTE = np.array(
    [[0.9, 0.1, 0.15, 0.9], [1.0, 0.5, 0.25, 0.85], [1.0, 0.8, 0.3, 0.75], [0.3, 0.6, 1.0, 0.5]]
)
_WHITE, _GREEN = (1.0, 1.0, 1.0, 1.0), (0.3, 0.85, 0.45, 1.0)
_PINK, _RED = (1.0, 0.5, 1.0, 1.0), (0.9, 0.15, 0.15, 1.0)
_FAINT, DARK = (1.0, 1.0, 1.0, 0.5), (0.05, 0.05, 0.07, 1.0)
_LINE = (0.02, 0.0, 0.0)
# Heights in metres. A sooner set lies above a later one, and all lie below a robot's laser scan.
_LAYER, _TOP = 0.01, 0.09
_LABEL_HEIGHT, _LABEL_GAP = 0.3, 0.25


def polygon_array(forecast: Forecast, frame_id: str, nanoseconds: int, unknown: str = "") -> bytes:
    """A closed strip per piece: `ns` is the step, `text` the id, `lifetime` the look-ahead.

    `unknown` says why obstacles may be missing.
    """
    starts, step = forecast.starts, forecast.piece_step
    closed_starts = starts + np.arange(len(starts))
    rows = np.arange(closed_starts[-1]) - np.repeat(np.arange(len(step)), np.diff(closed_starts))
    rows[closed_starts[1:] - 1] = starts[:-1]
    writer = MarkerWriter(frame_id, nanoseconds, steps=forecast.steps, note=unknown)
    writer.add(
        len(step),
        LINE_STRIP,
        namespaces=[str(k) for k in range(1, forecast.steps + 1)],
        namespace=step - 1,
        texts=forecast.ids,
        text=forecast.piece_obstacle,
        points=forecast.vertices.take(rows, axis=0),
        starts=closed_starts,
        scale=_LINE,
        color=step_colours(forecast.steps)[step - 1],
        lifetime=step * forecast.dt,
    )
    return writer.message()


def picture(forecast: Forecast, frame_id: str, nanoseconds: int, lifetime: float) -> bytes:
    """Filled sets at a few look-aheads, bodies, likely paths and labels, in four namespaces."""
    # RViz places a frame-locked marker by the latest transform, so it never waits for one.
    writer = MarkerWriter(frame_id, nanoseconds, frame_locked=True)

    def add(namespace: str, type: int, points: Floats, height: float, color: ArrayLike) -> None:
        writer.add(
            min(len(points), 1),
            type,
            namespaces=[namespace],
            points=points,
            starts=np.array([0, len(points)]),
            position=(0.0, 0.0, height),
            scale=1.0 if type == TRIANGLE_LIST else (0.04, 0.0, 0.0),
            color=color,
            lifetime=lifetime,
        )

    firsts, sizes = forecast.starts[:-1], np.diff(forecast.starts)
    colours = step_colours(forecast.steps)
    for layer, step in enumerate(drawn_steps(forecast.steps)[::-1], 1):
        chosen = forecast.piece_step == step
        corners = forecast.vertices.take(_fans(firsts[chosen], sizes[chosen]), axis=0)
        add("sets", TRIANGLE_LIST, corners, layer * _LAYER, colours[step - 1])
    count, size, _ = forecast.bodies.shape
    rows = _fans(size * np.arange(count), np.full(count, size))
    add("bodies", TRIANGLE_LIST, forecast.bodies.reshape(-1, 2).take(rows, axis=0), _TOP, _WHITE)
    ends = forecast.paths.repeat(2, axis=1)[:, 1:-1].reshape(-1, 2)
    add("paths", LINE_LIST, ends, _TOP - _LAYER, _FAINT)

    beside = forecast.bodies[..., 1].max(axis=1, initial=-np.inf) + _LABEL_GAP
    writer.add(
        count,
        TEXT,
        namespaces=["labels"],
        texts=[_label(id) for id in forecast.ids],
        text=np.arange(count),
        position=np.column_stack([forecast.paths[:, 0, 0], beside, np.full(count, _LABEL_HEIGHT)]),
        scale=text_scale(0.35),
        color=_WHITE,
        lifetime=lifetime,
    )
    return writer.message()


def decision_picture(decision: Decision, pose: Floats, frame_id: str, nanoseconds: int) -> bytes:
    """The guard's expected path, and its action as a label over the robot at (x, y, yaw)."""
    writer = MarkerWriter(frame_id, nanoseconds, frame_locked=True)
    color = {"pass": _GREEN, "blind": _RED}.get(decision.action, _PINK)
    writer.add(
        int(len(decision.path) > 1),
        LINE_STRIP,
        namespaces=["path"],
        points=decision.path,
        starts=np.array([0, len(decision.path)]),
        position=(0.0, 0.0, 0.1),
        scale=(0.08, 0.0, 0.0),
        color=color,
        lifetime=1.0,
    )
    # On a plate, as no colour of text can be read on all of the sets'.
    x, y, size = pose[0], pose[1] - 4 * _LABEL_GAP, 0.55
    plate = (size * (0.5 * len(decision.action) + 0.5), size, _LAYER)
    writer.add(
        1, CUBE, namespaces=["action"], position=(x, y, 0.2), scale=plate, color=DARK, lifetime=1.0
    )
    writer.add(
        1,
        TEXT,
        namespaces=["action"],
        texts=[decision.action],
        position=(x, y, _LABEL_HEIGHT),
        scale=text_scale(size),
        color=color,
        lifetime=1.0,
    )
    return writer.message()


def drawn_steps(steps: int) -> Ints:
    """The few steps that a picture shows, ending with the last."""
    return np.unique(-(-steps * _DRAWN_SIXTHS // 6))


def text_scale(height: float) -> tuple[float, float, float]:
    """A text marker's scale. RViz 2 takes x for the width of a space, which is otherwise huge."""
    return 0.3 * height, 0.0, height


def _fans(firsts: Ints, sizes: Ints) -> Ints:
    """Vertex rows, three to a triangle, that fill convex polygons of these first rows and sizes."""
    counts = np.maximum(sizes - 2, 0)
    hubs = firsts.repeat(counts)
    rims = np.arange(len(hubs)) + (firsts + 1 - np.cumsum(counts) + counts).repeat(counts)
    return np.column_stack([hubs, rims, rims + 1]).ravel()


def step_colours(steps: int) -> Floats:
    """(steps, 4) the RGBA of each step's sets."""
    along = np.linspace(0, len(_PALETTE) - 1, steps)
    return np.column_stack([np.interp(along, range(len(_PALETTE)), rgba) for rgba in _PALETTE.T])


def _label(id: str) -> str:
    """A UUID in full would hide its neighbours."""
    return id if len(id) <= 16 else f"{id[:6]}..{id[-6:]}"
