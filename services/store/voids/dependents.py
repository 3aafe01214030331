"""The later entries that the store itself shows to rest on an entry or a row.

The desk adds those whose footing only the rules can tell, such as the release of a commitment that is voided.
"""

from collections.abc import Iterator

from sqlalchemy import Connection, Select, and_, func, or_, select

from models.register import is_undated
from models.tables import (
    FACT_TABLES,
    acceptances,
    audit,
    files,
    handovers,
    proposals,
    reliances,
    signatures,
    voids,
    withdrawals,
)
from models.zones import spelt_one_way
from services.store.views.scope import PRESENT, Retraction, RowChange
from services.store.views.standing_data import KEY_COLUMNS, undated
from services.store.views.taken_back import voiders

_OFFERS, _APPROVALS, _CONDITIONS = (FACT_TABLES[name] for name in ("offers", "approvals", "conditions"))
_RESOURCES = FACT_TABLES["resources"]
_BY_HAND = select(withdrawals).join(audit, audit.c.id == withdrawals.c.entry).where(audit.c.action != "import")

Link = Select[int, int]
"""Pairs of entries: a later one, and an earlier one."""


def _supports() -> Iterator[Link]:
    """The later entry makes sense only while the earlier stands."""
    by_hand = _BY_HAND.subquery()
    yield select(reliances.c.entry, reliances.c.target)
    yield (
        select(_APPROVALS.c.entry, _OFFERS.c.entry)
        .join_from(_APPROVALS, _OFFERS, _APPROVALS.c.offer_id == _OFFERS.c.id)
        .where(*PRESENT.not_withdrawn(_APPROVALS))
    )
    yield select(signatures.c.entry, proposals.c.entry).join_from(
        signatures, proposals, signatures.c.proposal == proposals.c.id
    )
    accepted = acceptances.c.handover == handovers.c.id
    yield select(acceptances.c.entry, handovers.c.entry).join_from(acceptances, handovers, accepted)
    yield select(by_hand.c.entry, by_hand.c.row_entry)
    yield from _naming_added_resources()
    # Release 0.1.0 noted no reliances. A file that it imported again left out the rows that were there.
    again = files.alias()
    upgraded = select(func.min(audit.c.id)).where(audit.c.action == "migrate").scalar_subquery()
    same = and_(again.c.sha256 == files.c.sha256, again.c.entry > files.c.entry, again.c.entry < upgraded)
    yield select(again.c.entry, files.c.entry).join_from(again, files, same)


def _naming_added_resources() -> Iterator[Link]:
    """What was sent for a resource rests on the entry that added it at the desk."""
    added = _RESOURCES.c.entry.in_(select(audit.c.id).where(audit.c.action == "add_resource"))
    for table in (*(FACT_TABLES[name] for name in ("offers", "commitments", "elections", "ancillary")), proposals):
        since = [table.c.day >= _RESOURCES.c.effective] if "day" in table.c else []
        pairs = select(table.c.entry, _RESOURCES.c.entry)
        pairs = pairs.join_from(_RESOURCES, table, table.c.resource == _RESOURCES.c.resource)
        yield pairs.where(added, *since, *PRESENT.standing(table))


def _rivals() -> Iterator[Link]:
    """The two cannot both stand: the later was made only because the earlier was voided."""
    signed_again, first, second = signatures.alias(), _BY_HAND.subquery(), _BY_HAND.subquery()
    yield select(signed_again.c.entry, signatures.c.entry).join_from(
        signed_again, signatures, signed_again.c.proposal == signatures.c.proposal
    )
    again = acceptances.alias()
    yield select(again.c.entry, acceptances.c.entry).join_from(
        again, acceptances, again.c.handover == acceptances.c.handover
    )
    same_row = and_(second.c.table_name == first.c.table_name, second.c.row_id == first.c.row_id)
    yield select(second.c.entry, first.c.entry).join_from(second, first, same_row)
    its_request = and_(second.c.table_name == "offers", second.c.row_id == _APPROVALS.c.offer_id)
    yield select(second.c.entry, _APPROVALS.c.entry).join_from(second, _APPROVALS, its_request)


