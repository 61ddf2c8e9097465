"""A causal constant-velocity Kalman filter over many tracks, at any and uneven rates.

The filter's error has two sources, which are carried apart as (pp, pv, vv) entries:
`noise` comes from the tracker's jitter and the unknown first velocity, and `lag` from motion
that the filter has not caught up with, per unit of acceleration intensity. A forecast multiplies
`lag` by each mode's own intensity, which is what makes a model independent of the report rate.
"""

from typing import NamedTuple

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats, Records
from fsr_obstacles.tracking.jitter import Jitter
from fsr_obstacles.tracking.reports import MAX_VARIANCE, REPORT

STATE = np.dtype(
    [
        ("report", REPORT),  # the latest, as it came
        ("position", complex),
        ("velocity", complex),
        ("noise", float, 3),
        ("lag", float, 3),
        ("swerve", complex),  # the velocity less its own mean over about SMOOTHING_TIME
        ("mean_swerve", complex),  # smoothed likewise
        ("swerve_square", float),  # its recent mean square
        ("evidence", float),  # from 0 to 1: how much history that mean square rests on
        ("anchor", complex),  # the place that the track has stayed near
        ("stood", float),  # s for which it has
        ("began", float),  # the stamp at which the track began or last jumped
        ("count", int),  # reports since the track began or last jumped
        ("slope", complex),  # between the last two reports
        ("bend", complex),  # the last change of slope
        ("gaps", float, 2),  # between the last three reports, latest first
        ("jitter", float),  # the variance of the tracker's noise, as estimated at the last report
        ("jitter_sums", float, 2),  # of this track's own samples of it, and of their weights
        ("category", int),  # of its class; 0 is unknown
        ("serial", int),  # changes when the track jumps, so that old forecasts aren't scored
        ("since", float),  # the report's stamp, or when it came if that was earlier
        ("fresh", bool),  # reported since the last forecast
        ("hidden", bool),  # removed, and not reported since
        ("sampled", float),  # when a forecast was last kept for scoring
        ("error_ranks", float, 2),  # sums of the ranks of its forecasts' errors, and of weights
    ]
)

LOST_VARIANCE = 1.0  # m²; stands in for a variance that may mean "unknown"
TRACKER_LAG = 0.1  # s by which a tracker's own velocity is taken to trail the truth
_OPEN_MIND = 4.0  # widens the first guess of velocity, lest it slow the fast ones down
SMOOTHING_TIME, _MEMORY = 0.6, 1.5  # s
_JUMP_DISTANCE, _JUMP_SPEED, _JUMP_SIGMAS = 0.5, 2.0, 6.0
_SHIFT_SIGMAS, _SHIFT_RATE = 2.5, 2.0  # of the innovation, and of the process noise per second
_SPRINT = 3.0  # times speed_std: a pace that needs no explaining
_STANDING_SPEED = 0.2  # m/s
_STANDING_RADIUS = 0.12  # m


class Tuning(NamedTuple):
    """What the filter takes from a motion model. Many are passed as the rows of an array.

    Attributes:
        intensity: Of the white acceleration, in m²/s³.
        speed_std: Of each component of a velocity that is not yet known, in m/s.
        version_1: Whether, as for a version 1 model, all tracks share one estimate of the position
            noise and every innovation is believed in full.
    """

    intensity: float
    speed_std: float
    version_1: bool


def begin(reports: Records, jitter: Jitter, tunings: Floats) -> Records:
    """States of tracks seen for the first time. `tunings` has a `Tuning` per report."""
    new = np.zeros(len(reports), STATE)
    new["report"], new["position"], new["count"] = reports, reports["position"], 1
    new["anchor"], new["began"], new["sampled"] = reports["position"], reports["stamp"], -np.inf
    new["jitter"] = jitter.of(new, tunings[:, 2] > 0)
    new["noise"][:, 0], new["noise"][:, 2] = _position_variance(new), tunings[:, 1] ** 2
    _take_given_velocity(new)
    return new


def amend(old: Records, reports: Records, jitter: Jitter, tunings: Floats) -> tuple[Records, Bools]:
    """As `advance`, for reports of the same instant as the last. They replace it."""
    new = old.copy()
    shift = reports["position"] - old["report"]["position"]
    new["report"], new["position"] = reports, old["position"] + shift
    new["report"]["stamp"] = old["report"]["stamp"]
    _doubt_zero_velocity(old, new, tunings[:, 1])
    _take_given_velocity(new)
    new["swerve"] += (new["velocity"] - old["velocity"]) * (old["count"] > 1)
    jumped = np.abs(shift) > _JUMP_DISTANCE
    new[jumped] = begin(reports[jumped], jitter, tunings[jumped])
    return new, jumped


