"""What a replayed day hands to the next: daily offers (R3), and minimum run times that cross midnight (R14.7)."""

from models.decisions import Carried, CarriedRun
from models.facts import Commitment
from models.hours import NEVER, Instant
from services.rules.engine.state import DayState
from services.rules.operating_day.commitments import spells_of
from services.rules.operating_day.starts import min_run_end


def running_at_midnight(rows: list[Commitment], hours: range, carried: Carried) -> set[str]:
    """The resources that may be within a minimum run time as the day ends, begun in it or before."""
    last_hour = {row.resource for row in rows if row.touches(hours[-1:])}
    begun = {row.resource for row in rows if row.kind == "RT" and hours.start <= row.start < hours.stop}
    return (last_hour & begun) | {run.resource for run in carried.runs if run.min_run_end > hours.stop}


def handed_on(state: DayState, carried: Carried, commitments: list[Commitment], known_by: Instant | None) -> Carried:
    hours = state.terms.hours
    rows = [*carried.offers, *(row for ledger in state.ledgers.values() for row in ledger.daily_rows)]
    latest = {(row.resource, row.configuration or "", row.schedule): row for row in rows}
    runs = []
    for name in sorted(running_at_midnight(commitments, hours, carried) & state.ledgers.keys()):
        book = state.book(name)
        for spell in spells_of(book.commitments(NEVER)):
            began = spell.kind in ("start", "call_on") and spell.start < hours.stop
            if began and (end := min_run_end(book, spell)) > hours.stop:
                capped = any(status.capped for status in book.statuses() if status.hour == hours[-1])
                runs.append(CarriedRun(resource=name, start=spell.start, min_run_end=end, capped=capped))
    return Carried(offers=tuple(latest.values()), runs=tuple(runs), known_by=known_by)


def differently_carried(before: Carried, after: Carried) -> set[str]:
    offers = set() if before.offers == after.offers else set(before.offers) ^ set(after.offers)
    return {row.resource for row in offers} | {run.resource for run in set(before.runs) ^ set(after.runs)}
