"""The faults and warnings of one reading."""

from collections.abc import Iterable
from typing import NoReturn

from models.errors import Fault, UnreadableError
from services.intake import bounds


class CellError(ValueError):
    """A cell cannot be read. The text says why; whoever catches it knows where."""


class FileError(Exception):
    """The rest of one file cannot be read. Other files still are."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class NotATableError(Exception):
    """A file or sheet holds nothing that we know. Beside tables that is worth a warning; alone, it is a fault."""


def quoted(text: str, longest: int = 60) -> str:
    """A user's value inside a message: short, on one line, with nothing that a terminal would act on."""
    shown = text if len(text) <= longest else f"{text[: longest - 3]}..."
    return '"' + "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in shown) + '"'


def megabytes(size: int) -> str:
    return f"{size / bounds.MEGABYTE:,.0f} MB"


def suggestion(name: str, names: Iterable[str]) -> str:
    """A sentence to append that offers the nearest name, or nothing."""
    from difflib import get_close_matches

    folded = {known.casefold(): known for known in names}
    nearest = get_close_matches(name.casefold()[: bounds.NAME_LENGTH], folded, n=1)
    return f" Did you mean {quoted(folded[nearest[0]])}?" if nearest else ""


def _in_order(faults: list[Fault]) -> list[Fault]:
    """Cells are read column by column, but people mend a file line by line."""
    files = {file: at for at, file in enumerate(dict.fromkeys(fault.file for fault in faults))}
    return sorted(faults, key=lambda fault: (files[fault.file], fault.line or 0))


class Notes:
    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self._warnings: list[Fault] = []
        self._rows = self._unpacked = 0

    def fault(self, file: str, line: int | None, column: str | None, message: str) -> None:
        if len(self.faults) == bounds.FAULTS:
            self.stop(file, f"Reading stopped after {bounds.FAULTS:,} faults. There are more.")
        self.faults.append(Fault(file, line, column, message))

    def warn(self, file: str, line: int | None, column: str | None, message: str) -> None:
        if len(self._warnings) <= bounds.FAULTS:
            self._warnings.append(Fault(file, line, column, message))

    def stop(self, file: str, message: str, line: int | None = None) -> NoReturn:
        """Give up on the whole reading."""
        raise UnreadableError([*_in_order(self.faults), Fault(file, line, None, message)])

    def count_rows(self, file: str, rows: int) -> None:
        self._rows += rows
        if self._rows > bounds.ROWS:
            self.stop(file, f"More than {bounds.ROWS:,} rows cannot be read at once. Import them in parts.")

    def count_unpacked(self, file: str, size: int) -> None:
        self._unpacked += size
        if self._unpacked > bounds.UNPACKED_BYTES:
            self.stop(file, f"It unpacks to more than {megabytes(bounds.UNPACKED_BYTES)}, which is the limit.")

    def warnings(self) -> list[Fault]:
        more = f"Only the first {bounds.FAULTS:,} warnings are listed. There are more."
        rest = [Fault(warning.file, None, None, more) for warning in self._warnings[bounds.FAULTS :]]
        return _in_order(self._warnings[: bounds.FAULTS]) + rest

    def raise_faults(self) -> None:
        if self.faults:
            raise UnreadableError(_in_order(self.faults))