def advance(
    old: Records, reports: Records, jitter: Jitter, tunings: Floats
) -> tuple[Records, Bools]:
    """States after one later report each, and which tracks jumped and so began afresh."""
    new = old.copy()
    intensity, speed_std, version_1 = tunings.T
    new["report"], new["jitter"] = reports, jitter.of(old, version_1 > 0)
    gap = reports["stamp"] - old["report"]["stamp"]
    slope = (reports["position"] - old["report"]["position"]) / gap
    new["count"] += 1

    _doubt_zero_velocity(old, new, speed_std)
    variance = _position_variance(new)
    pp, pv, vv = np.array([new["noise"].T, new["lag"].T]).swapaxes(0, 1)
    vv[0] *= np.where(has_velocity(old), 1.0, _OPEN_MIND)
    pp, pv = pp + gap * (2 * pv + gap * vv), pv + gap * vv
    pp[1] += gap**3 / 3
    pv[1] += gap**2 / 2
    vv[1] += gap
    spread = pp[0] + intensity * pp[1] + variance
    keep, gain = variance / spread, (pv[0] + intensity * pv[1]) / spread
    miss = reports["position"] - old["position"] - gap * old["velocity"]
    off_line = np.where(old["gaps"][:, 0] > 0, np.abs(slope - old["slope"]) * gap, np.inf)
    surprise = np.minimum(np.abs(miss), off_line)
    # A merged cluster or a dropped frame shifts the position, and says little of the velocity.
    limit = _SHIFT_SIGMAS * np.sqrt(spread) + _SHIFT_RATE * np.sqrt(intensity) * gap
    believed = miss / np.where(version_1 > 0, 1.0, np.maximum(surprise / limit, 1.0))
    new["position"] = reports["position"] - keep * believed
    new["velocity"] += gain * believed
    errors = np.array([keep**2 * pp, keep * (pv - gain * pp), vv - gain * (2 * pv - gain * pp)])
    taken_in = variance * np.array([(1 - keep) ** 2, (1 - keep) * gain, gain**2])
    new["noise"] = (errors[:, 0] + taken_in).T
    new["lag"] = errors[:, 1].T
    _take_given_velocity(new)
    _follow_swerve(old, new, gap)
    _follow_standing(old, new, gap)

    # Three reports in line at a steady speed are motion, however fast; so is any turn at a pace
    # that such an obstacle can keep.
    gate = _JUMP_DISTANCE + np.maximum(_JUMP_SIGMAS * np.sqrt(spread), _JUMP_SPEED * gap)
    jumped = (surprise > gate) & (np.abs(slope) > _SPRINT * speed_std)
    if jumped.any():
        new[jumped] = begin(reports[jumped], jitter, tunings[jumped])
    new["slope"], new["bend"] = slope, slope - old["slope"]
    new["gaps"][:, 0], new["gaps"][:, 1] = gap, old["gaps"][:, 0]
    jitter.learn(old, new, is_moving(new))
    return new, jumped


def has_velocity(states: Records) -> Bools:
    """Where the velocity is better than a guess of zero."""
    return (states["count"] > 1) | ~np.isnan(states["report"]["velocity"])


def is_moving(states: Records) -> Bools:
    return np.abs(states["velocity"]) > _STANDING_SPEED


def is_lost(reports: Records) -> Bools:
    """Where the stated variance of position is so large that it may mean "unknown"."""
    stated = reports["position_covariance"]
    return np.maximum(stated[:, 0], stated[:, 2]) > MAX_VARIANCE


def _position_variance(states: Records) -> Floats:
    reports = states["report"]
    stated = reports["position_covariance"]
    variance = np.where(is_lost(reports), LOST_VARIANCE, (stated[:, 0] + stated[:, 2]) / 2)
    return np.fmax(variance, states["jitter"])


def _doubt_zero_velocity(old: Records, new: Records, speed_std: Floats) -> None:
    """Exactly zero, from a track that moves, is a field that the tracker does not fill in."""
    report, before = new["report"], old["report"]
    if (blank := report["velocity"] == 0).any():
        blank &= (report["position"] != before["position"]) | np.isnan(before["velocity"])
        report["velocity"][blank] = np.nan
        new["noise"][:, 2] += speed_std**2 * (blank & (before["velocity"] == 0))


def _take_given_velocity(states: Records) -> None:
    """A tracker that gives a velocity has a filter of its own: believe it."""
    given = ~np.isnan(states["report"]["velocity"])
    if given.any():
        for name in ("position", "velocity"):
            states[name][given] = states["report"][name][given]
        states["noise"][given] = states["jitter"][given, None] * (1.0, 0.0, 0.0)
        states["lag"][given] = (0.0, 0.0, TRACKER_LAG)


def _follow_swerve(old: Records, new: Records, gap: Floats) -> None:
    # Exact for a velocity that changes evenly between reports, so the rate does not matter.
    decay = np.exp(-gap / SMOOTHING_TIME)
    change = (new["velocity"] - old["velocity"]) * (1 - decay) * SMOOTHING_TIME / gap
    # While the filter is still finding the velocity, a change in it is not the obstacle's.
    known = has_velocity(old) & (old["noise"][:, 2] <= 2 * new["noise"][:, 2] + 0.05**2)
    new["swerve"] = swerve = np.where(known, old["swerve"] * decay + change, 0)
    new["mean_swerve"] += (1 - decay) * (swerve - old["mean_swerve"])
    share = np.where(known, 1 - np.exp(-gap / _MEMORY), 0.0)
    new["swerve_square"] += share * (np.abs(swerve) ** 2 - old["swerve_square"])
    new["evidence"] += share * (1 - old["evidence"])


def _follow_standing(old: Records, new: Records, gap: Floats) -> None:
    away = new["position"] - old["anchor"]
    stayed = np.abs(away) < _STANDING_RADIUS + 2.5 * np.sqrt(new["noise"][:, 0])
    new["stood"] = np.where(stayed, old["stood"] + gap, 0.0)
    share = gap / (np.minimum(old["stood"], _MEMORY) + 2 * gap)
    new["anchor"] += np.where(stayed, share, 1.0) * away
