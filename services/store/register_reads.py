"""The reading that the desk needs to keep the register."""

from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from models.audit import Entry, Proposal
from models.facts import Limits, Resource
from models.hours import NEVER, Instant, hours_of
from models.register import REGISTER_TABLES
from models.tables import FACT_TABLES, audit, proposals, signatures
from services.store.access import Access
from services.store.audit.chain import read_entries
from services.store.database.records import StoredRow, fetch, fetch_stored
from services.store.database.stored_values import last_id
from services.store.views.register_rows import exceptions_after, register_rows
from services.store.views.scope import PRESENT, Scope, scope_of
from services.store.views.taken_back import voiders, withdrawn_rows


class RegisterRows(NamedTuple):
    """The undated rows that hold on a day, every dated change, and the exceptions that had not ended before it."""

    resources: list[Resource]
    limits: list[Limits]
    exceptions: list[StoredRow]


class Recorded(NamedTuple):
    """A row about a resource, with the entry that stored it."""

    entry: Entry
    row: Resource | Limits | Proposal
    voided_by: int | None  # an entry
    replaced_by: int | None  # the entry that corrected, ended, countersigned or rejected it


def read_register(store: Access, day: date, as_of: Instant | None = None) -> RegisterRows:
    with store.database.reading() as connection:
        scope = scope_of(connection, day, as_of, last_id(connection, audit))
        return RegisterRows(
            resources=register_rows(connection, "resources", day, scope),
            limits=register_rows(connection, "limits", day, scope),
            exceptions=exceptions_after(connection, hours_of(day).start, scope),
        )


def standing_exception(store: Access, number: int) -> StoredRow | None:
    table = FACT_TABLES["limits"]
    with store.database.reading() as connection:
        rows = fetch_stored(connection, "limits", table.c.id == number, table.c.start > 0, *PRESENT.standing(table))
    return rows[0] if rows else None


def recorded_rows(store: Access, resource: str, as_of: Instant | None = None) -> list[Recorded]:
    """All that the register was ever told of a resource by a time, oldest first."""
    with store.database.reading() as connection:
        known = audit.c.recorded_at <= (NEVER if as_of is None else as_of)
        last = connection.scalar(select(audit.c.id).where(known).order_by(audit.c.id.desc()).limit(1)) or 0
        rows: list[StoredRow] = []
        replacers: list[int | None] = []
        for name in REGISTER_TABLES:
            own = fetch_stored(connection, name, FACT_TABLES[name].c.resource == resource)
            withdrawn = withdrawn_rows(connection, name, {row.id for row in own})
            rows += own
            replacers += [withdrawn[row.id].entry if row.id in withdrawn else None for row in own]
        asked = proposals.c.resource == resource, proposals.c.terms.is_not(None)
        entry_of = dict(connection.execute(select(proposals.c.id, proposals.c.entry).where(*asked)).all())
        signed = select(signatures.c.proposal, signatures.c.entry).where(*PRESENT.standing(signatures))
        signer_of = dict(connection.execute(signed.where(signatures.c.proposal.in_(entry_of))).all())
        for proposal in fetch(connection, proposals, Proposal, *asked):
            rows.append(StoredRow(id=proposal.id, entry=entry_of[proposal.id], fact=proposal))
            replacers.append(signer_of.get(proposal.id))
        wanted = audit.c.id.in_({row.entry for row in rows}), audit.c.id <= last
        entries = {entry.id: entry for entry in read_entries(connection, *wanted)}
        voider_of = voiders(connection, Scope(upto=last))
    found = (
        Recorded(
            entry=entries[row.entry],
            row=row.fact,
            voided_by=voider_of.get(row.entry),
            replaced_by=replacer if replacer and replacer <= last else None,
        )
        for row, replacer in zip(rows, replacers, strict=True)
        if row.entry in entries
    )
    return sorted(found, key=lambda each: each.entry.id)
