"""A period's findings, ranked by the dollars at stake."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from models.hours import Instant, spoken_hours
from models.offers import UsableOffer
from models.progress import Progress, silent
from models.schedules import PLS, PRICE
from services.review.checks import CHECKS, Hit
from services.review.exposure import Exposure, committed_hours, excess, one_run
from services.review.period import Period
from services.rules import OperatingDay, why_choice

KINDS = {
    "left_on_price": "Failed, left on a dearer price offer",
    "inflexible": "Less flexible than its limits",
    "raised": "Raised by mitigation",
    "different_fuels": "Price and cost on different fuels",
    "no_cost_schedule": "No cost schedule",
    "no_pls": "No PLS",
    "tps_disagrees": "Supplied TPS result disagrees",
}
# Data Miner publishes price schedules only, so the want of others says nothing of the seller.
_NOT_PUBLISHED = ("no_cost_schedule", "no_pls")


class Finding(NamedTuple):
    day: date
    resource: str
    owner: str
    kind: str
    dollars: float
    committed: bool  # False: the dollars are what it would come to if it were committed
    hours: float
    hour: Instant  # the dearest
    in_force: tuple[int, UsableOffer] | None
    against: tuple[int, UsableOffer] | None
    what: str
    decision: str  # why it is on that schedule


def _hits(day: OperatingDay, kind: str, hours: list[Exposure]) -> list[tuple[Exposure, Hit]]:
    check = CHECKS[kind]
    return [(hour, hit) for hour in hours if (hit := check(day, hour))]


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
            dollars = sum(hour.weight * hit.hourly for hour, hit in hits) + max(hit.once for _, hit in hits)
            hour, hit = max(hits, key=lambda each: (each[1].hourly, each[1].once))
            yield Finding(
                *(day.day, name, resource.owner or name, kind, dollars, bool(real)),
                *(sum(hour.weight for hour, _ in hits), hour.hour, (hour.choice.schedule, hour.offer), hit.against),
                *(hit.what, why_choice(day, hour.choice)),
            )


def _gap(hour: Exposure) -> tuple[float, tuple[int, UsableOffer] | None]:
    """What capping or not capping is worth in an hour, and the offer on the other side of it."""
    schedule = PRICE if hour.read(PRICE) else PLS
    price, cost = hour.read(schedule), hour.cheapest_cost()
    if price is None or cost is None:
        return 0.0, None
    return excess(price, cost[1]).hourly, (schedule, price) if hour.choice.capped else cost


def _our_result(day: OperatingDay, name: str, market: str, hour: Instant) -> str:
    verdicts = day.verdicts(name, market, hour)
    scored = [(each.score.score, each.test.need.constraint) for each in verdicts if each.score]
    if scored:
        score, constraint = min(scored)
        return f"{day.supplier(name)} scores {score:.2f} on {constraint}"
    return f"{day.supplier(name)} is outside the relevant market" if verdicts else "its output relieves no constraint"


def _disputed(day: OperatingDay) -> Iterator[Finding]:
    disputes: dict[tuple[str, str, bool], list[Instant]] = {}
    for name, market, hour, failed in day.disagreements():
        disputes.setdefault((name, market, failed), []).append(hour)
    for (name, market, failed), hours in disputes.items():
        # A day-ahead result decides every day-ahead hour; a real-time one, its own.
        cleared = {each.hour for each in day.statuses(name) if each.spell.kind in ("day_ahead", "call_on")}
        real = [each for each in committed_hours(day, name) if each.hour in (cleared if market == "DA" else hours)]
        exposed = real or (one_run(day, name) if market == "DA" else [])
        worst = max(exposed, key=lambda each: _gap(each)[0], default=None)
        theirs, ours = ("fail", "pass") if failed else ("pass", "fail")
        what = (
            f"The supplied {market} result for {spoken_hours(hours)} is a {theirs}, and stands. "
            f"Our test gives a {ours}: in {spoken_hours(hours[:1])} {_our_result(day, name, market, hours[0])}."
        )
        yield Finding(
            *(day.day, name, day.resources[name].owner or name, "tps_disagrees"),
            *(sum(each.weight * _gap(each)[0] for each in exposed), bool(real), sum(each.weight for each in exposed)),
            worst.hour if worst else hours[0],
            (worst.choice.schedule, worst.offer) if worst else None,
            _gap(worst)[1] if worst else None,
            *(what, why_choice(day, worst.choice) if worst else "It was not committed in those hours."),
        )


def findings_on(day: OperatingDay, progress: Progress = silent) -> list[Finding]:
    found = list(_disputed(day))
    for done, name in enumerate(day.resources):
        progress(done / len(day.resources), f"Checking the offers of {day.day}")
        found += _checked(day, name)
    return found


def findings_in(period: Period, progress: Progress = silent) -> list[Finding]:
    """The dearest first."""
    found = [finding for day, within in period.views(progress) for finding in findings_on(day, within)]
    order = list(KINDS)
    return sorted(found, key=lambda each: (-round(each.dollars, 2), order.index(each.kind), each.day, each.resource))
