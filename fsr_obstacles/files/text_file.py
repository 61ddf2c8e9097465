"""Reading text in the encodings that editors and spreadsheets save."""

import codecs
import os
import re
import unicodedata

from fsr_obstacles.errors import FileError

PathLike = str | os.PathLike[str]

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
    """The file's text, with `\\n` line ends and plain spaces, and whether its encoding is a guess.

    A byte-order mark decides the encoding, then `encoding`. Failing both, it is UTF-16 if every
    other byte is zero, UTF-8 if that decodes, and otherwise Windows-1252, which is the guess.
    Another code page read that way can misspell a name, but changes no number.
    """
    try:
        with open(path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > max_bytes
            data = b"" if too_large else file.read(max_bytes + 1)
    except OSError as error:
        raise FileError(f"{path}: can't be read: {error.strerror}") from None
    if too_large or len(data) > max_bytes:
        raise FileError(f"{path}: is larger than the limit of {max_bytes / 1e6:g} MB")
    text, guessed = _decode(path, data, encoding)
    text = re.sub("\r\r?\n|\r", "\n", text.rstrip("\x1a"))  # DOS ends a file with Ctrl-Z.
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise FileError(
            f"{path}, line {line}: is not plain text: it has the control character {control[0]!r}"
        )
    if not text.isascii():
        text = unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)))
    return text, guessed


def _decode(path: PathLike, data: bytes, encoding: str | None) -> tuple[str, bool]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    encoding = encoding or _unmarked_utf16(data[:400])
    try:
        return data.decode(encoding or "utf-8"), False
    except LookupError:
        raise FileError(f"{path}: '{encoding}' is not the name of an encoding") from None
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise FileError(f"{path}, line {line}: is not valid {encoding}") from None
    # The five bytes that Windows-1252 leaves out must stay distinct.
    return data.decode("cp1252", "backslashreplace"), True


def _unmarked_utf16(start: bytes) -> str | None:
    for name, high, low in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if high.count(0) > len(high) / 4 > 4 * low.count(0):
            return name
    return None
