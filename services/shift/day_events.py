"""The events that a day's facts give rise to. They are worked out, not stored, so every workstation has the same."""

from collections.abc import Iterator, Mapping, Sequence

from models.facts import Condition
from models.hours import HOUR, MINUTE, Instant, day_of, eastern, hour_ending, hours_of, spoken, spoken_hours
from models.shift import Event
from services.desk import FuelSwitch, fuel_switches
from services.jobs.results import Line
from services.rules import OperatingDay, alert_name
from services.shift.switches import published_at, spoken_switches

URGENT_SECONDS = 15 * MINUTE
"""From this long before its first hour, a request is urgent."""


def _request(switch: FuelSwitch, day: OperatingDay, now: Instant) -> Iterator[Event]:
    """One event when it arrives, and another if it still waits when it becomes urgent."""
    asked_at, decision = switch.row.submitted_at or day.windows.close, switch.judgement.decision
    urgent_at = switch.deadline - URGENT_SECONDS
    escalated = asked_at < urgent_at <= now and not (decision and decision.decided_at <= urgent_at)
    wording = switch.wording + ("" if day_of(asked_at) == day.day else f" on {day.day.day} {day.day:%b}")
    outcome = f" {switch.state.capitalize()} by {decision.operator}." if decision else ""
    outcome = " It expired undecided." if switch.state == "expired" else outcome
    asked = Event(
        key=f"request/{day.day}/{switch.row.resource}/{asked_at}/{switch.row.id or switch.row.line}",
        at=asked_at,
        priority="urgent" if asked_at >= urgent_at else "action",
        kind="request",
        text=f"Fuel switch asked: {wording}.{outcome}",
        resource=switch.row.resource,
        hour=switch.deadline,
        moved=frozenset([switch.row.resource] if switch.state == "approved" else []),
        number=switch.row.id,
        lasting=True,
        settled=switch.state != "waiting",
    )
    yield asked._replace(settled=True) if escalated else asked
    if escalated:
        text = f"Fuel switch due: {wording}.{outcome}"
        yield asked._replace(key=f"{asked.key}/due", at=urgent_at, priority="urgent", text=text)


def alert_key(alert: Condition) -> str:
    return f"alert/{alert.kind}/{alert.zone}/{alert.start}/{alert.declared_at}"


def spoken_alert(alert: Condition) -> str:
    day = day_of(alert.start)
    if alert.start < alert.end <= hours_of(day).stop:
        until = "midnight" if alert.end == hours_of(day).stop else f"{eastern(alert.end):%H:%M}"
        return f"{alert_name(alert)}, {day.day} {day:%b} from {eastern(alert.start):%H:%M} to {until}."
    return f"{alert_name(alert)}, {spoken(alert.start, alert.end)} to {spoken(alert.end, alert.start)}."


def _alerts(day: OperatingDay) -> Iterator[Event]:
    for alert in day.alerts:
        yield Event(
            key=alert_key(alert),
            at=alert.declared_at,
            priority="urgent" if alert.kind.startswith("max_gen") else "action",
            kind="alert",
            text=spoken_alert(alert),
            hour=alert.start,
        )


def _without_offers(day: OperatingDay, now: Instant) -> Iterator[Event]:
    for name in day.resources:
        if bare := [status for status in day.statuses(name) if status.choice is None]:
            first, hours = bare[0], [status.hour for status in bare]
            yield Event(
                key=f"no_offer/{name}/{first.hour}",
                at=min(first.spell.decided_at, now),
                priority="urgent",
                kind="no_offer",
                text=f"{name} is committed with no usable offer in {spoken_hours(hours)}.",
                resource=name,
                hour=first.hour,
                lasting=now < hours[-1] + HOUR,
            )


def _switches(day: OperatingDay, by_hour: Mapping[Instant, Sequence[Line]], now: Instant) -> Iterator[Event]:
    for hour, lines in by_hour.items():
        if lines and published_at(day, hour) <= now:
            yield Event(
                key=f"switches/{hour}",
                at=published_at(day, hour),
                priority="info",
                kind="switches",
                text=f"At HE {hour_ending(hour)}, {spoken_switches(lines)}.",
                hour=hour,
                moved=frozenset(line.resource for line in lines),
            )


def day_events(day: OperatingDay, switches: Mapping[Instant, Sequence[Line]], now: Instant) -> list[Event]:
    """`now` bounds what comes of time passing. What was sent counts as far as the view has reached."""
    requests = [event for switch in fuel_switches(day, now) for event in _request(switch, day, now)]
    return [*requests, *_alerts(day), *_without_offers(day, now), *_switches(day, switches, now)]
