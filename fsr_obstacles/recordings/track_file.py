"""Recordings of tracks: text tables as people save them, and ROS 2 bags."""

import math
import os
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import FileError, InvalidValueError, warn
from fsr_obstacles.files.text_file import PathLike, read_blocks
from fsr_obstacles.messages import InputSettings
from fsr_obstacles.messages.settings import listed
from fsr_obstacles.recordings import track_times, track_values
from fsr_obstacles.recordings.bag import read_bag
from fsr_obstacles.recordings.bag_storage import is_bag
from fsr_obstacles.recordings.naming import named, without_ids
from fsr_obstacles.recordings.track_table import Table, parse_table
from fsr_obstacles.recordings.track_units import (
    heading_in_radians,
    size_doubts,
    speed_doubts,
    unit_doubts,
)
from fsr_obstacles.tracking.recording import Recording
from fsr_obstacles.tracking.reports import MAX_COORDINATE
from fsr_obstacles.tracking.track import Track

MAX_BYTES = 200_000_000


def read_tracks(
    path: PathLike,
    *,
    frame_rate: float | None = None,
    encoding: str | None = None,
    topic: str | None = None,
    frame_id: str | None = None,
    descriptions: PathLike = "",
    velocity_frame: str = "auto",
) -> list[Track]:
    """Every report in a track file or a bag, sorted by time and then by id.

    Args:
        frame_rate: Frames per second, for a file that counts frames instead of seconds.
        encoding: The code page of a file that is not Unicode; Windows-1252 if not given.
        topic: Which topic of a bag to read, if it has several that could hold tracks.
        frame_id: The world-fixed frame into which a bag's tracks are transformed.
        descriptions: A YAML file that describes the type of a bag's messages.
        velocity_frame: The axes of a bag's velocities, if not those that the description gives.

    Reports that have no id are linked by position, and named `unnamed/N`.

    Raises `FileError`, naming the line, for whatever is broken or ambiguous.
    """
    options: dict[str, Any] = {"encoding": encoding, "topic": topic, "frame_id": frame_id}
    inputs = InputSettings(descriptions=os.fspath(descriptions), velocity_frame=velocity_frame)
    return list(read_recording(path, frame_rate=frame_rate, inputs=inputs, **options))


def read_recording(
    path: PathLike,
    *,
    frame_rate: float | None = None,
    encoding: str | None = None,
    topic: str | None = None,
    frame_id: str | None = None,
    usual_class: str | None = None,
    inputs: InputSettings | None = None,
    relink: bool = False,
) -> Recording:
    """`read_tracks` in little memory.

    `usual_class` tells what speeds to expect without a class. `relink` drops the ids, and links
    the reports by position.
    """
    if frame_rate is not None and not 1e-6 <= frame_rate <= 1e9:
        raise InvalidValueError("frame_rate", f"must be above 0 and finite, not {frame_rate:g}")
    inputs = inputs or InputSettings()
    if is_bag(path):
        recording = read_bag(path, topic, frame_id, inputs).recording
        recording = without_ids(recording) if relink else recording
        if doubt := next(speed_doubts(recording, usual_class, stated=False), None):
            warn(f"{path}: {doubt} The tracker's unit must be metres, not centimetres or pixels.")
        return named(recording)
    recording = _read_table(path, frame_rate, encoding, usual_class, relink)
    recording = _as_asked(path, recording, inputs).in_order()
    return named(recording)


def _as_asked(path: PathLike, recording: Recording, inputs: InputSettings) -> Recording:
    """Apply those settings for messages that mean something for a file, and name the others."""
    usual, columns = InputSettings(), recording.columns
    applied = ["ignore_ids", "ignore_classes"]
    if inputs.velocity_frame == "ignore":
        applied.append("velocity_frame")
        columns.pop("velocity", None)
    for name, value in vars(inputs).items():
        if name not in applied and value != getattr(usual, name):
            warn(f"{path}: is a track file, and {name} applies only to bags and topics")
    ids, classes = set(listed(inputs.ignore_ids)), set(listed(inputs.ignore_classes.lower()))
    left_out = np.zeros(len(recording), bool)
    if ids:
        left_out |= [id in ids for id in columns["id"]]
    if kinds := {kind for kind in set(columns.get("kind", ())) if str(kind).lower() in classes}:
        left_out |= [kind in kinds for kind in columns["kind"]]
    if left_out.all():
        raise FileError(f"{path}: all of its rows are left out by their ids or classes")
    if not left_out.any():
        return recording
    warn(f"{path}: {left_out.sum():,} row(s) are left out by their ids or classes")
    return recording.select(~left_out)


