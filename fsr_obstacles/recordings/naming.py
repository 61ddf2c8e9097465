"""Ids for a recording's detections, by the association that the predictor uses."""

import numpy as np

from fsr_obstacles.tracking.recording import Recording, instants
from fsr_obstacles.tracking.reports import Problems, read_reports
from fsr_obstacles.tracking.screening import Screening

_MEMORY = 3.0  # s for which an unseen detection can be continued


def without_ids(recording: Recording) -> Recording:
    """The same reports, as detections."""
    return Recording(recording.columns | {"id": np.full(len(recording), "", object)})


def named(recording: Recording) -> Recording:
    """The same reports, with `unnamed/N` for each empty id."""
    (rows,) = np.nonzero(recording.columns["id"] == "")
    if not len(rows):
        return recording
    screening, names = Screening(), []
    seen: dict[str, float] = {}
    for stamp, tracks in instants(recording.select(rows)):
        gone = [name for name, last in seen.items() if (stamp or 0.0) - last > _MEMORY]
        screening.forget(gone)
        for name in gone:
            del seen[name]
        ids, usable, reports = read_reports(tracks, Problems())
        found, _, _ = screening.take(ids, [track.source for track in usable], reports, _MEMORY)
        seen.update(dict.fromkeys(found, stamp or 0.0))
        by_track = dict(zip(map(id, usable), found, strict=True))
        names += [by_track.get(id(track), "") for track in tracks]
    column = recording.columns["id"].copy()
    column[rows] = names
    return Recording(recording.columns | {"id": column}).in_order()
