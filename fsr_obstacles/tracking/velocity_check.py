"""The check of one tracker's velocities against its own positions.

Over the last few seconds, the distance that the velocities claim (their integral) must match the
distance moved. The allowance covers position noise and the lag of the tracker's own filter.

With positions p and velocities v (complex, in m and m/s) of reports that are dt seconds apart:

    moved = Σ w (p[k] - p[k-1])        claimed = Σ w dt (v[k] + v[k-1]) / 2

The weight w = exp(-age / _WINDOW) fades the older steps.
"""

import math
from collections import Counter

import numpy as np

from fsr_obstacles.base.arrays import Bools, Complexes, Ints, Records
from fsr_obstacles.tracking.trails import SAME_INSTANT

# The sums fade over _WINDOW.
_SUMS = np.dtype(
    [
        ("given", complex),  # the last velocity, or 0 if there was none
        ("time", float),
        ("moved", complex),
        ("claimed", complex),
        ("change", complex),  # of the velocity
        ("residual", complex),  # moved less claimed, over the last step alone
        ("noise", float),  # the sum of estimates of the position's variance on one axis
        ("samples", float),  # how many of those
        ("doubt", float),  # seconds of motion that must agree before the velocity is believed
        ("misled", bool),  # the filter holds a velocity that came from the tracker
    ]
)
_WINDOW = 2.0  # s
_SLACK, _SLACK_SPEED, _SLACK_SHARE = 0.1, 0.05, 0.08  # m, m/s, and a share of the distance
_LAG = 0.5  # s by which a tracker's velocity may trail the truth
_PRIOR_NOISE = 0.05**2  # m²
_PROBATION = 3.0  # s
_MOVING = 0.25  # m/s; below it, agreement proves nothing
_SHARE_MEMORY, _MOST_SHARE = 3.0, 0.3  # s, and the share of moving tracks that condemns them all

_UNITS = {"in km/h": 3.6, "in miles per hour": 2.237, "in feet per second": 3.281, "in cm/s": 100}
_TURNED = (
    "in another frame than their message defines, as with a twist in the world frame: "
    "set velocity_frame to header, body or world"
)
_RELATIVE = "relative to the moving robot: set velocity_frame to relative or ignore"
_SCALED = "{}: have the tracker send m/s, or set velocity_frame to ignore"


