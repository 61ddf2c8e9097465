"""The pairs of a filter state and a later sighting that a fit learns from."""

import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fsr_obstacles.base.arrays import Floats, Records
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.prediction.history import filtered
from fsr_obstacles.tracking.classes import FAMILIES, Categories
from fsr_obstacles.tracking.track import Track
from fsr_obstacles.tracking.velocity import Tuning

LOOK_AHEADS = (0.4, 0.8, 1.4, 2.0, 3.2)  # s
LEAST_SAMPLES = 200
MOST_REPORTS = 200_000  # over all recordings

_SPACING = 0.25  # s between the states of one track
_WINDOW = 120.0  # s of one track that are kept or dropped together


class Samples(NamedTuple):
    """n filter states, the seconds to a later report of each track, and that sighting."""

    states: Records
    ahead: Floats
    later: Records


def thinned(tracks: Iterable[Track], most: int, kind: str | None) -> list[Track]:
    """At most `most` reports of this class, as whole stretches of tracks from all over a stream."""
    categories = Categories({kind: kind} if kind and kind not in FAMILIES else None)
    wanted, kept, level = categories.index(kind), [], 2.0**32
    family = categories.families[wanted] if kind in FAMILIES else None
    for track in tracks:
        if family is not None:
            if categories.families[categories.index(track.kind)] != family:
                continue
        elif kind and categories.index(track.kind) != wanted:
            continue
        window = track.stamp // _WINDOW if isinstance(track.stamp, float | int) else 0
        if (lot := zlib.crc32(f"{track.id}/{window}".encode(errors="replace"))) < level:
            kept.append((lot, track))
            if len(kept) > most:
                level = np.quantile([lot for lot, _ in kept], 0.75)
                kept = [entry for entry in kept if entry[0] < level] or kept[: most // 2]
    return [track for _, track in kept]


def samples(recordings: Sequence[Sequence[Track]], tuning: Tuning, most: int) -> Samples:
    """A recording counts by the square root of its length, so that it can't drown the others."""
    found = []
    for tracks in recordings:
        states, sightings = filtered(tracks, tuning, _SPACING)
        row, wanted = (
            np.arange(len(states)).repeat(len(LOOK_AHEADS)),
            np.tile(LOOK_AHEADS, len(states)),
        )
        stamps = states["report"]["stamp"][row]
        later = sightings.nearest(states["serial"][row], stamps + wanted)
        ahead = later["stamp"] - stamps
        usable = (ahead > 0.5 * LOOK_AHEADS[0]) & (ahead < 1.5 * LOOK_AHEADS[-1])
        usable &= np.abs(ahead - wanted) <= 0.6 * sightings.period
        found.append((states, row[usable], ahead[usable], later[usable]))
    counts = np.array([len(row) for _, row, _, _ in found], int)
    if counts.sum() < LEAST_SAMPLES:
        raise InvalidValueError(
            "tracks",
            f"too little data to fit: {counts.sum()} predictions can be checked and "
            f"{LEAST_SAMPLES} are needed; record more tracks that last several seconds",
        )
    shares = np.minimum(counts, np.ceil(most * np.sqrt(counts) / np.sqrt(counts).sum()))
    rng, parts = np.random.default_rng(0), []
    for (states, row, ahead, later), share in zip(found, shares, strict=True):
        chosen = rng.choice(len(row), int(share), replace=False)
        parts.append((states[row[chosen]], ahead[chosen], later[chosen]))
    return Samples(*map(np.concatenate, zip(*parts, strict=True)))
