"""Which encoding a text file is in."""

import codecs
import re

from services.intake.faults import FileError, Notes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BLOCK = 1 << 22
_UTF8_LETTER = rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]"


def line_breaks(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def marked_encoding(data: bytes) -> str | None:
    """What the first bytes show: a byte-order mark, or the zeros of UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 4 and not min(even, odd):
        return "utf-16-be" if even else "utf-16-le"
    return None


def first_undecodable(data: bytes, encoding: str) -> int | None:
    """The line of the first bytes that are not in this encoding."""
    decoder = codecs.getincrementaldecoder(encoding)()
    for at in range(0, len(data), _BLOCK):
        try:
            decoder.decode(data[at : at + _BLOCK], final=at + _BLOCK >= len(data))
        except UnicodeDecodeError as error:
            end = min(at + _BLOCK, len(data)) - len(error.object) + error.start
            return line_breaks(data[:end].decode(encoding, "replace")) + 1
    return None


def encoding_of(data: bytes, file: str, notes: Notes) -> str:
    """An encoding that decodes all of `data`."""
    marked = marked_encoding(data)
    if not marked and b"\0" in data:
        line = line_breaks(data[: data.index(0)].decode("latin-1")) + 1
        raise FileError("This is not text: it holds zero bytes. The file is damaged, or of another kind.", line)
    wrong = None if not marked and data.isascii() else first_undecodable(data, marked or "utf-8")
    if wrong is None:
        return marked or "utf-8"
    if marked:
        raise FileError(f"The file begins as {marked[:6].rstrip('-').upper()} but does not go on so.", wrong)
    if re.search(_UTF8_LETTER, data):
        raise FileError(
            "The file mixes UTF-8 with another encoding. Save it again as UTF-8 (in Excel, CSV UTF-8).", wrong
        )
    if foreign := first_undecodable(data, "cp1252"):
        raise FileError(
            "The file is not UTF-8, UTF-16 or Windows-1252. Save it again as UTF-8 (in Excel, CSV UTF-8).", foreign
        )
    notes.warn(file, wrong, None, "The file is not UTF-8, so it was read as Windows-1252. Check accented names.")
    return "cp1252"
