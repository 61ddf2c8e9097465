"""Recordings of tracks."""

import csv

from fsr_obstacles.io.text_file import PathLike, read_text
from fsr_obstacles.tracking.track import Track


def read_tracks(path: PathLike) -> list[Track]:
    """Every report in a `t,id,x,y` file, sorted by time."""
    rows = csv.DictReader(read_text(path, 200_000_000).splitlines())
    tracks = [Track(r["id"], float(r["t"]), (float(r["x"]), float(r["y"]))) for r in rows]
    return sorted(tracks, key=lambda track: track.stamp)
