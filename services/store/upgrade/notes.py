"""Telling whoever upgrades a store, and its audit trail, which rows the corrected rules judge otherwise."""

import json
from collections.abc import Callable
from contextlib import suppress
from datetime import date

from sqlalchemy import Connection, delete, insert, select

from models.audit import Days, Entry
from models.hours import day_of
from models.tables import state
from models.version import VERSION
from services.rules import OperatingDay
from services.store.access import Access
from services.store.audit.chain import Batch
from services.store.errors import NotAllowedError
from services.store.upgrade.rejudged_rows import Rejudged, rejudged
from services.store.views.scope import offer_days
from services.waiting import notify

FIRST_SCHEMA = "0001"
"""The rules were corrected in the release that left it."""
_OWED = "upgrade.notes"


def owe_notes(connection: Connection, migration: Entry) -> None:
    """With the migration. They are worked out after it, without the writers' lock, or at the next opening."""
    if days := [day.isoformat() for day in offer_days(connection) if day >= day_of(migration.recorded_at)]:
        connection.execute(insert(state).values(name=_OWED, value=json.dumps({"entry": migration.id, "days": days})))


def give_notes(store: Access, evaluate: Callable[[date, int], OperatingDay]) -> None:
    """If they are owed. `evaluate` gives a day from the entries up to one."""
    with store.database.reading() as connection:
        note = connection.scalar(select(state.c.value).where(state.c.name == _OWED))
    if note is None:
        return
    owed = json.loads(note)
    rows = [row for day in owed["days"] for row in rejudged(evaluate(date.fromisoformat(day), owed["entry"]))]
    summary = _summary(rows, owed["days"][0])
    # A login that may not write is told, and leaves the notes owed.
    with suppress(NotAllowedError), store.database.writing(store.writer("note the upgrade")) as connection:
        if not connection.execute(delete(state).where(state.c.name == _OWED)).rowcount:
            return  # another workstation was quicker
        batch = Batch(connection, store.author, store.clock())
        for row in rows:
            batch.seal("upgrade", row.text, resource=row.resource, days=Days(first=row.day, last=row.day))
        batch.seal("upgrade", summary)
    notify("\n".join([*(row.text for row in rows), summary]))


def _summary(rows: list[Rejudged], first_day: str) -> str:
    said = f"Offerdesk {VERSION} corrects some market rules. Of the stored rows for {first_day} or later,"
    if not rows:
        return f"{said} none is known to change its outcome."
    certain = sum(row.certain for row in rows)
    more = f", and may change that of {len(rows) - certain:,} more" if certain < len(rows) else ""
    return f"{said} this changes the outcome of {certain:,}{more}. `offerdesk audit list --action upgrade` names them."
