"""What voiding an entry, or voiding or correcting a row, amounts to."""

from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from models.audit import Action, Days, Entry
from models.errors import BadInputError
from models.facts import Facts
from models.register import is_undated
from models.roles import ADMINISTRATOR, DISPATCHER, DISPATCHERS_TABLES, OPERATIONS, Role
from models.tables import FACT_TABLES, audit, voids, withdrawals
from services.store.audit.chain import Batch, read_entries
from services.store.database.records import StoredRow, fetch_stored
from services.store.database.stored_values import last_id
from services.store.views.days_reached import CARRY_TABLES, days_of, reached_by_dated_rows
from services.store.views.scope import Retraction, RowChange, offer_days
from services.store.views.standing_data import KEY_COLUMNS, undated
from services.store.views.taken_back import voiders, withdrawn_rows

_BEYOND_RECALL: dict[Action, str] = {
    "run": "is a job's run, which stays as the record of what was published",
    "create": "created the store",
    "migrate": "upgraded the store",
    "upgrade": "says what an upgrade changed",
    "copy": "copied the store",
    "restore": "restored the store",
}


class Mending(NamedTuple):
    """A void or a correction, ready to be previewed and stored."""

    target: Entry  # that is voided, or whose row is
    subject: Entry  # the same or, under any voids of voids, the action that they are all about
    retraction: Retraction
    role: Role
    days: Days | None


def can_be_voided(entry: Entry) -> bool:
    return bool(entry.contents) and entry.action not in _BEYOND_RECALL


def entry_at(connection: Connection, number: int) -> Entry:
    return read_entries(connection, audit.c.id == number)[0]


def role_needed(connection: Connection, entry: Entry) -> Role:
    """That of the action, which goes by what it wrote."""
    if entry.contents.keys() & {"roles", "settings"}:
        return ADMINISTRATOR
    withdrawn = connection.scalars(select(withdrawals.c.table_name).where(withdrawals.c.entry == entry.id).distinct())
    if entry.action == "request" or {*entry.contents, *withdrawn} & DISPATCHERS_TABLES.keys():
        return DISPATCHER
    return OPERATIONS


def _require_standing(connection: Connection, entry: Entry) -> None:
    if voider := voiders(connection).get(entry.id):
        raise BadInputError(f"Entry {entry.id} is voided already, by entry {voider}. Void that to bring it back.")


def _days(entry: Entry) -> Days | None:
    return Days(first=entry.first_day, last=entry.last_day) if entry.first_day and entry.last_day else None


def _first_day_of_standing(connection: Connection, entry: Entry, names: set[str]) -> list[date]:
    """Standing rows reach the days that were loaded after them too, and a key's first row reaches every day."""
    for name in names:
        table, earlier = FACT_TABLES[name], FACT_TABLES[name].alias()
        keys = [select(*each.c[KEY_COLUMNS[name]]).where(*undated(each)) for each in (table, earlier)]
        new_keys = keys[0].where(table.c.entry == entry.id).except_(keys[1].where(earlier.c.entry < entry.id))
        if entry.first_day is None or connection.execute(new_keys.limit(1)).first():
            return offer_days(connection)[:1]
    return [entry.first_day] if names and entry.first_day else []


def void_of_entry(connection: Connection, target: Entry) -> Mending:
    if not can_be_voided(target):
        why = _BEYOND_RECALL.get(target.action, "is only a note, and stored nothing")
        raise BadInputError(f"Entry {target.id} {why}. It cannot be voided.")
    _require_standing(connection, target)
    marks = connection.execute(select(voids.c.target, voids.c.voided).where(voids.c.entry == target.id)).all()
    subject = entry_at(connection, min(mark.target for mark in marks)) if marks else target
    withdrawn = connection.scalars(select(withdrawals.c.table_name).where(withdrawals.c.entry == subject.id).distinct())
    reached = _first_day_of_standing(connection, subject, {*subject.contents, *withdrawn}.intersection(CARRY_TABLES))
    retraction = Retraction(
        voided=frozenset([target.id, *(mark.target for mark in marks if not mark.voided)]),
        restored=frozenset(mark.target for mark in marks if mark.voided),
        bears_from=min(filter(None, [target.bears_from, *reached]), default=None),
    )
    role = role_needed(connection, subject)
    return Mending(target=target, subject=subject, retraction=retraction, role=role, days=_days(subject))


def standing_row(connection: Connection, name: str, row_id: int) -> StoredRow:
    rows = fetch_stored(connection, name, FACT_TABLES[name].c.id == row_id)
    if not rows:
        raise BadInputError(f"There is no row {row_id} in {name}.")
    _require_standing(connection, entry_at(connection, rows[0].entry))
    if withdrawal := withdrawn_rows(connection, name, {row_id}).get(row_id):
        raise BadInputError(f"That row no longer counts: entry {withdrawal.entry} replaced it or took it back.")
    return rows[0]


def change_of_row(connection: Connection, name: str, old: StoredRow, new: Any) -> Mending:
    """`new` is the fact that corrects it, or None to void it."""
    target = entry_at(connection, old.entry)
    if target.action not in ("import", "correct"):
        raise BadInputError(f"That row was entered at the desk. Void entry {target.id}, and enter it again.")
    both = Facts(**{name: [old.fact] if new is None else [old.fact, new]})
    reached = [*reached_by_dated_rows(connection, both)]
    standing = name in KEY_COLUMNS and any(row is not None and is_undated(row) for row in (old.fact, new))
    if standing and name in CARRY_TABLES:
        reached += offer_days(connection)[:1]
    return Mending(
        target=target,
        subject=target,
        retraction=Retraction(row=RowChange(table=name, old=old, new=new), bears_from=min(reached, default=None)),
        role=DISPATCHER if name in DISPATCHERS_TABLES else OPERATIONS,
        days=_days(target) if standing else days_of(both),  # a standing row holds on the days that it came with
    )


def store_mending(batch: Batch, mending: Mending, summary: str) -> Entry:
    retraction, resource = mending.retraction, mending.subject.resource
    action: Action = "void"
    marks = sorted(retraction.voided | retraction.restored)
    batch.add_all(voids, [{"target": entry, "voided": entry in retraction.voided} for entry in marks])
    if row := retraction.row:
        action, resource = "void_row" if row.new is None else "correct", getattr(row.old.fact, "resource", None)
        batch.add_facts(Facts(**{row.table: [] if row.new is None else [row.new]}))
        successor = None if row.new is None else last_id(batch.connection, FACT_TABLES[row.table])
        batch.withdraw(row.table, [row.old], successor)
    return batch.seal(action, summary, resource, mending.days, retraction.bears_from)
