"""Checks, from how tracks move, that a file's numbers are in metres and radians."""

import math
import re
from collections.abc import Iterator

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.recordings.track_table import Table
from fsr_obstacles.tracking.classes import PEOPLE, TWO_WHEELERS, UNKNOWN, VEHICLES, model_index
from fsr_obstacles.tracking.recording import Recording

_BASELINE = 1.0  # s over which a speed is measured, so that jitter does not count
_LEAST_GAP = 0.3  # s, the same for rows with no ids; longer would find someone else
_SAMPLES = 50_000
_LEAST_EXTENT = 0.1  # m
# By `model_index`: who they are, the speed in m/s that a fifth of them don't exceed, and the
# greatest length in m.
_LIMITS = {
    PEOPLE: ("people", 4.0, 3.0),
    TWO_WHEELERS: ("two-wheelers", 25.0, 5.0),
    VEHICLES: ("vehicles", 60.0, 80.0),
    UNKNOWN: ("tracks of no known class", 7.0, 80.0),
}
_OTHER_UNIT = re.compile(
    r"(?<!\d)(?<!\d )\b(cm|mm|centimet(re|er)s?|millimet(re|er)s?|pixels?|px|feet|ft)\b(?![:/])",
    re.IGNORECASE,
)
_REMEDY = (
    "name the unit in the header, as in x_cm, x_mm, x_ft or x_m; pixels must first be projected "
    "onto the ground"
)


def unit_doubts(table: Table, recording: Recording, usual_class: str | None) -> Iterator[str]:
    """Sentences on what suggests that lengths are not in metres, the strongest sign first."""
    stated, positions = bool(table.columns["x"].unit), recording.positions
    for doubt in speed_doubts(recording, usual_class, stated):
        yield (
            f"{doubt} If positions are not in metres, {_REMEDY}. Check the time's unit and the "
            "order of the columns too."
        )
    extent, several = np.ptp(positions, axis=0).max(), len(recording.ids) > 1
    if several and 0 < extent < _LEAST_EXTENT:
        yield (
            f"all tracks stay within {extent:.2g} m of each other; positions must be lengths, "
            "not longitude and latitude"
        )
    if not stated:
        if mention := _OTHER_UNIT.search(table.title):
            yield f"a title or comment says '{mention[0]}', but metres are assumed; {_REMEDY}"
        if len(recording) >= 20 and extent >= 50 and not (positions % 1).any():
            yield f"every position is a whole number, as in pixels or centimetres; {_REMEDY}"
        if len(recording.ids) > 2 and len(recording) >= 20 and (abs(positions - 0.5) <= 0.5).all():
            yield "every position is from 0 to 1, like a share of an image; the unit must be metres"


def speed_doubts(recording: Recording, usual_class: str | None, stated: bool) -> Iterator[str]:
    """Sentences on tracks that are too fast for their class. `stated`: the file says metres."""
    linked = recording.ids != [""]
    first, last = _stretches(recording) if linked else _nearest_later(recording)
    sampled = _speeds(recording, first, last)
    families = _families(recording, usual_class)[first]
    for family, (who, fastest, _) in _LIMITS.items():
        found = sampled[families == family]
        limit = _LIMITS[VEHICLES][1] if stated and family != PEOPLE else fastest
        if found.size and (speed := np.quantile(found, 0.8 if linked else 0.5)) > limit:
            remedy = " Vehicles need a class, or --model vehicle." if family == UNKNOWN else ""
            nearest = _speeds(recording, *_nearest_later(recording))
            if linked and nearest.size and np.median(nearest) < min(speed / 3, limit):
                remedy += " If ids swap or are list positions, give --relink."
            yield f"{who} move at {speed:,.{int(speed < 10)}f} m/s.{remedy}"


def speeds(recording: Recording) -> Floats:
    """A sample of the tracks' speeds by their positions, in m/s."""
    return _speeds(recording, *_stretches(recording))


