"""An upper bound on each distribution's occupancy at given points."""

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats
from fsr_obstacles.keepout.live.batch import Batch, Frames

_CHUNK = 36_000  # pairs of a point and a component per pass


def path_risk(batch: Batch, paths: Complexes, factors: Floats) -> Floats:
    """For paths (P, steps): (P,) sums of the bounds, each times its distribution's factor.

    The distributions are sorted by obstacle and then by step.
    """
    risk, frames = np.zeros(len(paths)), Frames(batch)
    centre = batch.centre.reshape(-1, paths.shape[1])
    turn, stretch = frames.axis.conj().astype(np.complex64), 1 / np.square(frames.lengths)
    count = max(_CHUNK // batch.weights.size, 1)
    for first in range(0, len(paths), count):
        part = slice(first, first + count)
        local = (paths[part, None] - centre).astype(np.complex64).reshape(-1, len(batch)) * turn
        # Any line through the point gives a bound; this one is nearly tangent to the level set.
        x, y = local.real * stretch[0], local.imag * stretch[1]
        x += np.copysign(np.float32(1e-12), x)
        norm = np.sqrt(x * x + y * y)
        x, y = x / norm, y / norm
        risk[part] = (frames.bound(x, y).on(x * local.real + y * local.imag) * factors).sum(axis=1)
    return risk
