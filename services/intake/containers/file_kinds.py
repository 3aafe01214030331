"""What kind of file some bytes are. The content counts before the name, which people change freely."""

from pathlib import PurePosixPath
from typing import Literal

from services.intake.containers.encodings import marked_encoding
from services.intake.faults import FileError

Form = Literal["empty", "zip", "xml", "json", "delimited"]

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "This is an old .xls workbook, or one with a password. Save it as a plain .xlsx.",
    b"\x1f\x8b": "This is a gzip file. Unpack it first.",
    b"%PDF": "This is a PDF. Only tables are read: CSV, xlsx, JSON or XML.",
}
OPENING_BYTES = 1024


def form_of(file: str, data: bytes) -> Form:
    for start, message in _FOREIGN.items():
        if data.startswith(start):
            raise FileError(message)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    suffix, encoding = PurePosixPath(file).suffix.casefold(), marked_encoding(data)
    opening = "".join(data[:OPENING_BYTES].decode(encoding or "latin-1", "ignore").split()).casefold()
    if not opening and len(data) <= OPENING_BYTES:
        return "empty"
    if suffix in (".zip", ".xlsx", ".xlsm") and not encoding and b"\0" in data[:OPENING_BYTES]:
        raise FileError("This is not the zip or workbook that its name says. It may be damaged.")
    named_csv = suffix in (".csv", ".tsv")  # whose title row may begin with anything
    if opening.startswith("<") and (not named_csv or opening.startswith("<?xml") or "</" in opening):
        return "xml"
    if opening.startswith(("[{", '{"')):
        return "json"
    return "json" if suffix == ".json" else "xml" if suffix == ".xml" else "delimited"
