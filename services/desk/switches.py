"""Dual-fuel requests (R18) as the desk shows them. These read an operating day, and store nothing."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from models.decisions import Judgement, Status
from models.facts import Approval, Facts, OfferRow
from models.hours import ALWAYS, HOUR, Instant, spoken_hours
from models.offers import UsableOffer
from models.schedules import COST, schedule_name
from services.rules import OperatingDay, hourly_cost, requested_hours

SwitchState = Literal["waiting", "expired", "approved", "denied"]

_QUEUE_ORDER: dict[SwitchState, int] = {"waiting": 0, "expired": 1, "approved": 2, "denied": 2}


class FuelSwitch(NamedTuple):
    row: OfferRow  # its `id` names the request
    judgement: Judgement
    state: SwitchState
    hours: range  # all that it asks for
    fuel: str | None  # of the schedule that it takes away

    @property
    def deadline(self) -> Instant:
        """Its first hour begins. After that an approval still applies to the hours that have not ended."""
        return self.hours.start

    @property
    def wording(self) -> str:
        return f"{self.row.resource} off {fuelled(self.row.schedule, self.fuel)} for {spoken_hours(self.hours)}"


class SwitchHour(NamedTuple):
    hour: Instant
    before: Status | None  # None where it is not committed
    after: Status | None
    cost_before: float | None  # R8's hourly cost of the offer in force
    cost_after: float | None


class Alternative(NamedTuple):
    """Another cost schedule, which an approval can name as `use_schedule`."""

    schedule: int
    offer: UsableOffer  # in the first hour
    usable: bool  # in every hour, already


class Preview(NamedTuple):
    """What approving would do."""

    switch: FuelSwitch
    obstacle: str | None  # why an approval would not take
    hours: list[SwitchHour]  # those that have not ended
    leaving: UsableOffer | None  # the schedule taken away, in the first hour that changes
    lands_on: int | None  # the schedule in that hour; None where no committed hour changes
    landing: UsableOffer | None
    alternatives: list[Alternative]

    @property
    def cost_change(self) -> float:
        """In dispatch cost, over the committed hours."""
        return sum((hour.cost_after or 0.0) - (hour.cost_before or 0.0) for hour in self.hours)

    @property
    def consequence(self) -> str:
        if self.obstacle:
            return f"An approval would not take: {self.obstacle}."
        moved: dict[int | None, list[Instant]] = {}
        for hour in _moved(self.hours):
            moved.setdefault(hour.after.schedule if hour.after else None, []).append(hour.hour)
        if not moved:
            return "No committed hour changes its schedule."
        fuels = {each.schedule: each.offer.fuel for each in self.alternatives}
        places = " and ".join(
            f"{fuelled(schedule, fuels.get(schedule)) if schedule else 'no schedule'} for {spoken_hours(hours)}"
            for schedule, hours in moved.items()
        )
        change = round(self.cost_change, 2)
        cost = f"{'rises' if change > 0 else 'falls'} by ${abs(change):,.2f}" if change else "does not change"
        return f"It moves to {places}, and its dispatch cost {cost}."


def fuelled(schedule: int, fuel: str | None) -> str:
    return f"{schedule_name(schedule)} ({fuel})" if fuel else schedule_name(schedule)


def switch_of(view: OperatingDay, judgement: Judgement, now: Instant) -> FuelSwitch:
    row = judgement.row
    assert isinstance(row, OfferRow)
    asked = requested_hours(view.hours, row, ALWAYS)
    hours = view.hours[asked.start : asked.stop]
    offer = view.offers(row.resource).as_sent(row.schedule, asked.start)
    state: SwitchState = "approved" if judgement.outcome == "approved" else "denied"
    if judgement.outcome == "needs_approval":
        state = "waiting" if now < hours[-1] + HOUR else "expired"
    return FuelSwitch(row=row, judgement=judgement, state=state, hours=hours, fuel=offer.fuel if offer else None)


def in_order(switches: Iterable[FuelSwitch]) -> list[FuelSwitch]:
    return sorted(switches, key=lambda each: (_QUEUE_ORDER[each.state], each.deadline, each.row.id))


def fuel_switches(view: OperatingDay, now: Instant) -> list[FuelSwitch]:
    """A day's requests: the waiting by deadline, then the expired, then the decided."""
    return in_order(switch_of(view, each, now) for each in view.exceptions if each.outcome != "refused")


def _moved(hours: list[SwitchHour]) -> list[SwitchHour]:
    return [hour for hour in hours if hour.before and hour.after and hour.before.schedule != hour.after.schedule]


def preview_of(view: OperatingDay, switch: FuelSwitch, approval: Approval) -> Preview:
    """The rules say what an approval does: the day is played on with it."""
    name, row = switch.row.resource, switch.row
    later = view.advance(Facts(approvals=[approval]), view.as_of)
    decision = next(each for each in later.decisions() if each.approval is approval)
    left = requested_hours(view.hours, row, approval.decided_at)

    def cost(day: OperatingDay, status: Status | None) -> float | None:
        offer = day.final_offer(status) if status else None
        return hourly_cost(offer) if offer else None

    hours = []
    for hour in view.hours[left.start : left.stop]:
        before, after = view.status(name, hour), later.status(name, hour)
        hours.append(
            SwitchHour(
                hour=hour, before=before, after=after, cost_before=cost(view, before), cost_after=cost(later, after)
            )
        )
    moved = next(iter(_moved(hours)), None)
    first = view.hours.index(moved.hour if moved else hours[0].hour if hours else switch.deadline)
    offers = view.offers(name)
    alternatives = [
        Alternative(schedule=schedule, offer=offer, usable=all(offers.read(schedule, position) for position in left))
        for schedule in offers.schedules
        if schedule in COST and schedule != row.schedule and (offer := offers.as_sent(schedule, first))
    ]
    obstacle = "its hours have passed" if not hours else None if decision.took else decision.detail
    leaving = offers.read(row.schedule, first) or offers.as_sent(row.schedule, first)
    landed = moved.after if moved else None
    lands_on, landing = (landed.schedule, later.final_offer(landed)) if landed else (None, None)
    return Preview(
        switch=switch,
        obstacle=obstacle,
        hours=hours,
        leaving=leaving,
        lands_on=lands_on,
        landing=landing,
        alternatives=alternatives,
    )
