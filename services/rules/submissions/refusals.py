"""R16, from rule 4 on: what an offers row may not do. Rules are tried in the order in which they stand here.

Each is a function that says why a row breaks it, or returns None. `@rule` gives its number and its code, and says which
rows can break it at all: those that set one of its `fields`, in one of its `windows`. No other row is shown to it.
"""

from collections.abc import Callable, Collection
from functools import cache
from typing import NamedTuple

from models.decisions import Ground, Refusal, Window
from models.hours import spoken
from models.offers import FIXED_COSTS, Offer, value_of
from models.schedules import COST, schedule_name
from services.rules.offers.curves import price_at
from services.rules.offers.usable import filled, is_offered
from services.rules.submissions.elections import opted_in
from services.rules.submissions.update import Place, Update

Check = Callable[[Update], str | None]

AFTER_CLOSE: tuple[Window, ...] = ("rebid", "intraday")
ANY_WINDOW: tuple[Window, ...] = ("day_ahead", *AFTER_CLOSE)
_TOLERANCE = 1e-9


class Rule(NamedTuple):
    number: str
    code: str
    fields: frozenset[str]
    windows: Collection[Window]
    why_broken: Check
    ground: Ground | None


RULES: list[Rule] = []


def rule(
    number: str,
    code: str,
    *,
    fields: Collection[str],
    windows: Collection[Window] = ANY_WINDOW,
    ground: Ground | None = None,
) -> Callable[[Check], Check]:
    def listed(check: Check) -> Check:
        RULES.append(
            Rule(number=number, code=code, fields=frozenset(fields), windows=windows, why_broken=check, ground=ground)
        )
        return check

    return listed


@cache
def _rules_about(fields: tuple[str, ...], window: Window | None) -> list[Rule]:
    return [each for each in RULES if window in each.windows and not each.fields.isdisjoint(fields)]


def first_broken(update: Update) -> Refusal | None:
    for each in _rules_about(update.fields, update.window):
        if why := each.why_broken(update):
            return Refusal(code=each.code, rule=each.number, detail=why, ground=each.ground)
    return None


@rule("R16.4", "switched_to_cost", fields=["available"])
def makes_price_available_after_a_switch(update: Update) -> str | None:
    if update.schedule in COST or update.before.switched is None:
        return None
    if hours := [each for each, sent in update.sent.items() if sent.available and update.before.is_switched(each)]:
        name = schedule_name(update.schedule)
        return f"it makes {name} available in {update.terms.in_words(hours)}, after a switch to cost"
    return None


@rule("R16.5", "availability_locked", fields=["available", "mw"], windows=AFTER_CLOSE)
def removes_a_committed_schedule(update: Update) -> str | None:
    if hours := update.committed_on_it(update.removals()):
        return _removes(update, f"on which {update.terms.in_words(hours)} is committed")
    return None


@rule("R16.5", "availability_locked", fields=["available", "mw"], windows=AFTER_CLOSE, ground="reference")
def removes_a_reference(update: Update) -> str | None:
    if hours := update.capped_at_it(update.removals()):
        return _removes(update, f"at which {update.terms.in_words(hours)} is capped")
    return None


@rule("R16.5", "availability_locked", fields=["available"])
def changes_availability_out_of_turn(update: Update) -> str | None:
    name = schedule_name(update.schedule)
    if update.window != "intraday" and update.is_hourly and any(update.changes(["available"])):
        return f"before intraday, the availability of {name} may change only for the whole day"
    if update.window == "intraday" and not update.is_dual_fuel_cost and any(update.changes(["available"])):
        return f"it changes the availability of {name}; intraday only a dual-fuel resource's cost schedules may"
    return None


@rule("R16.6", "fuel_conflict", fields=["available", "mw", "fuel"])
def puts_two_cost_schedules_on_one_fuel(update: Update) -> str | None:
    if not update.is_dual_fuel_cost:
        return None
    stores = update.unit.stores

    def takes_up_a_fuel(before: Offer, after: Offer) -> bool:
        return (before.fuel != after.fuel or not is_offered(before, stores)) and is_offered(after, stores)

    for place in update.places(takes_up_a_fuel):
        for schedule, layers in update.after.layers[place.configuration].items():
            other = layers.offers[place.position]
            is_rival = schedule in COST and schedule != update.schedule and is_offered(other, stores)
            if is_rival and other.fuel and value_of(other, "fuel") == value_of(place.after, "fuel"):
                both = f"{schedule_name(update.schedule)} and {schedule_name(schedule)}"
                return f"{both} would both be usable on {other.fuel} in {update.terms.in_words([place.position])}"
    return None


@rule("R16.7", "no_cost_schedule", fields=["available", "mw"])
def removes_the_last_cost_schedule(update: Update) -> str | None:
    if last := [place.position for place in _last_cost_removed(update) if not _withdraws(update, place)]:
        return f"{schedule_name(update.schedule)} is the last usable cost schedule in {update.terms.in_words(last)}"
    return None


_NEED_OPTING_IN = ("mw", "price", "slope", "min_run_time", *FIXED_COSTS)


