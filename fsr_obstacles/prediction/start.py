"""The state from which each track is predicted, inferred from its past."""

from dataclasses import dataclass

import numpy as np

from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Records
from fsr_obstacles.tracking.velocity import SMOOTHING_TIME, has_velocity

_IDENTITY = np.array([1.0, 0.0, 1.0])[:, None]
_ORDINARY_SWERVE = 0.1  # m/s, a walker's
_SWERVE_RANGE = (0.3, 5.0)  # in units of that
_SWERVE_PRIOR = 0.1  # a new track counts as ordinary, with this much evidence
_MOST_ODDS = 1000.0  # on standing against moving
_LONG_STANDING = 30.0  # s; standing for longer says no more
_OBLONG = 1.3  # length over width from which a box shows the way that it rolls
_SIDEWAYS = 0.15  # a wheeled box's unknown velocity across its length, against that along it


@dataclass(frozen=True)
class Start:
    """The states of N tracks at their last reports. Points are complex.

    Attributes:
        heading: (N,) unit vectors.
        oriented: (N,) where the heading is known even at rest, from a box.
        turn: (N,) the sustained turn rate, in rad/s.
        acceleration: (N,) the sustained acceleration along the heading, in m/s².
        cues: (cues, N), in the order of `model.CUES`.
        errors: (3, 3, N) covariances (xx, xy, yy) of position, cross term and velocity.
        lag: (3, N) the same three per unit of process noise, which the filter has yet to see.
    """

    position: Complexes
    speed: Floats
    heading: Complexes
    oriented: Bools
    turn: Floats
    acceleration: Floats
    cues: Floats
    errors: Floats
    lag: Floats

    def covariance(self, t: Floats) -> Floats:
        """(3, N, T) entries xx, xy and yy that the start's errors cause after t (N, T) seconds."""
        pp, pv, vv = self.errors[..., None]
        return pp + t * (2 * pv + t * vv)


def infer_start(
    states: Records,
    *,
    position_std: float,
    velocity_std: float,
    lead: float = 0.0,
    smoothing: float = 0.0,
    standing_time: float = 0.0,
    wheeled: bool = False,
) -> Start:
    """From the filter's states. The keywords are those of a `MotionModel`."""
    errors = _errors(states, position_std, velocity_std)
    velocity, swerve = states["velocity"], states["swerve"]
    smooth, noise = velocity - swerve, (errors[2, 0] + errors[2, 2]) / 2

    # A manoeuvre survives smoothing, and noise or the sway of a gait does not.
    power = np.maximum(states["swerve_square"], np.abs(swerve) ** 2 / 2) + 0.02**2
    sustained = np.minimum(np.abs(states["mean_swerve"]) ** 2 / power, 1.0)
    moving = _chance_of_moving(states, smooth, noise, standing_time)
    trend = sustained * swerve + (1 - sustained) * states["mean_swerve"]
    change = trend * smooth.conj() * (moving / SMOOTHING_TIME)
    turn = change.imag / (np.abs(smooth) ** 2 + np.abs(swerve) ** 2 / 2 + 0.2**2)
    acceleration = change.real / (np.abs(smooth) + 0.05)

    velocity = moving * (velocity + lead * trend - smoothing * (swerve - trend))
    errors[1:] *= np.array([moving, moving**2])[:, None]
    heading, oriented = np.exp(1j * np.angle(velocity)), np.zeros(len(states), bool)
    if wheeled:
        heading, oriented = rolling_heading(states["report"], velocity)
        x, y = heading.real, heading.imag
        along = np.array([x * x, x * y, y * y])
        blind = oriented & ~has_velocity(states)
        errors[2] = np.where(blind, noise * (along + _SIDEWAYS**2 * (_IDENTITY - along)), errors[2])

    prior = _SWERVE_PRIOR * (1 - states["evidence"])
    square = (states["swerve_square"] / _ORDINARY_SWERVE**2 + prior) / (states["evidence"] + prior)
    cues = [
        np.log(np.sqrt(square).clip(*_SWERVE_RANGE)),
        np.exp(states["began"] - states["report"]["stamp"]),
        (1 - moving) * np.log1p(np.minimum(states["stood"], _LONG_STANDING)),
        np.log1p(np.minimum(np.abs(turn), 1.0) / 0.1),
        np.arcsinh(acceleration.clip(-3, 3) / 0.3),
    ]
    speed = (velocity * heading.conj()).real
    position, lag = states["position"], states["lag"].T
    return Start(
        position, speed, heading, oriented, turn, acceleration, np.array(cues), errors, lag
    )


def _errors(states: Records, position_std: float, velocity_std: float) -> Floats:
    report, noise = states["report"], states["noise"].T.copy()
    position, velocity = report["position_covariance"].T, report["velocity_covariance"].T
    # The filter's own variance of position comes from the stated one, which is counted in full.
    stated = ~np.isnan(position[0])
    noise[0] = np.where(stated, np.minimum(noise[0], states["jitter"]), noise[0]) + position_std**2
    errors = noise[:, None] * _IDENTITY
    errors[0] += np.where(stated, position, 0.0)
    floor = velocity_std**2 * ~np.isnan(report["velocity"]) * _IDENTITY
    errors[2] += np.where(np.isnan(velocity), floor, velocity)
    return errors


def _chance_of_moving(states: Records, smooth: Complexes, noise: Floats, time: float) -> Floats:
    """Bayes' rule: odds on standing of (stood / time)², times the velocity's likelihood at rest."""
    if not time:
        return np.ones(len(states))
    smooth_noise = 2 * states["jitter"] / SMOOTHING_TIME**2 + 0.02**2
    surprise = np.maximum(
        np.abs(states["velocity"]) ** 2 / (noise + 0.05**2), np.abs(smooth) ** 2 / smooth_noise
    )
    odds = np.minimum(np.square(states["stood"] / time), _MOST_ODDS)
    return 1 / (1 + odds * np.exp(-surprise / 2))


def rolling_heading(reports: Records, velocity: Complexes) -> tuple[Complexes, Bools]:
    """A slow box heads along its length, unless it is plainly moving sideways."""
    length, width = reports["size"].T
    oriented = ~np.isnan(reports["yaw"]) & ((length > _OBLONG * width) | (width > _OBLONG * length))
    axis = np.exp(1j * np.where(oriented, reports["yaw"] + np.pi / 2 * (width > length), 0.0))
    local = velocity * axis.conj()
    pull = np.where(local.real < 0, -1.5, 1.5)  # m/s; forwards at rest, where it may be -0.0
    pull *= np.exp(-np.square(local.imag / 0.4)) * oriented
    return np.exp(1j * np.angle(velocity + pull * axis)), oriented
