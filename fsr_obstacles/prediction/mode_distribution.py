"""The distribution of tracks under a `MotionModel`: a Gaussian mixture per track and step."""

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats, Ints, Records
from fsr_obstacles.geometry.pieces import Pieces
from fsr_obstacles.keepout.live.batch import Batch
from fsr_obstacles.keepout.live.methods import by_minkowski, by_projection
from fsr_obstacles.keepout.live.risk import path_risk
from fsr_obstacles.keepout.live.sets import polygons
from fsr_obstacles.prediction.model import MotionModel
from fsr_obstacles.prediction.modes import mode_parameters, mode_paths, start_keywords
from fsr_obstacles.prediction.start import infer_start
from fsr_obstacles.tracking.footprint import Footprints


class ModeDistribution:
    """A `Distribution` whose sets are all computed afresh.

    Args:
        times: (N, T + 1) seconds from each track's last report to the forecast and its steps.
        bodies: Already grown by the robot's radius.
        scale: (2, N, T) multiplies the process noise along and across the heading.
    """

    def __init__(
        self,
        model: MotionModel,
        states: Records,
        times: Floats,
        bodies: Footprints,
        scale: Floats,
        method: str = "tight",
    ) -> None:
        self.stride = 512 if method == "minkowski" else 1
        start = infer_start(states, **start_keywords(model))
        parameters = mode_parameters(model.components, np.array(model.speeds), start)
        # A stamp may be a little ahead of the clock. Until then the track goes straight.
        t, early = np.maximum(times, 0.0), np.minimum(times, 0.0) * start.speed[:, None]
        offsets, turned, axes, noise = mode_paths(parameters, start, t.astype(np.float32))
        weights = parameters["weight"] / parameters["weight"].sum(axis=0)
        heading = start.heading[:, None]
        mean = (weights.T[:, None] @ offsets.view(np.float32).swapaxes(0, 1))[:, 0].view(complex)
        self.mean = start.position[:, None] + (mean + early) * heading

        # From here on the last axis runs over the sets.
        modes, steps = len(weights), t.shape[1] - 1
        offsets, axes = (each[..., 1:].reshape(modes, -1) for each in (offsets, axes))
        heading = start.heading.repeat(steps)
        self._axes = axes = heading * axes
        self._start = start.covariance(t[:, 1:]).reshape(3, -1)
        self._noise = noise[..., 1:].reshape(2, modes, -1)
        along, across = self._noise * np.square(scale).reshape(2, 1, -1)
        covariance, excess = np.empty((3, *along.shape)), along - across
        np.multiply(axes.real * excess, axes.real, out=covariance[0])
        excess *= axes.imag
        np.multiply(excess, axes.real, out=covariance[1])
        np.multiply(excess, axes.imag, out=covariance[2])
        covariance += self._start[:, None]
        # A sliver of the whole variance on each axis keeps the condition number within bounds.
        covariance[::2] += across + 2e-6 * (covariance[0] + covariance[2] + 2 * across)

        turn_rate = np.interp(start.speed, model.speeds, model.turn_rate)
        if model.unknown_turn_rate:
            other = np.interp(start.speed, model.speeds, model.unknown_turn_rate)
            turn_rate = np.where(states["category"] == 0, other, turn_rate)
        self.batch = Batch(
            centre=self.mean[:, 1:].ravel(),
            offsets=(offsets - mean[:, 1:].ravel()) * heading,
            weights=weights.repeat(steps, axis=-1),
            covariance=covariance,
            radius=bodies.radius.repeat(steps),
            half_size=np.array([bodies.half_length, bodies.half_width]).repeat(steps, axis=-1),
            yaw=bodies.yaw.repeat(steps),
            turned=turned[..., 1:].reshape(modes, -1),
            sweep=(turn_rate[:, None] * np.abs(times[:, 1:])).ravel(),
            version_1=model.version == 1,
        )

    def tight_sets(self, alpha: Floats, deadline: float) -> tuple[Pieces, int]:
        return polygons(self.batch, alpha), 0

    def paper_sets(self, method: str, part: slice, alpha: Floats) -> Pieces:
        return (by_minkowski if method == "minkowski" else by_projection)(self.batch[part], alpha)

    def risk(self, paths: Complexes, factors: Floats) -> Floats:
        return path_risk(self.batch, paths, factors)

    def draw(self, sets: Ints, count: int, rng: np.random.Generator) -> Complexes:
        batch, column = self.batch, sets[:, None]
        limits = batch.weights[:-1, column].cumsum(axis=0)
        mode = (limits < (np.arange(count) + rng.random((len(sets), 1))) / count).sum(axis=0)
        xx, xy, yy = batch.covariance[:, mode, column]
        a, b = rng.standard_normal((2, *mode.shape))
        error = (xx * a + 1j * (xy * a + np.sqrt(xx * yy - xy * xy) * b)) / np.sqrt(xx)
        return batch.centre[column] + batch.offsets[mode, column] + error

    def noise_terms(self, sets: Ints) -> Floats:
        (xx, xy, yy), axes = self._start[:, sets], self._axes[:, sets]
        middle, lean = (xx + yy) / 2, (((xx - yy) / 2 - 1j * xy) * axes**2).real
        offsets = self.batch.offsets[:, sets]
        terms = [self.batch.weights[:, sets], offsets.real, offsets.imag, axes.real, axes.imag]
        terms += [middle + lean, middle - lean, *self._noise[..., sets]]
        return np.array(terms).transpose(2, 0, 1)
