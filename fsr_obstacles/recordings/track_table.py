"""A track file as a table of text cells."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

from fsr_obstacles.errors import FileError
from fsr_obstacles.files.text_file import PathLike
from fsr_obstacles.recordings.track_columns import Column, choose_columns
from fsr_obstacles.recordings.track_header import (
    COMMENT,
    SEPARATORS,
    Header,
    Line,
    find_header,
    split,
)

MAX_ROWS = 2_000_000
_MAX_LINE = 100_000  # characters
_HEADER_WITHIN = 100  # lines that are neither empty nor comments
_MAX_COMMENTS = 1000  # above the header
_BATCH = 4096  # rows whose cells are separate objects at one time

_NO_CONTENT = re.compile(r'[\s,;|"]*|```\w*\s*|[-=:+|\s]+')


class Cells:
    """A column's cells. Each batch is joined into one string, which takes an eighth of the room."""

    def __init__(self) -> None:
        self.batches: list[str] = []
        self._open: tuple[int, list[str]] = (-1, [])

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(batch.split("\n") for batch in self.batches)

    def __getitem__(self, row: int) -> str:
        batch, place = divmod(row, _BATCH)
        if self._open[0] != batch:
            self._open = (batch, self.batches[batch].split("\n"))
        return self._open[1][place]


@dataclass(frozen=True)
class Table:
    """The cells of the columns that we use, by role.

    Attributes:
        lines: Each row's line in the file.
        title: The text above the first row, but for the header.
    """

    path: PathLike
    columns: dict[str, Column]
    cells: dict[str, Cells]
    lines: Sequence[int]
    header_line: int | None
    title: str

    def error(self, row: int, reason: str, role: str | None = None) -> FileError:
        """An error that names the file, the row's line and the column."""
        column = f", column '{self.columns[role].name}'" if role else ""
        return FileError(f"{self.path}, line {self.lines[row]}{column}: {reason}")


def parse_table(path: PathLike, blocks: Iterable[str]) -> Table:
    """Find the header in blocks of whole lines, and check that every row fits it."""
    lines = _content(path, blocks)
    head = _head(path, lines)
    header = find_header(path, head)
    header_line, header_text = header.line or (None, None)
    sample = [split(text, header.separator) for _, text in head[header.body :]]
    columns = choose_columns(f"{path}, line {header_line}", header.names, sample)
    rows: Iterator[Line] = (
        row
        for row in chain(head[header.body :], lines)
        # Joined files repeat the header.
        if row[1] != header_text and not _is_remark(row[1], header)
    )
    first, separator = next(rows, None), header.separator
    if first and header_line and (with_units := _units_row(split(first[1], separator), columns)):
        columns, first = with_units, next(rows, None)
    if not first:
        raise FileError(f"{path}: has no rows below the header on line {header_line}")
    if header_line:
        header = replace(header, separator=_row_separator(first[1], header))
    cells, numbers = _cells(path, chain([first], rows), header, columns)
    title = "\n".join(text for number, text in head if number < first[0] and number != header_line)
    return Table(path, columns, cells, numbers, header_line, title)


def _content(path: PathLike, blocks: Iterable[str]) -> Iterator[Line]:
    start = 1
    for block in blocks:
        lines = block.removesuffix("\n").split("\n")
        for number, line in enumerate(lines, start):
            if len(line) > _MAX_LINE:
                raise FileError(f"{path}, line {number}: is longer than {_MAX_LINE:,} characters")
            if not _NO_CONTENT.fullmatch(line):
                yield number, line
        start += len(lines)


def _head(path: PathLike, lines: Iterator[Line]) -> list[Line]:
    head, plain = [], 0
    for line in lines:
        head.append(line)
        plain += not COMMENT.match(line[1])
        if plain == _HEADER_WITHIN or len(head) == _HEADER_WITHIN + _MAX_COMMENTS:
            break
    if not head:
        raise FileError(f"{path}: is empty")
    return head


def _is_remark(line: str, header: Header) -> bool:
    """A comment, unless it could be a row whose first cell is `#3` or `#N/A`."""
    if not COMMENT.match(line):
        return False
    cells = split(line, header.separator)
    return len(cells) != len(header.names) or bool(re.match(r"\s*(#+|%|//)\s", line))


def _units_row(cells: list[str], columns: dict[str, Column]) -> dict[str, Column] | None:
    """The columns with their units, if this row holds units and not data."""
    if len(cells) <= max(column.index for column in columns.values()):
        return None
    units = {role: cells[column.index].strip("()[]- ").lower() for role, column in columns.items()}
    if any(re.search(r"\d", unit) for unit in units.values()):
        return None
    return {role: replace(c, unit=units[role] or c.unit) for role, c in columns.items()}


def _row_separator(line: str, header: Header) -> str:
    """The header's separator, unless only another one fits, as when NumPy saved the file."""
    own = header.separator
    separator = next(
        (s for s in (own, *SEPARATORS) if len(split(line, s)) == len(header.names)), own
    )
    aligned = own == "\t" and separator == " "
    commented = header.line and COMMENT.match(header.line[1])
    return separator if aligned or commented or own not in line.strip() else own


def _cells(
    path: PathLike, rows: Iterator[Line], header: Header, columns: dict[str, Column]
) -> tuple[dict[str, Cells], Sequence[int]]:
    names, separator = header.names, header.separator
    width = max(index for index, name in enumerate(names) if name) + 1
    if separator == " " or not header.line:
        width = len(names)
    cells, numbers = {role: Cells() for role in columns}, array("q")
    while batch := list(islice(rows, _BATCH)):
        split_rows = [split(line, separator) for _, line in batch]
        for (number, line), row in zip(batch, split_rows, strict=True):
            if len(row) < width or any(row[len(names) :]):
                raise FileError(
                    f"{path}, line {number}: expected {width} values but found {len(row)} "
                    f"in '{line.strip()[:60]}'{_width_hint(line, separator, len(row) > width)}"
                )
            numbers.append(number)
        if len(numbers) > MAX_ROWS:
            raise FileError(f"{path}: has more than the limit of {MAX_ROWS:,} rows; split it")
        for role, column in columns.items():
            cells[role].batches.append("\n".join([row[column.index] for row in split_rows]))
    return cells, numbers


def _width_hint(line: str, separator: str, too_many: bool) -> str:
    if line.count('"') % 2:
        return "; a quote must close on the line where it opens"
    if separator == "," and too_many:
        return "; with decimal commas, separate the values by semicolons"
    return ""
