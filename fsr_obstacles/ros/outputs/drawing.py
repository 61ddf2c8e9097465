"""A forecast as serialized marker arrays: the polygons for planners, and the picture for RViz."""

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.messages.markers import LINE_LIST, LINE_STRIP, TEXT
from fsr_obstacles.planning.guard import Decision
from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.ros.wire.write import MarkerWriter

_MOST_DRAWN_STEPS = 10
# Red for soon, through amber, to blue for the end of the horizon.
_PALETTE = np.array([[0.9, 0.15, 0.15, 1.0], [1.0, 0.75, 0.1, 0.85], [0.2, 0.55, 1.0, 0.7]])
_WHITE, _GREEN = (1.0, 1.0, 1.0, 1.0), (0.3, 0.85, 0.45, 1.0)
_AMBER, _RED = (1.0, 0.75, 0.1, 1.0), (0.9, 0.15, 0.15, 1.0)
_LINE = (0.02, 0.0, 0.0)
_LABEL_HEIGHT, _LABEL_SIZE = 0.6, (0.0, 0.0, 0.3)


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
        color=_colours(forecast.steps)[step - 1],
        lifetime=step * forecast.dt,
    )
    return writer.message()


def picture(forecast: Forecast, frame_id: str, nanoseconds: int, lifetime: float) -> bytes:
    """Sets at up to ten look-aheads, bodies, likely paths and labels, in four fixed namespaces."""
    # RViz places a frame-locked marker by the latest transform, so it never waits for one.
    writer = MarkerWriter(frame_id, nanoseconds, frame_locked=True)

    def lines(namespace: str, ends: Floats, color: ArrayLike) -> None:
        points = ends.reshape(-1, 2)
        writer.add(
            min(len(points), 1),
            LINE_LIST,
            namespaces=[namespace],
            points=points,
            starts=np.array([0, len(points)]),
            scale=_LINE,
            color=color,
            lifetime=lifetime,
        )

    vertices, starts = forecast.vertices, forecast.starts
    following = np.arange(1, len(vertices) + 1)
    following[starts[1:] - 1] = starts[:-1]
    vertex_step = np.repeat(forecast.piece_step, np.diff(starts))
    colours = _colours(forecast.steps)
    drawn = np.unique(np.rint(np.linspace(1, forecast.steps, _MOST_DRAWN_STEPS)).astype(int))
    for step in drawn:
        rows = np.flatnonzero(vertex_step == step)
        edges = np.column_stack([rows, following[rows]])
        lines("sets", vertices.take(edges, axis=0), colours[step - 1])
    lines("bodies", np.roll(forecast.bodies.repeat(2, axis=1), -1, axis=1), _WHITE)
    lines("paths", forecast.paths.repeat(2, axis=1)[:, 1:-1], _GREEN)

    count = len(forecast.ids)
    writer.add(
        count,
        TEXT,
        namespaces=["labels"],
        texts=[_label(id) for id in forecast.ids],
        text=np.arange(count),
        position=np.column_stack([forecast.paths[:, 0], np.full(count, _LABEL_HEIGHT)]),
        scale=_LABEL_SIZE,
        color=_WHITE,
        lifetime=lifetime,
    )
    return writer.message()


def decision_picture(decision: Decision, pose: Floats, frame_id: str, nanoseconds: int) -> bytes:
    """The guard's expected path, and its action as a label over the robot at (x, y, yaw)."""
    writer = MarkerWriter(frame_id, nanoseconds, frame_locked=True)
    color = {"pass": _GREEN, "blind": _RED}.get(decision.action, _AMBER)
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
    writer.add(
        1,
        TEXT,
        namespaces=["action"],
        texts=[decision.action],
        position=(pose[0], pose[1] - _LABEL_HEIGHT, _LABEL_HEIGHT),
        scale=_LABEL_SIZE,
        color=color,
        lifetime=1.0,
    )
    return writer.message()


def _colours(steps: int) -> Floats:
    along = np.linspace(0, len(_PALETTE) - 1, steps)
    return np.column_stack([np.interp(along, range(len(_PALETTE)), rgba) for rgba in _PALETTE.T])


def _label(id: str) -> str:
    """A UUID in full would hide its neighbours."""
    return id if len(id) <= 16 else f"{id[:6]}..{id[-6:]}"
