"""The interface of a distribution, whichever kind of model it comes from."""

import time
from typing import Protocol

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats, Ints
from fsr_obstacles.geometry.pieces import Pieces


class Distribution(Protocol):
    """The distribution of N tracks at T steps. Index track * T + step runs over S = N T sets.

    Attributes:
        mean: (N, T + 1) complex positions; the first is at the time of the forecast.
        stride: How many sets `paper_sets` makes in one call.
    """

    mean: Complexes
    stride: int

    def tight_sets(self, alpha: Floats, deadline: float) -> tuple[Pieces, int]:
        """The sets at thresholds (S,), and how many are looser than they will later be."""

    def paper_sets(self, method: str, part: slice, alpha: Floats) -> Pieces | None:
        """Those sets by `minkowski` or `projection`, or None if that is too large a job."""

    def risk(self, paths: Complexes, factors: Floats) -> Floats:
        """For paths (P, T): (P,) sums of bounds on the occupancy, times `factors` (S,)."""

    def draw(self, sets: Ints, count: int, rng: np.random.Generator) -> Complexes:
        """(n, count) random positions. They serve to judge the sets, and never to make them."""

    def noise_terms(self, sets: Ints) -> Floats:
        """(n, TERMS, M) for calibration; M is 0 if the process noise can't be scaled."""


# The weight; the mean's x and y from that of the mixture; the cosine and sine of the heading;
# and along and across it, the variance from the start and from the unscaled process noise.
TERMS = 9


def sets_by_method(
    distribution: Distribution, method: str, alpha: Floats, tight: Pieces, deadline: float
) -> tuple[Pieces, int]:
    """The sets, and how many of them stay `tight` as `time.monotonic()` passed `deadline`."""
    parts, done, kept = [], 0, 0
    while method != "tight" and done < len(alpha) and time.monotonic() < deadline:
        part = slice(done, min(done + distribution.stride, len(alpha)))
        if (pieces := distribution.paper_sets(method, part, alpha[part])) is None:
            pieces, kept = tight.among(part.start, part.stop), kept + part.stop - done
        parts.append((pieces, part.stop - done))
        done = part.stop
    if method == "tight":
        return tight, 0
    parts.append((tight.among(done, len(alpha)), len(alpha) - done))
    return Pieces.join(parts), kept + len(alpha) - done
