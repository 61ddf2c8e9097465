"""The messages in a ROS 2 bag, through the optional `rosbags` library."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fsr_obstacles.errors import FileError, FsrError, UnsupportedError
from fsr_obstacles.files.text_file import PathLike


class Bag:
    """A bag's folder, its `metadata.yaml`, or one storage file.

    Attributes:
        topics: The type of each topic that has messages.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = path
        self._source = Path(path).parent if Path(path).name == "metadata.yaml" else Path(path)
        if not self._source.exists():
            raise FileError(f"{path}: can't be read: No such file or directory")
        if self._source.suffix == ".bag" and self._source.is_file():
            raise FileError(f"{path}: is a ROS 1 bag; convert it with rosbags-convert")
        if self._source.is_dir() and not (self._source / "metadata.yaml").exists():
            raise FileError(
                f"{path}: is a folder without a bag's metadata.yaml; name a file in it, or "
                "run 'ros2 bag reindex' if a recording was cut short"
            )
        with self._open() as reader:
            self.topics: dict[str, str] = {
                c.topic: c.msgtype for c in reader.connections if c.msgcount
            }

    def messages(self, topic: str) -> Iterator[tuple[float, Any]]:
        """Yield (time of receipt, message) in the order recorded."""
        with self._open() as reader:
            connections = [c for c in reader.connections if c.topic == topic]
            if len({c.msgtype for c in connections}) > 1:
                raise FileError(f"{self.path}: {topic} was recorded with more than one type")
            types = self._types(connections[0])
            for connection, received, data in reader.messages(connections):
                yield received / 10**9, types.deserialize_cdr(data, connection.msgtype)

    @contextmanager
    def _open(self) -> Iterator[Any]:
        try:
            from rosbags.rosbag2 import Reader
        except ImportError:
            raise UnsupportedError(
                f"{self.path}: reading a bag needs the rosbags library: pip install rosbags"
            ) from None
        try:
            with Reader(self._source) as reader:
                yield reader
        except (FsrError, MemoryError):
            raise
        except Exception as error:  # Damage surfaces as any error of SQLite, zstd or struct.
            raise FileError(f"{self.path}: can't be read as a ROS 2 bag: {error}") from None

    def _types(self, connection: Any) -> Any:
        """Only this topic's definitions are parsed, so that no other topic can get in the way."""
        from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

        definition = connection.msgdef
        if not definition.data:
            types = get_typestore(Stores.ROS2_HUMBLE)  # Later releases store definitions.
            if connection.msgtype not in types.fielddefs:
                raise FileError(
                    f"{self.path}: has no definition of {connection.msgtype}; rewrite it with "
                    "'ros2 bag convert' to MCAP on a machine that has that package"
                )
            return types
        types = get_typestore(Stores.EMPTY)
        found = {}
        if definition.format.name == "IDL":
            for part in filter(str.strip, re.split(r"={80}\nIDL: .*\n", definition.data)):
                found.update(get_types_from_idl(part))
        else:
            found.update(get_types_from_msg(definition.data, connection.msgtype))
        types.register(found)
        return types
