"""Working a kept run out again, and saying what comes out otherwise."""

from collections.abc import Iterator

from models.errors import BadInputError
from models.hours import spoken_hours
from models.runs import Run
from models.version import VERSION
from models.wording import first_few
from services.jobs.followed_days import results_at
from services.jobs.results import Line, Part, release_of, spoken_subjects, unpack
from services.jobs.run_tables import spoken_state
from services.jobs.timetable import INBOX
from services.store import Store

_NAMES_SAID = 10


def differences(store: Store, run: Run) -> list[str]:
    """From the facts, rule set and settings that it saw. Nothing, where it reproduces exactly."""
    if run.job == INBOX.name:
        raise BadInputError(f"Run {run.id} is an import, which decides nothing. `offerdesk audit verify` checks it.")
    results = results_at(store, store.reproduce(run), run.last_entry)
    kept = unpack(store.runs.result(run)).values()
    return [said for part in kept for said in _differences(part, results.part(part.subject))]


def why_it_differs(store: Store, run: Run) -> str:
    """The sentence that goes before the differences."""
    release = release_of(store.runs.result(run))
    if release == VERSION:
        return f"Run {run.id} does not reproduce."
    return (
        f"Run {run.id} does not reproduce, but it was made under earlier rules, by Offerdesk {release}. "
        f"What it published stands. Under the rules of {VERSION}:"
    )


def _differences(kept: Part, again: Part) -> Iterator[str]:
    old, new = ({(line.resource, line.hour): line for line in part.lines} for part in (kept, again))
    where, reworded = spoken_subjects([kept.subject]), set()
    for name, hour in sorted(old.keys() | new.keys()):
        was, now = old.get((name, hour)), new.get((name, hour))
        if not was or not now or was.decision != now.decision:
            place = where if hour in (None, kept.subject) else f"{where}, {spoken_hours([hour or 0])}"
            yield f"{name} differs in {place}. Published: {_spoken(was)}. Now: {_spoken(now)}."
        elif was.why != now.why:
            reworded.add(name)
    for name in sorted({score.constraint for score in set(kept.scores) ^ set(again.scores)}):
        yield f"The test on {name} differs in {where}."
    if reworded:
        yield f"Only the reason differs in {where} for {first_few(sorted(reworded), _NAMES_SAID)}."


def _spoken(line: Line | None) -> str:
    if line is None:
        return "no row"
    cost = "" if line.dispatch_cost is None else f", dispatch cost ${line.dispatch_cost:,.2f}"
    return f"{spoken_state(line)}{cost}{f' (switch: {line.switch})' if line.switch else ''}"
