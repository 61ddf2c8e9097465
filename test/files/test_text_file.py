import bz2
import gzip
import io
import lzma
import pickle
import tarfile
import zipfile

import numpy as np
import pytest

from fsr_obstacles.errors import FileError
from fsr_obstacles.files import text_file
from fsr_obstacles.files.text_file import read_blocks, read_text


@pytest.fixture
def saved(tmp_path):
    def saved(data):
        (tmp_path / "file").write_bytes(data)
        return tmp_path / "file"

    return saved


@pytest.mark.parametrize("library", [gzip, bz2, lzma])
def test_compressed_text_is_read_within_the_limit(saved, library):
    data = library.compress(b"a\n" * 1000)
    assert read_text(saved(data), 2000) == ("a\n" * 1000, False)
    with pytest.raises(FileError, match="larger than the limit"):
        read_text(saved(data), 1999)
    with pytest.raises(FileError, match="file: is compressed, and cut off"):
        read_text(saved(data[:-10]), 2000)


def zipped(file, name):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, "t,id,x,y")


def tarred(file):
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("tracks.csv"))


WRITERS = [
    (lambda file: zipped(file, "tracks.csv"), "an archive; unpack"),
    (tarred, "an archive; unpack"),
    (lambda file: zipped(file, "[Content_Types].xml"), "a workbook; save"),
    (lambda file: np.save(file, [1]), "a NumPy file"),
    (lambda file: np.savez(file, [1]), "a NumPy file"),
    (lambda file: pickle.dump([1], file), "a Python pickle"),
]


@pytest.mark.parametrize(("write", "message"), WRITERS)
def test_other_formats_are_named(saved, write, message):
    write(file := io.BytesIO())
    with pytest.raises(FileError, match=f"file: is {message}"):
        read_text(saved(file.getvalue()), 10**6)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_blocks_hold_whole_lines_wherever_they_are_cut(saved, monkeypatch, end, encoding):
    lines = [f"é{'x' * (number % 5)}{number}\n" for number in range(60)]
    path = saved("".join(lines).replace("\n", end).encode(encoding))
    for size in range(40, 50):
        monkeypatch.setattr(text_file, "_BLOCK", size)
        blocks, _ = read_blocks(path, 10**6)
        assert [line for block in blocks for line in block.splitlines(True)] == lines
