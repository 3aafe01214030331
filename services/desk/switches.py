"""Dual-fuel requests (R18) as the desk shows them. These read an operating day, and store nothing."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from models.decisions import Judgement, Status
from models.facts import Approval, Facts, OfferRow
from models.hours import ALWAYS, HOUR, Instant, day_of, spoken_hours
from models.offers import UsableOffer
from models.schedules import COST, schedule_name
from models.wording import first_few
from services.rules import OperatingDay, default_fuel_schedule, fuel_of, hourly_cost, requested_hours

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
        return wording_of([self])

    def named(self, hours: Sequence[Instant]) -> str:
        """Such as "HE 23–24 and HE 1–4 of the next day"."""
        own, later = ([hour for hour in hours if (day_of(hour) == self.row.day) == same] for same in (True, False))
        parts = [spoken_hours(own) if own else "", f"{spoken_hours(later)} of the next day" if later else ""]
        return " and ".join(filter(None, parts))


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
    """What approving would do, as the rules give it."""

    switches: list[FuelSwitch]  # one for each day: a phoned request may cross midnight
    obstacle: str | None  # why an approval would not take
    hours: list[SwitchHour]  # the requested hours that have not ended, and any later ones that would change
    fuels: dict[int, str | None]  # by schedule
    leaves: int  # the schedule that it is on in the first hour that changes, or else the one that is taken away
    leaving: UsableOffer | None
    lands_on: int | None  # in that hour; None where no committed hour changes
    landing: UsableOffer | None
    alternatives: list[Alternative]
    others: list[str]  # the resources whose schedules would change too, through the TPS test

    @property
    def switch(self) -> FuelSwitch:
        return self.switches[0]

    @property
    def wording(self) -> str:
        return wording_of(self.switches)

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
        names = {schedule: fuelled(schedule, self.fuels.get(schedule)) for schedule in moved if schedule}
        places = ", then ".join(
            f"{names.get(each or 0, 'no schedule')} for {self.switch.named(moved[each])}" for each in moved
        )
        change = round(self.cost_change, 2)
        cost = f"{'rises' if change > 0 else 'falls'} by ${abs(change):,.2f}" if change else "does not change"
        if moved:
            said = f"It moves to {places}, and its dispatch cost {cost}."
        else:
            said = f"No committed hour changes its schedule{f', but its dispatch cost {cost}' if change else ''}."
        return f"{said} Through the TPS test it also changes {first_few(self.others)}." if self.others else said


def fuelled(schedule: int, fuel: str | None) -> str:
    return f"{schedule_name(schedule)} ({fuel})" if fuel else schedule_name(schedule)


def wording_of(switches: Sequence[FuelSwitch]) -> str:
    """One request, or the two halves of one that crosses midnight."""
    first, hours = switches[0], [hour for switch in switches for hour in switch.hours]
    return f"{first.row.resource} off {fuelled(first.row.schedule, first.fuel)} for {first.named(hours)}"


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


class Asked(NamedTuple):
    """A request, the day that it is waiting in, and the approval that is being considered."""

    view: OperatingDay
    switch: FuelSwitch
    approval: Approval


def preview_of(requests: Sequence[Asked]) -> Preview:
    """The rules say what an approval does: each day is played on with it, and hands on to the next."""
    hours: list[SwitchHour] = []
    obstacles, others, afterwards = [], [], {}
    later = None
    for view, switch, approval in requests:
        later = afterwards[view.day] = view.advance(
            Facts(approvals=[approval]), view.as_of, later.handed_on() if later else None
        )
        decision = next(each for each in later.decisions() if each.approval is approval)
        obstacles += [] if decision.took else [decision.detail]
        hours += _hours_changed(view, later, switch.row, approval.decided_at)
        others += [name for name in view.rivals(switch.row.resource) if _cells(view, name) != _cells(later, name)]
    moved = next(iter(_moved(hours)), None)
    first = moved.hour if moved else hours[0].hour if hours else requests[0].switch.deadline
    view, switch, approval = next(each for each in requests if first in each.view.hours)
    offers, position = view.offers(switch.row.resource), view.hours.index(first)
    sent = {schedule: offer for schedule in offers.schedules if (offer := offers.as_sent(schedule, position))}
    taken = offers.read(switch.row.schedule, position) or sent.get(switch.row.schedule)
    was, landed = (moved.before, moved.after) if moved else (None, None)
    return Preview(
        switches=[each.switch for each in requests],
        obstacle="its hours have passed" if not hours else next(iter(obstacles), None),
        hours=hours,
        fuels={schedule: offer.fuel for schedule, offer in sent.items()},
        leaves=(was and was.schedule) or switch.row.schedule,
        leaving=view.final_offer(was) if was else taken,
        lands_on=landed.schedule if landed else None,
        landing=afterwards[view.day].final_offer(landed) if landed else None,
        alternatives=[
            Alternative(schedule=schedule, offer=offer, usable=all(_is_usable(each, schedule) for each in requests))
            for schedule, offer in sent.items()
            if schedule in COST and schedule != switch.row.schedule
        ],
        others=list(dict.fromkeys(others)),
    )


def _hours_changed(view: OperatingDay, later: OperatingDay, row: OfferRow, decided_at: Instant) -> list[SwitchHour]:
    """A resource that leaves its price schedule stays on cost, so hours after the requested ones can change too."""

    def cost(day: OperatingDay, status: Status | None) -> float | None:
        offer = day.final_offer(status) if status else None
        return hourly_cost(offer) if offer else None

    left, hours = requested_hours(view.hours, row, decided_at), []
    for position, hour in enumerate(view.hours):
        before, after = view.status(row.resource, hour), later.status(row.resource, hour)
        both = SwitchHour(
            hour=hour, before=before, after=after, cost_before=cost(view, before), cost_after=cost(later, after)
        )
        if position in left or _moved([both]) or both.cost_before != both.cost_after:
            hours.append(both)
    return hours


def _cells(day: OperatingDay, name: str) -> list[tuple[int | None, bool]]:
    return [(status.schedule, status.capped) for status in day.statuses(name)]


def _is_usable(asked: Asked, schedule: int) -> bool:
    row = asked.switch.row
    left = requested_hours(asked.view.hours, row, asked.approval.decided_at)
    return all(asked.view.offers(row.resource).is_usable(schedule, position) for position in left)


def schedule_burnt(view: OperatingDay, name: str, hours: Sequence[Instant]) -> int | None:
    """The cost schedule whose fuel it burns in the first of these hours that is committed, or else would burn."""
    offers = view.offers(name)
    choice, hour = next(
        ((each.choice, each.hour) for each in view.statuses(name) if each.choice and each.hour in hours),
        (view.selection(name), hours[0]),
    )
    if choice and choice.schedule in COST:
        return choice.schedule
    position = view.hours.index(hour)
    fuel = fuel_of(offers, choice.schedule, position) if choice else None
    costs = [*offers.usable_costs(position), *(each for each in offers.schedules if each in COST)]
    on_that_fuel = (each for each in costs if fuel and fuel_of(offers, each, position) == fuel)
    return next(on_that_fuel, default_fuel_schedule(offers, position))
