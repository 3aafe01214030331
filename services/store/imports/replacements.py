"""The stored rows that an import's new rows replace or lie over, and the days on which they do."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import Connection

from models.hours import NEVER, day_of
from models.tables import FACT_TABLES
from models.zones import spelt_one_way
from services.store.database.records import StoredRow, fetch_stored
from services.store.imports.new_rows import OVERLAID, SUBJECTS, content_of, of_resources, slices
from services.store.views.scope import PRESENT, offer_days
from services.store.views.standing_data import LATEST, Origin, StandingData, StandingRow
from services.store.views.taken_back import voiders, withdrawn_rows

SUBMISSIONS = ("offers", "elections", "ancillary", "approvals")
"""These never replace each other (R3)."""


class Replacement(NamedTuple):
    table: str
    old: Any
    new: Any
    first_day: date
    last_day: date | None  # None: with no end


class Replaced(NamedTuple):
    shown: list[Replacement]
    withdrawn: list[StoredRow]


def replaced_spans(connection: Connection, name: str, new: Sequence[Any], repeated: Collection[int | None]) -> Replaced:
    """A row replaces those about the same thing with the same `from`, but for any that its own files repeat.

    It withdraws even the rows that count no longer, so that they stay replaced should a void bring them back.
    """
    table, replaced = FACT_TABLES[name], Replaced(shown=[], withdrawn=[])
    if not new or name in SUBMISSIONS or "start" not in table.c:
        return replaced
    ((_, where),) = slices(table, new)
    stored = [row for row in fetch_stored(connection, name, where, *of_resources(table, new)) if row.id not in repeated]
    if not stored:
        return replaced
    voided, withdrawn = voiders(connection), withdrawn_rows(connection, name, {row.id for row in stored})
    about = defaultdict(list)
    for row in stored:
        about[_subject(name, row.fact)].append(row)
    leaving = {}
    for fact in new:
        latest: dict[tuple[int, int | None], Any] = {}
        for row in about.get(_subject(name, fact), ()):
            old = row.fact
            same_start = old.start == fact.start
            overlaid = name in OVERLAID and old.start < (fact.end or NEVER) and fact.start < (old.end or NEVER)
            # Where the new row lies over every hour of the old one, nothing need be written to say so.
            if same_start and not (overlaid and name != "limits" and old.end <= fact.end):
                leaving[row.id] = row
            if (same_start or overlaid) and row.entry not in voided and row.id not in withdrawn:
                latest[old.start, old.end] = old
        replaced.shown.extend(
            _of_spans(name, old, fact) for old in latest.values() if content_of(old) != content_of(fact)
        )
    replaced.withdrawn.extend(leaving.values())
    return replaced


def _subject(name: str, fact: Any) -> tuple[Any, ...]:
    return tuple(spelt_one_way(fact.zone) if column == "zone" else getattr(fact, column) for column in SUBJECTS[name])


def _of_spans(name: str, old: Any, new: Any) -> Replacement:
    rows = (old, new) if old.start == new.start else (new,)
    end = max(row.end or (row.start + 1 if getattr(row, "kind", "") == "release" else NEVER) for row in rows)
    last_day = None if end == NEVER else day_of(end - 1)
    return Replacement(table=name, old=old, new=new, first_day=day_of(new.start), last_day=last_day)


def replaced_standing(
    connection: Connection, name: str, pairs: dict[Any, StandingRow], origin: Origin
) -> list[Replacement]:
    """Each with the first and last of the stored days, its own and today on which it would hold."""
    if not pairs:
        return []
    own = [day for day in (origin.first_day, origin.last_day, day_of(origin.recorded_at)) if day]
    days = {day: StandingData(connection, day, PRESENT) for day in sorted({*offer_days(connection), *own, LATEST})}
    reached = {
        old: [day for day, standing in days.items() if standing.replaces(origin, old)]
        for old in {held.origin for held in pairs.values()}
    }
    return [
        Replacement(table=name, old=held.row, new=new, first_day=on[0], last_day=None if on[-1] == LATEST else on[-1])
        for new, held in pairs.items()
        if (on := reached[held.origin])
    ]
