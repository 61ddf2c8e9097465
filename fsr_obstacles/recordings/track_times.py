"""A track file's times, from seconds, dates or frame numbers."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import FileError, warn
from fsr_obstacles.recordings import track_values
from fsr_obstacles.recordings.track_table import Table

_MAX_SECONDS = 1e11  # Milliseconds since 1970 have been past this since 1973.
_ETH_UCY_RATE, _ETH_UCY_STRIDE = 25.0, 10
_LAYOUT = "without a header the columns are 'frame id x y'"


def headerless_layout(table: Table, frame_rate: float | None) -> tuple[Table, float | None]:
    """The table with its first two columns in their right roles, and its frame rate if known.

    The right order makes tracks whose steps are short, and usually fewer tracks than frames.
    """
    frames, ids, x, y = (track_values.numbers(table, role) for role in ("frame", "id", "x", "y"))
    for values, what in ((frames, "a frame number"), (ids, "an id")):
        for row in np.flatnonzero(values % 1)[:1].tolist():
            reason = f"{_LAYOUT}, but {values[row]:g} is not {what}; add a header such as t,id,x,y"
            raise table.error(row, reason)
    stride, step = _typical_step(frames, ids, x, y)
    other_stride, other_step = _typical_step(ids, frames, x, y)
    step *= 2 if len(np.unique(frames)) < len(np.unique(ids)) else 0.5
    if step > 2 * other_step:
        cells = table.cells | {"frame": table.cells["id"], "id": table.cells["frame"]}
        table, stride = replace(table, cells=cells), other_stride
        warn(
            f"{table.path}: has no header; the columns are read as 'id frame x y', as only that "
            "order gives connected tracks. A header line settles it"
        )
    elif step > other_step / 2:
        warn(
            f"{table.path}: {_LAYOUT}, but 'id frame x y' fits about as well; if that is the "
            "order, write it on a first line"
        )
    if frame_rate is None and stride == _ETH_UCY_STRIDE:
        frame_rate = _ETH_UCY_RATE
        warn(
            f"{table.path}: has no header, so it is read as ETH/UCY data, at "
            f"{frame_rate:g} frames a second; --frame-rate sets another rate"
        )
    return table, frame_rate


def stamps(table: Table, frame_rate: float | None) -> Floats:
    """Each row's time in seconds."""
    if "frame" in table.cells and (frame_rate or "t" not in table.cells):
        return _frame_times(table, frame_rate)
    if frame_rate:
        warn(f"{table.path}: has no column 'frame', so the frame rate is not used")
    _refuse_mixed_frames(table)
    return _clock_times(table)


def _typical_step(frames: Floats, ids: Floats, x: Floats, y: Floats) -> tuple[float, float]:
    """The median number of frames, and distance, from a row to the next of its id."""
    order = np.lexsort((frames, ids))
    linked = (np.diff(ids[order]) == 0) & (np.diff(frames[order]) > 0)
    if not linked.any():
        return 0.0, np.inf
    strides, dx, dy = (np.diff(values[order])[linked] for values in (frames, x, y))
    return float(np.median(strides)), float(np.median(np.hypot(dx, dy)))


def _clock_times(table: Table) -> Floats:
    times = track_values.seconds(table)
    for row in np.flatnonzero(np.abs(times) > _MAX_SECONDS)[:1].tolist():
        reason = "is too large for seconds; name the unit in the header, as in t_ms or t_ns"
        raise table.error(row, f"{table.cells['t'][row][:40]} {reason}", "t")
    if "nanoseconds" in table.cells and not (times % 1).any():
        fraction = track_values.numbers(table, "nanoseconds") / 1e9
        return times + fraction if (fraction < 1).all() else fraction
    return times


def _frame_times(table: Table, frame_rate: float | None) -> Floats:
    frames = track_values.numbers(table, "frame")
    if frame_rate is None:
        layout = "" if table.header_line else "without a header, "
        raise FileError(
            f"{table.path}, line {table.header_line or table.lines[0]}: {layout}time is counted "
            "in frames, so give the frames per second with --frame-rate"
        )
    for row in np.flatnonzero(np.abs(frames) > _MAX_SECONDS * frame_rate)[:1].tolist():
        raise table.error(row, f"{frames[row]:g} is too large for a frame number", "frame")
    with suppress(FileError):
        span = np.ptp(_clock_times(table)) if "t" in table.cells else 0.0
        if span and abs(np.ptp(frames) / span / frame_rate - 1) > 0.05:
            warn(
                f"{table.path}: the column '{table.columns['t'].name}' is ignored for the frame "
                f"rate, but by it there are {np.ptp(frames) / span:.3g} frames a second"
            )
    return frames / frame_rate


def _refuse_mixed_frames(table: Table) -> None:
    """Beside a time, a column `frame_id` may hold the names of coordinate frames."""
    frames = table.cells.get("frame")
    if frames and (first := frames[0].lstrip("/"))[:1].isalpha():
        for row, frame in enumerate(frames):
            if frame.lstrip("/") != first:
                reason = f"'{frame}' is not the coordinate frame of the first row, '{frames[0]}'"
                raise table.error(row, reason, "frame")
