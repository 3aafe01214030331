"""Elections as the screen lists them: what is about to change, and what was overridden, come first."""

from typing import NamedTuple

from console.forms.elections import ELECTION_TITLES
from models.decisions import Judgement
from models.facts import Election
from models.table import Column, Table
from services.desk import Elections, Opting
from services.desk.listings import history_table, opting_table, waiting_table

GROUPS = {"all": "Everyone", "in": "Opted in", "out": "Opted out", "coming": "Change coming", "override": "Overridden"}


class Tables(NamedTuple):
    elections: Elections
    counts: dict[str, int]
    resources: list[Opting]
    resources_table: Table
    history: list[Judgement]
    history_table: Table
    waiting_table: Table


def last_override(opting: Opting) -> Election | None:
    """Of the overrides that hold or are to come, the one that takes effect last."""
    return next((each for each in (*reversed(opting.coming), opting.by) if each and each.is_override), None)


def _groups(opting: Opting) -> set[str]:
    marks = {"all": True, "in": opting.opted_in, "out": not opting.opted_in, "coming": bool(opting.coming)}
    return {name for name, has in (marks | {"override": bool(last_override(opting))}).items() if has}


def _in_words(table: Table) -> Table:
    """Keywords as people say them."""
    spoken = [column.name in ("election", "next_election") for column in table.columns]
    rows = [
        tuple(
            ELECTION_TITLES[value].lower() if said and value else value for said, value in zip(spoken, row, strict=True)
        )
        for row in table.rows
    ]
    return Table(table.columns, rows)


def _with_owners(table: Table, listed: list[Opting]) -> Table:
    rows = [(*row, each.resource.zone, each.resource.owner) for row, each in zip(table.rows, listed, strict=True)]
    return Table((*table.columns, Column("zone", "Zone"), Column("owner", "Owner")), rows)


def tables_of(elections: Elections, group: str) -> Tables:
    groups = [_groups(each) for each in elections.resources]
    listed = [each for each, among in zip(elections.resources, groups, strict=True) if group in among]
    listed.sort(key=lambda each: (not last_override(each), not each.coming, not each.by, each.resource.resource))
    history = elections.history[::-1]
    return Tables(
        elections=elections,
        counts={name: sum(name in among for among in groups) for name in GROUPS},
        resources=listed,
        resources_table=_with_owners(_in_words(opting_table(elections._replace(resources=listed))), listed),
        history=history,
        history_table=_in_words(history_table(history)),
        waiting_table=_in_words(waiting_table(elections.waiting)),
    )
