"""From the text of a track file to its header and its rows of cells."""

import csv
import re
from dataclasses import dataclass, replace

from fsr_obstacles.errors import FileError, warn
from fsr_obstacles.files.text_file import PathLike
from fsr_obstacles.recordings.track_columns import (
    Column,
    describe_missing,
    doubts,
    missing_roles,
    recognise,
)

MAX_ROWS = 2_000_000
_MAX_LINE = 100_000  # characters
_HEADER_WITHIN = 100  # lines that are not empty

# Commas come after tabs and semicolons, between which they may be decimal marks.
_SEPARATORS = ("\t", ";", "|", ",", " ")
_WORD = re.compile(r'"[^"]*"|\S+(?: +[(\[][^)\]]*[)\]])?')
_NUMBER = re.compile(r"[-+\u2212]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_NO_CONTENT = re.compile(r'[\s,;|"]*|```\w*\s*|[-=:+|\s]+')
_COMMENT = re.compile(r"\s*(#|%|//)")
# The layouts of the ETH and UCY recordings, by their number of columns.
_HEADERLESS = {4: ["frame", "id", "x", "y"], 8: ["frame", "id", "x", "", "y", "", "", ""]}

_Line = tuple[int, str]


@dataclass(frozen=True)
class Table:
    """The cells of the columns that we use, by role, and the line of each row."""

    path: PathLike
    columns: dict[str, Column]
    cells: dict[str, list[str]]
    lines: list[int]
    header_line: int | None

    def error(self, row: int, reason: str, role: str | None = None) -> FileError:
        """An error that names the file, the row's line and the column."""
        column = f", column '{self.columns[role].name}'" if role else ""
        return FileError(f"{self.path}, line {self.lines[row]}{column}: {reason}")


def parse_table(path: PathLike, text: str) -> Table:
    """Find the header and the separator, and check that every row fits them."""
    lines = _content(path, text)
    found = _find_header(lines)
    if found:
        at, header, separator = found
        header_line, rows = lines[at][0], lines[at + 1 :]
    else:
        at, header, separator = _find_headerless(path, lines)
        header_line, rows = None, lines[at:]
    columns = _columns(f"{path}, line {header_line}", header)
    rows = [row for row in rows if not _is_remark(row[1], separator, header)]
    if found:
        rows = [row for row in rows if row[1] != lines[at][1]]  # Joined files repeat the header.
        if rows and (with_units := _units_row(_split(rows[0][1], separator), columns)):
            columns, rows = with_units, rows[1:]
        if not rows:
            raise FileError(f"{path}: has no rows below the header on line {header_line}")
        separator = _row_separator(rows[0][1], separator, len(header))
    cells = _cells(path, rows, separator, header, columns)
    return Table(path, columns, cells, [number for number, _ in rows], header_line)


def _content(path: PathLike, text: str) -> list[_Line]:
    if text.count("\n") > MAX_ROWS + _HEADER_WITHIN:
        raise FileError(f"{path}: has more than the limit of {MAX_ROWS:,} rows; split it")
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > _MAX_LINE:
            raise FileError(f"{path}, line {number}: is longer than {_MAX_LINE:,} characters")
        if not _NO_CONTENT.fullmatch(line):
            lines.append((number, line))
    if not lines:
        raise FileError(f"{path}: is empty")
    return lines


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def _find_header(lines: list[_Line]) -> tuple[int, list[str], str] | None:
    """Of the lines that name two or more columns, the one that looks least like a title."""
    best, best_score = None, (False, 0.0)
    for at, (_, line) in enumerate(lines[:_HEADER_WITHIN]):
        for separator in _SEPARATORS:
            header = _split(re.sub(r"^ *(#+|%|//) *", "", line), separator)
            roles = {column.role for name in header[:1000] if (column := recognise(name, 0))}
            needed = 4 - len(missing_roles(roles))
            score = (needed == 4, len(roles) / max(sum(map(bool, header)), 1))
            remark = needed < 4 and _COMMENT.match(line)
            if needed >= 2 and not remark and score > best_score:
                best, best_score = (at, header, separator), score
    return best


def _find_headerless(path: PathLike, lines: list[_Line]) -> tuple[int, list[str], str]:
    at, (number, line) = next(
        ((at, row) for at, row in enumerate(lines) if not _COMMENT.match(row[1])), (0, lines[0])
    )
    for separator in _SEPARATORS:
        cells = _split(line.rstrip(separator), separator)
        if len(cells) in _HEADERLESS and all(map(_NUMBER.fullmatch, cells)):
            if len(cells) == 8 and any(re.match(r"[-+0.,]*[1-9]", cells[i]) for i in (3, 6)):
                continue  # ETH's two height columns are zero, so this is something else.
            return at, _HEADERLESS[len(cells)], separator
    raise FileError(
        f"{path}, line {number}: found no header that names the columns t, id, x and y, "
        f"and '{line.strip()[:60]}' is not in the headerless layout 'frame id x y'"
    )


def _columns(where: str, header: list[str]) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for index, name in enumerate(header):
        column = recognise(name, index)
        if column is None:
            continue
        earlier = columns.setdefault(column.role, column)
        if earlier is not column:
            raise FileError(
                f"{where}: the columns '{earlier.name}' and '{name}' could both be "
                f"'{column.role}'; rename the one that is not"
            )
    if missing := missing_roles(set(columns)):
        raise FileError(f"{where}: {describe_missing(missing[0], header)}")
    if ("vx" in columns) != ("vy" in columns):
        raise FileError(f"{where}: a velocity needs both of the columns vx and vy")
    for doubt in doubts(header, set(columns)):
        warn(f"{where}: {doubt}")
    return columns


def _is_remark(line: str, separator: str, header: list[str]) -> bool:
    """A comment, unless it could be a row whose first cell is `#3` or `#N/A`."""
    if not _COMMENT.match(line):
        return False
    cells = _split(line, separator)
    return len(cells) != len(header) or bool(re.match(r"\s*(#+|%|//)\s", line))


