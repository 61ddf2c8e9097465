"""File formats, known by their first bytes, and reading through compression."""

import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from types import ModuleType
from typing import IO

from fsr_obstacles.errors import FileError, FsrError, UnsupportedError

PathLike = str | os.PathLike[str]

MCAP, SQLITE, ROS1_BAG = b"\x89MCAP0\r\n", b"SQLite format 3\0", b"#ROSBAG V"
ZSTD = b"\x28\xb5\x2f\xfd"

_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY": "bz2", rb"\xfd7zXZ": "lzma"}
_EXPORT = "save its table as CSV"
_NOT_TEXT = {
    rb"PK\x03\x04.*(\[Content_Types\]|xl/|_rels/|docProps/|opendocument)|\xd0\xcf\x11\xe0": (
        f"a workbook; {_EXPORT}"
    ),
    rb"\x93NUMPY|PK\x03\x04.{26}\w+\.npy": f"a NumPy file; {_EXPORT}",
    rb"PK\x03\x04|7z\xbc\xaf|Rar!\x1a|.{257}ustar[\0 ]": "an archive; unpack it first",
    rb"\x04\x22\x4d\x18": "compressed with LZ4; unpack it first",
    rb"PAR1\x15": f"a Parquet file; {_EXPORT}",
    rb"ARROW1\0": f"an Arrow file; {_EXPORT}",
    rb"\x89HDF": f"an HDF5 file; {_EXPORT}",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB file; {_EXPORT}",
    rb"\x80[\x02-\x05]": f"a Python pickle; {_EXPORT}",
    rb"\x89MCAP|SQLite format 3\0|#ROSBAG V": "a bag, where a text file is expected",
    rb"version https://git-lfs": "a Git LFS pointer; fetch the file with 'git lfs pull'",
}


@contextmanager
def open_unpacked(path: PathLike) -> Iterator[IO[bytes]]:
    """Open a file for reading, through gzip, bzip2, xz or Zstandard. Raises `FileError`."""
    compressed = False
    try:
        with ExitStack() as stack:
            file = stack.enter_context(open(path, "rb"))
            if library := _decompressor(path, file.peek(8)):
                compressed, file = True, stack.enter_context(library.open(file, "rb"))
            yield file
    except (FsrError, MemoryError):
        raise
    except Exception as error:  # Each compression library has errors of its own.
        if isinstance(error, OSError) and error.strerror:
            raise FileError(f"{path}: can't be read: {error.strerror}") from None
        if compressed:
            raise FileError(
                f"{path}: is compressed, and cut off or damaged ({error}); copy it again"
            ) from None
        raise


def refuse_other_formats(path: PathLike, start: bytes) -> None:
    """Raise `FileError`, with a remedy, if these first bytes are of a format that is not text."""
    for pattern, description in _NOT_TEXT.items():
        if re.match(pattern, start[:400], re.DOTALL):
            raise FileError(f"{path}: is {description}")


def zstd(path: PathLike) -> ModuleType:
    """A Zstandard library. Python has one from 3.14, and `rosbags` installs one."""
    for name in ("compression.zstd", "backports.zstd", "zstandard"):
        with suppress(ImportError):
            return import_module(name)
    raise UnsupportedError(
        f"{path}: is compressed with Zstandard; unpack it with unzstd, or pip install rosbags"
    )


def _decompressor(path: PathLike, start: bytes) -> ModuleType | None:
    if start.startswith(ZSTD):
        return zstd(path)
    return next(
        (import_module(n) for mark, n in _COMPRESSIONS.items() if re.match(mark, start)), None
    )
