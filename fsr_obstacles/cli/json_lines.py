"""A forecast as JSON, one line per obstacle and step."""

import json
from functools import cache

import numpy as np

from fsr_obstacles.prediction.forecast import Forecast


def json_lines(forecast: Forecast, decimals: int | None = None) -> str:
    """Lines of `{"t", "id", "step", "polygons"}`, each ending in a newline.

    Vertices are exact unless `decimals` is given, which the caller may do only for sets whose
    margin exceeds the rounding. They stay exact if rounding would dent a polygon.
    """
    vertices, number = forecast.vertices, "%r"
    if decimals is not None and _convex_when_rounded(forecast, decimals):
        vertices, number = vertices.round(decimals), f"%.{decimals}f"
    # One template and one formatting call per forecast: json.dumps would dominate a replay.
    sets: list[list[str]] = [[] for _ in range(len(forecast.ids) * forecast.steps)]
    owners = forecast.piece_obstacle * forecast.steps + forecast.piece_step - 1
    for owner, count in zip(owners.tolist(), np.diff(forecast.starts).tolist(), strict=True):
        sets[owner].append(_polygon_template(count, number))
    lines = []
    for index, id in enumerate(forecast.ids):
        head = f'{{"t": {float(forecast.time)!r}, "id": {json.dumps(id)}'.replace("%", "%%")
        for step in range(1, forecast.steps + 1):
            pieces = ", ".join(sets[index * forecast.steps + step - 1])
            lines.append(f'{head}, "step": {step}, "polygons": [{pieces}]}}\n')
    return "".join(lines) % tuple(vertices.ravel().tolist())


@cache
def _polygon_template(vertices: int, number: str) -> str:
    return "[" + ", ".join([f"[{number}, {number}]"] * vertices) + "]"


def _convex_when_rounded(forecast: Forecast, decimals: int) -> bool:
    points = forecast.vertices.round(decimals)
    following = np.arange(1, len(points) + 1)
    following[forecast.starts[1:] - 1] = forecast.starts[:-1]
    edges = points[following] - points
    turns = edges[:, 0] * edges[following, 1] - edges[:, 1] * edges[following, 0]
    return bool((turns > 0).all())
