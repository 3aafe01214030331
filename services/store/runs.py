"""Kept runs, and the claims that make each job run once among several workstations."""

import json
import uuid
import zlib
from datetime import date
from typing import Any

from sqlalchemy import Connection, Row, Table, delete, func, insert, select, update
from sqlalchemy.sql import ColumnElement

from models.audit import SCHEDULER_RAN, Days
from models.errors import BadInputError
from models.hours import Instant
from models.roles import OPERATIONS
from models.rule_sets import RuleSet
from models.runs import Claim, JobName, Run, Slot
from models.settings import Settings
from models.tables import claims, runs, state
from services.store.access import Access
from services.store.database.records import decode, record_columns
from services.store.database.stored_values import select_stored
from services.store.errors import damaged
from services.store.roles import require_role

LEASE_SECONDS = 120
_DOING = "run jobs"


def _in_slot(table: Table, slot: Slot) -> list[ColumnElement[bool]]:
    return [table.c[name] == value for name, value in slot._asdict().items()]


def _read(connection: Connection, *where: ColumnElement[bool], newest: int | None = None) -> list[Run]:
    columns = record_columns(runs, Run)
    rows = connection.execute(select_stored(connection, columns).where(*where).order_by(runs.c.id.desc()).limit(newest))
    found = decode(columns, Run, rows.all()[::-1])
    return [run._replace(rules=json.loads(run.rules), settings=json.loads(run.settings)) for run in found]


def _claim(row: Row[Any]) -> Claim:
    slot = Slot(job=row.job, day=row.day, due=row.due, sequence=row.sequence)
    return Claim(slot=slot, **{name: getattr(row, name) for name in Claim._fields if name != "slot"})


