"""The messages in a ROS 2 bag, through the optional `rosbags` library."""

import re
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fsr_obstacles.errors import FileError, FsrError, UnsupportedError, warn
from fsr_obstacles.files.formats import ZSTD, PathLike, zstd
from fsr_obstacles.recordings.bag_storage import readable, storage_files

_REMEDIES = {
    ".mcap": "'mcap recover FILE -o NEW.mcap', from mcap.dev, saves what is whole",
    ".db3": "'sqlite3 FILE .recover | sqlite3 NEW.db3' saves what is whole",
}


class Bag:
    """A ROS 2 bag, named by its folder, its `metadata.yaml` or one storage file.

    Attributes:
        topics: The type of each topic that has messages.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = path
        try:
            from rosbags.rosbag2 import Reader
        except ImportError:
            raise UnsupportedError(
                f"{path}: reading a bag needs the rosbags library: pip install rosbags"
            ) from None
        self._reader = Reader
        scratch = Path(tempfile.mkdtemp(prefix="fsr_obstacles_"))
        weakref.finalize(self, shutil.rmtree, scratch, ignore_errors=True)
        self._files: dict[Path, Path] = {}  # from each storage file to its readable form
        self._connections: list[Any] = []
        files = storage_files(path)
        for number, file in enumerate(files):
            if len(files) > 1 and not file.stat().st_size:
                warn(f"{file}: is empty, as when a recorder is killed, and is left out")
                continue
            with _explained(file):
                self._files[file] = readable(file, scratch / str(number))
                with Reader(self._files[file]) as reader:
                    self._connections += [c for c in reader.connections if c.msgcount]
        self._connections = [  # Early releases wrote `package/Type`.
            c._replace(msgtype=re.sub(r"^(\w+)/(\w+)$", r"\1/msg/\2", c.msgtype))
            for c in self._connections
        ]
        self.topics: dict[str, str] = {c.topic: c.msgtype for c in self._connections}

    def messages(self, topic: str) -> Iterator[tuple[float, Any]]:
        """Yield (time of receipt, message) in the order recorded."""
        connections = [c for c in self._connections if c.topic == topic]
        if len({c.msgtype for c in connections}) > 1:
            raise FileError(f"{self.path}: {topic} was recorded with more than one type")
        for form in {c.ext.serialization_format for c in connections} - {"cdr"}:
            raise FileError(f"{self.path}: {topic} is serialized as '{form}', and only CDR is read")
        types = None
        for received, data in self._serialized(topic):
            try:
                types = types or self._types(max(connections, key=lambda c: bool(c.msgdef.data)))
                message = types.deserialize_cdr(data, self.topics[topic])
            except (FsrError, MemoryError):
                raise
            except Exception as error:  # The library has several kinds for a misfit.
                raise FileError(
                    f"{self.path}: the message on {topic} at {received:.3f} s does not fit the "
                    f"definition of {self.topics[topic]} ({str(error)[:80]}); it is damaged, or "
                    "from another version of that package"
                ) from None
            yield received, message

    def _serialized(self, topic: str) -> Iterator[tuple[float, bytes]]:
        for file, source in self._files.items():
            with _explained(file), self._reader(source) as reader:
                connections = [c for c in reader.connections if c.topic == topic and c.msgcount]
                if not connections:
                    continue
                storage: Any = reader.storage
                # The usual way skips the chunks of an MCAP file that has no message index.
                scan = source.suffix == ".mcap" and not any(c.channel_count for c in storage.chunks)
                read = storage.messages_scan if scan else storage.messages
                unread, library = sum(c.msgcount for c in connections), None
                for _, received, data in read(connections):
                    if data[: len(ZSTD)] == ZSTD:  # CDR starts with a zero byte.
                        library = library or zstd(file)
                        data = library.decompress(data)
                    unread -= 1
                    yield received / 10**9, data
                if unread > 0:
                    warn(f"{file}: {unread:,} of its messages on {topic} can't be found")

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


@contextmanager
def _explained(file: Path) -> Iterator[None]:
    try:
        yield
    except (FsrError, MemoryError):
        raise
    except Exception as error:  # Damage surfaces as any error of SQLite, zstd or struct.
        remedy = _REMEDIES[".db3" if ".db3" in file.suffixes else ".mcap"]
        cause = f"it is cut off or damaged ({error}); {remedy}"
        if isinstance(error, OSError) and error.strerror:
            cause = error.strerror
        elif error.args == ("unknown",):
            cause = (
                "the recorder found no definition for one of its topics; keep only the tracks "
                "and transforms with 'ros2 bag convert'"
            )
        raise FileError(f"{file}: can't be read as a ROS 2 bag: {cause}") from None
