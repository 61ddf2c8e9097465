"""The groups of tracks that are calibrated and judged apart, so that none hides another."""

import numpy as np

from fsr_obstacles.base.arrays import Ints, Records
from fsr_obstacles.tracking.velocity import SMOOTHING_TIME, has_velocity

BEHAVIOURS = ("first seen", "new", "standing", "turning", "straight")
FIRST_SEEN, NEW, STANDING, TURNING, STRAIGHT = range(len(BEHAVIOURS))

_NEW_FOR = 1.2  # s
_STANDING_SPEED = 0.25  # m/s
_TURNING_RATE = 0.15  # rad/s


def behaviour(states: Records) -> Ints:
    """(N,) indices into BEHAVIOURS, from each track's past alone."""
    smooth = states["velocity"] - states["swerve"]
    speed = np.abs(smooth)
    sideways = np.abs((states["mean_swerve"] * smooth.conj()).imag)
    index = np.where(sideways > _TURNING_RATE * SMOOTHING_TIME * speed**2, TURNING, STRAIGHT)
    index[(speed < _STANDING_SPEED) & (np.abs(states["velocity"]) < 2 * _STANDING_SPEED)] = STANDING
    index[states["report"]["stamp"] - states["began"] < _NEW_FOR - 1e-3] = NEW
    index[~has_velocity(states)] = FIRST_SEEN
    return index
