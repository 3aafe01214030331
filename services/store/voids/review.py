"""All that the store can say of a void or a correction before it is made."""

from datetime import date, timedelta
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from models.audit import Entry
from models.hours import day_of
from models.tables import FACT_TABLES, audit, withdrawals
from services.store.access import Access
from services.store.database.records import StoredRow, fetch_stored
from services.store.views.days_reached import CARRY_TABLES, most_telling
from services.store.views.scope import PRESENT, Retraction, offer_days
from services.store.voids.administration import SiteChanges, site_changes, site_dependents
from services.store.voids.dependents import dependents
from services.store.voids.retractions import Mending, change_of_row, standing_row, void_of_entry

_JUDGED = (
    "request",
    "approve",
    "deny",
    "commitment",
    "release",
    "switch_to_cost",
    "election",
    "override",
    "countersign",
)
_WITHIN_THEIR_DAYS = {
    "conditions",
    "constraints",
    "dispatch",
    "tps_results",
    "approvals",
    "withdrawals",
    "files",
    "reliances",
}
_DAY = timedelta(days=1)
_CARRIED_FAR = timedelta(days=7)
"""How long after their own days some dated rows are taken to bear on what the desk did."""


class Review(NamedTuple):
    mending: Mending
    last_action: int  # the latest entry but for runs, which change nothing
    dependents: set[int]
    site: SiteChanges
    days: list[date]  # that it may change, the most telling first
    desk_days: list[date]  # of the later actions at the desk, whose footing the rules must check
    back: dict[str, list[StoredRow]]  # by table: the rows that it had replaced or ended, which would count again


def review_void(store: Access, target: Entry) -> Review:
    with store.database.reading() as connection:
        return _review(connection, void_of_entry(connection, target), day_of(store.clock()))


def stored_row(store: Access, name: str, row_id: int) -> StoredRow:
    with store.database.reading() as connection:
        return standing_row(connection, name, row_id)


def review_row(store: Access, name: str, row_id: int, new: Any) -> Review:
    with store.database.reading() as connection:
        mending = change_of_row(connection, name, standing_row(connection, name, row_id), new)
        return _review(connection, mending, day_of(store.clock()))


def last_action(connection: Connection) -> int:
    return (
        connection.scalar(select(audit.c.id).where(audit.c.action != "run").order_by(audit.c.id.desc()).limit(1)) or 0
    )


def _coming_back(connection: Connection, retraction: Retraction) -> dict[str, list[StoredRow]]:
    undone, after = withdrawals.c.entry.in_(retraction.voided), PRESENT._replace(supposed=retraction)
    back = {}
    for name in connection.scalars(select(withdrawals.c.table_name).where(undone).distinct()).all():
        table, ids = FACT_TABLES[name], select(withdrawals.c.row_id).where(undone, withdrawals.c.table_name == name)
        back[name] = fetch_stored(connection, name, table.c.id.in_(ids), *after.standing(table))
    return back


def _review(connection: Connection, mending: Mending, today: date) -> Review:
    retraction, site = mending.retraction, site_changes(connection, mending)
    tables = {retraction.row.table} if retraction.row else set(mending.subject.contents)
    stored = {*offer_days(connection), *offer_days(connection, PRESENT._replace(supposed=retraction))}
    in_use = stored | ({today} if today - _DAY in stored else set())
    days = {day for day in in_use if day >= today} if "rules" in site.settings else set()
    desk_days: list[date] = []
    if first := retraction.bears_from:
        own_last = mending.days.last if mending.days else first
        last = own_last + _DAY if tables <= _WITHIN_THEIR_DAYS else date.max
        # Its first day may live on offers carried over. Before any offers there is nothing to change.
        offered = {first} if min(stored, default=date.max) < first else set()
        days = {day for day in in_use | offered if first <= day <= last}
        checked_to = date.max if tables & {*CARRY_TABLES, "elections"} else own_last + _CARRIED_FAR
        later = audit.c.id > mending.target.id, audit.c.action.in_(_JUDGED), *PRESENT.not_voided(audit.c.id)
        query = select(audit.c.first_day).where(*later, audit.c.first_day.between(first, checked_to)).distinct()
        desk_days = sorted(connection.scalars(query))
    return Review(
        mending=mending,
        last_action=last_action(connection),
        dependents=dependents(connection, retraction) | site_dependents(connection, mending, site),
        site=site,
        days=most_telling(days, mending.days, today),
        desk_days=desk_days,
        back=_coming_back(connection, retraction),
    )
