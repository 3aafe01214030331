"""Voiding a grant, a revocation or a change of settings. The void writes the rows that put them as they would be."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, or_, select
from sqlalchemy.sql import ColumnElement

from models.roles import Role, SettingName, StoreSettings, covers
from models.tables import FACT_TABLES, audit, proposals, roles, settings
from services.store.audit.chain import Batch, read_entries
from services.store.roles import read_roles
from services.store.settings import read_settings, set_value
from services.store.views.scope import PRESENT
from services.store.voids.retractions import Mending, role_needed


class RoleChange(NamedTuple):
    operator: str
    role: Role
    granted: bool


class SiteChanges(NamedTuple):
    roles: list[RoleChange]
    settings: dict[SettingName, Any]
    everyone: dict[str, frozenset[Role]]  # afterwards


def site_changes(connection: Connection, mending: Mending) -> SiteChanges:
    before = read_roles(connection)
    if not mending.subject.contents.keys() & {"roles", "settings"}:
        return SiteChanges(roles=[], settings={}, everyone=before)

    def counting(entry: ColumnElement[int]) -> list[ColumnElement[bool]]:
        by_voids = select(audit.c.id).where(audit.c.action == "void")
        return [*PRESENT._replace(supposed=mending.retraction).not_voided(entry), entry.not_in(by_voids)]

    after = read_roles(connection, *counting(roles.c.entry))
    changed = [
        RoleChange(operator=operator, role=role, granted=role in after.get(operator, ()))
        for operator in sorted(before.keys() | after.keys())
        for role in sorted(before.get(operator, frozenset()) ^ after.get(operator, frozenset()))
    ]
    old, new = read_settings(connection), read_settings(connection, *counting(settings.c.entry))
    names: Any = StoreSettings._fields
    values = {name: getattr(new, name) for name in names if getattr(new, name) != getattr(old, name)}
    return SiteChanges(roles=changed, settings=values, everyone=after)


def site_dependents(connection: Connection, mending: Mending, changes: SiteChanges) -> set[int]:
    """What was done under a role that would not have been held, and overrides under the other number of persons."""
    since = audit.c.id > mending.target.id, *PRESENT.not_voided(audit.c.id)
    losers = {each.operator for each in changes.roles if not each.granted}
    theirs = read_entries(connection, *since, audit.c.operator.in_(losers), audit.c.action.not_in(("run", "void")))
    found = {
        entry.id
        for entry in theirs
        if not covers(changes.everyone.get(entry.operator, frozenset()), role_needed(connection, entry))
    }
    if "second_person" in changes.settings:
        elections = FACT_TABLES["elections"]
        overriding = select(elections.c.entry).where(elections.c.election != "switch_to_cost", elections.c.reason != "")
        either = or_(
            audit.c.id.in_(overriding), audit.c.action == "exception", audit.c.id.in_(select(proposals.c.entry))
        )
        found.update(connection.scalars(select(audit.c.id).where(*since, either)))
    return found


def store_site_changes(batch: Batch, changes: SiteChanges) -> None:
    batch.add_all(roles, [each._asdict() for each in changes.roles])
    for name, value in changes.settings.items():
        set_value(batch, name, value)
