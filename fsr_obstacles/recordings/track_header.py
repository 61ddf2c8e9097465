"""A track file's header and separator, found among titles and comments."""

import csv
import re
from dataclasses import dataclass

from fsr_obstacles.errors import FileError
from fsr_obstacles.files.text_file import PathLike
from fsr_obstacles.recordings.track_columns import missing_roles, recognise

Line = tuple[int, str]  # its number in the file, and its text

# Commas come after tabs and semicolons, between which they may be decimal marks.
SEPARATORS = ("\t", ";", "|", ",", " ")
COMMENT = re.compile(r"\s*(#|%|//)")

_WORD = re.compile(r'"[^"]*"|\S+(?: +[(\[][^)\]]*[)\]])?')
_NUMBER = re.compile(r"[-+\u2212]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_MARK = re.compile(r"^ *(#+|%+|//+|;+ |--|[!*]+) *")
_LABEL = re.compile(r"^[A-Za-z ]{1,30}[:=]\s*")
_ENCLOSED = re.compile(r"^[(\[{](.*)[)\]}]$")
_NUMBERING = re.compile(r"(?<!\S)(\d{1,2}[:.)]|[(\[]\d{1,2}[)\]]) *")
# The layouts of the ETH and UCY recordings, by their number of columns.
_HEADERLESS = {4: ["frame", "id", "x", "y"], 8: ["frame", "id", "x", "", "y", "", "", ""]}


@dataclass(frozen=True)
class Header:
    """The names of a file's columns.

    Attributes:
        line: Where they are written, or None for a known layout with no header.
        body: The index of the first line that may be a row.
    """

    names: list[str]
    separator: str
    line: Line | None
    body: int


def split(line: str, separator: str) -> list[str]:
    """A line's cells, without their quotes and the spaces around them."""
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def find_header(path: PathLike, lines: list[Line]) -> Header:
    """Of a file's first lines that name two or more columns, the one least like a title."""
    best, best_score = None, (False, False, False, 0.0)
    for at, (_, line) in enumerate(lines):
        if not re.search("[a-df-z].*[a-df-z]", line, re.IGNORECASE):
            continue
        comment = bool(COMMENT.match(line))
        row = next((text for _, text in lines[at + 1 :] if _is_row(text)), "")
        widths = {len(split(row.rstrip(separator), separator)) for separator in SEPARATORS}
        for text in _readings(line):
            for separator in SEPARATORS:
                names = split(text, separator)
                roles = {column.role for name in names[:1000] if (column := recognise(name, 0))}
                needed = 4 - len(missing_roles(roles))
                fits = len(names) in widths or len(split(row, separator)) == len(names)
                share = len(roles) / max(sum(map(bool, names)), 1)
                score = (needed == 4, fits, not comment, share)
                remark = comment and needed < 4 and not (fits and share >= 0.5)
                if needed >= 2 and not remark and score > best_score:
                    best, best_score = Header(names, separator, lines[at], at + 1), score
    return best or _headerless(path, lines)


def _is_row(line: str) -> bool:
    return not COMMENT.match(line) and bool(re.search(r"\d\W+\d", line))


def _readings(line: str) -> list[str]:
    """The line without its comment mark, and without what `# columns: [1:t, 2:id]` adds."""
    unmarked = _MARK.sub("", line)
    bare = _ENCLOSED.sub(r"\1", _LABEL.sub("", unmarked).strip(" "))
    return list(dict.fromkeys([unmarked, _NUMBERING.sub("", bare)]))


def _headerless(path: PathLike, lines: list[Line]) -> Header:
    at = next((at for at, (_, line) in enumerate(lines) if not COMMENT.match(line)), 0)
    number, line = lines[at]
    for separator in SEPARATORS:
        cells = split(line.rstrip(separator), separator)
        if len(cells) in _HEADERLESS and all(map(_NUMBER.fullmatch, cells)):
            if len(cells) == 8 and any(re.match(r"[-+0.,]*[1-9]", cells[i]) for i in (3, 6)):
                continue  # ETH's two height columns are zero, so this is something else.
            return Header(_HEADERLESS[len(cells)], separator, None, at)
    raise FileError(
        f"{path}, line {number}: found no header that names the columns t, id, x and y, "
        f"and '{line.strip()[:60]}' is not in the headerless layout 'frame id x y'"
    )
