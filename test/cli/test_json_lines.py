import json
from dataclasses import replace

import numpy as np

from fsr_obstacles.cli.json_lines import json_lines
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.predictor import Predictor


def printed(*pieces):
    """The polygons read back from one obstacle's two steps, the first of which is empty."""
    forecast = replace(
        Predictor(Settings(steps=2)).predict(0.0),
        ids=("a",),
        vertices=np.vstack(pieces),
        starts=np.cumsum([0, *map(len, pieces)]),
        piece_obstacle=np.zeros(len(pieces), int),
        piece_step=np.full(len(pieces), 2),
    )
    return [json.loads(line)["polygons"] for line in json_lines(forecast, 2).splitlines()]


def test_pieces_of_any_size_are_rounded():
    triangle, square = [[0, 0], [1, 0], [0, 1]], [[2, 2], [3, 2], [3, 3], [2, 3]]
    assert printed(np.add(triangle, 0.001), square) == [[], [triangle, square]]


def test_a_polygon_that_rounding_would_dent_stays_exact():
    sliver = [[0, 0.004], [1, 0.0051], [2, 0.0149], [3, 1]]
    assert printed(sliver) == [[], [sliver]]
