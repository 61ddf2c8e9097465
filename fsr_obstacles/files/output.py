"""Writing a file so that a failure loses nothing."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fsr_obstacles.errors import FileError
from fsr_obstacles.files.text_file import PathLike


def check_output(path: PathLike, inputs: Iterable[PathLike]) -> None:
    """Refuse, before the work starts, a path that can't be written or that is an input."""
    target = Path(os.path.realpath(path))
    if os.path.isdir(target):
        raise FileError(f"{path}: is a folder; name a file")
    if not os.path.isdir(target.parent):
        raise FileError(f"{path}: can't be written: there is no folder {Path(path).parent}")
    if not os.access(target.parent, os.W_OK) or (
        os.path.exists(target) and not (target.is_file() and os.access(target, os.W_OK))
    ):
        raise FileError(f"{path}: can't be written: it is protected, or not a regular file")
    for source in inputs:
        if os.path.exists(target) and os.path.exists(source) and target.samefile(source):
            raise FileError(f"{path}: is an input of this command; choose another name")


@contextmanager
def write_whole(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path, and move it onto `path` only if the block succeeds."""
    check_output(path, ())
    target = Path(os.path.realpath(path))
    try:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".fsr-") as folder:
            scratch = Path(folder, Path(path).name)
            yield scratch
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
    except OSError as error:
        raise FileError(f"{path}: can't be written: {error.strerror or error}") from None
