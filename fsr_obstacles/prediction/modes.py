"""Where each mode of a motion model takes a track: one Gaussian per mode and look-ahead."""

from typing import Any, NamedTuple

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats
from fsr_obstacles.prediction.model import BY_SPEED, CONSTANTS, MotionModel
from fsr_obstacles.prediction.start import Start

Parameters = dict[str, Floats]  # (M, N) or (M, 1) values for each of BY_SPEED and CONSTANTS


class ModePaths(NamedTuple):
    """M modes of N tracks at T look-aheads.

    Attributes:
        offsets: (M, N, T) the mean, from the start's position and in the axes of its heading.
        turned: (M, N, T) the change of heading, in radians.
        noise: (2, M, N, T) the variance from process noise, along and across the mean heading,
            which has turned half as far.
    """

    offsets: Complexes
    turned: Floats
    noise: Floats


def start_keywords(model: MotionModel) -> dict[str, Any]:
    """What `infer_start` takes from a model."""
    keys = ("position_std", "velocity_std", "lead", "smoothing", "standing_time", "wheeled")
    return {key: getattr(model, key) for key in keys}


def speed_shares(speeds: Floats, speed: Floats) -> Floats:
    """(speeds, N) weights that interpolate a list over `speeds` at each track's speed."""
    place = np.interp(speed, speeds, np.arange(len(speeds)))
    return np.maximum(1 - np.abs(place - np.arange(len(speeds))[:, None]), 0.0)


def mode_parameters(components: Parameters, speeds: Floats, start: Start) -> Parameters:
    """The modes at each track's speed and cues. `weight` is relative, and need not sum to one."""
    shares = speed_shares(speeds, start.speed)
    values = {key: components[key] @ shares for key in BY_SPEED}
    values["weight"] *= np.exp(components["weight_cues"] @ start.cues)
    # At rest, only a box shows which way is along.
    unknown = (components["along"] - components["across"])[:, :1] * (shares[0] * ~start.oriented)
    factor = np.exp(components["noise_cues"] @ start.cues)
    values["along"] = values["along"] * factor
    values["across"] = (values["across"] + unknown) * factor
    return values | {key: components[key] for key in CONSTANTS}


def mode_paths(parameters: Parameters, start: Start, t: Floats) -> ModePaths:
    """At t (N, T) seconds after the start.

    White acceleration of intensity q adds the variance q (t³/3 + lag t²), and q times what the
    filter has yet to see.
    """
    mode = {key: value[..., None] for key, value in parameters.items()}
    before = np.minimum(t, mode["switch_time"])
    turn = mode["keep_turn"] * start.turn[:, None]
    acceleration = mode["keep_acceleration"] * start.acceleration[:, None]
    first, speed, turned = _arc(start.speed[:, None], turn, acceleration, before)
    second, _, more = _arc(speed, mode["turn"], mode["acceleration"], t - before)
    pp, pv, vv = start.lag[..., None]
    growth = pp + t * (2 * pv + t * (vv + t / 3)) + mode["lag"] * (t * t)
    noise = np.square([mode["along"], mode["across"]]) * growth
    return ModePaths(first + second * unit(turned), turned + more, noise)


def unit(angle: Floats) -> Complexes:
    """exp(i angle), to single precision, which is several times quicker."""
    single, result = angle.astype(np.float32), np.empty(angle.shape, complex)
    result.real, result.imag = np.cos(single), np.sin(single)
    return result


def _arc(
    speed: Floats, turn: Floats, acceleration: Floats, t: Floats
) -> tuple[Complexes, Floats, Floats]:
    """The displacement, end speed and turn of a unicycle that stops at rest or half a circle.

    The displacement is the integral of (v + a s) exp(i w s) over 0 < s < t. With u = w t / 2, that
    is t exp(i u) ((v + a t / 2) j0(u) + i (a t / 2) j1(u)), with j the spherical Bessel functions.
    """
    t = np.minimum(t, np.where(acceleration < 0, speed / np.maximum(-acceleration, 1e-9), np.inf))
    u, gain = np.clip(turn * t / 2, -np.pi / 2, np.pi / 2), acceleration * t / 2
    square, chord = u * u, np.empty(u.shape, complex)
    chord.real = t * (speed + gain) * (1 - square * (1 / 6 - square * (1 / 120 - square / 5040)))
    chord.imag = t * gain * u * (1 / 3 - square * (1 / 30 - square / 840))
    return chord * unit(u), np.maximum(speed + 2 * gain, 0.0), 2 * u
