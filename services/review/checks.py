"""What the Market Monitor warns of, each as a check on one hour. docs/review.md gives the method for the dollars."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from models.decisions import Scheduled
from models.offers import FIELD_TITLES, UsableOffer
from models.schedules import COST, PLS, PRICE, schedule_name
from services.review.exposure import NOISE, Exposure, excess
from services.rules import OperatingDay, alert_name, amount, breaches, hourly_cost, price_at
from services.settlement import money

FindingKind = Literal[
    "left_on_price",
    "inflexible",
    "raised",
    "different_fuels",
    "no_cost_schedule",
    "no_pls",
    "tps_disagrees",
    "other_schedule",
]


class Hit(NamedTuple):
    hourly: float  # dollars for each hour
    what: str
    against: Scheduled | None = None  # the offer that it was measured against
    once: float = 0.0  # dollars for the day


def _at(mw: float, offer: UsableOffer, other: UsableOffer) -> str:
    return f"{money(price_at(offer, mw))} against {money(price_at(other, mw))} at {mw:,g} MW"


def _dearer(offer: UsableOffer, schedule: int, other: UsableOffer, lead: str) -> Hit | None:
    """`lead` goes on: "... is dearer than cost 1 above 80 MW"."""
    gap, start_up = excess(offer, other), max(offer.start_cold - other.start_cold, 0.0)
    if gap.hourly + start_up < NOISE:
        return None
    parts, name, low = [], schedule_name(schedule), offer.eco_min
    if gap.energy:
        where = f"above {gap.from_mw:,.6g} MW" if gap.from_mw else "from its first MW"
        outputs = [offer.eco_max, *(mw for mw in (*offer.mw, *other.mw) if 0 < mw < offer.eco_max)]
        widest = max(outputs, key=lambda mw: price_at(offer, mw) - price_at(other, mw))
        parts.append(f"{where} ({_at(widest, offer, other)})")
    if gap.no_load:
        parts.append(f"in no-load ({money(offer.no_load)} against {money(other.no_load)})")
    if start_up:
        parts.append(f"to start cold ({money(offer.start_cold)} against {money(other.start_cold)})")
    crosses = gap.energy and price_at(offer, low) < price_at(other, low)
    verdict = (
        f"cheaper than {name} at its minimum ({_at(low, offer, other)}) but dearer"
        if crosses
        else f"dearer than {name}"
    )
    what = f"{lead} is {verdict} {' and '.join(parts)}."
    return Hit(hourly=gap.hourly, what=what, against=Scheduled(schedule=schedule, offer=other), once=start_up)


def left_on_price(day: OperatingDay, hour: Exposure) -> Hit | None:
    if hour.failed and hour.choice.escaped and (cost := hour.cheapest_cost()):
        lead = f"It failed the test and was left on {schedule_name(hour.choice.schedule)}, which"
        return _dearer(hour.offer, cost.schedule, cost.offer, lead)
    return None


def inflexible(day: OperatingDay, hour: Exposure) -> Hit | None:
    choice, offer = hour.choice, hour.offer
    if not (hour.failed or choice.emergency) or not (limits := day.limits(choice.resource, hour.hour)):
        return None
    standing = breaches(offer, limits)
    sent = hour.offers.as_sent(choice.schedule, hour.position) if choice.schedule != PRICE else None
    found = standing or (breaches(sent, limits) if sent else [])
    if not found:
        return None
    listed = ", ".join(f"{FIELD_TITLES[name]} {offered:,.4g} against {limit:,.4g}" for name, offered, limit in found)
    cause = f"Under {alert_name(choice.emergency)}" if choice.emergency and not hour.failed else "After a failed test"
    what = f"{cause}, {schedule_name(choice.schedule)} is less flexible than its limits: {listed}."
    if not standing:
        return Hit(hourly=0.0, what=f"{what} The rules read it as limited, so nothing is at stake.")
    hourly = once = 0.0
    for name, offered, limit in found:
        if name == "min_run_time":
            once = (offered - limit) * max(hourly_cost(offer), 0.0)
        elif name == "turn_down_ratio":
            hourly = (offer.eco_min - offer.eco_max / limit) * max(price_at(offer, offer.eco_min), 0.0)
    return Hit(hourly=hourly, what=what, once=once)


def raised(day: OperatingDay, hour: Exposure) -> Hit | None:
    choice = hour.choice
    if not (choice.capped or (choice.emergency and choice.schedule == PLS)):
        return None
    schedule = PRICE if hour.read(PRICE) else PLS
    own = hour.read(schedule)
    if own is None or schedule == choice.schedule:
        return None
    return _dearer(hour.offer, schedule, own, f"Mitigation put it on {schedule_name(choice.schedule)}, which")


def _fuel(offer: UsableOffer) -> str:
    return (offer.fuel or "").strip().casefold()


def different_fuels(day: OperatingDay, hour: Exposure) -> Hit | None:
    """A second fuel's cost schedule is in order, so long as the price offer is held against its own fuel's."""
    choice = hour.choice
    used = choice.reference or (choice.schedule if choice.capped else None)
    costs = {each: offer for each, offer in hour.costs().items() if used in (None, each)}
    for schedule in (PRICE, PLS) if choice.schedule != PLS else (PLS,):
        price = hour.read(schedule)
        if price and _fuel(price) and costs and all(_fuel(cost) not in ("", _fuel(price)) for cost in costs.values()):
            number = min(costs, key=lambda each: amount(costs[each], price.eco_max))
            cost = costs[number]
            gap = abs(amount(cost, price.eco_max) - amount(price, price.eco_max))
            what = f"Its {schedule_name(schedule)} schedule burns {price.fuel}, "
            what += f"but {schedule_name(number)} burns {cost.fuel}"
            what += ", and it is capped there." if used else ", and no usable cost schedule has that fuel."
            against = (
                Scheduled(schedule=schedule, offer=price)
                if choice.schedule in COST
                else Scheduled(schedule=number, offer=cost)
            )
            return Hit(hourly=gap if hour.failed else 0.0, what=what, against=against)
    return None


def no_cost_schedule(day: OperatingDay, hour: Exposure) -> Hit | None:
    if not hour.offers.unit.may_be_capped or hour.offers.usable_costs(hour.position):
        return None
    if not hour.failed:
        return Hit(hourly=0.0, what="It has no usable cost schedule, so a failed test could not cap it.")
    what = "It failed the test with no usable cost schedule, so nothing checks its price offer."
    return Hit(hourly=max(amount(hour.offer, hour.offer.eco_max), 0.0), what=what)


def no_pls(day: OperatingDay, hour: Exposure) -> Hit | None:
    unit = hour.offers.unit
    if hour.read(PLS) or not hour.read(PRICE) or not (unit.may_be_capped and unit.resource.capacity_resource):
        return None
    if not any("pls" in kinds for kinds in day.rules.eligible.values()):
        return None
    alert = hour.choice.emergency
    if alert is None:
        return Hit(
            hourly=0.0, what="It is a capacity resource with a price schedule, but no usable PLS for an emergency."
        )
    cost = hour.cheapest_cost()
    what = f"Under {alert_name(alert)} it has no usable PLS, and is on {schedule_name(hour.choice.schedule)}."
    return Hit(hourly=excess(hour.offer, cost.offer).hourly if cost else 0.0, what=what, against=cost)


CHECKS: dict[FindingKind, Callable[[OperatingDay, Exposure], Hit | None]] = {
    "left_on_price": left_on_price,
    "inflexible": inflexible,
    "raised": raised,
    "different_fuels": different_fuels,
    "no_cost_schedule": no_cost_schedule,
    "no_pls": no_pls,
}
