"""A period's findings, ranked by the dollars at stake."""

from collections.abc import Iterator
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from models.decisions import Scheduled
from models.facts import Market
from models.hours import Instant, spoken_hours
from models.offers import FIELD_TITLES
from models.progress import Progress, silent
from models.schedules import PLS, PRICE, schedule_name
from services.breaches import breaches_of
from services.review.checks import CHECKS, FindingKind, Hit
from services.review.exposure import Exposure, committed_hours, excess, one_run
from services.review.period import Period
from services.review.spread import each_day
from services.rules import OperatingDay, amount, why_choice

KINDS: dict[FindingKind, str] = {
    "left_on_price": "Failed, left on a dearer price offer",
    "inflexible": "Less flexible than its limits",
    "raised": "Raised by mitigation",
    "different_fuels": "Price and cost on different fuels",
    "no_cost_schedule": "No cost schedule",
    "no_pls": "No PLS",
    "tps_disagrees": "Supplied TPS result disagrees",
    "other_schedule": "Committed on another schedule than ours",
}
# Data Miner publishes price schedules only, so the want of others says nothing of the seller.
_NOT_PUBLISHED = ("no_cost_schedule", "no_pls")


class Finding(NamedTuple):
    day: date
    resource: str
    owner: str
    kind: FindingKind
    dollars: float
    committed: bool  # False: the dollars are what it would come to if it were committed
    hours: float
    hour: Instant  # the dearest
    in_force: Scheduled | None
    against: Scheduled | None
    what: str
    decision: str  # why it is on that schedule


def _hits(day: OperatingDay, kind: FindingKind, hours: list[Exposure]) -> list[tuple[Hit, Exposure]]:
    return [(hit, hour) for hour in hours if (hit := CHECKS[kind](day, hour))]


def _alike_merged(day: OperatingDay, name: str, hours: list[Exposure]) -> list[Exposure]:
    """Most hours repeat the one before, and are checked once."""
    merged: list[Exposure] = []
    last = None
    for hour in hours:
        key = (id(hour.choice), hour.failed, day.limits(name, hour.hour), *map(hour.read, hour.offers.schedules))
        if key == last:
            merged[-1] = merged[-1]._replace(weight=merged[-1].weight + hour.weight)
        else:
            merged.append(hour)
        last = key
    return merged


def _checked(day: OperatingDay, name: str) -> Iterator[Finding]:
    resource = day.resources[name]
    committed = _alike_merged(day, name, committed_hours(day, name))
    supposed = _alike_merged(day, name, one_run(day, name))
    for kind in CHECKS:
        if resource.masked and kind in _NOT_PUBLISHED:
            continue
        real = _hits(day, kind, committed)
        if hits := real or _hits(day, kind, supposed):
            dearest = max((hit for hit, _ in hits), key=attrgetter("hourly", "once"))
            worst = next(hour for hit, hour in hits if hit is dearest)
            yield Finding(
                day=day.day,
                resource=name,
                owner=resource.owner or name,
                kind=kind,
                dollars=sum(hour.weight * hit.hourly for hit, hour in hits) + max(hit.once for hit, _ in hits),
                committed=bool(real),
                hours=sum(hour.weight for _, hour in hits),
                hour=worst.hour,
                in_force=Scheduled(schedule=worst.choice.schedule, offer=worst.offer),
                against=dearest.against,
                what=dearest.what,
                decision=why_choice(day, worst.choice),
            )


def _idle_breaches(day: OperatingDay, name: str) -> Iterator[Finding]:
    """Breaches that no failed test or emergency brought into play are named all the same, at no cost."""
    found = breaches_of(day, name)
    if not found:
        return
    by_schedule: dict[int, list[str]] = {}
    for each in found:
        against = f"{FIELD_TITLES[each.parameter]} {each.offered:,.4g} against {each.limit:,.4g}"
        by_schedule.setdefault(each.schedule, []).append(against)
    listed = "; ".join(f"on {schedule_name(schedule)}, {', '.join(each)}" for schedule, each in by_schedule.items())
    first, hours = found[0], {hour for each in found for hour in each.hours}
    committed = [each for each in committed_hours(day, name) if each.hour in hours]
    shown = next(iter(committed or one_run(day, name)), None)
    yield Finding(
        day=day.day,
        resource=name,
        owner=day.resources[name].owner or name,
        kind="inflexible",
        dollars=0.0,
        committed=bool(committed),
        hours=float(len(committed or hours)),
        hour=shown.hour if shown else first.hour,
        in_force=Scheduled(schedule=shown.choice.schedule, offer=shown.offer) if shown else None,
        against=None,
        what=f"It is less flexible than its limits: {listed}. It is not run that way after a failed test or in an "
        "emergency, so nothing is at stake.",
        decision=why_choice(day, shown.choice) if shown else "It has no usable schedule.",
    )


