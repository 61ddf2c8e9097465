"""The commands' output: messages and progress on standard error, tables on standard output."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

PROGRAM = "fsr-obstacles"
QUIET_SECONDS = 2.0  # A shorter run shows no progress.
_LOG_SECONDS = 10.0


def tell(level: str, message: str) -> None:
    """One line on standard error."""
    print(f"{PROGRAM}: {level}: {' '.join(message.splitlines())}", file=sys.stderr)


def count(number: int, noun: str) -> str:
    """`1 track` or `2,000 tracks`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Right-aligned columns, after an empty line."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    print()
    for row in (header, *rows):
        print("  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)))


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a callback (done, total): a bar on a terminal, and a line now and then in a log."""
    if sys.stderr.isatty():
        from tqdm import tqdm

        shape = "{l_bar}{bar}| {elapsed} gone, {remaining} left"
        with tqdm(desc=label, total=1, delay=QUIET_SECONDS, leave=False, bar_format=shape) as bar:

            def advance(done: int, total: int) -> None:
                bar.total = total
                bar.update(done - bar.n)

            yield advance
        return
    due = time.monotonic() + QUIET_SECONDS

    def log(done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _LOG_SECONDS
            tell(label, f"{done / max(total, 1):.0%} done")

    yield log