def _units_row(cells: list[str], columns: dict[str, Column]) -> dict[str, Column] | None:
    """The columns with their units, if this row holds units and not data."""
    if len(cells) <= max(column.index for column in columns.values()):
        return None
    units = {role: cells[column.index].strip("()[]- ").lower() for role, column in columns.items()}
    if any(re.search(r"\d", unit) for unit in units.values()):
        return None
    return {role: replace(c, unit=units[role] or c.unit) for role, c in columns.items()}


def _row_separator(line: str, header_separator: str, width: int) -> str:
    """The header's separator, unless only another one fits, as when NumPy saved the file."""
    fitting = (s for s in (header_separator, *_SEPARATORS) if len(_split(line, s)) == width)
    separator = next(fitting, header_separator)
    aligned = header_separator == "\t" and separator == " "
    return separator if aligned or header_separator not in line.strip() else header_separator


def _cells(
    path: PathLike, rows: list[_Line], separator: str, header: list[str], columns: dict[str, Column]
) -> dict[str, list[str]]:
    width = max(index for index, name in enumerate(header) if name) + 1
    if separator == " " or header is _HEADERLESS[8]:
        width = len(header)
    cells: dict[str, list[str]] = {role: [] for role in columns}
    for number, line in rows:
        row = _split(line, separator)
        if len(row) < width or any(row[len(header) :]):
            hint = ""
            if line.count('"') % 2:
                hint = "; a quote must close on the line where it opens"
            elif separator == "," and len(row) > width:
                hint = "; with decimal commas, separate the values by semicolons"
            raise FileError(
                f"{path}, line {number}: expected {width} values but found {len(row)} "
                f"in '{line.strip()[:60]}'{hint}"
            )
        for role, column in columns.items():
            cells[role].append(row[column.index])
    return cells
