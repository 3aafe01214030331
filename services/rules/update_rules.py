"""R16's rules 4 to 13, in their order, and the flags that an accepted row may get."""

from collections.abc import Callable
from datetime import date
from operator import le

from models.hours import spoken
from models.offers import FIELD_TITLES, Offer
from models.schedules import COST, schedule_name
from services.rules.curves import price_on
from services.rules.layers import Step
from services.rules.offers import has_curve_on
from services.rules.update import START_COSTS, Change, Update, value_of
from services.rules.windows import Refusal

_TOLERANCE = 1e-9
_FIXED_COSTS = frozenset({"no_load", *START_COSTS})
_NEED_OPTING_IN = _FIXED_COSTS | {"mw", "price", "slope", "min_run_time"}
_FLAGGED_RISES = _FIXED_COSTS | {"notification_time"}


def shown(offer: Offer, field: str) -> str:
    """A field's value in words."""
    value = getattr(offer, field)
    if field in ("available", "slope"):
        return "yes" if value_of(offer, field) else "no"
    if value is None:
        return "blank"
    if field == "fuel":
        return str(value)
    if field == "mw":
        return " / ".join(f"{mw:,g}" for mw in value) + " MW"
    if field == "price":
        return " / ".join(f"${price:,.2f}" for price in value)
    if field in ("no_load", "shutdown_cost", *START_COSTS):
        return f"${value:,.2f}"
    return f"{value:,g}{' MW' if field.startswith('eco') else ' h' if field.endswith('time') else ''}"


def _change(update: Update, hour: int, field: str, step: Step) -> str:
    values = f"from {shown(step.before, field)} to {shown(step.after, field)}"
    return f"it changes the {FIELD_TITLES[field]} {values} in {update.hours_in_words([hour])}"


def _refuse(update: Update, changes: list[Change], code: str, rule: str, why: str) -> Refusal | None:
    """Refuse the first of the changes, if there is one."""
    for hour, field, step, _ in changes:
        return Refusal(code, rule, f"{_change(update, hour, field, step)}, but {why}")
    return None


def _switched_to_cost(update: Update) -> Refusal | None:
    row, switched = update.row, update.book.switched
    if row.offer.available and row.schedule not in COST:
        hours = [hour for steps in update.plan.values() for step in steps for hour in step.hours if hour >= switched]
        if hours:
            detail = f"it makes {schedule_name(row.schedule)} available in {update.hours_in_words(hours)}"
            return Refusal("switched_to_cost", "R16.4", f"{detail}, after a switch to cost")
    return None


def _availability_locked(update: Update) -> Refusal | None:
    row, name = update.row, schedule_name(update.row.schedule)
    if hours := update.committed_removals():
        detail = f"it removes {name}, on which {update.hours_in_words(hours)} is committed"
        if update.resource.dual_fuel and row.schedule in COST:
            detail += "; a row that changes nothing else would go to a dispatcher"
    elif "available" not in update.fields:
        return None
    elif update.window != "intraday" and row.start is not None:
        detail = f"before intraday, the availability of {name} may change only for the whole day"
    elif update.window == "intraday" and not (update.resource.dual_fuel and row.schedule in COST):
        detail = f"it changes the availability of {name}; intraday only a dual-fuel resource's cost schedules may"
    else:
        return None
    return Refusal("availability_locked", "R16.5", detail)


def _fuel_conflict(update: Update) -> Refusal | None:
    if not update.resource.dual_fuel or update.row.schedule not in COST:
        return None
    for configuration, step, _ in update.changes:
        fuel = value_of(step.after, "fuel")
        for hour in step.hours if fuel and has_curve_on(step.after, update.book.unit.stores) else ():
            for schedule, other in update.other_costs(configuration, hour).items():
                if value_of(other, "fuel") == fuel:
                    both = f"{schedule_name(update.row.schedule)} and {schedule_name(schedule)}"
                    detail = f"{both} would both be usable on {other.fuel} in {update.hours_in_words([hour])}"
                    return Refusal("fuel_conflict", "R16.6", detail)
    return None


def _no_cost_schedule(update: Update) -> Refusal | None:
    if update.row.schedule not in COST:
        return None
    if hours := [hour for hour, configuration in update.removals() if not update.other_costs(configuration, hour)]:
        detail = (
            f"{schedule_name(update.row.schedule)} is the last usable cost schedule in {update.hours_in_words(hours)}"
        )
        return Refusal("no_cost_schedule", "R16.7", detail)
    return None


def _opted_out(update: Update) -> Refusal | None:
    if update.book.opted_in(update.market.day):
        return None
    changes = update.changing_closed(_NEED_OPTING_IN)
    return _refuse(update, changes, "opted_out", "R16.8", "the resource has not opted in to intraday offers")


def _mw_locked(update: Update) -> Refusal | None:
    why = "MW points and slope are fixed " + ("intraday" if update.window == "intraday" else "in a committed hour")
    return _refuse(update, update.changing_closed(("mw", "slope")), "mw_locked", "R16.9", why)


