"""Reading text as editors, spreadsheets and instruments save it."""

import codecs
import re
from pathlib import Path

from rqoc.files.reading import opened
from rqoc.model.errors import InputError, notice

MAX_TEXT_BYTES = 64 * 2**20

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What copying from a paper or a web page leaves behind, and cannot be seen.
_INVISIBLE = {"\xa0": " ", "\u2009": " ", "\u202f": " ", "\u200b": "", "\ufeff": "", "\x1a": ""}


def read_text(path: str | Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, with plain spaces and "\\n" at the end of each line.

    Anything else is read as Windows-1252, with a notice.
    """
    with opened(path) as file:
        data = file.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise InputError(
            f"{path}: is past the limit of {max_bytes / 2**20:g} MiB; keep large arrays in .npy files"
        )
    text = _decoded(data, path)
    for character, replacement in _INVISIBLE.items():
        text = text.replace(character, replacement)
    return re.sub(r"\r\r\n|\r\n?", "\n", text)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that goes with each ASCII character.
    even, odd = data[0:256:2], data[1:256:2]
    if odd.count(0) > len(odd) / 2:
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 else "utf-8"


def _decoded(data: bytes, path: str | Path) -> str:
    encoding = _encoding(data)
    if encoding == "utf-8" and b"\0" in data:
        raise InputError(f"{path}: is not a text file; check the path, or save it as UTF-8 text")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(
                f"{path}: is cut short or not valid {encoding.upper()}; save it as UTF-8"
            ) from None
        line = data.count(b"\n", 0, error.start) + 1
    # Numbers and keys are the same in every code page, so a wrong guess can only garble a name or a comment.
    notice(f"{path}: line {line} is not UTF-8; read as Windows-1252")
    return data.decode("cp1252", errors="replace")
