"""Recordings of tracks: text tables as people save them, and ROS 2 bags."""

import math
from typing import Any

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import FileError, InvalidValueError, warn
from fsr_obstacles.files.text_file import PathLike, read_text
from fsr_obstacles.recordings import track_values
from fsr_obstacles.recordings.bag import read_bag
from fsr_obstacles.recordings.bag_storage import is_bag
from fsr_obstacles.recordings.track_table import Table, parse_table
from fsr_obstacles.tracking.recording import Recording
from fsr_obstacles.tracking.reports import MAX_COORDINATE, MAX_SPEED
from fsr_obstacles.tracking.track import Track

MAX_BYTES = 200_000_000
_MAX_SECONDS = 1e11  # Milliseconds since 1970 have been past this since 1973.
_LEAST_EXTENT = 0.1  # m
_ETH_UCY_RATE, _ETH_UCY_STRIDE = 25.0, 10


def read_tracks(
    path: PathLike,
    *,
    frame_rate: float | None = None,
    encoding: str | None = None,
    topic: str | None = None,
    frame_id: str | None = None,
) -> list[Track]:
    """Every report in a track file or a bag, sorted by time and then by id.

    Args:
        frame_rate: Frames per second, for a file that counts frames instead of seconds.
        encoding: The code page of a file that is not Unicode; Windows-1252 if not given.
        topic: Which topic of a bag to read, if it has several that could hold tracks.
        frame_id: The world-fixed frame into which a bag's tracks are transformed.

    Raises `FileError`, naming the line, for whatever is broken or ambiguous.
    """
    options = {"encoding": encoding, "topic": topic, "frame_id": frame_id}
    return list(read_recording(path, frame_rate=frame_rate, **options))


def read_recording(
    path: PathLike,
    *,
    frame_rate: float | None = None,
    encoding: str | None = None,
    topic: str | None = None,
    frame_id: str | None = None,
    usual_class: str | None = None,
) -> Recording:
    """`read_tracks` in little memory. `usual_class` tells what speeds to expect without a class."""
    if frame_rate is not None and not 1e-6 <= frame_rate <= 1e9:
        raise InvalidValueError("frame_rate", f"must be above 0 and finite, not {frame_rate:g}")
    if is_bag(path):
        return read_bag(path, topic, frame_id)
    else:
        text, guessed = read_text(path, MAX_BYTES, encoding)
        tracks = _tracks(parse_table(path, text), frame_rate)
        if guessed and (odd := next((t.id for t in tracks if not t.id.isascii()), None)):
            warn(
                f"{path}: is not Unicode, so it is read as Windows-1252; if the id '{odd}' is "
                "misspelt, name the code page with --encoding"
            )
    return Recording.of(tracks).in_order()


def _tracks(table: Table, frame_rate: float | None) -> list[Track]:
    ids = track_values.ids(table)
    stamps = _stamps(table, ids, frame_rate)
    positions = np.column_stack([track_values.numbers(table, role) for role in "xy"])
    for row, axis in np.argwhere(np.abs(positions) >= MAX_COORDINATE).tolist():
        raise table.error(row, f"{positions[row, axis]:g} m is too far from the origin", "xy"[axis])
    extras = _extras(table)
    track_values.check_decimal_marks(table, [r for r in table.cells if r not in ("id", "class")])
    first_row: dict[tuple[str, float], int] = {}
    tracks = []
    for row, (id, stamp, (x, y)) in enumerate(
        zip(ids, stamps.tolist(), positions.tolist(), strict=True)
    ):
        first = first_row.setdefault((id, stamp), row)
        if first == row:
            tracks.append(Track(id, stamp, (x, y), **{k: v[row] for k, v in extras.items()}))
        elif (positions[first] != positions[row]).any():
            raise table.error(
                row, f"id {id} is somewhere else at the same time on line {table.lines[first]}"
            )
    _warn_of_units(table, ids, stamps, positions)
    return tracks


def _stamps(table: Table, ids: list[str], frame_rate: float | None) -> Floats:
    if "frame" in table.cells and (frame_rate or "t" not in table.cells):
        return _frame_times(table, ids, frame_rate)
    if frame_rate:
        warn(f"{table.path}: has no column 'frame', so the frame rate is not used")
    _refuse_mixed_frames(table)
    stamps = track_values.seconds(table)
    for row in np.flatnonzero(np.abs(stamps) > _MAX_SECONDS).tolist():
        reason = "is too large for seconds; name the unit in the header, as in t_ms or t_ns"
        raise table.error(row, f"{table.cells['t'][row][:40]} {reason}", "t")
    return stamps


