"""The storage files of a ROS 2 bag: which they are, and a readable copy of one that is not.

A bag's `metadata.yaml` is believed only about which files belong to it. It is written last, and
may be missing or disagree with the storage.
"""

import os
import re
import shutil
import sqlite3
import struct
from contextlib import closing, suppress
from pathlib import Path, PureWindowsPath

import yaml

from fsr_obstacles.errors import FileError, FsrError, warn
from fsr_obstacles.files.formats import (
    MCAP,
    ROS1_BAG,
    SQLITE,
    PathLike,
    open_unpacked,
    refuse_other_formats,
)

_STORAGE = re.compile(r"(.*?)(?:_(\d+))?\.(?:mcap|db3)(\.(?:zstd?|gz|bz2|xz))?", re.IGNORECASE)
# From the MCAP specification: a record is an opcode and the length of what follows.
_RECORD = struct.Struct("<BQ")
_FOOTER, _DATA_END = 0x02, 0x0F


def is_bag(path: PathLike) -> bool:
    """Judged by name first, so that a damaged bag gets a bag's error, and then by content."""
    name = Path(path).name
    if os.path.isdir(path) or name == "metadata.yaml" or name.endswith(".bag"):
        return True
    if _STORAGE.fullmatch(name):
        return True
    with suppress(FsrError):
        return os.path.isfile(path) and _start(path).startswith((MCAP, SQLITE, ROS1_BAG))
    return False


def storage_files(path: PathLike) -> list[Path]:
    """The files of a bag's folder or `metadata.yaml` in the order recorded, or the one named."""
    source = Path(path)
    if not source.exists():
        raise FileError(f"{path}: can't be read: No such file or directory")
    if not source.is_dir() and source.name != "metadata.yaml":
        return [source]
    folder = source if source.is_dir() else source.parent
    # Playing a compressed bag leaves an unpacked copy beside each file. One of the two is enough.
    found = {_unpacked(f.name): f for f in sorted(folder.iterdir()) if _STORAGE.fullmatch(f.name)}
    listed = _listed(folder / "metadata.yaml")
    if files := [found[name] for name in listed if name in found]:
        if missing := [name for name in listed if name not in found]:
            warn(f"{path}: metadata.yaml lists files that are missing: {', '.join(missing)}")
        if others := [file.name for file in found.values() if file not in files]:
            warn(f"{path}: not read, as metadata.yaml does not list them: {', '.join(others)}")
        return files
    parts = [(m[1], int(m[2] or 0), f) for f in found.values() if (m := _STORAGE.fullmatch(f.name))]
    if len({stem for stem, _, _ in parts}) != 1:
        inner = [file.parent for file in folder.glob("*/metadata.yaml")]
        choices = ", ".join(sorted(entry.name for entry in [*found.values(), *inner])[:10])
        raise FileError(
            f"{path}: is a folder of several bags; name one of {choices}"
            if choices
            else f"{path}: is a folder with no .mcap or .db3 file; name a bag or a track file"
        )
    warn(f"{path}: has no metadata.yaml that lists its files, so all {len(parts)} are read")
    return [file for _, _, file in sorted(parts)]


def readable(file: Path, copy: Path) -> Path:
    """The file, or else a whole and unpacked copy of it, at `copy` with its format's suffix."""
    start = _start(file)
    if start.startswith(ROS1_BAG) or (file.suffix == ".bag" and not start.startswith(MCAP)):
        raise FileError(f"{file}: is a ROS 1 bag; convert it with rosbags-convert")
    if not start.startswith((MCAP, SQLITE)):
        refuse_other_formats(file, start)
        cause = "holds neither MCAP nor SQLite" if len(start) > len(SQLITE) else "is empty"
        raise FileError(f"{file}: can't be read as a ROS 2 bag: it {cause}")
    mcap = start.startswith(MCAP)
    copy, log = copy.with_suffix(".mcap" if mcap else ".db3"), Path(f"{file}-wal")
    with open(file, "rb") as raw:
        packed = raw.read(len(start)) != start
    logged = log.is_file() and log.stat().st_size > 0
    unfinished = not _has_end(file) if mcap else logged
    # The library goes by the suffix, and gives SQLite the path as a URI without escaping it.
    misnamed = file.suffix != copy.suffix or (not mcap and re.search("[?#%]", str(file)))
    if not (packed or unfinished or misnamed):
        return file
    with open_unpacked(file) as source, open(copy, "wb") as target:
        shutil.copyfileobj(source, target)
    if mcap and not _has_end(copy):
        _finish_mcap(copy)
        warn(f"{file}: was cut off, as when a recorder is killed; it is read up to the cut")
    elif logged:  # A recorder that was killed left its latest messages in the write-ahead log.
        shutil.copyfile(log, f"{copy}-wal")
        with closing(sqlite3.connect(copy)) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    return copy


def _start(path: PathLike) -> bytes:
    with open_unpacked(path) as file:
        return file.read(400)


def _unpacked(name: str) -> str:
    parts = _STORAGE.fullmatch(name)
    return name.removesuffix(parts[3] or "") if parts else name


def _listed(metadata: Path) -> list[str]:
    try:
        content = yaml.load(metadata.read_bytes(), yaml.BaseLoader)["rosbag2_bagfile_information"]
        return [_unpacked(PureWindowsPath(name).name) for name in content["relative_file_paths"]]
    except (OSError, yaml.YAMLError, KeyError, TypeError):
        return []


def _has_end(mcap: Path) -> bool:
    with open(mcap, "rb") as file:
        file.seek(-len(MCAP), os.SEEK_END)
        return file.read() == MCAP


def _finish_mcap(path: Path) -> None:
    """Drop what follows the last whole record of data, and add a footer with no summary."""
    size, end = path.stat().st_size, len(MCAP)
    with open(path, "r+b") as file:
        while end + _RECORD.size <= size:
            file.seek(end)
            opcode, length = _RECORD.unpack(file.read(_RECORD.size))
            if opcode in (0, _FOOTER, _DATA_END) or end + _RECORD.size + length > size:
                break
            end += _RECORD.size + length
        file.seek(end)
        file.truncate()
        for opcode, length in ((_DATA_END, 4), (_FOOTER, 20)):
            file.write(_RECORD.pack(opcode, length) + bytes(length))
        file.write(MCAP)
