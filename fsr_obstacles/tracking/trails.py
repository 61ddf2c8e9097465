"""Trails: where each track has been by its positions alone, and how well a report continues one.

A trail is a constant-velocity Kalman filter with fixed noise levels. It is kept apart from the
filter that predicts, which believes the tracker's velocities and follows the model's tuning.

On each axis the state is (position p, velocity v), with covariance [[pp, pv], [pv, vv]]. Over t
seconds p grows by t v, and the process noise adds q [[t³/3, t²/2], [t²/2, t]], where q is the
intensity of a white acceleration in m²/s³. The innovation is the report less the predicted p.
Points are complex numbers, x + iy, as in `REPORT`.
"""

import numpy as np

from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Records

TRAIL = np.dtype(
    [
        ("stamp", float),
        ("seen", complex),  # the last reported position
        ("step", complex),  # from the one before it
        ("gap", float),  # the seconds which that step took
        ("position", complex),
        ("velocity", complex),
        ("pp", float),  # the covariance of position and velocity on each axis
        ("pv", float),
        ("vv", float),
        ("count", int),  # of reports
        ("zigzags", int),  # successive steps that each undid the one before
    ]
)
SAME_INSTANT = 1e-4  # s

_PROCESS_NOISE, _POSITION_NOISE = 0.3, 0.04**2  # m²/s³ and m²
_WALKING, _DRIVING = 1.2**2, 8.0**2  # m²/s²: variances of an unknown velocity
_UNUSUAL = 3.0  # minus the log of the prior odds of a fast newcomer, or of an abrupt turn
_LONGEST = 10.0  # s; longer gaps count as this
_REWOUND = 1.0  # s; a report that is older than its trail by more than this starts it again
_JUMP_DISTANCE, _JUMP_SPEED, _JUMP_SIGMAS = 0.5, 2.0, 6.0
_MIX_UP = 0.8  # m
_ZIGZAG_STEP, _ZIGZAG_RETURN = 0.3, 0.35  # m, and the share of the step that may be left


def started(reports: Records) -> Records:
    trails = np.zeros(len(reports), TRAIL)
    trails["stamp"], trails["count"] = reports["stamp"], 1
    trails["seen"] = trails["position"] = reports["position"]
    trails["pp"], trails["vv"] = _POSITION_NOISE, _DRIVING
    return trails


class Fit:
    """The fit of reports to trails: pair by pair or, by broadcasting, each with each.

    There are two hypotheses: the obstacle kept its velocity, or it set off from where it was last
    seen at an unknown walking pace. `scale` is the factor on the variances that this tracker needs.

    Attributes:
        gap: Seconds from the trail's last report.
        kept, afresh: Squared innovations over their variances, under each hypothesis.
    """

    def __init__(self, trails: Records, reports: Records, scale: float) -> None:
        self._trails, self._reports = trails, reports
        self.gap = gap = (reports["stamp"] - trails["stamp"]).clip(-_LONGEST, _LONGEST)
        self._young, time = trails["count"] == 1, np.abs(gap)
        self._step = reports["position"] - trails["seen"]
        self._innovation = reports["position"] - trails["position"] - gap * trails["velocity"]
        covariance = reports["position_covariance"]
        stated = np.fmax(covariance[..., 0] + covariance[..., 2], 0.0)
        predicted = _grown(trails, time)[0] + _POSITION_NOISE
        # A scale above 1 is put down to position noise, which does not grow with the gap.
        excess = 4 * max(scale - 1, 0) * _POSITION_NOISE + stated
        self._kept_variance = np.where(self._young, 1.0, min(scale, 1.0)) * predicted + excess
        self._noise = 2 * scale * _POSITION_NOISE + stated
        self._afresh_variance = _WALKING * time * time + self._noise
        self.kept = _square(self._innovation) / self._kept_variance
        self.afresh = _square(self._step) / self._afresh_variance

    def is_close(self) -> Bools:
        """Within three standard deviations of what is usual."""
        return np.where(self._young, self.afresh, self.kept) < 9

    def is_jump(self) -> Bools:
        """Too far for any motion or noise.

        The limit is lower for a report that is no newer than the trail, as the filter would take
        only one of the two.
        """
        reach = np.maximum(_JUMP_SIGMAS * np.sqrt(self._kept_variance), _JUMP_SPEED * abs(self.gap))
        reach = np.where(
            self.gap > SAME_INSTANT, reach, 3 * np.sqrt(self._noise) - _JUMP_DISTANCE / 2
        )
        return np.minimum(abs(self._innovation), abs(self._step)) > _JUMP_DISTANCE + reach

    def telling(self) -> Floats:
        """`kept`, where it tells of noise: not for new trails, nor for what may be a mix-up."""
        usual = ~self._young & (self.gap > SAME_INSTANT) & (abs(self._innovation) < _MIX_UP)
        return self.kept[usual]

    def distance(self) -> Floats:
        return abs(self._step)

    def zigzags(self) -> Floats:
        """The trail's count of them, if it took this report."""
        length = abs(self._step)
        undone = abs(self._step + self._trails["step"]) < _ZIGZAG_RETURN * length
        return (self._trails["zigzags"] + 1) * (undone & (length > _ZIGZAG_STEP))

    def costs(self) -> tuple[Floats, Floats]:
        """Minus the log density per m² of the report, under each hypothesis with its prior.

        Innovations have Student's t distribution with 4 degrees of freedom, for its heavy tails.
        """
        kept = 3 * np.log1p(self.kept / 4) + np.log(2 * np.pi * self._kept_variance)
        afresh = self.afresh / 2 + np.log(2 * np.pi * self._afresh_variance)
        return kept + _UNUSUAL * self._young, afresh + _UNUSUAL * ~self._young

    def continued(self) -> Records:
        """The trails after taking their reports, pair by pair."""
        old, reports, gap = self._trails, self._reports, self.gap
        prior, innovation = old, self._innovation
        if (self.kept > 9).any():
            kept, afresh = self.costs()
            turned, prior = afresh < kept, old.copy()
            for name, value in (("velocity", 0), ("pp", _POSITION_NOISE), ("pv", 0)):
                prior[name][turned] = value
            prior["vv"][turned], innovation = _DRIVING, np.where(turned, self._step, innovation)
        pp, pv, vv = _grown(prior, abs(gap))
        keep, gain = _POSITION_NOISE / (pp + _POSITION_NOISE), pv / (pp + _POSITION_NOISE)
        new = np.empty(len(old), TRAIL)
        new["stamp"], new["seen"] = reports["stamp"], reports["position"]
        new["step"], new["gap"] = self._step, gap
        new["position"] = reports["position"] - keep * innovation
        new["velocity"] = prior["velocity"] + gain * innovation
        new["pp"], new["pv"], new["vv"] = keep * pp, keep * pv, vv - gain * pv
        new["count"], new["zigzags"] = old["count"] + 1, self.zigzags()
        if (stale := gap <= SAME_INSTANT).any():
            new[stale] = old[stale]
            new[gap < -_REWOUND] = started(reports[gap < -_REWOUND])
        return new


def _grown(trails: Records, time: Floats) -> tuple[Floats, Floats, Floats]:
    pp, pv, vv, noise = trails["pp"], trails["pv"], trails["vv"], _PROCESS_NOISE * time
    return (
        pp + time * (2 * pv + time * (vv + noise / 3)),
        pv + time * (vv + noise / 2),
        vv + noise,
    )


def _square(points: Complexes) -> Floats:
    return points.real**2 + points.imag**2
