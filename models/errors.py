"""Errors whose text is written for the person at the console."""

from collections.abc import Sequence
from typing import NamedTuple


class OfferdeskError(Exception):
    """Something went wrong that is not the input's fault. The command line exits with 1."""


class BadInputError(OfferdeskError):
    """The input or the request cannot be used. The command line exits with 2."""


class CancelledError(OfferdeskError):
    """The operator stopped a piece of work. Progress callbacks raise it."""

    def __init__(self, message: str = "Cancelled. Nothing was stored.") -> None:
        super().__init__(message)


class Fault(NamedTuple):
    """What is wrong with a file, or worth a warning, and where."""

    file: str
    line: int | None
    column: str | None
    message: str

    def __str__(self) -> str:
        line = f", line {self.line}" if self.line else ""
        column = f", column {self.column}" if self.column else ""
        return f"{self.file}{line}{column}: {self.message}"


class UnreadableError(BadInputError):
    """Files could not be read. Nothing of them is stored."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(faults)
        self.faults = tuple(faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
