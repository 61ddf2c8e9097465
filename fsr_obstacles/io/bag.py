"""Tracks from ROS 2 bags."""

from pathlib import Path

from fsr_obstacles.errors import UnsupportedError
from fsr_obstacles.io.text_file import PathLike
from fsr_obstacles.tracking.track import Track


def is_bag(path: PathLike) -> bool:
    return Path(path).suffix.lower() in (".mcap", ".db3")


def read_bag(path: PathLike, topic: str | None) -> list[Track]:
    raise UnsupportedError(f"{path}: bags can't be read")
