"""What kind of file some bytes are. The content counts before the name, which people change freely."""

from pathlib import PurePosixPath
from typing import Literal

from services.intake.containers.encodings import marked_encoding
from services.intake.faults import FileError

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "This is an old .xls workbook, or one with a password. Save it as a plain .xlsx.",
    b"\x1f\x8b": "This is a gzip file. Unpack it first.",
    b"%PDF": "This is a PDF. Only tables are read: CSV, xlsx, JSON or XML.",
}
_OPENING_BYTES = 1024


def form_of(file: str, data: bytes) -> Literal["empty", "zip", "xml", "json", "delimited"]:
    for start, message in _FOREIGN.items():
        if data.startswith(start):
            raise FileError(message)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    suffix, encoding = PurePosixPath(file).suffix.casefold(), marked_encoding(data)
    opening = "".join(data[:_OPENING_BYTES].decode(encoding or "latin-1", "ignore").split()).casefold()
    if not opening and len(data) <= _OPENING_BYTES:
        return "empty"
    if suffix in (".zip", ".xlsx", ".xlsm") and not encoding and b"\0" in data[:_OPENING_BYTES]:
        raise FileError("This is not the zip or workbook that its name says. It may be damaged.")
    if opening.startswith(("<html", "<!doctypehtml")):
        raise FileError("This is a web page, not data. The download may have failed or asked for a login.")
    named_csv = suffix in (".csv", ".tsv")  # whose title row may begin with anything
    if opening.startswith("<?xml" if named_csv else "<"):
        return "xml"
    if opening.startswith(("[{", '{"')):
        return "json"
    return "json" if suffix == ".json" else "xml" if suffix == ".xml" else "delimited"
