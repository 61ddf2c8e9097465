"""Forecasts of random convex pieces, for testing what is done with a forecast."""

import numpy as np

from fsr_obstacles.prediction.forecast import Forecast


def ragged_forecast(
    seed, ids=("a", "bb", "çà", "track/1234", "x" * 37), steps=12, centre=0.0, most=20
):
    """From none to two pieces per obstacle and step, each of 3 to `most` vertices."""
    rng = np.random.default_rng(seed)
    sets = np.repeat(np.arange(len(ids) * steps), rng.integers(0, 3, len(ids) * steps))
    pieces = []
    for size in rng.integers(3, most + 1, len(sets)):
        angles = (np.arange(size) + rng.uniform(0, 0.4, size)) * 2 * np.pi / size
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        pieces.append(circle * rng.uniform(0.3, 2, 2) + rng.uniform(-5, 5, 2) + centre)
    return Forecast(
        time=12.5,
        dt=0.1,
        steps=steps,
        alpha=0.01,
        ids=tuple(ids),
        vertices=np.concatenate([np.empty((0, 2)), *pieces]),
        starts=np.cumsum([0, *map(len, pieces)]),
        piece_obstacle=sets // steps,
        piece_step=sets % steps + 1,
        paths=rng.normal(size=(len(ids), steps + 1, 2)),
        bodies=rng.normal(size=(len(ids), 8, 2)),
        _risk=lambda paths: np.ones(len(paths)),
    )
