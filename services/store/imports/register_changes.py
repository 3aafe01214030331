"""What an import means for the register: its dated changes, and the rows that the register stands over or doubts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection

from models.errors import Fault
from models.facts import Election, Resource, by_resource
from models.hours import day_of
from models.register import changed_by, differing, on_day, policy_doubts
from models.tables import FACT_TABLES
from services.store.database.records import StoredRow, fetch_stored
from services.store.imports.new_rows import content_of, of_resources
from services.store.imports.replacements import Replacement
from services.store.views.register_rows import dated_changes, register_rows
from services.store.views.scope import PRESENT
from services.store.views.taken_back import voiders


class DatedChanges(NamedTuple):
    new: list[Any]
    replacements: list[Replacement]
    corrected: list[Any]  # stored before, and corrected or taken back since
    relied_on: set[int]


def new_changes(
    connection: Connection, name: str, rows: Sequence[Any], undated: Sequence[Any], again: bool
) -> DatedChanges:
    """A dated row is new if it changes what would hold on its day. `undated` are the import's own new rows."""
    found = DatedChanges(new=[], replacements=[], corrected=[], relied_on=set())
    if not rows:
        return found
    voider_of, beside = voiders(connection), by_resource(undated)
    stored: dict[str, list[StoredRow]] = defaultdict(list)
    for each in fetch_stored(connection, name, *of_resources(FACT_TABLES[name], rows)):
        stored[each.fact.resource].append(each)
    rows_on = cache(lambda day: by_resource(register_rows(connection, name, day, PRESENT)))
    taken: dict[str, list[Any]] = defaultdict(list)
    for row in sorted(rows, key=attrgetter("effective")):
        resource, day = row.resource, row.effective
        before = [*rows_on(day)[resource], *beside[resource], *taken[resource]]
        old, new = on_day(before, day).get(resource), on_day([*before, row], day)[resource]
        repeats = (
            each.entry not in voider_of and content_of(each.fact) == content_of(row) for each in stored[resource]
        )
        idle = old is not None and not differing(old, new) and not beside[resource]
        if idle or (any(repeats) and not again):
            found.corrected.extend([row] if old is None or differing(old, new) else [])
            found.relied_on.update(voider_of.get(each.entry, each.entry) for each in stored[resource])
            continue
        found.new.append(row)
        taken[resource].append(row)
        if old is not None and rows_on(day)[resource]:
            old = old._replace(effective=day)
            found.replacements.append(Replacement(table=name, old=old, new=new, first_day=day, last_day=None))
    return found


def overruled(connection: Connection, name: str, undated: Sequence[Any]) -> Iterator[Fault]:
    """A dated change stands over an undated row, whichever came first. Whoever sends the row must hear of it."""
    changes = by_resource(dated_changes(connection, name, PRESENT) if undated else [])
    for row in undated:
        if own := changes.get(row.resource):
            for column in differing(row, on_day([row, *own], date.max)[row.resource]):
                day = max(each.effective for each in own if column in changed_by(each))
                said = f"From {day} a dated change to {row.resource} stands over this value."
                yield Fault(row.file, row.line, column, f"{said} To change it again, give the row an effective day.")


def doubted_elections(
    connection: Connection, elections: Sequence[Election], resources: Sequence[Resource]
) -> Iterator[Fault]:
    """`resources` are the import's own new rows."""
    fleet_on = cache(lambda day: on_day([*register_rows(connection, "resources", day, PRESENT), *resources], day))
    for row in elections:
        if row.election != "switch_to_cost" and (resource := fleet_on(day_of(row.effective)).get(row.resource)):
            yield from (Fault(row.file, row.line, "fuel_cost_policy", said) for said in policy_doubts(row, resource))
