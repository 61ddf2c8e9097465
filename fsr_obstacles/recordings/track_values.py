"""A track file's values: numbers in SI units, ids and classes."""

import math
import re
import unicodedata
from datetime import datetime, timezone
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import suggestion
from fsr_obstacles.recordings.track_names import PIXEL_WORDS, UNITS
from fsr_obstacles.recordings.track_table import Table

_UNKNOWN = {"", "-", "na", "n/a", "#n/a", "nan", "none", "null"}
_GROUPED = re.compile(r"[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}")
_WHOLE_FLOAT = re.compile(r"-?\d+[.,]0+|-?\d([.,]\d+)?[eE][-+]\d\d")
_DATE_TIME = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(Z|[-+]\d\d:\d\d)?")


def numbers(table: Table, role: str, *, optional: bool = False) -> Floats:
    """A column in SI units. In an optional one, a blank or `NaN` gives NaN."""
    cells = table.cells[role]
    values = np.concatenate([_numbers(batch.split("\n")) for batch in cells.batches])
    for row in map(int, np.flatnonzero(~np.isfinite(values))):
        if not (optional and cells[row].lower() in _UNKNOWN):
            raise table.error(row, _not_a_number(cells[row], role), role)
    unit = table.columns[role].unit
    if not unit or role not in UNITS:
        return values
    if unit in PIXEL_WORDS:
        raise table.error(0, "is in pixels; project them onto the ground, in metres", role)
    if unit not in UNITS[role]:
        raise table.error(0, f"the unit '{unit}' is unknown; {suggestion(unit, UNITS[role])}", role)
    return values / UNITS[role][unit]


def seconds(table: Table) -> Floats:
    """The time column: numbers, or ISO 8601 dates as seconds since 1970."""
    cells = table.cells["t"]
    if not _DATE_TIME.fullmatch(cells[0]):
        return numbers(table, "t")
    values = np.fromiter(map(_date_time, cells), float)
    for row in np.flatnonzero(np.isnan(values))[:1].tolist():
        raise table.error(row, f"'{cells[row][:40]}' is not a date and time like {cells[0]}", "t")
    return values


def ids(table: Table) -> NDArray[Any]:
    """The ids as written, except that a whole number saved as `7.0` or `7e+00` becomes `7`."""
    if "id" not in table.cells:
        return np.full(len(table.lines), "", object)
    return np.fromiter(map(cache(_plain_id), table.cells["id"]), object, len(table.lines))


def classes(table: Table) -> NDArray[Any]:
    """The class words, with None for a blank."""
    word = cache(lambda cell: cell or None)  # Equal cells share one string.
    return np.fromiter(map(word, table.cells["class"]), object, len(table.lines))


def check_decimal_marks(table: Table, roles: list[str]) -> None:
    """Refuse a file that uses both marks where one of them could be separating thousands."""
    used = [
        (role, mark)
        for role in roles
        for mark in ".,"
        if any(mark in batch for batch in table.cells[role].batches)
    ]
    if len({mark for _, mark in used}) < 2:
        return
    marked = {
        (role, mark): np.flatnonzero([mark in cell for cell in table.cells[role]])
        for role, mark in used
    }
    for (role, mark), rows in sorted(marked.items(), key=lambda item: len(item[1])):
        cells, first = table.cells[role], int(rows[0])
        for (other_role, other_mark), others in marked.items():
            other = int(others[0])
            if other_mark != mark and (
                other_role == role or all(_GROUPED.fullmatch(cells[row]) for row in map(int, rows))
            ):
                raise table.error(
                    first,
                    f"'{cells[first][:40]}' is ambiguous, because line {table.lines[other]} has "
                    f"'{table.cells[other_role][other][:40]}'; use one decimal mark and no "
                    "thousands separator",
                    role,
                )


def _numbers(cells: list[str]) -> Floats:
    try:
        return np.array([*map(float, cells)])
    except ValueError:
        return np.array([*map(_number, cells)])


def _number(cell: str) -> float:
    if not cell:
        return math.nan
    cell = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
    try:
        return float(cell.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return math.nan


def _not_a_number(cell: str, role: str) -> str:
    if not cell:
        return "is empty; fill it in or remove the row"
    if re.fullmatch(r"-?\d{1,3}([.,' ]\d{3})+([.,]\d+)?", cell):
        return f"'{cell[:40]}' is not a plain number; remove the thousands separators"
    if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", cell):
        return f"'{cell[:40]}' is not a plain number; put a minus sign in front if it is negative"
    if role == "t" and re.search(r"\d[:/]\d", cell):
        return f"'{cell[:40]}' is not a time in seconds or like 2030-01-31T12:00:00.4"
    return f"'{cell[:40]}' is not a finite number"


def _date_time(cell: str) -> float:
    parts = _DATE_TIME.fullmatch(cell)
    if not parts:
        return math.nan
    try:
        moment = datetime.fromisoformat(parts[1] + (parts[3] or "").replace("Z", ""))
    except ValueError:
        return math.nan
    whole = moment.replace(tzinfo=moment.tzinfo or timezone.utc).timestamp()
    return whole + float(f"0.{parts[2] or 0}")


def _plain_id(cell: str) -> str:
    if _WHOLE_FLOAT.fullmatch(cell):
        value = Decimal(cell.replace(",", "."))
        if value == value.to_integral_value():
            return f"{value.to_integral_value():f}"
    return cell
