"""Roles as they stand. They are append-only, and the latest row counts."""

from sqlalchemy import Connection, select
from sqlalchemy.sql import ColumnElement

from models.roles import ADMINISTRATOR, DISPATCHER, OPERATIONS, ROLE_TITLES, Role, covers, spoken_roles
from models.tables import roles
from services.store.audit.chain import Batch
from services.store.errors import NotAllowedError


def read_roles(connection: Connection, *where: ColumnElement[bool]) -> dict[str, frozenset[Role]]:
    rows = connection.execute(select(roles).where(*where).order_by(roles.c.id))
    latest = {(row.operator, row.role): row.granted for row in rows}
    held: dict[str, frozenset[Role]] = {}
    for (operator, role), granted in sorted(latest.items()):
        if granted:
            held[operator] = held.get(operator, frozenset()) | {role}
    return held


def require_role(connection: Connection, operator: str, role: Role, doing: str) -> None:
    held = read_roles(connection).get(operator, frozenset())
    if not covers(held, role):
        raise NotAllowedError(
            f"{operator} ({spoken_roles(held)}) may not {doing}: that needs the {ROLE_TITLES[role]} role. "
            "An administrator can grant it."
        )


def grant_every_role(batch: Batch) -> None:
    """Whoever creates a store holds every role."""
    held = read_roles(batch.connection).get(batch.author.operator, frozenset())
    for role in (OPERATIONS, DISPATCHER, ADMINISTRATOR):
        if role not in held:
            batch.add(roles, operator=batch.author.operator, role=role, granted=True)
