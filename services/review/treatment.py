"""How one rule set treats one resource: day-ahead, and in each committed hour."""

from typing import NamedTuple

from models.decisions import Choice, DispatchCost
from models.hours import Instant
from models.offers import UsableOffer
from models.rule_sets import RuleSet
from models.schedules import schedule_name
from services.rules import OperatingDay, breaches, why_choice, why_status

Moment = Instant | None
"""A committed hour, or None for the day-ahead selection."""


class Mark(NamedTuple):
    """What sets one outcome apart from another."""

    schedule: int | None = None
    capped: bool = False
    reference: int | None = None
    limited: bool = False  # limiting the price offer really moved a parameter
    failed_on_price: bool = False

    def __str__(self) -> str:
        if self.schedule is None:
            return "No usable schedule"
        name = schedule_name(self.schedule)
        limited = ", limited" if self.limited else ""
        if self.reference is not None:
            return f"Capped at {schedule_name(self.reference)}{limited}"
        return f"{'Capped on' if self.capped else 'Failed, on' if self.failed_on_price else 'On'} {name}{limited}"


class Treatment(NamedTuple):
    """A resource at one moment under one rule set, and its hours over the day."""

    rules: RuleSet
    mark: Mark
    offer: UsableOffer | None
    dispatch_cost: float | None
    capped_hours: int
    hours_on_price: int  # after a failed test
    why: str


def chosen_cost(choice: Choice) -> DispatchCost:
    return next(cost for cost in choice.costs + choice.other_costs if cost.schedule == choice.schedule)


def day_ahead_offer(day: OperatingDay, choice: Choice) -> UsableOffer | None:
    """In the dearest of the hours that its dispatch cost counted."""
    return day.offer_under(choice, chosen_cost(choice).hours[0].hour, choice.at)


def _mark(day: OperatingDay, choice: Choice | None, moment: Moment, escaped: bool) -> Mark:
    if choice is None:
        return Mark()
    limited = False
    if choice.limited:
        hour = chosen_cost(choice).hours[0].hour if moment is None else moment
        offers = day.offers(choice.resource, choice.at) if moment is None else day.offers(choice.resource)
        offer = offers.read(choice.schedule, day.hours.index(hour))
        limited = bool(offer and breaches(offer, day.limits(choice.resource, hour)))
    return Mark(
        schedule=choice.schedule,
        capped=choice.capped,
        reference=choice.reference,
        limited=limited,
        failed_on_price=escaped,
    )


def marks_of(day: OperatingDay, name: str) -> dict[Moment, Mark]:
    """Day-ahead first, then hour by hour."""
    choice = day.selection(name)
    marks: dict[Moment, Mark] = {None: _mark(day, choice, None, bool(choice and choice.escaped))}
    for status in day.statuses(name):
        marks[status.hour] = _mark(day, status.choice, status.hour, status.escaped)
    return marks


def parting(marks: list[dict[Moment, Mark]]) -> list[Moment]:
    """The moments at which they are not all alike; first those at which only some are capped."""
    if all(each == marks[0] for each in marks[1:]):
        return []
    moments = [moment for moment in marks[0] if len({each.get(moment) for each in marks}) > 1]
    return sorted(moments, key=lambda moment: len({each.get(moment, Mark()).capped for each in marks}) == 1)


def treatment_of(day: OperatingDay, name: str, moment: Moment, marks: dict[Moment, Mark]) -> Treatment:
    if moment is not None and (status := day.status(name, moment)):
        choice, offer, why = status.choice, day.final_offer(status), why_status(day, status)
    elif choice := day.selection(name):
        offer, why = day_ahead_offer(day, choice), why_choice(day, choice)
    else:
        offer, why = None, "It had no usable schedule at the day-ahead close."
    hourly = [mark for hour, mark in marks.items() if hour is not None]
    return Treatment(
        rules=day.rules,
        mark=marks.get(moment, Mark()),
        offer=offer,
        dispatch_cost=choice.total if choice else None,
        capped_hours=sum(mark.capped for mark in hourly),
        hours_on_price=sum(mark.failed_on_price for mark in hourly),
        why=why,
    )