def _ceiling(update: Update, hour: int, configuration: str) -> Offer:
    """The offer at the latest commitment that locks the hour."""
    layers = update.book.at(update.locks()[hour].at).sent(update.row.schedule, configuration)
    return layers.offers[hour] if layers else Offer()


def _set_by(update: Update, hour: int) -> str:
    spell = update.locks()[hour].spell
    return "its day-ahead commitment" if spell.kind == "day_ahead" else f"its commitment at {spoken(spell.decided_at)}"


def _price_increase(update: Update) -> Refusal | None:
    if update.row.schedule in COST:
        return None
    for hour, _, step, configuration in update.changing(("price",), locked=True):
        ceiling = _ceiling(update, hour, configuration)
        if ceiling.mw == step.after.mw and all(map(le, step.after.price or (), ceiling.price or ())):
            continue
        for mw, price in zip(step.after.mw or (), step.after.price or (), strict=True):
            most = price_on(ceiling.mw, ceiling.price, ceiling.slope, mw) if ceiling.mw and ceiling.price else price
            if price > most + _TOLERANCE:
                offending = f"${price:,.2f} at {mw:,g} MW in {update.hours_in_words([hour])}"
                return Refusal(
                    "price_increase",
                    "R16.10",
                    f"{offending} is above the ${most:,.2f} ceiling of {_set_by(update, hour)}",
                )
    return None


def _shutdown_increase(update: Update) -> Refusal | None:
    for hour, _, step, configuration in (
        () if update.book.unit.generates else update.changing(("shutdown_cost",), locked=True)
    ):
        ceiling = _ceiling(update, hour, configuration)
        cost, most = step.after.shutdown_cost or 0.0, ceiling.shutdown_cost or 0.0
        if cost > most + _TOLERANCE:
            offending = f"a shutdown cost of ${cost:,.2f} in {update.hours_in_words([hour])}"
            return Refusal(
                "price_increase", "R16.11", f"{offending} is above the ${most:,.2f} ceiling of {_set_by(update, hour)}"
            )
    return None


def _min_run_locked(update: Update) -> Refusal | None:
    changes = update.changing(("min_run_time" if update.book.unit.generates else "min_down_time",), locked=True)
    return _refuse(update, changes, "min_run_locked", "R16.12", "that hour is locked by a commitment")


def _startup_fixed(update: Update) -> Refusal | None:
    row = update.row
    if update.resource.startup_election != "price" or row.schedule in COST:
        return None
    if row.start is None and update.window == "day_ahead":
        return None
    why = "price-elected start and no-load costs change only by a daily row before the close"
    return _refuse(update, update.changing(_FIXED_COSTS), "startup_fixed", "R16.13", why)


_RULES: tuple[tuple[Callable[[Update], Refusal | None], frozenset[str]], ...] = (
    (_availability_locked, frozenset({"available", "mw"})),
    (_fuel_conflict, frozenset({"available", "mw", "fuel"})),
    (_no_cost_schedule, frozenset({"available", "mw"})),
    (_opted_out, _NEED_OPTING_IN),
    (_mw_locked, frozenset({"mw", "slope"})),
    (_price_increase, frozenset({"price"})),
    (_shutdown_increase, frozenset({"shutdown_cost"})),
    (_min_run_locked, frozenset({"min_run_time", "min_down_time"})),
    (_startup_fixed, _FIXED_COSTS),
)
"""Rules 5 to 13, each with the fields of which a row must change one to break it."""


def first_broken(update: Update) -> Refusal | None:
    if refusal := _switched_to_cost(update):
        return refusal
    for rule, fields in _RULES:
        if not fields.isdisjoint(update.fields) and (refusal := rule(update)):
            return refusal
    return None


def flags_of(update: Update) -> tuple[str, ...]:
    flags = {}
    for hour, field, step, _ in update.changing(_FLAGGED_RISES, locked=True):
        if field not in flags and (getattr(step.after, field) or 0.0) > (getattr(step.before, field) or 0.0):
            flags[field] = f"In a locked hour, {_change(update, hour, field, step)}."
    row, day = update.row, update.market.day
    if update.resource.startup_election == "price" and row.schedule not in COST:
        months = update.market.settings.startup_election_months
        for configuration in update.plan:
            last = update.book.carried.get((configuration, row.schedule))
            for field in START_COSTS if last and _half_year(last.day, months) == _half_year(day, months) else ():
                if last and getattr(row.offer, field) not in (None, value_of(last.offer, field)):
                    change = f"from {shown(last.offer, field)} to {shown(row.offer, field)}"
                    flags[field] = f"The price-elected {FIELD_TITLES[field]} changed within its half-year, {change}."
    return tuple(flags.values())


def _half_year(day: date, months: tuple[int, ...]) -> date:
    return max(first for year in (day.year - 1, day.year) for month in months if (first := date(year, month, 1)) <= day)