class Runs:
    """`claim` a slot, do the work, then `publish` or `fail`. Writing needs the market operations role."""

    def __init__(self, store: Access) -> None:
        self._store = store
        self._holder = uuid.uuid4().hex

    def claim(self, slot: Slot, lease: int = LEASE_SECONDS) -> Claim | None:
        """None if the slot is published, is held by someone else, or failed and is not yet due for another try."""
        with self._store.database.writing(self._store.writer(_DOING)) as connection:
            require_role(connection, self._store.operator, OPERATIONS, _DOING)
            return None if _read(connection, *_in_slot(runs, slot)) else self._take(connection, slot, lease)

    def claim_next(self, job: JobName, day: date, due: Instant, lease: int = LEASE_SECONDS) -> Claim:
        """A slot of its own for "Run now": the next sequence that no one has used."""
        with self._store.database.writing(self._store.writer(_DOING)) as connection:
            require_role(connection, self._store.operator, OPERATIONS, _DOING)
            used = [select(func.max(table.c.sequence)).filter_by(job=job, day=day, due=due) for table in (runs, claims)]
            sequence = max(connection.scalar(query) or 0 for query in used) + 1
            claim = self._take(connection, Slot(job=job, day=day, due=due, sequence=sequence), lease)
            assert claim
            return claim

    def _take(self, connection: Connection, slot: Slot, lease: int) -> Claim | None:
        now, author = self._store.clock(), self._store.author
        values = {"holder": self._holder, "claimed_at": now, "expires_at": now + lease, **author._asdict()}
        held = connection.execute(select(claims).where(*_in_slot(claims, slot))).first()
        if held is None:
            connection.execute(insert(claims).values(**slot._asdict(), **values, attempts=1))
        elif held.claimed_at - lease <= now < held.expires_at:  # one from further ahead: the clock was set back
            return None
        else:
            connection.execute(
                update(claims).where(*_in_slot(claims, slot)).values(**values, attempts=held.attempts + 1)
            )
        return _claim(connection.execute(select(claims).where(*_in_slot(claims, slot))).one())

    def holds(self, slot: Slot) -> bool:
        """Whether no one has taken our claim over."""
        with self._store.database.reading() as connection:
            return self._holder in connection.scalars(select(claims.c.holder).where(*_in_slot(claims, slot))).all()

    def fail(self, slot: Slot, error: str, retry_at: Instant) -> None:
        """Keep why it failed, and let anyone try again from `retry_at`."""
        values = {"failed_at": self._store.clock(), "error": error.replace("\0", ""), "expires_at": retry_at}
        with self._store.database.writing(self._store.writer(_DOING)) as connection:
            connection.execute(
                update(claims).where(*_in_slot(claims, slot), claims.c.holder == self._holder).values(values)
            )

    def release(self, slot: Slot) -> None:
        """Give a slot up, where there turns out to be nothing to publish."""
        with self._store.database.writing(self._store.writer(_DOING)) as connection:
            connection.execute(delete(claims).where(*_in_slot(claims, slot), claims.c.holder == self._holder))

    def publish(
        self,
        slot: Slot,
        result: Any,
        *,
        as_of: Instant,
        started_at: Instant,
        rules: RuleSet,
        settings: Settings,
        last_entry: int,
        summary: str = "",
        late: bool = False,
        manual: bool = False,
    ) -> Run | None:
        """Keep a run with its `result` (any JSON). None if someone else published the slot first."""
        payload = zlib.compress(json.dumps(result, separators=(",", ":")).encode())
        with self._store.writing(OPERATIONS, _DOING) as batch:
            batch.connection.execute(delete(claims).where(*_in_slot(claims, slot)))
            if _read(batch.connection, *_in_slot(runs, slot)):
                return None
            number = batch.add(
                runs,
                **slot._asdict(),
                **batch.author._asdict(),
                as_of=as_of,
                started_at=started_at,
                finished_at=batch.now,
                late=late,
                manual=manual,
                rules=json.dumps(rules.to_json()),
                settings=json.dumps(settings.to_json()),
                last_entry=last_entry,
                summary=summary,
                result=payload,
            )
            marks = "".join(f", {mark}" for mark, has in (("late", late), ("on request", manual)) if has)
            ran = "Ran" if manual else SCHEDULER_RAN
            said = f"{ran} {slot.job} for {slot.day} under {rules.name}{marks}. {summary}"
            batch.seal("run", said.strip(), days=Days(first=slot.day, last=slot.day))
            return _read(batch.connection, runs.c.id == number)[0]

    def find(
        self, day: date | None = None, job: str | None = None, after: int = 0, newest: int | None = None
    ) -> list[Run]:
        """Oldest first, without their results. `after` is a run's id; with `newest`, only so many from the end."""
        where = [runs.c.id > after]
        where += [runs.c[name] == value for name, value in (("day", day), ("job", job)) if value is not None]
        with self._store.database.reading() as connection:
            return _read(connection, *where, newest=newest)

    def get(self, run_id: int) -> Run:
        with self._store.database.reading() as connection:
            found = _read(connection, runs.c.id == run_id)
        if not found:
            raise BadInputError(f"There is no run {run_id}.")
        return found[0]

    def result(self, run: Run) -> Any:
        with self._store.database.reading() as connection:
            payload = connection.execute(select(runs.c.result).where(runs.c.id == run.id)).scalar_one()
        try:
            return json.loads(zlib.decompress(payload))
        except (zlib.error, TypeError):
            raise damaged(self._store.name, f"the result of run {run.id} cannot be read") from None

    def claims(self) -> list[Claim]:
        """What is running, and what has failed and not yet succeeded."""
        with self._store.database.reading() as connection:
            return [_claim(row) for row in connection.execute(select(claims).order_by(claims.c.due))]

    def recall(self, name: str, default: Any = None) -> Any:
        with self._store.database.reading() as connection:
            value = connection.scalar(select(state.c.value).where(state.c.name == name))
            return default if value is None else json.loads(value)

    def remember(self, name: str, value: Any, *, replace: bool = True) -> Any:
        """A small note (any JSON) for all workstations, outside the audit trail. Returns the value that stands."""
        with self._store.database.writing(self._store.writer(_DOING)) as connection:
            require_role(connection, self._store.operator, OPERATIONS, _DOING)
            before = connection.scalar(select(state.c.value).where(state.c.name == name))
            if before is not None and not replace:
                return json.loads(before)
            connection.execute(delete(state).where(state.c.name == name))
            connection.execute(insert(state).values(name=name, value=json.dumps(value)))
            return value
