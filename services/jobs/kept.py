"""Looking at kept runs: what they showed, what they changed, and whether they reproduce."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache

from models.errors import BadInputError
from models.hours import hour_ending, spoken
from models.runs import Run
from models.schedules import schedule_name
from models.table import Column, Table
from services.jobs.attempts import Failure
from services.jobs.layouts import LINE_COLUMNS, line_row
from services.jobs.ledger import precedence
from services.jobs.results import Line, Part, Results, digests, spoken_subjects, unpack
from services.jobs.timetable import DAY, INBOX, Subject
from services.reports.columns import HE, HOUR, RESOURCE, SUPPLIER, WHY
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
    columns = (
        *(Column("run", "Run", "count"), Column("job", "Job"), Column("day", "Day", "day")),
        *(Column("as_of", "As of", "time"), Column("published_at", "Published", "time")),
        *(Column("late", "Late", "flag"), Column("manual", "On request", "flag"), Column("rules", "Rule set")),
        *(Column("operator", "Operator"), Column("workstation", "Workstation"), Column("summary", "Summary")),
    )
    rows = [
        (
            *(run.id, run.job, run.day, run.as_of, run.finished_at, run.late, run.manual, run.rules["name"]),
            *(run.operator, run.workstation, run.summary),
        )
        for run in runs
    ]
    return Table(columns, rows)


def published(store: Store, run: Run) -> Table:
    """Its schedules with their reasons; for the inbox, its files. A day-ahead row has no hour."""
    result = store.runs.result(run)
    if run.job == INBOX.name:
        files = Column("file", "File"), Column("outcome", "Outcome"), Column("folder", "Filed in"), WHY
        return Table(files, result["files"])
    columns = (
        *(*LINE_COLUMNS, Column("failed_on_price", "Failed, on price", "flag"), Column("switch", "Switch")),
        *(Column("total_dispatch_cost", "Dispatch cost", "money", "$"), WHY),
    )
    lines = (line for part in unpack(result).values() for line in part.lines)
    rows = [(*line_row(line), line.failed_on_price, line.switch, line.dispatch_cost, line.why) for line in lines]
    return Table(columns, rows)


def published_tests(store: Store, run: Run) -> Table:
    columns = (
        *(Column("market", "Market"), Column("constraint", "Constraint"), HOUR, HE, SUPPLIER),
        *(Column("supply_mw", "Supply", "number", "MW"), Column("clearing_price", "Clearing price", "money", "$/MWh")),
        *(Column("score", "Score", "number"), Column("result", "Result")),
    )
    scores = (score for part in unpack(store.runs.result(run)).values() for score in part.scores)
    rows = [(*each[:3], hour_ending(each.hour), *each[3:-1], "fail" if each.failed else "pass") for each in scores]
    return Table(columns, rows)


def changes(store: Store, run: Run) -> Table:
    """Against the run that stood before it. An hour published for the first time is set against the hour before."""
    parts = unpack(store.runs.result(run))
    earlier = _earlier_parts(store, run, parts)
    rows = [
        (*line_row(line)[:3], change, was, now, why)
        for subject, part in parts.items()
        for line, change, was, now, why in (_revised(earlier[subject], part) if subject in earlier else _first(part))
    ]
    return Table(
        (RESOURCE, HOUR, HE, Column("change", "Change"), Column("was", "Was"), Column("now", "Now"), WHY), rows
    )


_Change = tuple[Line, str, str | None, str | None, str | None]


def _on(schedule: int | None, capped: bool, reference: int | None) -> str:
    if schedule is None:
        return "no usable schedule"
    at = "" if reference is None else f" at {schedule_name(reference)}"
    return schedule_name(schedule) + (f", capped{at}" if capped else "")


def _state(line: Line) -> str:
    notes = ", limited" * line.limited + ", failed TPS" * line.failed_on_price
    return _on(line.schedule, line.capped, line.reference) + notes


def _first(part: Part) -> Iterator[_Change]:
    for line in part.lines:
        if line.switch:
            was = None if line.was_schedule is None else _on(line.was_schedule, line.was_capped, line.was_reference)
            yield line, _SWITCHES.get(line.switch, "Schedule changed"), was, _state(line), line.why
        elif line.hour is None and line.capped:
            yield line, "Capped", None, _state(line), line.why


def _revised(before: Part, after: Part) -> Iterator[_Change]:
    old = {line[:2]: line for line in before.lines}
    for line in after.lines:
        was, now = old.pop(line[:2], None), _state(line)
        if was is None:
            yield line, "Selected" if line.hour is None else "Committed", None, now, line.why
        elif was.capped != line.capped:
            yield line, "Capped" if line.capped else "No longer capped", _state(was), now, line.why
        elif _state(was) != now:
            yield line, "Schedule changed" if was[2:5] != line[2:5] else "Standing changed", _state(was), now, line.why
        elif was.dispatch_cost != line.dispatch_cost:
            yield line, "Dispatch cost changed", f"${was.dispatch_cost:,.2f}", f"${line.dispatch_cost:,.2f}", line.why
    for was in old.values():
        yield was, "No usable schedule" if was.hour is None else "No longer committed", _state(was), None, None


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


def differences(store: Store, run: Run) -> list[str]:
    """Work the run out again from the facts, rules and settings that it saw, and say what comes out otherwise."""
    if run.job == INBOX.name:
        raise BadInputError(f"Run {run.id} is an import, which decides nothing. `offerdesk audit verify` checks it.")
    day = store.reproduce(run)
    results = Results(day, cache(lambda: store.evaluate(run.day - DAY, day.rules, run.as_of, run.last_entry)))
    found = []
    for subject, kept in unpack(store.runs.result(run)).items():
        again, where = results.part(subject), spoken_subjects([subject])
        names = sorted({line.resource for line in set(kept.lines) ^ set(again.lines)})
        found += [f"{name} differs in {where}." for name in names]
        constraints = sorted({score.constraint for score in set(kept.scores) ^ set(again.scores)})
        found += [f"The test on {name} differs in {where}." for name in constraints]
    return found
