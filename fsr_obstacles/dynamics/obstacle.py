"""A body that follows a system from a known or uncertain start."""

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.dynamics.system import System
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.geometry.bodies import Body


class Obstacle:
    """A rigid body that translates. Its position is the first `body.dimension` state entries.

    Args:
        state: (n,) the start, or its mean.
        covariance: (n, n) of a Gaussian start; it may be singular. `None` means an exact start.
    """

    def __init__(
        self,
        id: str,
        body: Body,
        system: System,
        state: ArrayLike,
        covariance: ArrayLike | None = None,
    ) -> None:
        if not isinstance(body, Body):
            raise InvalidValueError("body", f"must be a body such as Disc(0.3), not {body!r}")
        if not isinstance(system, System):
            raise InvalidValueError("system", f"must be a System, not {system!r}")
        n = system.dimension
        self.id, self.body, self.system = str(id), body, system
        self.state = checks.array("state", state, n)
        if n < body.dimension:
            raise InvalidValueError("state", f"needs at least {body.dimension} entries, not {n}")
        given = np.zeros((n, n)) if covariance is None else covariance
        self.covariance = checks.covariance("covariance", given, n, n)

    def __repr__(self) -> str:
        return f"Obstacle({self.id!r}, {self.body}, state={self.state.tolist()})"
