"""Choosing a schedule (R7 to R11), and the offer that a choice puts in force."""

from collections.abc import Callable

from models.decisions import Choice, DispatchCost, Spell
from models.hours import HOUR, Instant
from models.offers import UsableOffer
from models.schedules import COST, PLS, PRICE, schedule_name
from services.rules.book import Book
from services.rules.curves import price_at
from services.rules.dispatch_cost import cheapest
from services.rules.limits import limited
from services.rules.market import Market
from services.rules.offers import Offers

NOTHING_ELIGIBLE = "Nothing eligible is usable"

Test = tuple[str, Instant | None, Instant] | None
Total = Callable[[int, bool], DispatchCost]
"""A schedule's dispatch cost for the occasion, by area or not."""


def _eligible(kinds: list[str], usable: list[int]) -> tuple[list[int], tuple[str, ...]]:
    """R7's table, and its fallbacks with their flag."""
    price = PRICE if PRICE in usable else PLS
    eligible = [
        schedule
        for schedule in usable
        if ("cost" in kinds if schedule in COST else (schedule == price and "price" in kinds))
        or (schedule == PLS and "pls" in kinds)
    ]
    if eligible:
        return eligible, ()
    if costs := [schedule for schedule in usable if schedule in COST]:
        wanted = "price schedule" if "price" in kinds else "PLS"
        return costs, (f"{NOTHING_ELIGIBLE}: it has no usable {wanted}, so its cost schedules were taken.",)
    wanted = "cost schedule" if "cost" in kinds else "PLS or cost schedule"
    return usable, (f"{NOTHING_ELIGIBLE}: it has no usable {wanted}, so its price schedules were taken.",)


def _totals(market: Market, schedules: list[int], total: Total) -> tuple[DispatchCost, ...]:
    return tuple([total(schedule, market.rules.costs_by_area and schedule in COST) for schedule in schedules])


def _choose(
    market: Market, offers: Offers, occasion: str, hour: int | None, at: Instant, failed: bool, test: Test, total: Total
) -> Choice | None:
    unit, rules, usable = offers.unit, market.rules, offers.usable(hour)
    if not usable:
        return None
    failed = failed and unit.generates
    emergency = market.emergency(unit, at)
    kinds = rules.eligible_kinds(failed, emergency is not None)
    eligible, flags = _eligible(kinds, usable) if unit.may_be_capped else (usable, ())
    costs = _totals(market, eligible, total)
    schedule = cheapest(costs).schedule
    capped = failed and schedule in COST and usable[-1] not in COST
    is_limited, reference, references = False, None, _totals(market, [], total)
    if rules.mitigates_price_offer and unit.may_be_capped and schedule not in COST:
        is_limited = emergency is not None or (failed and unit.resource.capacity_resource)
        if failed and (references := _totals(market, offers.usable_costs(hour), total)):
            capped, reference = True, cheapest(references).schedule
        elif failed:
            flags = ("It has no usable cost schedule to be capped at.",)
    if unit.configurations and offers.configuration != unit.configurations[0].configuration:
        flags += (
            f"Configuration {unit.configurations[0].configuration} has no offer, so {offers.configuration} decided.",
        )
    when = None if hour is None else market.hours[hour]
    return Choice(
        *(unit.resource.resource, schedule, capped, occasion, when, at, failed, test, emergency, costs),
        limited=is_limited,
        reference=reference,
        other_costs=references,
        flags=flags,
    )


def day_ahead(market: Market, book: Book, spells_known_by: Instant) -> Choice | None:
    """R11: one schedule for the day, from the offers and conditions at the close."""
    name, close = book.unit.resource.resource, market.windows.close
    engine = _engine_schedule(market, book, spells_known_by)
    if (name, engine) not in market.choices:
        offers = book.at(close)

        def total(schedule: int, by_area: bool) -> DispatchCost:
            return market.costing.day_ahead(offers, schedule, by_area)

        failed = market.tester.fails(name, "DA", None, close)
        choice = _choose(market, offers, "day_ahead", None, close, failed, ("DA", None, close), total)
        if choice and engine is not None:
            choice = _as_cleared(market, choice, engine, offers.usable(None), total)
        market.choices[name, engine] = choice
    return market.choices[name, engine]


