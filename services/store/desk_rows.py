"""The reading and writing that the desk's actions need, so that the desk holds no SQL."""

from collections.abc import Collection
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import select

from models.audit import Action, Days, Entry, Proposal, ProposalNoun
from models.facts import Approval, Election, Facts, OfferRow
from models.hours import Instant, day_of
from models.roles import Role, SettingName
from models.tables import FACT_TABLES, audit, proposals, reliances, roles, signatures
from services.store.access import Access
from services.store.audit.chain import Batch
from services.store.database.records import StoredRow, fetch, fetch_stored
from services.store.database.stored_values import last_id
from services.store.settings import set_value
from services.store.views.days_reached import days_of, reached_by_dated_rows
from services.store.views.register_rows import register_rows
from services.store.views.scope import PRESENT, scope_of

_OFFERS, _APPROVALS, _ELECTIONS = (FACT_TABLES[name] for name in ("offers", "approvals", "elections"))


def offer_row(store: Access, key: int | str) -> OfferRow | None:
    """By its id, or the latest with a ref."""
    with store.database.reading() as connection:
        named = (_OFFERS.c.id if isinstance(key, int) else _OFFERS.c.ref) == key
        rows = fetch(connection, _OFFERS, OfferRow, named, *PRESENT.standing(_OFFERS))
    return rows[-1] if rows else None


def decisions_on(store: Access, row: OfferRow) -> list[Approval]:
    with store.database.reading() as connection:
        on_it = _APPROVALS.c.on_day == row.day, _APPROVALS.c.offer_id == row.id
        return fetch(connection, _APPROVALS, Approval, *on_it, *PRESENT.standing(_APPROVALS))


def election_facts(store: Access, day: date, as_of: Instant) -> Facts:
    """All that opting in and out depends on."""
    with store.database.reading() as connection:
        scope = scope_of(connection, day, as_of, last_id(connection, audit))
        resources = register_rows(connection, "resources", day, scope)
        elections = fetch(connection, _ELECTIONS, Election, _ELECTIONS.c.on_day.is_(None), *scope.sees(_ELECTIONS))
    return Facts(resources=resources, elections=elections)


def waiting_proposals(store: Access, noun: ProposalNoun | None = None) -> list[Proposal]:
    with store.database.reading() as connection:
        signed = select(signatures.c.proposal).where(*PRESENT.standing(signatures))
        found = fetch(connection, proposals, Proposal, proposals.c.id.not_in(signed), *PRESENT.standing(proposals))
    return [proposal for proposal in found if noun in (None, proposal.noun)]


class Signature(NamedTuple):
    proposal: Proposal
    operator: str
    agreed: bool


def signature_on(store: Access, proposal_id: int) -> Signature | None:
    query = select(signatures.c.operator, signatures.c.agreed).where(signatures.c.proposal == proposal_id)
    with store.database.reading() as connection:
        if not (row := connection.execute(query.where(*PRESENT.standing(signatures))).first()):
            return None
        (proposal,) = fetch(connection, proposals, Proposal, proposals.c.id == proposal_id)
    return Signature(proposal=proposal, operator=row.operator, agreed=row.agreed)


def alerts_after(store: Access, at: Instant, known_by: Instant) -> list[StoredRow]:
    """Those in force at a time, and those still to come."""
    table = FACT_TABLES["conditions"]
    with store.database.reading() as connection:
        scope = scope_of(connection, day_of(at), known_by, last_id(connection, audit))
        return fetch_stored(connection, "conditions", table.c.end > at, *scope.sees(table))


def next_row_id(batch: Batch, name: str) -> int:
    return last_id(batch.connection, FACT_TABLES[name]) + 1


def record(
    batch: Batch, facts: Facts, action: Action, summary: str, resource: str | None, gone: Facts | None = None
) -> Entry:
    """`gone` holds the rows that the batch has withdrawn, whose days it reaches too."""
    batch.add_facts(facts)
    facts += gone or Facts()
    bears_from = min(reached_by_dated_rows(batch.connection, facts), default=None)
    days = days_of(facts) or (Days(first=bears_from, last=bears_from) if bears_from else None)
    return batch.seal(action, summary, resource, days, bears_from)


def add_reliances(batch: Batch, entries: Collection[int]) -> None:
    """The batch makes sense only while these entries stand."""
    batch.add_all(reliances, [{"target": entry} for entry in sorted(entries)])


def add_proposal(batch: Batch, proposal: Proposal) -> None:
    batch.add(proposals, **proposal._asdict())


def add_signature(batch: Batch, proposal: Proposal, agreed: bool, reason: str) -> None:
    batch.add(signatures, proposal=proposal.id, agreed=agreed, operator=batch.author.operator, reason=reason)


def add_role(batch: Batch, operator: str, role: Role, granted: bool) -> None:
    batch.add(roles, operator=operator, role=role, granted=granted)


def add_settings(batch: Batch, values: dict[SettingName, Any]) -> None:
    for name, value in values.items():
        set_value(batch, name, value)