def _read_table(
    path: PathLike,
    frame_rate: float | None,
    encoding: str | None,
    usual_class: str | None,
    relink: bool,
) -> Recording:
    """A track file's rows, in the file's order."""
    blocks, guessed = read_blocks(path, MAX_BYTES, encoding)
    table = parse_table(path, blocks)
    if table.header_line is None:
        table, frame_rate = track_times.headerless_layout(table, frame_rate)
    stamps = track_times.stamps(table, frame_rate)
    columns = {"id": _ids(table), "stamp": stamps, "position": _positions(table), **_extras(table)}
    if relink:
        columns["id"][:] = ""
    recording = Recording(columns)
    if "yaw" in table.cells and (yaw := _yaw(table, recording)) is not None:
        columns["yaw"] = yaw
    numeric = [
        role
        for role, column in table.columns.items()
        if role not in ("id", "class") and (role != "yaw" or column.certain)
    ]
    track_values.check_decimal_marks(table, numeric)
    _refuse_two_places(table, recording)
    if guessed and (odd := next((id for id in recording.ids if not id.isascii()), None)):
        warn(
            f"{path}: is not Unicode, so it is read as Windows-1252; if the id '{odd}' is "
            "misspelt, name the code page with --encoding"
        )
    for doubts in (unit_doubts(table, recording, usual_class), size_doubts(recording, usual_class)):
        if doubt := next(doubts, None):
            warn(f"{path}: {doubt}")
    return recording


def _ids(table: Table) -> NDArray[Any]:
    """Empty where a row has none. Detectors often write -1 in every row."""
    ids = track_values.ids(table)
    if (ids == "-1").all():
        ids[:] = ""
    if unnamed := int((ids == "").sum()):
        warn(
            f"{table.path}: has no id in {unnamed:,} of {len(ids):,} rows, so those are linked by "
            "position; a column of ids is named 'id'"
        )
    return ids


def _positions(table: Table) -> Floats:
    positions = np.column_stack([track_values.numbers(table, role) for role in "xy"])
    for row, axis in np.argwhere(np.abs(positions) >= MAX_COORDINATE)[:1].tolist():
        raise table.error(row, f"{positions[row, axis]:g} m is too far from the origin", "xy"[axis])
    return positions


def _extras(table: Table) -> dict[str, NDArray[Any]]:
    """The columns for a `Track`'s velocity, body and class, where the file has them."""
    extras = {}
    for name, roles in (("velocity", ("vx", "vy")), ("size", ("length", "width"))):
        if all(role in table.cells for role in roles):
            extras[name] = np.column_stack(
                [track_values.numbers(table, r, optional=True) for r in roles]
            )
    if "velocity" in extras:  # One side of a box is worth keeping, but not half of a velocity.
        extras["velocity"][np.isnan(extras["velocity"]).any(axis=1)] = np.nan
    if "radius" in table.cells:
        extras["radius"] = track_values.numbers(table, "radius", optional=True)
    if "class" in table.cells:
        extras["kind"] = track_values.classes(table)
    return extras


def _yaw(table: Table, recording: Recording) -> Floats | None:
    column = table.columns["yaw"]
    if column.certain:
        yaw = track_values.numbers(table, "yaw", optional=True)
        for row in [] if column.unit else np.flatnonzero(np.abs(yaw) > 4 * math.pi)[:1].tolist():
            reason = f"{yaw[row]:g} looks like degrees; name the column yaw_deg or yaw_rad"
            raise table.error(row, reason, "yaw")
        return yaw
    with suppress(FileError):
        values = track_values.numbers(table, "yaw", optional=True)
        if (heading := heading_in_radians(recording, values, bool(column.unit))) is not None:
            return heading
    warn(
        f"{table.path}: the column '{column.name}' is ignored, as the tracks' motion does not "
        "show it to be an angle counter-clockwise from x; if it is, name it yaw_rad or yaw_deg"
    )
    return None


def _refuse_two_places(table: Table, recording: Recording) -> None:
    order = np.lexsort((recording.stamps, recording.id_index))
    same = (np.diff(recording.id_index[order]) == 0) & (np.diff(recording.stamps[order]) == 0)
    first, second = order[:-1][same], order[1:][same]
    ids, positions = recording.columns["id"], recording.positions
    clashes = (positions[first] != positions[second]).any(axis=1) & (ids[first] != "")
    if clashes.any():
        at = second[clashes].argmin()
        earlier, row = first[clashes][at], second[clashes][at]
        reason = f"id {ids[row]} is somewhere else at the same time on line {table.lines[earlier]}"
        if clashes.sum() > len(ids) / 2:
            reason += "; is the time rounded, or are the columns in another order?"
        reason += " (--relink links rows by position instead)"
        raise table.error(row, reason)
