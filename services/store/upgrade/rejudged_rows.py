"""Naming the stored rows whose outcome the rules corrected since the first release change.

That release kept facts and no outcomes, and its rules are not kept here. But a judgement says which clause decided it,
and a row that a new clause decides had another outcome before. What follows from that, or from a lock that is now
longer, is named as something that may have changed.
"""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from models.decisions import Judgement, Spell
from models.facts import DESK, OfferRow
from models.hours import HOUR, positions
from services.rules import OperatingDay, why_judgement

_REST_ON_A_LOCK = ("price_increase", "min_run_locked")


class Rejudged(NamedTuple):
    day: date
    resource: str
    certain: bool
    text: str


def rejudged(day: OperatingDay) -> Iterator[Rejudged]:
    for name in sorted(day.resources):
        changed: list[OfferRow] = []
        for judgement in day.judgements(name):
            if not isinstance(row := judgement.row, OfferRow):
                continue
            if before := _before(judgement):
                changed.append(row)
                yield _note(judgement, row, f"changes its outcome. {before}", certain=True)
            elif doubt := _doubt(day, judgement, row, changed):
                yield _note(judgement, row, f"may change its outcome. {doubt}", certain=False)


def _before(judgement: Judgement) -> str | None:
    # The first release's desk entered, and decided, only what was a request to it too.
    was_request = judgement.row.file == DESK or (judgement.decision and judgement.decision.file == DESK)
    is_new_request = judgement.outcome in ("needs_approval", "approved", "denied") and not was_request
    match judgement.ground:
        case "derate" if judgement.outcome == "accepted":
            return "It was refused as too late, and a late derate is now in time (R15)."
        case "withdrawal" if judgement.outcome == "accepted":
            return "It was refused, and an energy-only resource may now withdraw (R16.7)."
        case "late" if is_new_request:
            return "It was refused as late, and a lost fuel can now always be reported (R18)."
        case "reference" if is_new_request:
            return "It was accepted or refused at once, and taking away an imm reference now needs a dispatcher (R18)."
    if judgement.code == "fuel_locked":
        return "It was accepted, and a committed schedule's fuel is now locked (R16.14)."
    return None


def _doubt(day: OperatingDay, judgement: Judgement, row: OfferRow, changed: list[OfferRow]) -> str | None:
    if judgement.outcome == "refused" and judgement.ground == "reference":
        return "It was accepted unless it broke another rule, and an imm reference is now locked (R16.5)."
    covered = _positions(day, row)
    if judgement.code in _REST_ON_A_LOCK:
        locks = day.locks(row.resource)
        if any(_locks_longer(locks[hour].spell) for position in covered if (hour := day.hours[position]) in locks):
            return "A call-on, or a start off the hour, now locks more hours (R13)."
    for earlier in changed:
        related = earlier.schedule == row.schedule or None not in (earlier.offer.available, row.offer.available)
        if related and set(covered) & set(_positions(day, earlier)):
            return f"It follows {_place(earlier)}, whose outcome changes."
    return None


def _locks_longer(spell: Spell) -> bool:
    return spell.kind == "call_on" or (spell.kind == "start" and spell.row.start % HOUR != 0)


def _positions(day: OperatingDay, row: OfferRow) -> range:
    return positions(day.hours, row.start or day.hours.start, row.end or day.hours.stop)


def _place(row: OfferRow) -> str:
    return f"{row.file}, line {row.line}{f' ({row.ref})' if row.ref else ''}"


def _note(judgement: Judgement, row: OfferRow, change: str, certain: bool) -> Rejudged:
    text = f"{row.resource}, {row.day}, {_place(row)}: the upgrade {change} Now: {why_judgement(judgement)}"
    return Rejudged(day=row.day, resource=row.resource, certain=certain, text=text)