@rule("R16.8", "opted_out", fields=_NEED_OPTING_IN, windows=AFTER_CLOSE)
def updates_without_opting_in(update: Update) -> str | None:
    if not opted_in(update.book, update.terms.day):
        for change in update.changes(_NEED_OPTING_IN, update.closed_hours()):
            return f"{update.in_words(change)}, but the resource has not opted in to intraday offers"
    return None


@rule("R16.9", "mw_locked", fields=["mw", "slope"], windows=AFTER_CLOSE)
def moves_mw_points(update: Update) -> str | None:
    for change in update.changes(["mw", "slope"], update.closed_hours()):
        when = "intraday" if update.window == "intraday" else "in a committed hour"
        return f"{update.in_words(change)}, but MW points and slope are fixed {when}"
    return None


@rule("R16.10", "price_increase", fields=["price"], windows=AFTER_CLOSE)
def raises_a_price_above_its_ceiling(update: Update) -> str | None:
    for _, place in update.changes(["price"], update.locked_hours()) if update.schedule not in COST else ():
        ceiling = filled(_ceiling(update, place), stores=False)
        for mw, price in zip(place.after.mw or (), place.after.price or (), strict=True):
            if ceiling and price > (most := price_at(ceiling, mw)) + _TOLERANCE:
                return _above_ceiling(update, place, f"${price:,.2f} at {mw:,g} MW", most)
    return None


@rule("R16.11", "price_increase", fields=["shutdown_cost"], windows=AFTER_CLOSE)
def raises_a_shutdown_cost_above_its_ceiling(update: Update) -> str | None:
    for _, place in update.changes(["shutdown_cost"], update.locked_hours()) if not update.unit.generates else ():
        cost, most = place.after.shutdown_cost or 0.0, _ceiling(update, place).shutdown_cost or 0.0
        if cost > most + _TOLERANCE:
            return _above_ceiling(update, place, f"a shutdown cost of ${cost:,.2f}", most)
    return None


@rule("R16.12", "min_run_locked", fields=["min_run_time", "min_down_time"], windows=AFTER_CLOSE)
def changes_a_locked_minimum_time(update: Update) -> str | None:
    field = "min_run_time" if update.unit.generates else "min_down_time"
    for change in update.changes([field], update.locked_hours()):
        return f"{update.in_words(change)}, but that hour is locked by a commitment"
    return None


@rule("R16.13", "startup_fixed", fields=FIXED_COSTS)
def changes_price_elected_start_costs(update: Update) -> str | None:
    price_elected = update.unit.resource.startup_election == "price" and update.schedule not in COST
    if price_elected and (update.is_hourly or update.window != "day_ahead"):
        for change in update.changes(FIXED_COSTS):
            why = "price-elected start and no-load costs change only by a daily row before the close"
            return f"{update.in_words(change)}, but {why}"
    return None


@rule("R16.14", "fuel_locked", fields=["fuel"], windows=AFTER_CLOSE)
def relabels_a_committed_fuel(update: Update) -> str | None:
    changes = [change for change in update.changes(["fuel"]) if change.place.before.fuel]
    places = [change.place for change in changes]
    committed, capped = update.committed_on_it(places), update.capped_at_it(places)
    for change in changes:
        if change.place.position in (*committed, *capped):
            how = "committed on" if change.place.position in committed else "capped at"
            return f"{update.in_words(change)}, but that hour is {how} {schedule_name(update.schedule)}"
    return None


def is_withdrawal(update: Update) -> bool:
    """Whether R16.7 lets it through only because the resource is withdrawing."""
    return (
        not update.unit.resource.capacity_resource and "available" in update.fields and any(_last_cost_removed(update))
    )


def _last_cost_removed(update: Update) -> list[Place]:
    removals = update.removals() if update.schedule in COST else ()
    return [place for place in removals if not update.after.usable_costs(place.position, place.configuration)]


def _withdraws(update: Update, place: Place) -> bool:
    """R16.7: an energy-only resource need not offer at all, so its cost schedule may go once nothing else is left."""
    schedules = update.after.layers[place.configuration]
    offers_more = any(update.after.is_usable(each, place.position, place.configuration) for each in schedules)
    return not update.unit.resource.capacity_resource and not offers_more


def _removes(update: Update, relied_on: str) -> str:
    why = f"it removes {schedule_name(update.schedule)}, {relied_on}"
    return f"{why}; a row that changes nothing else would go to a dispatcher" if update.is_dual_fuel_cost else why


def _ceiling(update: Update, place: Place) -> Offer:
    """R16.10: the offer as it stood at the latest commitment that locks the hour."""
    offers = update.book.offers_at(update.locks[place.position].at)
    return offers.sent(update.schedule, place.configuration).offers[place.position]


def _above_ceiling(update: Update, place: Place, offending: str, most: float) -> str:
    spell = update.locks[place.position].spell
    set_by = "day-ahead commitment" if spell.kind == "day_ahead" else f"commitment at {spoken(spell.decided_at)}"
    return f"{offending} in {update.terms.in_words([place.position])} is above the ${most:,.2f} ceiling of its {set_by}"