def _gap(hour: Exposure) -> Hit:
    """What capping or not capping is worth in an hour, and the offer on the other side of it."""
    schedule = PRICE if hour.read(PRICE) else PLS
    price, cost = hour.read(schedule), hour.cheapest_cost()
    if price is None or cost is None:
        return Hit(hourly=0.0, what="")
    against = Scheduled(schedule=schedule, offer=price) if hour.choice.capped else cost
    return Hit(hourly=excess(price, cost.offer).hourly, what="", against=against)


def _our_result(day: OperatingDay, name: str, market: Market, hour: Instant) -> str:
    verdicts = day.verdicts(name, day.basis(market, hour))
    scored = [(each.score.score, each.test.need.constraint) for each in verdicts if each.score]
    if scored:
        score, constraint = min(scored)
        return f"{day.supplier(name)} scores {score:.2f} on {constraint}"
    return f"{day.supplier(name)} is outside the relevant market" if verdicts else "its output relieves no constraint"


def _disputed(day: OperatingDay) -> Iterator[Finding]:
    disputes: dict[tuple[str, Market, bool], list[Instant]] = {}
    for name, market, hour, failed in day.disagreements():
        disputes.setdefault((name, market, failed), []).append(hour)
    for (name, market, failed), hours in disputes.items():
        # A day-ahead result decides every day-ahead hour; a real-time one, its own.
        cleared = {each.hour for each in day.statuses(name) if each.spell.kind in ("day_ahead", "call_on")}
        real = [each for each in committed_hours(day, name) if each.hour in (cleared if market == "DA" else hours)]
        exposed = real or (one_run(day, name) if market == "DA" else [])
        worst = max(exposed, key=lambda each: _gap(each).hourly, default=None)
        theirs, ours = ("fail", "pass") if failed else ("pass", "fail")
        what = (
            f"The supplied {market} result for {spoken_hours(hours)} is a {theirs}, and stands. "
            f"Our test gives a {ours}: in {spoken_hours(hours[:1])} {_our_result(day, name, market, hours[0])}."
        )
        yield Finding(
            day=day.day,
            resource=name,
            owner=day.resources[name].owner or name,
            kind="tps_disagrees",
            dollars=sum(each.weight * _gap(each).hourly for each in exposed),
            committed=bool(real),
            hours=sum(each.weight for each in exposed),
            hour=worst.hour if worst else hours[0],
            in_force=Scheduled(schedule=worst.choice.schedule, offer=worst.offer) if worst else None,
            against=_gap(worst).against if worst else None,
            what=what,
            decision=why_choice(day, worst.choice) if worst else "It was not committed in those hours.",
        )


def _named_otherwise(day: OperatingDay) -> Iterator[Finding]:
    """R11: a commitment's `schedule` that is not the one that its first hour was given."""
    for name in dict.fromkeys(
        row.resource for row in day.facts.commitments if row.schedule and row.resource in day.resources
    ):
        for spell in day.spells(name):
            named = spell.row.schedule
            hours = [each for each in committed_hours(day, name) if spell.covers(each.hour)] if named else []
            ours = day.selection(name) if spell.kind == "day_ahead" else hours[0].choice if hours else None
            began_today = spell.kind == "day_ahead" or spell.start in day.hours
            if not (named and hours and ours and began_today) or ours.schedule == named:
                continue
            pairs = [(each.offer, theirs) for each in hours if (theirs := each.read(named))]
            kind = "day-ahead commitment" if spell.kind == "day_ahead" else "real-time commitment"
            what = f"Its {kind} for {spoken_hours([each.hour for each in hours])} names {schedule_name(named)}"
            yield Finding(
                day=day.day,
                resource=name,
                owner=day.resources[name].owner or name,
                kind="other_schedule",
                dollars=sum(abs(amount(theirs, own.eco_max) - amount(own, own.eco_max)) for own, theirs in pairs),
                committed=True,
                hours=len(hours),
                hour=hours[0].hour,
                in_force=Scheduled(schedule=hours[0].choice.schedule, offer=hours[0].offer),
                against=Scheduled(schedule=named, offer=theirs) if (theirs := hours[0].read(named)) else None,
                what=f"{what}, which decides nothing. {day.rules.title} gives {schedule_name(ours.schedule)}.",
                decision=why_choice(day, ours),
            )


def findings_on(day: OperatingDay, progress: Progress = silent) -> list[Finding]:
    found = [*_disputed(day), *_named_otherwise(day)]
    for done, name in enumerate(day.resources):
        progress(done / len(day.resources), f"Checking the offers of {day.day}")
        its_own = list(_checked(day, name))
        found += its_own
        if all(each.kind != "inflexible" for each in its_own):
            found += _idle_breaches(day, name)
    return found


def findings_in(period: Period, progress: Progress = silent) -> list[Finding]:
    """The dearest first."""
    found = [finding for day in each_day(period, findings_on, progress) for finding in day]
    order = list(KINDS)
    return sorted(found, key=lambda each: (-round(each.dollars, 2), order.index(each.kind), each.day, each.resource))
