"""R7: the schedules that a resource may be put on."""

from collections.abc import Sequence
from typing import NamedTuple

from models.facts import Condition
from models.hours import Instant
from models.rule_sets import ScheduleKind
from models.schedules import COST, PLS, PRICE
from models.zones import covers
from services.rules.offers.unit import Unit


def alerts_of_day(conditions: list[Condition], hours: range, known_by: Instant) -> list[Condition]:
    """R7: an alert counts if it covers any part of the day, which one that was ended before it began does not."""
    alerts = [
        row
        for row in conditions
        if row.declared_at <= known_by and max(row.start, hours.start) < min(row.end, hours.stop)
    ]
    return sorted(alerts, key=lambda alert: alert.declared_at)


def emergency(unit: Unit, alerts: Sequence[Condition], at: Instant) -> Condition | None:
    """R7: a price-based capacity resource is in emergency once an alert that covers its zone has been declared."""
    if alerts and unit.may_be_capped and unit.resource.capacity_resource:
        for alert in alerts:
            if alert.declared_at <= at and covers(alert.zone, unit.resource.zone):
                return alert
    return None


class Eligible(NamedTuple):
    schedules: list[int]
    lacking: str | None = None  # where nothing eligible was usable and these stand in: what it had none of


def eligible_schedules(unit: Unit, kinds: list[ScheduleKind], usable: list[int]) -> Eligible:
    """R7: the usable schedules of the kinds that the rule set's table allows."""
    if not unit.may_be_capped:  # it has schedules of one kind only (R2)
        return Eligible(schedules=usable)
    of_kind = {"price": {PRICE if PRICE in usable else PLS}, "pls": {PLS}, "cost": COST}
    if eligible := [schedule for schedule in usable if any(schedule in of_kind[kind] for kind in kinds)]:
        return Eligible(schedules=eligible)
    if costs := [schedule for schedule in usable if schedule in COST]:
        return Eligible(schedules=costs, lacking="price schedule" if "price" in kinds else "PLS")
    return Eligible(schedules=usable, lacking="cost schedule" if "cost" in kinds else "PLS or cost schedule")


def is_capped(failed: bool, schedule: int, usable: list[int]) -> bool:
    """R7: a failed test has put it on a cost schedule, and it had a usable price schedule to be taken off."""
    had_price_schedule = PRICE in usable or PLS in usable
    return failed and schedule in COST and had_price_schedule
