"""Sets and risk over a whole horizon, for obstacles that bring their own dynamics."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.dynamics.obstacle import Obstacle
from fsr_obstacles.errors import InvalidValueError, TooLargeError, UnsupportedError
from fsr_obstacles.geometry.bodies import Body, combined
from fsr_obstacles.geometry.pieces import Pieces
from fsr_obstacles.keepout.methods import keep_out
from fsr_obstacles.prediction.forecast import Predictions
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.reach.propagate import positions


def predict_obstacles(
    obstacles: Sequence[Obstacle], robot: Body | None, alpha: float, settings: Settings
) -> list[Predictions]:
    """One share of a forecast for each obstacle."""
    if len({obstacle.id for obstacle in obstacles}) < len(obstacles):
        raise InvalidValueError("obstacles", "two of them have the same id")
    futures = []
    for obstacle in obstacles:  # refuse a job that is too large before starting on any part
        with _naming(obstacle):
            if obstacle.body.dimension != 2:
                raise UnsupportedError("a forecast is planar; call a method on its own for 3-D")
            futures.append(positions(obstacle, settings.steps))

    outlines = [obstacle.body.inner() + obstacle.state[:2] for obstacle in obstacles]
    corners, shares = np.arange(max(map(len, outlines), default=0)), []
    for obstacle, future, outline in zip(obstacles, futures, outlines, strict=True):
        with _naming(obstacle):
            body, path, sets = combined(obstacle.body, robot), [obstacle.state[:2]], []
            for mixture in future:
                sets.append(keep_out(mixture, body, alpha, settings.method, settings.max_pieces))
                path.append(mixture.weights @ mixture.means)
        padded, risk = outline.take(corners, axis=0, mode="clip"), partial(_risk, obstacle, robot)
        shares.append(Predictions(Pieces.from_lists(sets), np.array([path]), padded[None], risk))
    return shares


def _risk(obstacle: Obstacle, robot: Body | None, paths: Floats) -> Floats:
    """For paths (P, steps, 2): (P,) bounds on the occupancy, summed over the steps."""
    from fsr_obstacles.keepout.occupancy import occupancy_bound

    body, risk = combined(obstacle.body, robot), np.zeros(len(paths))
    for step, mixture in enumerate(positions(obstacle, paths.shape[1])):
        risk += occupancy_bound(mixture, body, paths[:, step])
    return risk


@contextmanager
def _naming(obstacle: Obstacle) -> Iterator[None]:
    try:
        yield
    except InvalidValueError as error:
        raise InvalidValueError(error.field, f"{error.reason} (obstacle '{obstacle.id}')") from None
    except (TooLargeError, UnsupportedError) as error:
        raise type(error)(f"obstacle '{obstacle.id}': {error}") from None