class VelocityCheck:
    """The check of one tracker's velocities. Its rows are those of the tracker's `Association`.

    A track's velocity is withheld from when it is contradicted until it has agreed for a while.
    When that is so for many of the moving tracks, it is withheld from all, new ones included.

    Attributes:
        withheld: How many reports so far lost their velocity.
    """

    def __init__(self) -> None:
        self._sums: Records = np.zeros(0, _SUMS)
        self._causes: Counter[str] = Counter()
        self._doubted = self._moving = 0.0  # recent seconds of motion, summed over tracks
        self._time = 0.0
        self.withheld = 0

    @property
    def cause(self) -> str:
        """What the velocities most likely are, and the remedy."""
        return max(self._causes, key=self._causes.__getitem__, default=_RELATIVE)

    def checked(self, rows: Ints, reports: Records, before: Records, trails: Records) -> Complexes:
        """The velocities to go by, NaN for none. `before` holds the rows' earlier trails."""
        if (missing := len(trails) - len(self._sums)) > 0:
            self._sums = np.concatenate([self._sums, np.zeros(missing, _SUMS)], dtype=_SUMS)
        velocity = reports["velocity"]
        if np.isnan(velocity).all() and not self._sums["given"][rows].any():
            return velocity
        given, old = np.where(np.isnan(velocity), 0, velocity), self._sums.take(rows)
        gap = reports["stamp"] - before["stamp"]
        # Exactly zero is a field that is not filled in, which the filter deals with.
        usable = (given != 0) & (old["given"] != 0) & (gap > SAME_INSTANT) & (gap < 2 * _WINDOW)
        gap, step = gap * usable, (reports["position"] - before["seen"]) * usable
        claim, fading = (given + old["given"]) / 2 * gap, np.exp(-gap / _WINDOW)
        residual, paired = step - claim, usable & (old["time"] > 0)
        new = old.copy()
        new["given"], new["residual"] = given, residual
        for name, value in (
            ("time", gap),
            ("moved", step),
            ("claimed", claim),
            ("change", (given - old["given"]) * usable),
            # A steady error cancels in this difference, and noise leaves 6 variances on each axis.
            ("noise", abs(residual - old["residual"]) ** 2 / 12 * paired),
            ("samples", paired),
        ):
            new[name] = fading * old[name] + value

        contradicted = usable & _contradicted(new, reports)
        moving = np.maximum(abs(new["moved"]), abs(new["claimed"])) > _MOVING * new["time"]
        new["doubt"] = np.where(contradicted, _PROBATION, old["doubt"] - gap * moving)
        if contradicted.any():
            self._blame(new[contradicted])
        all_wrong = self._review(float(reports["stamp"][0]), gap * moving, contradicted)
        withheld = (given != 0) & ((new["doubt"] > 0) | all_wrong)
        # A filter that has believed a wrong velocity is given the trail's once, when that is known.
        first = withheld & old["misled"] & (before["count"] > 1)
        new["misled"] = np.where(withheld, old["misled"] & ~first, given != 0)
        current = reports["stamp"] > before["stamp"] - SAME_INSTANT  # The filter skips the others.
        self._sums.put(rows[current], new.compress(current))
        if not withheld.any():
            return velocity
        self.withheld += int(withheld.sum())
        return np.where(withheld, np.where(first, trails["velocity"][rows], np.nan), velocity)

    def keep(self, kept: Bools) -> None:
        """Forget the other rows."""
        self._sums = self._sums[kept]

    def _review(self, stamp: float, motion: Records, contradicted: Bools) -> bool:
        """Whether all velocities are to be withheld. Only motion fades the evidence."""
        if total := float(motion.sum()):
            fading = math.exp(-min(abs(stamp - self._time), motion.max()) / _SHARE_MEMORY)
            self._moving = fading * self._moving + total
            self._doubted = fading * self._doubted + float(motion[contradicted].sum())
            self._time = stamp
        return self._doubted > _MOST_SHARE * self._moving

    def _blame(self, sums: Records) -> None:
        moving = abs(sums["moved"]) > _MOVING * sums["time"]
        ratio = sums["claimed"][moving] / sums["moved"][moving]
        causes = {_TURNED: abs(abs(ratio) - 1) < 0.15}
        for unit, factor in _UNITS.items():
            causes[_SCALED.format(unit)] = abs(ratio / factor - 1) < 0.15
        causes[_SCALED.format("per frame and not per second, or stuck near zero")] = (
            abs(ratio - 0.06) < 0.06
        )
        # The nearer unit takes a ratio that suits both.
        causes[_SCALED.format("in feet per second")] &= abs(ratio) < 3.35
        self._causes.update({cause: int(rows.sum()) for cause, rows in causes.items()})
        self._causes[_RELATIVE] += len(sums) - int(np.any(list(causes.values()), axis=0).sum())


def _contradicted(sums: Records, reports: Records) -> Bools:
    noise = (sums["noise"] + _PRIOR_NOISE) / (sums["samples"] + 1)
    position, velocity = (
        np.fmax(reports[name][:, 0] + reports[name][:, 2], 0.0) / 2
        for name in ("position_covariance", "velocity_covariance")
    )
    # Until the noise has been measured, it may be much more than is assumed.
    sigmas = 4 + 6 / (sums["samples"] + 1)
    allowance = _SLACK + sigmas * np.sqrt(noise) + np.sqrt(position) + _LAG * abs(sums["change"])
    allowance += (_SLACK_SPEED + np.sqrt(velocity)) * sums["time"]
    return abs(sums["moved"] - sums["claimed"]) > allowance + _SLACK_SHARE * abs(sums["moved"])