def _later(connection: Connection, link: Link, entries: frozenset[int]) -> set[int]:
    later, earlier = link.selected_columns
    return set(connection.scalars(link.where(earlier.in_(entries), later > earlier).distinct()))


def _earlier(connection: Connection, link: Link, entries: frozenset[int]) -> set[int]:
    later, _ = link.selected_columns
    return {earlier for _, earlier in connection.execute(link.where(later.in_(entries)).distinct())}


def _ends_of_alerts(connection: Connection, retraction: Retraction) -> set[int]:
    """An alert that comes back would have been ended along with the later ones of its kind and zone."""
    back, ended = _CONDITIONS.alias(), _CONDITIONS
    withdrawn = select(withdrawals.c.row_id).where(
        withdrawals.c.table_name == "conditions", withdrawals.c.entry.in_(retraction.voided)
    )
    query = (
        select(audit.c.id, back.c.zone, ended.c.zone)
        .join(withdrawals, and_(withdrawals.c.entry == audit.c.id, withdrawals.c.table_name == "conditions"))
        .join(ended, ended.c.id == withdrawals.c.row_id)
        .join(back, back.c.kind == ended.c.kind)
        .where(
            audit.c.action == "end_alert",
            audit.c.id > max(retraction.voided),
            or_(back.c.entry.in_(retraction.restored), back.c.id.in_(withdrawn.correlate(None))),
            or_(back.c.end > ended.c.start, back.c.end > audit.c.recorded_at),
        )
    )
    return {entry for entry, one, other in connection.execute(query) if spelt_one_way(one) == spelt_one_way(other)}


def _on_row(connection: Connection, change: RowChange) -> set[int]:
    table, old = FACT_TABLES[change.table], change.old
    if change.table == "offers":
        decisions = select(_APPROVALS.c.entry).where(
            _APPROVALS.c.on_day == old.fact.day, _APPROVALS.c.offer_id == old.id
        )
        return set(connection.scalars(decisions.where(*PRESENT.standing(_APPROVALS))))
    if change.table == "resources" and (change.new is None or change.new.resource != old.fact.resource):
        relying = select(reliances.c.entry).join(audit, audit.c.id == reliances.c.entry)
        relying = relying.where(reliances.c.target == old.entry, audit.c.resource == old.fact.resource)
        return set(connection.scalars(relying.where(*PRESENT.standing(reliances))))
    if change.new is None or change.table not in KEY_COLUMNS or not is_undated(old.fact):
        return set()
    # A correction is the latest row, so it would undo what has come since for the same days.
    own, theirs = audit.alias(), audit.alias()
    query = select(table.c.entry).join(theirs, theirs.c.id == table.c.entry).join(own, own.c.id == old.entry)
    query = query.where(
        table.c.id > old.id,
        *(table.c[name] == getattr(old.fact, name) for name in KEY_COLUMNS[change.table]),
        *undated(table),
        or_(own.c.last_day.is_(None), theirs.c.first_day.is_(None), theirs.c.first_day <= own.c.last_day),
    )
    return set(connection.scalars(query.where(*PRESENT.standing(table))))


def dependents(connection: Connection, retraction: Retraction) -> set[int]:
    if retraction.row:
        return _on_row(connection, retraction.row)
    voided, restored, voider_of = retraction.voided, retraction.restored, voiders(connection)
    # Bringing an entry back, or taking it back again, is at odds with a void that has been made of it since.
    voided_since = select(voids.c.entry).where(voids.c.voided, voids.c.target.in_(voided))
    found = set(connection.scalars(voided_since.where(voids.c.entry > max(voided))))
    found |= _ends_of_alerts(connection, retraction)
    for link in _supports():
        found |= _later(connection, link, voided)
        gone = (_earlier(connection, link, restored) & voider_of.keys()) - restored if restored else set()
        found |= {voider_of[entry] for entry in gone}
    for link in _rivals() if restored else ():
        found |= _later(connection, link, restored)
    return found - voider_of.keys() - voided
