"""The requests as two tables: those that are open, and those that have been decided."""

from collections.abc import Iterable
from typing import NamedTuple

from console.forms.fuel import time_left
from console.forms.switch_view import glance
from models.hours import Instant, spoken_hours
from models.schedules import schedule_name
from models.table import Column, Table
from services.desk import FuelSwitch, fuel_switches
from services.desk.switches import fuelled, in_order
from services.rules import OperatingDay
from services.shift.day_events import URGENT_SECONDS

_ASKED = (
    Column("resource", "Resource"),
    Column("leaves", "Off"),
    Column("day", "Day", "day"),
    Column("hours", "Hours"),
)
_REQUEST = Column("request", "Request")
OPEN = (
    Column("time_left", "Time left"),
    Column("deadline", "Deadline", "time"),
    *_ASKED,
    Column("submitted_at", "Submitted", "time"),
    _REQUEST,
    Column("cost_change", "Cost change", "money"),
    Column("lands_on", "If approved"),
    Column("urgency", "Urgency"),
)
DECIDED = (
    Column("state", "Decision"),
    Column("decided_at", "Decided", "time"),
    *_ASKED,
    _REQUEST,
    Column("operator", "By"),
    Column("use_schedule", "Made available"),
    Column("reason", "Reason"),
)


class Queue(NamedTuple):
    open: list[FuelSwitch]
    open_table: Table
    decided: list[FuelSwitch]
    decided_table: Table


def is_urgent(switch: FuelSwitch, now: Instant) -> bool:
    return switch.state == "waiting" and switch.deadline - now <= URGENT_SECONDS


def _asked(switch: FuelSwitch) -> tuple[object, ...]:
    return switch.row.resource, fuelled(switch.row.schedule, switch.fuel), switch.row.day, spoken_hours(switch.hours)


def _outlook(view: OperatingDay, switch: FuelSwitch, now: Instant) -> tuple[float | None, str]:
    if switch.state == "expired":
        return None, "Its hours have passed."
    preview = glance(view, switch, now)
    if preview.obstacle:
        if spare := next((each for each in preview.alternatives if not each.usable), None):
            return None, f"Needs {fuelled(spare.schedule, spare.offer.fuel)} made available"
        return None, preview.consequence
    if preview.lands_on is None or preview.landing is None:
        return preview.cost_change, preview.consequence
    return preview.cost_change, f"Lands on {fuelled(preview.lands_on, preview.landing.fuel)}"


def queue_of(views: Iterable[OperatingDay], now: Instant) -> Queue:
    days = {view.day: view for view in views}
    switches = in_order(each for view in days.values() for each in fuel_switches(view, now))
    still_open = [each for each in switches if each.judgement.decision is None]
    open_rows = [
        (
            time_left(each, now),
            each.deadline,
            *_asked(each),
            each.row.submitted_at,
            str(each.row.id),
            *_outlook(days[each.row.day], each, now),
            "urgent" if is_urgent(each, now) else each.state,
        )
        for each in still_open
    ]
    decisions = [(decision, each) for each in switches if (decision := each.judgement.decision)]
    decisions.sort(key=lambda pair: pair[0].decided_at, reverse=True)
    decided_rows = [
        (
            each.state,
            decision.decided_at,
            *_asked(each),
            str(each.row.id),
            decision.operator,
            schedule_name(decision.use_schedule) if decision.use_schedule else None,
            decision.reason,
        )
        for decision, each in decisions
    ]
    return Queue(
        open=still_open,
        open_table=Table(OPEN, open_rows),
        decided=[each for _, each in decisions],
        decided_table=Table(DECIDED, decided_rows),
    )
