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
        axes: (M, N, T) unit vectors of the mean heading, which has turned half as far.
        noise: (2, M, N, T) the variance from process noise, along and across `axes`.
    """

    offsets: Complexes
    turned: Floats
    axes: Complexes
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
    """At t (N, T) seconds after the start, in the precision of t.

    White acceleration of intensity q adds the variance q (t³/3 + lag t²), and q times what the
    filter has yet to see.
    """

    def spread(*values: Floats) -> Floats:
        """Each as (M, N, T) in full: NumPy is slow to broadcast along a short last axis."""
        block = np.empty((len(values), len(parameters["weight"]), *t.shape), t.dtype)
        for row, value in zip(block, values, strict=True):
            row[...] = value.astype(t.dtype)[..., None]
        return block

    turn = parameters["keep_turn"] * start.turn
    acceleration = parameters["keep_acceleration"] * start.acceleration
    state = spread(parameters["switch_time"], start.speed, turn, acceleration)
    before = np.minimum(t, state[0])
    first, speed, turned, rotation = _arc(state[1], state[2], state[3], before)
    turn, acceleration = spread(parameters["turn"], parameters["acceleration"])
    second, _, more, further = _arc(speed, turn, acceleration, t - before)
    pp, pv, vv = start.lag[..., None].astype(t.dtype)
    noise = spread(parameters["along"] ** 2, parameters["across"] ** 2, parameters["lag"])
    noise[:2] *= noise[2] * (t * t) + (pp + t * (2 * pv + t * (vv + t / 3)))
    offsets = first + second * rotation * rotation
    return ModePaths(offsets, turned + more, rotation * further, noise[:2])


def _complex(real: Floats, imaginary: Floats, like: Floats) -> Complexes:
    result = np.empty(like.shape, np.promote_types(like.dtype, np.complex64))
    result.real, result.imag = real, imaginary
    return result


def _arc(
    speed: Floats, turn: Floats, acceleration: Floats, t: Floats
) -> tuple[Complexes, Floats, Floats, Complexes]:
    """The displacement, end speed, turn and exp(i u) of a unicycle, with u half the turn.

    It stops at rest or after half a circle. The displacement is the integral over 0 < s < t of
    (v + a s) exp(i w s). That is t exp(i u) ((v + a t / 2) j0(u) + i (a t / 2) j1(u)), with j the
    spherical Bessel functions.
    """
    t = np.minimum(t, speed / np.maximum(-acceleration, 1e-9) + (acceleration >= 0) * t)
    half = t / 2
    u, gain = (turn * half).clip(-np.pi / 2, np.pi / 2), acceleration * half
    square, mean_speed, single = u * u, speed + gain, u.astype(np.float32, copy=False)
    rotation = _complex(np.cos(single), np.sin(single), u)  # several times quicker than double
    along = t * mean_speed * (1 - square * (1 / 6 - square * (1 / 120 - square / 5040)))
    across = t * gain * u * (1 / 3 - square * (1 / 30 - square / 840))
    chord = _complex(along, across, u) * rotation
    return chord, np.maximum(mean_speed + gain, 0.0), u + u, rotation
