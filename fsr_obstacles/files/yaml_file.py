"""YAML as people type it, with the line of every value kept for error messages."""

import re
import warnings
from dataclasses import dataclass
from typing import Any, ClassVar

import yaml

from fsr_obstacles.errors import FileError, FsrWarning
from fsr_obstacles.files.text_file import PathLike, read_text

MAX_BYTES = 2_000_000
MAX_VALUES = 1_000_000  # with every alias written out

_MERGE = "tag:yaml.org,2002:merge"


class _Loader(yaml.SafeLoader):
    """A loader that reads `1e-3` as a number, and leaves `no`, `010`, `1:30` and dates as text."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]


for _kind, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]{0,17})",
    "float": r"[-+]?(([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+"
    r"|\.(inf|Inf|INF))|\.(nan|NaN|NAN)",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_kind}", re.compile(f"({_pattern})$"), None)


@dataclass(frozen=True)
class Document:
    """A YAML file: its plain `data`, and the line of each value."""

    path: PathLike
    data: Any
    root: yaml.Node

    def where(self, field: str) -> str:
        """The file and line of a field such as `modes[0].A`, or of as much of it as exists."""
        node, line = self.root, self.root.start_mark.line
        for part in re.findall(r"[^.\[\]]+", field):
            if isinstance(node, yaml.MappingNode):
                found = [pair for pair in node.value if pair[0].value == part]
            elif isinstance(node, yaml.SequenceNode) and part.isdecimal():
                found = [(item, item) for item in node.value[int(part) :][:1]]
            else:
                found = []
            if not found:
                break
            key, node = found[-1]
            line = key.start_mark.line
        return f"{self.path}, line {line + 1}"

    def error(self, field: str, reason: str) -> FileError:
        """An error that names the file, the line and the field."""
        return FileError(": ".join(filter(None, (self.where(field), field, reason))))


def read_yaml(path: PathLike) -> Any:
    """The file's content as dicts, lists, numbers and strings. Raises `FileError`."""
    return read_document(path).data


def read_document(path: PathLike) -> Document:
    """Like `read_yaml`, for a caller that wants line numbers in its own errors."""
    text, guessed = read_text(path, MAX_BYTES)
    text = _without_tabs(re.sub(r"(?m)^```.*", "", text))  # A code fence comes with pasted text.
    if guessed:
        _warn_of_spelling(path, text)
    try:
        loader = _Loader(text)
        roots = []
        while loader.check_node():
            roots.append(loader.get_node())
        filled = [root for root in roots if root is not None and root.value != ""]
        if not filled:
            raise FileError(f"{path}: is empty")
        if len(filled) > 1:
            line = filled[1].start_mark.line + 1
            raise FileError(f"{path}, line {line}: a second document begins; keep one per file")
        _check(path, filled[0], {})
        return Document(path, loader.construct_document(filled[0]), filled[0])
    except yaml.MarkedYAMLError as error:
        raise FileError(_syntax_message(path, text, error)) from None
    except RecursionError:
        raise FileError(f"{path}: is nested too deeply, or an alias contains itself") from None
    except (yaml.YAMLError, ValueError, KeyError, AttributeError) as error:
        raise FileError(f"{path}: is not valid YAML: {str(error).splitlines()[0]}") from None


def _warn_of_spelling(path: PathLike, text: str) -> None:
    for number, line in enumerate(text.split("\n"), 1):
        if not line.split("#")[0].isascii():
            message = f"{path}, line {number}: is read as Windows-1252; save the file as UTF-8"
            warnings.warn(message, FsrWarning, stacklevel=3)
            return


def _without_tabs(text: str) -> str:
    """Turn tabs into spaces, except in indentation, whose depth would be a guess."""
    return re.sub(r"(?m)(\S.*|^[ \t]+(?=#|$))", lambda part: part[0].replace("\t", " "), text)


def _check(path: PathLike, node: yaml.Node, sizes: dict[int, int]) -> int:
    """Refuse a repeated key, and aliases that multiply past the limit. Returns the size."""
    if isinstance(node, yaml.ScalarNode):
        return 1
    if id(node) not in sizes:
        children = node.value
        if isinstance(node, yaml.MappingNode):
            children = [child for pair in node.value for child in pair]
            _refuse_repeats(path, [key for key, _ in node.value if key.tag != _MERGE])
        sizes[id(node)] = 1 + sum(_check(path, child, sizes) for child in children)
    if sizes[id(node)] > MAX_VALUES:
        line = node.start_mark.line + 1
        raise FileError(f"{path}, line {line}: holds more than {MAX_VALUES:,} values")
    return sizes[id(node)]


def _refuse_repeats(path: PathLike, keys: list[yaml.Node]) -> None:
    lines: dict[str, int] = {}
    for key in keys:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise FileError(f"{path}, line {line}: a key must be a name")
        if key.value in lines:
            raise FileError(
                f"{path}, line {line}: '{key.value}' was already given on line {lines[key.value]}"
            )
        lines[key.value] = line


def _syntax_message(path: PathLike, text: str, error: yaml.MarkedYAMLError) -> str:
    mark = error.problem_mark or error.context_mark
    line = mark.line if mark else 0
    problem = error.problem or "a syntax error"
    if re.match(r" *\t", text.split("\n")[min(line, text.count("\n"))]):
        problem = "it is indented with a tab; use spaces"
    elif error.context_mark and error.context_mark.line != line:
        problem += f", {error.context} that begins on line {error.context_mark.line + 1}"
    return f"{path}, line {line + 1}: is not valid YAML: {problem}"
