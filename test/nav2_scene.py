"""Hand-made forecasts and Nav2 messages for the tests of the grids."""

import numpy as np

from fsr_obstacles.prediction.forecast import Forecast

SQUARE = np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])


def squares(*motions, half=0.22, steps=30, dt=0.1, time=0.0):
    """A forecast whose sets are squares that move steadily. A motion is (x, y, vx, vy)."""
    state = np.array(motions, float).reshape(-1, 1, 4)
    paths = state[..., :2] + state[..., 2:] * np.arange(steps + 1)[:, None] * dt
    count = len(state)
    return Forecast(
        time=time,
        dt=dt,
        steps=steps,
        alpha=0.01,
        ids=tuple(f"p{index}" for index in range(count)),
        vertices=(paths[:, 1:, None] + half * SQUARE).reshape(-1, 2),
        starts=np.arange(count * steps + 1) * 4,
        piece_obstacle=np.repeat(np.arange(count), steps),
        piece_step=np.tile(np.arange(1, steps + 1), count),
        paths=paths,
        bodies=paths[:, :1] + min(half, 0.25) * SQUARE,
        _risk=None,
    )


def occupancy_grid(frame, x, y, resolution, width, height, value=0):
    from nav_msgs.msg import OccupancyGrid

    grid = OccupancyGrid(data=[value] * (width * height))
    grid.header.frame_id = frame
    grid.info.resolution, grid.info.width, grid.info.height = resolution, width, height
    grid.info.origin.position.x, grid.info.origin.position.y = float(x), float(y)
    return grid


def value_at(grid, x, y):
    """The value of an OccupancyGrid's cell, found as Nav2 finds it."""
    info = grid.info
    column = int((x - info.origin.position.x) // info.resolution)
    row = int((y - info.origin.position.y) // info.resolution)
    assert 0 <= column < info.width and 0 <= row < info.height, f"({x}, {y}) is off the grid"
    return grid.data[row * info.width + column]
