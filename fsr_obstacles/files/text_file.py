"""Reading text in the encodings that editors and spreadsheets save."""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterator

from fsr_obstacles.errors import FileError
from fsr_obstacles.files.formats import PathLike as PathLike, open_unpacked, refuse_other_formats

_BLOCK = 2**20  # bytes decoded at a time
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b]")
_ODD_SPACE = re.compile("[\u00a0\u2007\u2009\u202f\u3000]")


def read_text(path: PathLike, max_bytes: int, encoding: str | None = None) -> tuple[str, bool]:
    """`read_blocks`, joined into one text."""
    blocks, guessed = read_blocks(path, max_bytes, encoding)
    return "".join(blocks), guessed


def read_blocks(
    path: PathLike, max_bytes: int, encoding: str | None = None
) -> tuple[Iterator[str], bool]:
    """A file's text, with `\\n` line ends and plain spaces, and whether its encoding is a guess.

    The text comes in blocks of whole lines; only a line of about a megabyte is ever split.

    A byte-order mark decides the encoding, then `encoding`. Failing both, it is UTF-16 if every
    other byte is zero, UTF-8 if that decodes, and otherwise Windows-1252, which is the guess.
    Another code page read that way can misspell a name, but changes no number.
    """
    with open_unpacked(path) as file:
        data = bytearray(file.read(_BLOCK))
        refuse_other_formats(path, bytes(data))
        too_large = os.path.getsize(path) > max_bytes
        while not too_large and len(data) <= max_bytes and (block := file.read(_BLOCK)):
            data += block
    if too_large or len(data) > max_bytes:
        raise FileError(f"{path}: is larger than the limit of {max_bytes / 1e6:g} MB")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    encoding = encoding or _unmarked_utf16(data[:400])
    try:
        b"text".decode(encoding or "utf-8", "ignore")  # Refuses codecs such as base64.
        for _ in _decoded(data, encoding or "utf-8"):
            pass
    except LookupError:
        raise FileError(f"{path}: '{encoding}' is not the name of an encoding") from None
    except UnicodeError:
        if encoding:
            before = data.decode(encoding, "replace").partition("\ufffd")[0]
            line = before.count("\n") + 1
            raise FileError(f"{path}, line {line}: is not valid {encoding}") from None
        # The five bytes that Windows-1252 leaves out must stay distinct.
        return _cleaned(path, _decoded(data, "cp1252", "backslashreplace")), True
    return _cleaned(path, _decoded(data, encoding or "utf-8")), False


def _decoded(data: bytearray, encoding: str, errors: str = "strict") -> Iterator[str]:
    name, marked = codecs.lookup(encoding).name, data.startswith(tuple(m for m, _ in _MARKS))
    if name in ("utf-16", "utf-32") and not marked:  # Their incremental decoders need a mark.
        encoding = f"{name}-le"
    decoder, text = codecs.getincrementaldecoder(encoding)(errors), ""
    for start in range(0, len(data), _BLOCK):
        if text:
            # A last "\r" waits, as it may be the start of a "\r\n".
            end = max(text.rfind("\n"), text.rstrip("\r").rfind("\r")) + 1 or len(text)
            yield text[:end]
            text = text[end:]
        text += decoder.decode(data[start : start + _BLOCK])
    yield (text + decoder.decode(b"", final=True)).rstrip("\x1a")  # DOS ends a file with Ctrl-Z.


def _cleaned(path: PathLike, blocks: Iterator[str]) -> Iterator[str]:
    line = 1
    for block in blocks:
        text = block.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if control := _CONTROL.search(text):
            line += text.count("\n", 0, control.start())

            raise FileError(
                f"{path}, line {line}: is not plain text: it has the control character "
                f"{control[0]!r}"
            )
        if not text.isascii():
            text = unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)))
        line += text.count("\n")
        yield text


def _unmarked_utf16(start: bytearray) -> str | None:
    for name, high, low in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if high.count(0) > len(high) / 4 > 4 * low.count(0):
            return name
    return None
