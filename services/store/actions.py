"""The reading and writing that the desk's actions need, so that the desk holds no SQL."""

from datetime import date
from typing import Any

from sqlalchemy import select

from models.audit import Entry, Proposal
from models.facts import Approval, Election, Facts, OfferRow
from models.hours import Instant
from models.tables import FACT_TABLES, audit, proposals, roles, signatures
from services.store.audit.chain import Batch, last_id
from services.store.core import Core
from services.store.database.fact_tables import fetch
from services.store.site import set_value
from services.store.views.batch_days import dated_bearing, days_of
from services.store.views.scope import scope_of
from services.store.views.standing_data import Standing

_OFFERS, _APPROVALS, _ELECTIONS = (FACT_TABLES[name] for name in ("offers", "approvals", "elections"))


def offer_row(store: Core, key: int | str) -> OfferRow | None:
    """By its id, or the latest with a ref."""
    with store.database.reading() as connection:
        rows = fetch(connection, _OFFERS, OfferRow, (_OFFERS.c.id if isinstance(key, int) else _OFFERS.c.ref) == key)
    return rows[-1] if rows else None


def decisions_on(store: Core, row: OfferRow) -> list[Approval]:
    with store.database.reading() as connection:
        return fetch(connection, _APPROVALS, Approval, _APPROVALS.c.on_day == row.day, _APPROVALS.c.offer_id == row.id)


def election_facts(store: Core, day: date, as_of: Instant) -> Facts:
    """All that opting in and out depends on."""
    with store.database.reading() as connection:
        scope = scope_of(connection, day, as_of, last_id(connection, audit))
        held = Standing(connection, day, scope).held("resources")
        elections = fetch(connection, _ELECTIONS, Election, _ELECTIONS.c.on_day.is_(None), *scope.sees(_ELECTIONS))
    return Facts(resources=[each.row for each in held.values()], elections=elections)


def waiting_proposals(store: Core) -> list[Proposal]:
    with store.database.reading() as connection:
        return fetch(connection, proposals, Proposal, proposals.c.id.not_in(select(signatures.c.proposal)))


def signer_of(store: Core, proposal_id: int) -> tuple[str, bool] | None:
    """Who settled a proposal, and whether they agreed."""
    query = select(signatures.c.operator, signatures.c.agreed).where(signatures.c.proposal == proposal_id)
    with store.database.reading() as connection:
        row = connection.execute(query).first()
    return (row.operator, row.agreed) if row else None


def next_offer_id(batch: Batch) -> int:
    return last_id(batch.connection, _OFFERS) + 1


def record(batch: Batch, facts: Facts, action: str, summary: str, resource: str | None) -> Entry:
    batch.add_facts(facts)
    bears_from = min(dated_bearing(batch.connection, facts), default=None)
    days = days_of(facts) or ((bears_from, bears_from) if bears_from else None)
    return batch.seal(action, summary, resource, days, bears_from)


def add_proposal(batch: Batch, proposal: Proposal) -> None:
    batch.add(proposals, **proposal._asdict())


def add_signature(batch: Batch, proposal: Proposal, agreed: bool, reason: str) -> None:
    batch.add(signatures, proposal=proposal.id, agreed=agreed, operator=batch.author.operator, reason=reason)


def add_role(batch: Batch, operator: str, role: str, granted: bool) -> None:
    batch.add(roles, operator=operator, role=role, granted=granted)


def add_settings(batch: Batch, values: dict[str, Any]) -> None:
    for name, value in values.items():
        set_value(batch, name, value)
