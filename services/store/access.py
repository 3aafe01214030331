"""One operator's access to a store: its database, the clock, and the right to write."""

from collections.abc import Iterator
from contextlib import contextmanager

from models.roles import Role
from services.clock import Clock
from services.store.audit.chain import Author, Batch
from services.store.database.connections import Database
from services.store.database.writers import Writer
from services.store.roles import require_role


class Access:
    def __init__(self, database: Database, clock: Clock, author: Author) -> None:
        self.database = database
        self.clock = clock
        self.author = author

    @property
    def name(self) -> str:
        """Its path, or its URL without the password."""
        return self.database.address.name

    @property
    def operator(self) -> str:
        return self.author.operator

    @property
    def workstation(self) -> str:
        return self.author.workstation

    def writer(self, doing: str) -> Writer:
        """What those who wait for the store are told."""
        return Writer(operator=self.operator, workstation=self.workstation, doing=doing)

    def require(self, role: Role, doing: str) -> None:
        with self.database.reading() as connection:
            require_role(connection, self.operator, role, doing)

    @contextmanager
    def writing(self, role: Role, doing: str) -> Iterator[Batch]:
        """The store to oneself, for one action. What is read inside, by any means, stays true until it ends."""
        with self.database.writing(self.writer(doing)) as connection:
            require_role(connection, self.operator, role, doing)
            batch = Batch(connection, self.author, self.clock())
            yield batch
            assert not batch.unsealed, "rows must not be stored without their audit entry"