def _engine_schedule(market: Market, book: Book, known_by: Instant) -> int | None:
    if not market.rules.engine_chooses:
        return None
    hours = market.hours
    rows = [
        row
        for decided, row in book.commitments
        if decided <= known_by and row.kind == "DA" and row.start < hours.stop and (row.end or 0) > hours.start
    ]
    # Of two rows with one start, the later is a correction.
    return min(reversed(rows), key=lambda row: row.start).schedule if rows else None


def _as_cleared(market: Market, estimate: Choice, schedule: int, usable: list[int], total: Total) -> Choice:
    name = schedule_name(schedule)
    if schedule not in usable:
        return estimate._replace(flags=(*estimate.flags, f"Its commitment names {name}, which was not usable."))
    capped = estimate.failed and schedule in COST and usable[-1] not in COST
    choice = estimate._replace(schedule=schedule, capped=capped, engine=True)
    if schedule in estimate.eligible:
        return choice
    flags = (*choice.flags, f"The clearing engine's choice, {name}, was not eligible.")
    return choice._replace(other_costs=_totals(market, [schedule], total), flags=flags)


def at_start(market: Market, book: Book, spell: Spell) -> Choice | None:
    """R14.2: on the offers, alerts and test at the decision. A self-scheduled start is untested."""
    name, at = book.unit.resource.resource, spell.decided_at
    key = (name, (spell.kind, spell.row))
    if key not in market.choices:
        offers, hour = book.at(at), (spell.start - market.hours.start) // HOUR

        def total(schedule: int, by_area: bool) -> DispatchCost:
            return market.costing.start(offers, schedule, by_area, hour, spell.row.start_state)

        test = None if spell.row.self_scheduled else ("RT", spell.start, at)
        failed = test is not None and market.tester.fails(name, "RT", hour, at)
        market.choices[key] = _choose(market, offers, spell.kind, hour, at, failed, test, total)
    return market.choices[key]


def _running(market: Market, offers: Offers, hour: int) -> Total:
    return lambda schedule, by_area: market.costing.running(offers, schedule, by_area, hour)


def while_running(
    market: Market, offers: Offers, occasion: str, hour: int, at: Instant, failed: bool, test: Test
) -> Choice | None:
    return _choose(market, offers, occasion, hour, at, failed, test, _running(market, offers, hour))


def kept_usable(market: Market, offers: Offers, choice: Choice, hour: int, at: Instant) -> Choice | None:
    """The choice itself while its schedule and its reference are usable, else the move that R14.8 or R10 makes."""
    on = offers.hourly(choice.schedule)[hour]
    if on and (choice.reference is None or offers.hourly(choice.reference)[hour]):
        return choice
    total = _running(market, offers, hour)
    costs = _totals(market, offers.usable_costs(hour), total)
    previous = choice.reference if on else choice.schedule
    moved = choice._replace(occasion="unusable", hour=market.hours[hour], at=at, previous=previous, engine=False)
    moved = moved._replace(reference=None, other_costs=(), flags=())
    if costs and not on:
        return moved._replace(schedule=cheapest(costs).schedule, costs=costs, limited=False)
    prices = _totals(market, [choice.schedule] if on else offers.usable(hour), total)
    if not prices:
        return None
    moved = moved._replace(schedule=cheapest(prices).schedule, costs=prices)
    if costs:
        return moved._replace(reference=cheapest(costs).schedule, other_costs=costs)
    return moved._replace(capped=False, flags=("It has no usable cost schedule, so it runs on a price schedule.",))


def in_force(choice: Choice, offers: Offers, hour: int, configuration: str | None = None) -> UsableOffer | None:
    """The chosen schedule's offer after capping and limits (R10)."""
    offer = offers.hourly(choice.schedule, configuration)[hour]
    if offer and choice.reference is not None and (cost := offers.hourly(choice.reference, configuration)[hour]):
        offer = offer._replace(
            price=tuple(min(price, price_at(cost, mw)) for mw, price in zip(offer.mw, offer.price, strict=True)),
            no_load=min(offer.no_load, cost.no_load),
            start_hot=min(offer.start_hot, cost.start_hot),
            start_intermediate=min(offer.start_intermediate, cost.start_intermediate),
            start_cold=min(offer.start_cold, cost.start_cold),
        )
    return limited(offer, offers.unit.limits[hour]) if offer and choice.limited else offer
