"""A seeded crowd whose tracks differ in speed, heading, size and covariance."""

import math

import numpy as np

from fsr_obstacles.tracking.track import Track

RATE = 20.0  # Hz
KINDS = ("person", "person", "person", "bicycle", "car")


class Crowd:
    """`count` walkers. With `churn`, that share of them is replaced under a new id each cycle.

    In a `mixed` crowd a fifth are cyclists, and a fifth are cars with boxes.
    """

    def __init__(self, count: int, churn: float = 0.0, mixed: bool = False) -> None:
        self._rng = rng = np.random.default_rng(0)
        self._churn, self._next_id, self.time = churn, count, 0.0
        self._ids = np.arange(count)
        self._position = rng.uniform(-10, 10, (count, 2))
        self._velocity = rng.normal(size=(count, 2)) * rng.uniform(0, 1.2, (count, 1))
        self._radius = rng.uniform(0.15, 0.45, count)
        roots = rng.normal(size=(2, count, 2, 2)) * rng.uniform(0.01, 0.15, (2, count, 1, 1))
        self._covariances = roots @ roots.swapaxes(2, 3)
        self._kinds = np.resize(KINDS if mixed else KINDS[:1], count)
        pace = 1 + 2 * (self._kinds == "bicycle") + 6 * (self._kinds == "car")
        self._velocity *= pace[:, None]
        self._position *= np.sqrt(max(count / 100, 1)) * (1 + 4 * mixed)

    def step(self) -> list[Track]:
        """Move on by one cycle and report everyone."""
        self.time += 1 / RATE
        self._velocity += self._rng.normal(0, 0.15 / np.sqrt(RATE), self._velocity.shape)
        self._velocity *= 0.999
        self._position += self._velocity / RATE
        (replaced,) = np.nonzero(self._rng.random(len(self._ids)) < self._churn)
        self._ids[replaced] = self._next_id + np.arange(len(replaced))
        self._next_id += len(replaced)
        columns = (self._ids, self._position, self._velocity, *self._covariances, self._radius)
        tracks = []
        for id, p, v, pp, vv, r, kind in zip(
            *(c.tolist() for c in (*columns, self._kinds)), strict=True
        ):
            body = {"radius": 0.9 if kind == "bicycle" else r}
            if kind == "car":
                body = {"size": (4 + 2 * r, 1.8), "yaw": math.atan2(v[1], v[0])}
            covariances = {"position_covariance": pp, "velocity_covariance": vv}
            tracks.append(Track(str(id), self.time, p, v, kind=kind, **covariances, **body))
        return tracks
