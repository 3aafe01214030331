"""The desk's records as tables, for the command line, the screens and exports."""

from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter

from models.audit import Entry, Proposal
from models.decisions import Judgement
from models.facts import Election
from models.hours import day_of, spoken_hours
from models.roles import ROLE_TITLES, Role, StoreSettings
from models.table import Column, Table
from services.day_changes import Change
from services.desk.elections import Elections
from services.desk.row_text import differing_cells, row_title
from services.desk.switches import FuelSwitch
from services.intake.case_writer import cells_of
from services.rules import holds_from, why_judgement
from services.store.imports.replacements import Replacement
from services.store.views.taken_back import Withdrawal
from services.store.voids.entry_rows import EntryRow

_RESOURCE = Column("resource", "Resource")
_POLICY = Column("fuel_cost_policy", "Fuel cost policy")
_OPERATOR = Column("operator", "Operator")
_SUBMITTED = Column("submitted_at", "Submitted", "time")
_OLD, _NEW = Column("old", "Old"), Column("new", "New")
_WHY = Column("why", "Why")
_ELECTION = (
    _SUBMITTED,
    _RESOURCE,
    Column("election", "Election"),
    Column("effective", "Effective", "day"),
    _POLICY,
    _OPERATOR,
    Column("reason", "Reason"),
)


def queue_table(switches: Iterable[FuelSwitch]) -> Table:
    columns = (
        Column("request", "Request", "count"),
        Column("ref", "Ref"),
        Column("state", "State"),
        Column("deadline", "Deadline", "time"),
        _RESOURCE,
        Column("schedule", "Off schedule", "count"),
        Column("fuel", "Fuel"),
        Column("hours", "Hours"),
        _SUBMITTED,
        _WHY,
    )
    rows = []
    for row, judgement, state, hours, fuel in switches:
        asked, why = spoken_hours(hours), why_judgement(judgement)
        rows.append(
            (row.id, row.ref, state, hours.start, row.resource, row.schedule, fuel, asked, row.submitted_at, why)
        )
    return Table(columns, rows)


def opting_table(elections: Elections) -> Table:
    columns = (
        _RESOURCE,
        Column("opted_in", "Opted in", "flag"),
        Column("since", "Since", "day"),
        Column("override", "Override", "flag"),
        _POLICY,
        Column("next_election", "Coming"),
        Column("next_effective", "From", "day"),
        Column("policy_on_record", "Policy on record"),
        Column("allows_opt_out", "May opt out", "flag"),
    )
    rows = []
    for resource, opted_in, by, coming in elections.resources:
        since, override, policy = (holds_from(by), by.is_override, by.fuel_cost_policy) if by else (None, False, None)
        election, effective = (coming[0].election, holds_from(coming[0])) if coming else (None, None)
        rows.append(
            (
                resource.resource,
                opted_in,
                since,
                override,
                policy,
                election,
                effective,
                resource.fuel_cost_policy,
                resource.allows_opt_out,
            )
        )
    return Table(columns, rows)


def _election(row: Election | Proposal) -> tuple[object, ...]:
    effective = day_of(row.effective)
    return row.submitted_at, row.resource, row.election, effective, row.fuel_cost_policy, row.operator, row.reason


def history_table(history: Iterable[Judgement]) -> Table:
    rows = [(*_election(j.row), j.outcome, j.code, why_judgement(j)) for j in history if isinstance(j.row, Election)]
    return Table((*_ELECTION, Column("outcome", "Outcome"), Column("code", "Code"), _WHY), rows)


def waiting_table(proposals: Iterable[Proposal]) -> Table:
    columns = (Column("override", "Override", "count"), *_ELECTION, Column("entered_by", "Entered by"))
    return Table(columns, [(row.id, *_election(row), row.entered_by) for row in proposals])


def audit_table(entries: Iterable[Entry], voiders: Mapping[int, int]) -> Table:
    columns = (
        Column("entry", "Entry", "count"),
        Column("recorded_at", "Recorded", "time"),
        _OPERATOR,
        Column("workstation", "Workstation"),
        Column("action", "Action"),
        _RESOURCE,
        Column("summary", "What"),
        Column("hash", "Hash"),
        Column("voided_by", "Voided by", "count"),
    )
    cells = attrgetter("id", "recorded_at", "operator", "workstation", "action", "resource", "summary", "hash")
    return Table(columns, [(*cells(entry), voiders.get(entry.id)) for entry in entries])


def changes_table(changes: Iterable[Change]) -> Table:
    columns = (Column("day", "Day", "day"), _RESOURCE, Column("what", "What"), Column("hours", "Hours"), _OLD, _NEW)
    rows = [
        (day, resource, what, spoken_hours(list(hours)) if hours else None, old, new)
        for day, resource, what, hours, old, new in changes
    ]
    return Table(columns, rows)


def replacements_table(replacements: Iterable[Replacement]) -> Table:
    """A row for each value that differs."""
    columns = (
        Column("table", "Table"),
        Column("about", "About"),
        Column("column", "Column"),
        _OLD,
        _NEW,
        Column("days", "Days reached"),
    )
    rows = []
    for table, old, new, first, last in replacements:
        days = f"{first} onward" if last is None else str(first) if first == last else f"{first} to {last}"
        for column, (was, now) in differing_cells(table, old, new).items():
            rows.append((table, row_title(table, new), column, was or "blank", now or "blank", days))
    return Table(columns, rows)


def entry_rows_table(name: str, rows: Sequence[EntryRow]) -> Table:
    """As the file had them, without the columns that none of them uses."""
    cells = [cells_of(name, row.stored.fact) for row in rows]
    used = [column for column in (cells[0] if cells else ()) if any(each[column] for each in cells)]
    columns = (
        Column("line", "Line", "count"),
        Column("fate", "Counts"),
        *(Column(each, each) for each in used),
        Column("file", "File"),
    )
    return Table(
        columns,
        [
            (row.stored.fact.line, _fate(row.withdrawal), *(each[column] for column in used), row.stored.fact.file)
            for row, each in zip(rows, cells, strict=True)
        ],
    )


def _fate(withdrawal: Withdrawal | None) -> str:
    how = {"import": "replaced", "correct": "corrected", "end_alert": "ended"}
    return f"no: {how.get(withdrawal.action, 'voided')} by entry {withdrawal.entry}" if withdrawal else "yes"


def roles_table(everyone: Mapping[str, frozenset[Role]]) -> Table:
    rows = [(operator, role) for operator, held in everyone.items() for role in ROLE_TITLES if role in held]
    return Table((_OPERATOR, Column("role", "Role")), rows)


def settings_table(settings: StoreSettings) -> Table:
    columns = (Column("rules", "Rule set"), Column("inbox", "Inbox"), Column("handoff", "Hand-off folder"))
    return Table((*columns, Column("second_person", "Overrides need a second person", "flag")), [settings])
