"""The errors and the warning that this package raises on purpose."""

import difflib
import warnings
from collections.abc import Iterable


class FsrError(Exception):
    """Root of every error here. The message is written for the user."""


class InvalidValueError(FsrError, ValueError):
    """A value is unusable. `field` names it and `reason` says why."""

    def __init__(self, field: str, reason: str) -> None:
        super().__init__(field, reason)
        self.field = field
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.field}: {self.reason}"


class FileError(FsrError):
    """A file can't be read or written. The message names it, and the line or key."""


class TooLargeError(FsrError):
    """A job is past a stated limit. The message says what to change."""


class UnsupportedError(FsrError):
    """A method can't take this model, or an optional package is missing."""


class FsrWarning(UserWarning):
    """The result is sound but may not be what was meant."""


def warn(message: str) -> None:
    warnings.warn(message, FsrWarning, stacklevel=2)


def suggestion(word: object, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest choice, or all of them."""
    names = list(choices)
    near = difflib.get_close_matches(str(word).lower(), names, n=1)
    return f"did you mean '{near[0]}'?" if near else f"choose from {', '.join(names)}"
