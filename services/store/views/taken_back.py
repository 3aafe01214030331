"""Which entry took back another entry, or one row."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from models.audit import Action
from models.tables import audit, voids, withdrawals
from services.store.views.scope import PRESENT, Scope


class Withdrawal(NamedTuple):
    entry: int
    action: Action  # "import" where a newer row replaced it


def voiders(connection: Connection, scope: Scope = PRESENT) -> dict[int, int]:
    """For each entry that stands voided, the entry that did it."""
    query = select(voids.c.target, func.max(voids.c.entry))
    query = query.where(voids.c.target.in_(scope.voided()), voids.c.entry <= scope.upto).group_by(voids.c.target)
    return dict(connection.execute(query).all())


def withdrawn_rows(connection: Connection, name: str, ids: Collection[int]) -> dict[int, Withdrawal]:
    """Of some rows of one table, those that are withdrawn, each with the latest withdrawal of it."""
    query = select(withdrawals.c.row_id, audit.c.id, audit.c.action).join(audit, audit.c.id == withdrawals.c.entry)
    query = query.where(
        withdrawals.c.table_name == name,
        withdrawals.c.row_id.between(min(ids, default=0), max(ids, default=0)),
        *PRESENT.standing(withdrawals),
    )
    rows = connection.execute(query.order_by(withdrawals.c.id))
    return {row.row_id: Withdrawal(entry=row.id, action=row.action) for row in rows if row.row_id in ids}


def corrected_places(connection: Connection, scope: Scope) -> dict[str, dict[int, int]]:
    """By table and id: the id of the row whose place a correction takes, since later rows lie over earlier ones."""
    query = select(withdrawals).where(withdrawals.c.successor.is_not(None), *scope.sees(withdrawals))
    places: dict[str, dict[int, int]] = {}
    for row in connection.execute(query.order_by(withdrawals.c.id)):
        of_table = places.setdefault(row.table_name, {})
        of_table[row.successor] = of_table.get(row.row_id, row.row_id)
    return places
