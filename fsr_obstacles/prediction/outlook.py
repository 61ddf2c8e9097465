"""Where a motion model says that tracks will be: a Gaussian per track, look-ahead and mode."""

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints, Records
from fsr_obstacles.keepout.centred.batch import Batch
from fsr_obstacles.prediction.model import MotionModel
from fsr_obstacles.tracking.footprint import Footprints

# Unrest is the recent swerve of a track's velocity, in units of an ordinary walker's.
_ORDINARY_SWERVE = 0.1  # m/s
_UNREST_RANGE = (0.3, 5.0)
_UNREST_PRIOR = 0.1  # a new track counts as ordinary, with this much evidence


def unrest(states: Records) -> Floats:
    prior = _UNREST_PRIOR * (1 - states["evidence"])
    square = (states["swerve_square"] / _ORDINARY_SWERVE**2 + prior) / (states["evidence"] + prior)
    return np.sqrt(square).clip(*_UNREST_RANGE)


class Outlook:
    """The position laws of N tracks, `ahead` (N, T) seconds after each one's last report.

    Attributes:
        centre: (N, T) the mean, at constant velocity.
        heading: (N,) unit vectors.
        weights: (M, N) probabilities of the modes.
        start: (3, N, T) covariance (xx, xy, yy) that is due to the uncertain start.
        growth: (N, T) variance per unit of acceleration intensity.
        wander: (2, M, N, T) variance along and across the heading that each mode adds.
    """

    def __init__(self, model: MotionModel, states: Records, ahead: Floats) -> None:
        self._model, report = model, states["report"]
        velocity = states["velocity"]
        self._speed = np.abs(velocity)
        self.heading = np.exp(1j * np.angle(velocity))
        self.centre = states["position"][:, None] + velocity[:, None] * ahead
        self._ahead = t = np.abs(ahead)

        def grown(entries: Floats) -> Floats:
            pp, pv, vv = entries.T[:, :, None]
            return pp + t * (2 * pv + t * vv)

        self.weights, intensities = model.modes_at(self._speed, unrest(states))
        self.growth = grown(states["lag"]) + t * t * t / 3
        self.wander = intensities[..., None] * self.growth

        identity = np.array([1.0, 0.0, 1.0])
        floor = model.velocity_std**2 * ~np.isnan(report["velocity"])[:, None] * identity
        position, spread = report["position_covariance"], report["velocity_covariance"]
        self.start = np.where(np.isnan(position), 0.0, position).T[:, :, None] + np.where(
            np.isnan(spread), floor, spread
        ).T[:, :, None] * (t * t)
        # The filter's own variance of position comes from the stated one, which is counted above.
        noise = states["noise"].copy()
        stated = ~np.isnan(position[:, 0])
        noise[stated, 0] = np.minimum(noise[:, 0], states["jitter"])[stated]
        self.start[::2] += grown(noise) + model.position_std**2

    def start_variances(self, tracks: Ints, steps: Ints | int) -> Floats:
        """(2, n) the variance of `start` along and across the heading, at these indices."""
        xx, xy, yy = self.start[:, tracks, steps]
        lean = (((xx - yy) / 2 - 1j * xy) * self.heading[tracks] ** 2).real
        return np.array([(xx + yy) / 2 + lean, (xx + yy) / 2 - lean])

    def batch(self, scale: Floats, bodies: Footprints, robot_radius: float) -> Batch:
        """Laws and bodies, by track and then look-ahead. `scale` (2, N, T) widens the wander."""
        along, across = self.wander * np.square(scale)[:, None]
        cos, sin = self.heading.real[:, None], self.heading.imag[:, None]
        covariance = np.array([cos * cos, cos * sin, sin * sin])[:, None] * (along - across)
        covariance += self.start[:, None]
        # A sliver of the whole variance on each axis keeps the condition number within bounds.
        covariance[::2] += across + 2e-6 * (covariance[0] + covariance[2] + 2 * across)

        turn_rate = np.interp(self._speed, self._model.speeds, self._model.turn_rate)
        count = self._ahead.shape[1]
        return Batch(
            centre=np.array([self.centre.real, self.centre.imag]).reshape(2, -1),
            weights=self.weights.repeat(count, axis=-1),
            covariance=covariance.reshape(3, len(self.weights), -1),
            radius=(bodies.radius + robot_radius).repeat(count),
            half_size=np.array([bodies.half_length, bodies.half_width]).repeat(count, axis=-1),
            yaw=bodies.yaw.repeat(count),
            sweep=(turn_rate[:, None] * self._ahead).ravel(),
        )