def size_doubts(recording: Recording, usual_class: str | None) -> Iterator[str]:
    """Sentences on bodies that are too large for their class to be in metres."""
    families = _families(recording, usual_class)
    for name, scale in (("radius", 2), ("size", 1)):
        if name not in recording.columns:
            continue
        lengths = scale * np.fmax.reduce(
            recording.columns[name].reshape(len(recording), -1), axis=1
        )
        for family, (who, _, longest) in _LIMITS.items():
            found = lengths[(families == family) & ~np.isnan(lengths)]
            limit = longest if name == "size" else min(longest, 30.0)
            if found.size and (length := np.median(found)) > limit:
                yield (
                    f"{who} are typically {length:.3g} m across; if sizes are not in metres, name "
                    "the unit in the header, as in radius_cm or length_mm"
                )


def heading_in_radians(recording: Recording, values: Floats, stated: bool) -> Floats | None:
    """A column like `heading` as yaw, or None if it is not counter-clockwise from the x axis.

    Such a column may hold degrees or compass bearings, and a box turned wrongly is not covered.
    So it is used only in a unit in which moving bodies point along their way. `stated` says that
    the header gave the unit, and `values` are then in radians.
    """
    first, last = _stretches(recording)
    dx, dy = (recording.positions[last] - recording.positions[first]).T
    moving = (np.hypot(dx, dy) > 0.3) & ~np.isnan(values[first])
    direction = np.arctan2(dy, dx)[moving]
    small = not (np.abs(values) > 4 * math.pi).any()
    if not moving.any():
        return values if stated or small else None
    for yaw in [values] if stated else [values] * small + [np.radians(values)]:
        if np.quantile(np.abs(np.sin(yaw[first][moving] - direction)), 0.75) < 0.4:
            return yaw
    return None


def _speeds(recording: Recording, first: Ints, last: Ints) -> Floats:
    distances = np.hypot(*(recording.positions[last] - recording.positions[first]).T)
    return distances / (recording.stamps[last] - recording.stamps[first])


def _families(recording: Recording, usual_class: str | None) -> Ints:
    """Each row's `model_index`. Only a faster `usual_class` than people is worth believing."""
    usual = model_index(usual_class or "") or UNKNOWN
    if "kind" not in recording.columns:
        return np.full(len(recording), usual, np.int8)
    found = (model_index(kind or "") for kind in recording.columns["kind"])
    families = np.fromiter(found, np.int8, len(recording))
    return np.where(families == UNKNOWN, usual, families)


def _stretches(recording: Recording) -> tuple[Ints, Ints]:
    """A sample of rows, and for each a row of its track `_BASELINE` later, or else its last."""
    order = np.lexsort((recording.stamps, recording.id_index))
    order = order[recording.columns["id"][order] != ""]
    owners, stamps = recording.id_index[order], recording.stamps[order]
    first = np.arange(0, len(order), len(order) // _SAMPLES + 1)
    # Complex numbers sort by their real part, and then by the imaginary one.
    later = np.searchsorted(owners + 1j * stamps, owners[first] + 1j * (stamps[first] + _BASELINE))
    last = np.minimum(later, np.searchsorted(owners, owners[first], "right") - 1)
    apart = stamps[last] > stamps[first]
    return order[first[apart]], order[last[apart]]


def _nearest_later(recording: Recording) -> tuple[Ints, Ints]:
    """For rows with no ids: a sample, and for each the nearest row `_LEAST_GAP` or more later."""
    order = np.argsort(recording.stamps, kind="stable")
    stamps, pairs = recording.stamps[order], []
    for row in order[:: len(order) // 500 + 1]:
        start = np.searchsorted(stamps, recording.stamps[row] + _LEAST_GAP)
        if start < len(order):
            later = order[start : np.searchsorted(stamps, stamps[start], "right")]
            offsets = recording.positions[later] - recording.positions[row]
            pairs.append((row, later[np.hypot(*offsets.T).argmin()]))
    first, last = np.array(pairs, int).reshape(-1, 2).T
    return first, last
