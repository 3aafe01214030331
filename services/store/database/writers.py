"""The writers' lock, as either kind of database offers it, and whoever holds it."""

from contextlib import AbstractContextManager
from typing import NamedTuple, Protocol

from sqlalchemy import Connection, Engine


class Writer(NamedTuple):
    """What a waiter is told. A blank is not known."""

    operator: str = ""
    workstation: str = ""
    process: str = ""
    doing: str = ""  # to follow "to": "import"

    def __str__(self) -> str:
        where, process = self.workstation and f" on {self.workstation}", self.process and f" (process {self.process})"
        return f"{self.operator or 'another program'}{where}{process}{self.doing and f', to {self.doing}'}"


class Backend(Protocol):
    engine: Engine

    def begin_reading(self, connection: Connection) -> None: ...

    def try_lock(self, connection: Connection, writer: Writer, patient: bool) -> bool:
        """Begin a write, if no one else is at one. It does not wait. A `patient` writer will try again."""

    def holder(self, connection: Connection) -> Writer: ...

    def holding(self, connection: Connection, writer: Writer) -> AbstractContextManager[None]:
        """Around a write, which it commits unless there is an error."""
