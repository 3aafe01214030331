"""Working through earlier days for what they hand on."""

from dataclasses import replace
from datetime import date

from models.decisions import Carried
from models.facts import Facts, OfferRow
from models.hours import NEVER, Instant, day_of, hours_of
from models.rule_sets import RuleSet
from models.settings import settings_on
from services.rules.engine.day import OperatingDay, replay_day
from services.rules.engine.handed_on import running_at_midnight
from services.rules.operating_day.commitments import decided_at


def hand_on(
    facts: Facts,
    day: date,
    rules: RuleSet,
    carried: Carried,
    as_of: Instant | None = None,
    whole: OperatingDay | None = None,
) -> Carried:
    """What later days get, given what `day` got. Unless it is at hand `whole`, it is replayed as far as can matter."""
    hours, now = hours_of(day), NEVER if as_of is None else as_of
    results = settings_on(day).windows(day).results
    daily = [row for row in facts.offers if row.start is None and row.day == day]
    running = running_at_midnight(facts.commitments, hours, carried)
    if not daily and not running:
        return carried._replace(runs=())
    # Whether a run is capped at midnight can turn on anything that happened in the day.
    times = _times_in(facts, day) if running else [row.submitted_at for row in daily if row.submitted_at is not None]
    times += [
        decided_at(row, hours, results)
        for row in facts.commitments
        if row.resource in running and row.start < hours.stop
    ]
    until = max(times, default=None)
    wanted = running.union(row.resource for row in daily)
    replayed = whole or replay_day(
        facts, day, rules, min(now, results if until is None else until), carried, only=wanted
    )
    known_by = max((time for time in (until, carried.known_by) if time is not None), default=None)
    return replayed.handed_on()._replace(known_by=known_by)


def _times_in(facts: Facts, day: date) -> list[Instant]:
    times = [row.submitted_at for row in facts.offers if row.day == day and row.submitted_at is not None]
    times += [row.submitted_at for row in facts.elections] + [row.decided_at for row in facts.approvals]
    times += [row.declared_at for row in facts.conditions]
    return [time for time in times if time < hours_of(day).stop]


def carried_into(
    facts: Facts, day: date, rules: RuleSet, as_of: Instant | None, known: tuple[date, Carried] | None = None
) -> Carried:
    """Work through the earlier days of a case: all, or those from a day for which the answer is `known`."""
    since, carried = known or (date.min, Carried())
    midnight = hours_of(day).start
    offers: dict[date, list[OfferRow]] = {
        day_of(row.start): [] for row in facts.commitments if row.kind == "RT" and row.start < midnight
    }
    for row in facts.offers:
        if row.day < day:
            offers.setdefault(row.day, []).append(row)
    for earlier in sorted(each for each in offers if each >= since):
        carried = hand_on(replace(facts, offers=offers[earlier]), earlier, rules, carried, as_of)
    return carried
