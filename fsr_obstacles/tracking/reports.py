"""Reports as one checked array. What can be repaired is, and the rest is set aside."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats, Records
from fsr_obstacles.tracking.track import Track

MAX_COORDINATE = 1e8  # m
MAX_STAMP = 1e19
MAX_SPEED = 70.0  # m/s
MAX_VARIANCE = 100.0  # m² or m²/s²; a larger one may be the tracker's way to say "unknown"
MAX_SIZE = 100.0  # m
_WIDEST = 1e12  # m²; stands in for any larger variance of position

# Points are complex, x + iy. A covariance is (xx, xy, yy). NaN stands for unknown.
REPORT = np.dtype(
    [
        ("stamp", float),
        ("position", complex),
        ("velocity", complex),
        ("position_covariance", float, 3),
        ("velocity_covariance", float, 3),
        ("radius", float),
        ("size", float, 2),
        ("yaw", float),
        ("size_repaired", bool),
    ]
)
_WIDTHS = {
    "stamp": 1,
    "position": 2,
    "velocity": 2,
    "position_covariance": 4,
    "velocity_covariance": 4,
    "radius": 1,
    "size": 2,
    "yaw": 1,
}


@dataclass
class Problems:
    """Running counts of reports that could not be taken as they came."""

    repaired: int = 0
    set_aside: int = 0
    out_of_order: int = 0
    jumps: int = 0
    last: str = ""

    def note(
        self, outcome: Literal["repaired", "set_aside"], count: int, id: str, why: str
    ) -> None:
        setattr(self, outcome, getattr(self, outcome) + int(count))
        self.last = f"track '{id}' was {outcome.replace('_', ' ')}: {why}"


def read_reports(
    tracks: Iterable[Track], problems: Problems
) -> tuple[list[str], list[Track], Records]:
    """The usable tracks, with their ids, empty for none, and their REPORT records."""
    tracks = list(tracks)
    stamp, position, velocity, position_covariance, velocity_covariance, radius, size, yaw = (
        _column(tracks, name, width) for name, width in _WIDTHS.items()
    )
    reports = np.zeros(len(tracks), REPORT)
    ids = ["" if track.id is None else str(track.id) for track in tracks]
    with np.errstate(invalid="ignore", over="ignore"):
        usable = (np.abs(stamp[:, 0]) < MAX_STAMP) & (np.abs(position) < MAX_COORDINATE).all(axis=1)
        reports["stamp"], reports["position"] = stamp[:, 0], position.view(complex)[:, 0]
        reports["position_covariance"], bad_position = _covariance(position_covariance, True)
        reports["velocity_covariance"], bad_spread = _covariance(velocity_covariance, False)
        given = np.array([track.velocity is not None for track in tracks], bool)
        absurd = given & ~(np.hypot(*velocity.T) <= MAX_SPEED)
        vague = (velocity_covariance[:, [0, 3]] > MAX_VARIANCE).any(axis=1)
        reports["velocity"] = np.where(absurd | vague, np.nan, velocity.view(complex)[:, 0])
        bad_size = _sizes(np.hstack([radius, size]), reports)
        reports["yaw"] = np.where(np.abs(yaw) < 1e6, yaw, np.nan)[:, 0]

    faults = {
        "its velocity is not finite or is absurd": absurd,
        f"its position covariance is not valid or is above {MAX_VARIANCE:g} m²": bad_position,
        "its velocity covariance is not valid": bad_spread,
        f"its size is negative, incomplete or above {MAX_SIZE:g} m": bad_size,
    }
    repaired = usable & np.any(list(faults.values()), axis=0)
    if repaired.any():
        last = int(np.flatnonzero(repaired)[-1])
        reasons = " and ".join(reason for reason, rows in faults.items() if rows[last])
        problems.note("repaired", repaired.sum(), ids[last], reasons)
    if not usable.all():
        name = ids[int(np.argmin(usable))]
        problems.note("set_aside", (~usable).sum(), name, "its position or stamp is not usable")
    kept = np.flatnonzero(usable).tolist()
    return [ids[i] for i in kept], [tracks[i] for i in kept], reports.compress(usable)


def _column(tracks: list[Track], name: str, width: int) -> Floats:
    """One attribute of all tracks as (N, width): NaN where it is None, inf where malformed."""
    values = list(map(attrgetter(name), tracks))
    given = [value for value in values if value is not None]
    rows = slice(None) if len(given) == len(values) else [value is not None for value in values]
    column = np.full((len(tracks), width), np.nan)
    if not given:
        return column
    try:
        column[rows] = np.array(given, float).reshape(len(given), width)
    except (TypeError, ValueError, OverflowError):
        for index in np.arange(len(values))[rows]:
            try:
                column[index] = np.array(values[index], float).reshape(width)
            except (TypeError, ValueError, OverflowError):
                column[index] = np.inf
    return column


def _covariance(entries: Floats, keep_huge: bool) -> tuple[Floats, Bools]:
    """From rows (xx, xy, yx, yy): rows (xx, xy, yy) that are valid or NaN, and the broken ones."""
    xx, xy, yx, yy = entries.T
    largest = np.abs(entries).max(axis=1)
    unknown = np.isnan(largest) | (largest == 0) | (xx == -1)
    tolerance = 1e-6 * largest
    valid = (np.minimum(xx, yy) >= 0) & (np.abs(xy - yx) <= tolerance)
    valid &= xy * xy <= xx * yy + tolerance * largest
    # A disc that is at least as wide as any reading of a broken matrix.
    wide = np.maximum(np.abs(xx), np.abs(yy)) + np.maximum(np.abs(xy), np.abs(yx))
    rows = np.where(valid, [xx + 2 * tolerance, xy, yy + 2 * tolerance], [wide, 0 * wide, wide])
    huge = largest > MAX_VARIANCE
    usable = np.where((largest > _WIDEST)[:, None], (_WIDEST, 0.0, _WIDEST), rows.T)
    dropped = unknown if keep_huge else unknown | huge
    return np.where(dropped[:, None], np.nan, usable), ~unknown & (huge | ~valid)


def _sizes(entries: Floats, reports: Records) -> Bools:
    """Fill in the radius and size from rows (radius, length, width); return the broken rows."""
    sizes = np.where(np.isfinite(entries), np.minimum(np.abs(entries), MAX_SIZE), np.nan)
    broken = ((entries < 0) | (entries > MAX_SIZE)).any(axis=1)
    broken |= np.isnan(entries[:, 1]) != np.isnan(entries[:, 2])
    longest = np.fmax(sizes[:, 1], sizes[:, 2])[:, None]
    # A box with one side missing is a square. Zero means unknown.
    box = np.where(sizes[:, 1:] > 0, sizes[:, 1:], longest)
    reports["size"] = np.where(box > 0, box, np.nan)
    reports["radius"] = np.where(sizes[:, 0] > 0, sizes[:, 0], np.nan)
    reports["size_repaired"] = broken
    return broken
