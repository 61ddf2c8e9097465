"""The columns of a track file, as its header names them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches

from fsr_obstacles.errors import FileError, suggestion, warn
from fsr_obstacles.recordings.track_names import (
    FILLERS,
    LIKELY_ROLES,
    NAMES,
    PIXEL_WORDS,
    ROLES,
    TELLING_WORDS,
    UNITS,
)
from fsr_obstacles.tracking.classes import UNKNOWN, model_index

_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")
_SUFFIXED = re.compile(r"(.*?)(?:[ _]in)?[ _/]+([^ _]+)")
_NANOSECONDS = re.compile(r"(.*(stamp|time)|t)?(nanosec(ond)?s?|nsecs?|ns)")


@dataclass(frozen=True)
class Column:
    """A column that we use.

    Attributes:
        unit: As written, or empty.
        certain: Its name is a usual one for the role, and not merely a likely one.
    """

    role: str
    index: int
    name: str
    unit: str = ""
    certain: bool = True


def recognise(name: str, index: int) -> Column | None:
    """The meaning of one header cell such as `Track ID`, `x [mm]` or `sim_time_ms`."""
    text = unicodedata.normalize("NFKC", name)
    readings = [(text, "")]
    if bracketed := _BRACKETED.fullmatch(text):
        readings = [(bracketed[1], bracketed[2].strip().lower())]
    elif suffixed := _SUFFIXED.fullmatch(text.lower()):
        readings.append((text[: suffixed.end(1)], suffixed[2]))
    for certain in (True, False):
        for stem, unit in readings:
            role = ROLES.get(_squeeze(stem)) if certain else _likely_role(stem)
            if role and (bracketed or not unit or unit in UNITS.get(role, ())):
                return Column(role, index, name, unit, certain)
    return None


def choose_columns(where: str, header: list[str], rows: list[list[str]]) -> dict[str, Column]:
    """The column for each role, by the header and the first rows.

    `where` starts each error and warning.
    """
    found = [column for index, name in enumerate(header) if (column := recognise(name, index))]
    columns: dict[str, Column] = {}
    for index, name in enumerate(header):
        if _NANOSECONDS.fullmatch(_squeeze(name)):  # ROS's stamps have two parts.
            others = [column for column in found if column.index != index]
            if any(column.role == "t" and UNITS["t"].get(column.unit, 1) == 1 for column in others):
                found, columns = others, {"nanoseconds": Column("nanoseconds", index, name)}
    essential = ("x", "y") if any(column.role == "frame" for column in found) else ("t", "x", "y")
    # Of likely names, `class_name` goes before `class_id`.
    for column in sorted(
        found, key=lambda c: (not c.certain, _squeeze(c.name).endswith("id") ^ (c.role == "id"))
    ):
        earlier = columns.setdefault(column.role, column)
        needed = column.role in essential and not earlier.certain
        if earlier is not column and (column.certain or needed):
            first, second = sorted((earlier, column), key=lambda c: c.index)
            raise FileError(
                f"{where}: the columns '{first.name}' and '{second.name}' could both be "
                f"'{column.role}'; rename the one that is not"
            )
    for role in missing_roles(set(columns)):
        misspelt = _misspelt(role, header)
        if misspelt or role != "id":
            raise FileError(f"{where}: there is no column '{role}'{misspelt or _listing(header)}")
    if ("vx" in columns) != ("vy" in columns):
        raise FileError(f"{where}: a velocity needs both of the columns vx and vy")
    if "class" not in columns and (column := _holding_classes(header, rows, columns)):
        columns["class"] = column
    for doubt in _doubts(header, columns):
        warn(f"{where}: {doubt}")
    return columns


def missing_roles(roles: set[str]) -> list[str]:
    """Which of the columns that every file needs are absent."""
    present = roles | {"t"} if "frame" in roles else roles
    return [role for role in ("t", "id", "x", "y") if role not in present]


def _holding_classes(
    header: list[str], rows: list[list[str]], columns: dict[str, Column]
) -> Column | None:
    """An unused column in which most cells are a known class word and nothing else."""
    used = {column.index for column in columns.values()}
    for index, name in enumerate(header[:1000]):
        cells = [row[index] for row in rows if len(row) > index]
        known = sum(cell.isalpha() and model_index(cell) != UNKNOWN for cell in cells)
        if index not in used and 2 * known > len(cells):
            return Column("class", index, name, certain=False)
    return None


def _likely_role(name: str) -> str | None:
    words = _words(name)
    plain = "".join(word for word in words if not FILLERS.fullmatch(word))
    return LIKELY_ROLES.get("".join(words)) or LIKELY_ROLES.get(plain)


def _misspelt(role: str, header: list[str]) -> str:
    """The end of an error on a missing column, if a header cell may have been meant for it."""
    for index, name in enumerate(header[:1000]):
        if recognise(name, index):
            continue
        words, hint = set(_words(name)), suggestion(_squeeze(name), NAMES[role].split())
        if role in ("x", "y") and words & PIXEL_WORDS:
            return f", and '{name[:40]}' seems to be in pixels; project them onto the ground first"
        if role in words or words & set(TELLING_WORDS.get(role, "").split()):
            hint = f"did you mean '{role}'?"
        if hint.endswith("?"):
            return f", and '{name[:40]}' is unknown; {hint}"
    return ""


def _listing(header: list[str]) -> str:
    return f" among {', '.join(filter(None, header))[:200]}; a track file needs t, id, x and y"


def _doubts(header: list[str], columns: dict[str, Column]) -> Iterator[str]:
    """What is ignored although it seems meant to give a time, a body or a class."""
    wanted = [role for role in TELLING_WORDS if role not in columns]
    if "length" in columns and "width" in columns and "radius" in wanted:
        wanted.remove("radius")
    used = {column.index for column in columns.values()}
    for index, name in enumerate(header[:1000]):
        words = set() if {"rate", "std", "var"} & set(_words(name)) else set(_words(name))
        told = [role for role in wanted if words & set(TELLING_WORDS[role].split())]
        roles = told or get_close_matches(_squeeze(name), wanted, 1, 0.8)
        if roles and index not in used:
            yield f"the column '{name[:40]}' is ignored; did you mean '{roles[0]}'?"
    if ("length" in columns) != ("width" in columns):
        yield "a box needs both of the columns length and width, so the one given is ignored"


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower())


def _squeeze(name: str) -> str:
    return "".join(_words(name))