def _frame_times(table: Table, ids: list[str], frame_rate: float | None) -> Floats:
    frames = track_values.numbers(table, "frame")
    if table.header_line is None:
        for row in np.flatnonzero(frames % 1).tolist():
            raise table.error(
                row,
                f"without a header the columns are 'frame id x y', but {frames[row]:g} is not a "
                "frame number; add a header such as t,id,x,y",
            )
        strides = _strides(ids, frames, frames[:, None])[:, 0]
        if frame_rate is None and strides.size and np.median(strides) == _ETH_UCY_STRIDE:
            frame_rate = _ETH_UCY_RATE
            warn(
                f"{table.path}: has no header, so it is read as ETH/UCY data: 'frame id x y' at "
                f"{frame_rate:g} frames a second; --frame-rate sets another rate"
            )
    if frame_rate is None:
        layout = "" if table.header_line else "without a header the columns are 'frame id x y'; "
        raise FileError(
            f"{table.path}, line {table.header_line or table.lines[0]}: {layout}time is counted "
            "in frames, so give the frames per second with --frame-rate"
        )
    for row in np.flatnonzero(np.abs(frames) > _MAX_SECONDS * frame_rate).tolist():
        raise table.error(row, f"{frames[row]:g} is too large for a frame number", "frame")
    return frames / frame_rate


def _refuse_mixed_frames(table: Table) -> None:
    """Beside a time, a column `frame_id` may hold the names of coordinate frames."""
    frames = table.cells.get("frame", [""])
    if frames[0].lstrip("/")[:1].isalpha():
        for row, frame in enumerate(frames):
            if frame.lstrip("/") != frames[0].lstrip("/"):
                reason = f"'{frame}' is not the coordinate frame of the first row, '{frames[0]}'"
                raise table.error(row, reason, "frame")


def _extras(table: Table) -> dict[str, list[Any]]:
    """The optional fields of `Track` that the file has, with None where a row leaves one out."""
    extras: dict[str, list[Any]] = {}
    for name, roles in (
        ("velocity", ("vx", "vy")),
        ("size", ("length", "width")),
        ("radius", ("radius",)),
        ("yaw", ("yaw",)),
    ):
        if all(role in table.cells for role in roles):
            rows = np.column_stack([track_values.numbers(table, r, optional=True) for r in roles])
            # One side of a box is worth keeping, but not one component of a velocity.
            unknown = all if name == "size" else any
            extras[name] = [
                None if unknown(map(math.isnan, row)) else row[0] if len(row) == 1 else tuple(row)
                for row in rows.tolist()
            ]
    if "yaw" in extras and not table.columns["yaw"].unit:
        for row, yaw in enumerate(extras["yaw"]):
            if yaw and abs(yaw) > 4 * math.pi:
                reason = f"{yaw:g} looks like degrees; name the column yaw_deg or yaw_rad"
                raise table.error(row, reason, "yaw")
    if "class" in table.cells:
        extras["kind"] = [cell or None for cell in table.cells["class"]]
    return extras


def _strides(ids: list[str], times: Floats, values: Floats) -> Floats:
    """The change in `values` from each row to the next later one of the same id."""
    numbering = {id: number for number, id in enumerate(dict.fromkeys(ids))}
    owners = np.array([numbering[id] for id in ids])
    order = np.lexsort((times, owners))
    later = (np.diff(owners[order]) == 0) & (np.diff(times[order]) > 0)
    return np.diff(values[order], axis=0)[later]


def _warn_of_units(table: Table, ids: list[str], stamps: Floats, positions: Floats) -> None:
    dt, dx, dy = _strides(ids, stamps, np.column_stack([stamps, positions])).T
    if dt.size and (speed := np.median(np.hypot(dx, dy) / dt)) > MAX_SPEED:
        warn(
            f"{table.path}: the typical speed is {speed:.0f} m/s; if positions are not in metres, "
            "name the unit in the header, as in x_mm"
        )
    if len(set(ids)) > 1 and 0 < (extent := np.ptp(positions, axis=0).max()) < _LEAST_EXTENT:
        warn(
            f"{table.path}: all tracks stay within {extent:.2g} m of each other; positions must "
            "be lengths, not longitude and latitude"
        )
