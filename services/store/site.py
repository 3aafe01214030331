"""Roles and settings as they stand. Both are append-only, and the latest row counts."""

import json
from typing import Any

from sqlalchemy import Connection, select

from models.roles import ADMINISTRATOR, DISPATCHER, OPERATIONS, ROLE_TITLES, StoreSettings, covers, spoken_roles
from models.tables import roles, settings
from services.store.audit.chain import Batch
from services.store.errors import NotAllowedError


def read_roles(connection: Connection) -> dict[str, frozenset[str]]:
    latest = {(row.operator, row.role): row.granted for row in connection.execute(select(roles).order_by(roles.c.id))}
    held: dict[str, frozenset[str]] = {}
    for (operator, role), granted in sorted(latest.items()):
        if granted:
            held[operator] = held.get(operator, frozenset()) | {role}
    return held


def require(connection: Connection, operator: str, role: str, doing: str) -> None:
    held = read_roles(connection).get(operator, frozenset())
    if not covers(held, role):
        raise NotAllowedError(
            f"{operator} ({spoken_roles(held)}) may not {doing}: that needs the {ROLE_TITLES[role]} role. "
            "An administrator can grant it."
        )


def grant_all(batch: Batch) -> None:
    """Whoever creates a store holds every role."""
    held = read_roles(batch.connection).get(batch.author.operator, frozenset())
    for role in (OPERATIONS, DISPATCHER, ADMINISTRATOR):
        if role not in held:
            batch.add(roles, operator=batch.author.operator, role=role, granted=True)


def read_values(connection: Connection) -> dict[str, Any]:
    return {row.name: json.loads(row.value) for row in connection.execute(select(settings).order_by(settings.c.id))}


def read_settings(connection: Connection) -> StoreSettings:
    values = read_values(connection)
    return StoreSettings(**{name: values[name] for name in StoreSettings._fields if name in values})


def set_value(batch: Batch, name: str, value: Any) -> None:
    batch.add(settings, name=name, value=json.dumps(value))
