"""Sets and risk over a whole horizon, for obstacles that bring their own dynamics."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.dynamics.obstacle import Obstacle
from fsr_obstacles.errors import InvalidValueError, TooLargeError, UnsupportedError
from fsr_obstacles.geometry.bodies import Body, combined
from fsr_obstacles.keepout.methods import keep_out
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.reach.propagate import positions


def obstacle_sets(
    obstacles: Sequence[Obstacle], robot: Body | None, alpha: float, settings: Settings
) -> tuple[list[list[Floats]], list[Floats], list[Floats]]:
    """The sets by obstacle and step, then each obstacle's mean path and outline as (1, n, 2)."""
    if len({obstacle.id for obstacle in obstacles}) < len(obstacles):
        raise InvalidValueError("obstacles", "two of them have the same id")
    futures = []
    for obstacle in obstacles:  # refuse a job that is too large before starting on any part
        with _naming(obstacle):
            if obstacle.body.dimension != 2:
                raise UnsupportedError("a forecast is planar; call a method on its own for 3-D")
            futures.append(positions(obstacle, settings.steps))

    sets, paths = [], []
    for obstacle, future in zip(obstacles, futures, strict=True):
        with _naming(obstacle):
            body, path = combined(obstacle.body, robot), [obstacle.state[:2]]
            for mixture in future:
                sets.append(keep_out(mixture, body, alpha, settings.method, settings.max_pieces))
                path.append(mixture.weights @ mixture.means)
            paths.append(np.array([path]))
    outlines = [obstacle.body.inner() + obstacle.state[:2] for obstacle in obstacles]
    corners = np.arange(max(map(len, outlines), default=0))
    return sets, paths, [each.take(corners, axis=0, mode="clip")[None] for each in outlines]


def obstacle_risk(obstacle: Obstacle, robot: Body | None, paths: Floats) -> Floats:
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
