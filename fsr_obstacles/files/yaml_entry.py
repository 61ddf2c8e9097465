"""Typed access to the parts of a YAML file, with errors that name the line and the key."""

import math
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from fsr_obstacles.errors import FileError, FsrError, InvalidValueError, suggestion
from fsr_obstacles.files.yaml_file import Document


@dataclass(frozen=True)
class Entry:
    """A value, and the field that holds it, such as `obstacles[0].shape`."""

    document: Document
    field: str
    value: Any

    def error(self, reason: str) -> FileError:
        return self.document.error(self.field, reason)

    def mapping(
        self, required: Collection[str], optional: Collection[str] = ()
    ) -> dict[str, "Entry"]:
        """The entries by key. An optional key left blank counts as absent."""
        known = [*required, *optional]
        if not isinstance(self.value, dict):
            raise self.error(f"must have keys ({', '.join(known)}), not {self._shown()}")
        entries = {key: self._child(key, value) for key, value in self.value.items()}
        for key, entry in entries.items():
            if key not in known:
                spelling = {name.lower(): name for name in known}
                meant = spelling.get(str(key).lower())
                hint = f"did you mean '{meant}'?" if meant else suggestion(key, known)
                raise entry.error(f"is not a known key; {hint}")
        for key in required:
            if key not in entries:
                raise self.error(f"the key '{key}' is missing")
        return {key: e for key, e in entries.items() if e.value is not None or key in required}

    def one_of(self, kinds: Collection[str]) -> tuple[str, "Entry"]:
        """The single key of a mapping such as `{disc: 0.3}`, and its entry."""
        entries = self.mapping((), kinds)
        if len(entries) != 1:
            raise self.error(f"needs exactly one of {', '.join(kinds)}, with its value")
        return next(iter(entries.items()))

    def sequence(self) -> list["Entry"]:
        if not isinstance(self.value, list):
            raise self.error(f"must be a list, not {self._shown()}")
        return [Entry(self.document, f"{self.field}[{i}]", v) for i, v in enumerate(self.value)]

    def name(self) -> str:
        if isinstance(self.value, list | dict) or self.value in (None, ""):
            raise self.error(f"must be a name or a number, not {self._shown()}")
        return str(self.value)

    def number(self) -> float:
        """A finite number, which may be in quotes."""
        try:
            number = float(str(self.value).replace("\u2212", "-"))
        except ValueError:
            raise self.error(f"must be a number, not {self._shown()}") from None
        if not math.isfinite(number):
            raise self.error(f"must be finite, not {self._shown()}")
        return number

    def whole(self) -> int:
        number = self.number()
        if not number.is_integer():
            raise self.error(f"must be a whole number, not {number:g}")
        return int(number)

    def vector(self, length: int | None = None) -> list[float]:
        numbers = [entry.number() for entry in self.sequence()]
        if length is not None and len(numbers) != length:
            raise self.error(f"must have {length} numbers, not {len(numbers)}")
        return numbers

    def matrix(self, width: int | None = None) -> list[list[float]]:
        """A list of rows, all as long as `width` or else as the first."""
        rows = self.sequence()
        if not rows:
            raise self.error("must have at least one row")
        return [row.vector(width or len(rows[0].sequence())) for row in rows]

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Locate here, or at the key that they name, the library's errors and warnings."""
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                yield
        except FileError:
            raise
        except InvalidValueError as error:
            key = error.field.split("[")[0].split(".")[0]
            if isinstance(self.value, dict) and key in self.value:
                raise self._child(error.field, None).error(error.reason) from None
            raise self.error(str(error)) from None
        except FsrError as error:
            raise self.error(str(error)) from None
        for warning in caught:
            warnings.warn(str(self.error(str(warning.message))), warning.category, stacklevel=3)

    def _child(self, key: object, value: Any) -> "Entry":
        return Entry(self.document, f"{self.field}.{key}" if self.field else str(key), value)

    def _shown(self) -> str:
        if isinstance(self.value, list | dict):
            return "a list" if isinstance(self.value, list) else "a set of keys"
        return "blank" if self.value is None else repr(self.value)[:60]
