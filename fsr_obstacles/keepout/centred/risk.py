"""An upper bound on each law's occupancy at given points."""

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.keepout.centred.batch import Batch, Frames

_CHUNK = 12_000  # pairs of a point and a law per pass


def path_risk(batch: Batch, paths: Floats, factors: Floats) -> Floats:
    """For paths (P, steps, 2): (P,) sums of the bounds, each times its law's factor.

    The laws are sorted by obstacle and then by step.
    """
    risk = np.zeros(len(paths))
    frames = Frames(batch)
    steps = paths.shape[1]
    centre = (batch.centre[0] + 1j * batch.centre[1]).reshape(-1, steps)
    turn = (frames.cos - 1j * frames.sin).astype(np.complex64)
    points = np.ascontiguousarray(paths.clip(-1e9, 1e9)).view(complex)[..., 0]
    stretch = 1 / np.square(frames.lengths)
    count = max(_CHUNK // len(batch), 1)
    for first in range(0, len(paths), count):
        part = slice(first, first + count)
        local = (points[part, None] - centre).astype(np.complex64).reshape(-1, len(batch)) * turn
        # Any line through the point gives a bound; this one is nearly tangent to the level set.
        x, y = local.real * stretch[0], local.imag * stretch[1]
        x += np.copysign(np.float32(1e-12), x)
        norm = np.sqrt(x * x + y * y)
        x, y = x / norm, y / norm
        bound, _, _ = frames.bound(x, y)
        risk[part] = (bound(0.9999 * (x * local.real + y * local.imag)) * factors).sum(axis=1)
    return risk
