"""Looking at kept runs: what they showed, what they changed, and whether they reproduce."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from models.hours import Instant, spoken
from models.runs import Run
from models.schedules import schedule_name
from models.table import Column, Table
from services.jobs.attempts import Failure
from services.jobs.handoff_files import AS_OF, LATE, LINE_COLUMNS, RULES, RUN, SWITCH, table_of
from services.jobs.ledger import precedence
from services.jobs.results import Line, Part, digests, unpack
from services.jobs.timetable import INBOX, Subject
from services.reports.columns import HE, HOUR, RESOURCE, SUPPLIER, WHY, tabulate
from services.store import Store

_SWITCHES = {"starts_capped": "Starts capped", "capped": "Capped", "uncapped": "No longer capped"}


def spoken_run(run: Run) -> str:
    marks = "".join(f", {mark}" for mark, has in (("late", run.late), ("on request", run.manual)) if has)
    return f"Run {run.id}, {run.job} for {run.day} as of {spoken(run.as_of)}{marks}. {run.summary}"


def spoken_failure(failure: Failure) -> str:
    error = " ".join(failure.error.split())
    if failure.job is None or failure.retry_at is None:
        return error
    what = f"{failure.job} for {failure.day}" if failure.day else failure.job
    return f"Failed: {what}, try {failure.attempts}, again at {spoken(failure.retry_at)}. {error}"


def runs_table(runs: Sequence[Run]) -> Table:
    cells: dict[Column, Callable[[Run], object]] = {
        RUN: lambda run: run.id,
        Column("job", "Job"): lambda run: run.job,
        Column("day", "Day", "day"): lambda run: run.day,
        AS_OF: lambda run: run.as_of,
        Column("published_at", "Published", "time"): lambda run: run.finished_at,
        LATE: lambda run: run.late,
        Column("manual", "On request", "flag"): lambda run: run.manual,
        RULES: lambda run: run.rules["name"],
        Column("operator", "Operator"): lambda run: run.operator,
        Column("workstation", "Workstation"): lambda run: run.workstation,
        Column("summary", "Summary"): lambda run: run.summary,
    }
    return tabulate(runs, cells)


def published(store: Store, run: Run) -> Table:
    """Its schedules with their reasons; for the inbox, its files. A day-ahead row has no hour."""
    result = store.runs.result(run)
    if run.job == INBOX.name:
        files = Column("file", "File"), Column("outcome", "Outcome"), Column("folder", "Filed in"), WHY
        return Table(files, result["files"])
    failed = Column("failed_on_price", "Failed, on price", "flag")
    columns = (*LINE_COLUMNS, failed, SWITCH, Column("total_dispatch_cost", "Dispatch cost", "money", "$"), WHY)
    return table_of(columns, (line for part in unpack(result).values() for line in part.lines))


def published_tests(store: Store, run: Run) -> Table:
    market, constraint, result = (
        Column("market", "Market"),
        Column("constraint", "Constraint"),
        Column("result", "Result"),
    )
    supply, score = Column("supply_mw", "Supply", "number", "MW"), Column("score", "Score", "number")
    price = Column("clearing_price", "Clearing price", "money", "$/MWh")
    scores = (each for part in unpack(store.runs.result(run)).values() for each in part.scores)
    return table_of((market, constraint, HOUR, HE, SUPPLIER, supply, price, score, result), scores)


class Change(NamedTuple):
    resource: str
    hour: Instant | None
    he: str | None
    change: str
    was: str | None
    now: str | None
    why: str | None


def changes(store: Store, run: Run) -> Table:
    """Against the run that stood before it. An hour published for the first time is set against the hour before."""
    parts = unpack(store.runs.result(run))
    earlier = _earlier_parts(store, run, parts)
    found = (
        _revised(earlier[subject], part) if subject in earlier else _first(part) for subject, part in parts.items()
    )
    columns = RESOURCE, HOUR, HE, Column("change", "Change"), Column("was", "Was"), Column("now", "Now"), WHY
    return Table(columns, [change for each in found for change in each])


def _change(line: Line, change: str, was: str | None, now: str | None) -> Change:
    why = line.why if now else None
    return Change(resource=line.resource, hour=line.hour, he=line.he, change=change, was=was, now=now, why=why)


def _on(schedule: int | None, capped: bool, reference: int | None) -> str:
    if schedule is None:
        return "no usable schedule"
    at = "" if reference is None else f" at {schedule_name(reference)}"
    return schedule_name(schedule) + (f", capped{at}" if capped else "")


def spoken_state(line: Line) -> str:
    notes = ", limited" * line.limited + ", failed TPS" * line.failed_on_price
    return _on(line.schedule, line.capped, line.reference) + notes


def _first(part: Part) -> Iterator[Change]:
    for line in part.lines:
        if line.switch:
            was = None if line.was_schedule is None else _on(line.was_schedule, line.was_capped, line.was_reference)
            yield _change(line, _SWITCHES.get(line.switch, "Schedule changed"), was, spoken_state(line))
        elif line.hour is None and line.capped:
            yield _change(line, "Capped", None, spoken_state(line))


def _revised(before: Part, after: Part) -> Iterator[Change]:
    old = {(line.resource, line.hour): line for line in before.lines}
    for line in after.lines:
        was, now = old.pop((line.resource, line.hour), None), spoken_state(line)
        if was is None:
            yield _change(line, "Selected" if line.hour is None else "Committed", None, now)
        elif was.capped != line.capped:
            yield _change(line, "Capped" if line.capped else "No longer capped", spoken_state(was), now)
        elif spoken_state(was) != now:
            moved = (was.schedule, was.reference) != (line.schedule, line.reference)
            yield _change(line, "Schedule changed" if moved else "Standing changed", spoken_state(was), now)
        elif was.dispatch_cost != line.dispatch_cost:
            yield _change(line, "Dispatch cost changed", f"${was.dispatch_cost:,.2f}", f"${line.dispatch_cost:,.2f}")
    for was in old.values():
        yield _change(was, "No usable schedule" if was.hour is None else "No longer committed", spoken_state(was), None)


def _earlier_parts(store: Store, run: Run, subjects: Collection[Subject]) -> dict[Subject, Part]:
    found: dict[Subject, Part] = {}
    earlier = [other for other in store.runs.find(run.day) if other.id < run.id and other.as_of <= run.as_of]
    for other in sorted(earlier, key=precedence, reverse=True):
        if len(found) == len(subjects):
            break
        result = store.runs.result(other)
        if wanted := (digests(result).keys() & set(subjects)) - found.keys():
            found |= {subject: part for subject, part in unpack(result).items() if subject in wanted}
    return found
