"""One list of events, with their acknowledgements."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import get_args

from models.errors import BadInputError
from models.hours import NEVER, Instant, day_of, hours_of, spoken
from models.roles import OPERATIONS
from models.rule_sets import RuleSet
from models.shift import Acknowledgement, Event, Priority
from models.table import Column, Table
from services.days import Days
from services.desk import AlreadyDecidedError, Done
from services.reports.columns import RESOURCE, tabulate
from services.shift.day_events import day_events
from services.shift.store_events import StoreEvents
from services.shift.switches import SwitchReader, eve_of
from services.store import Store
from services.store.shift_rows import acknowledgements_of, add_acknowledgement

_PRIORITIES: tuple[Priority, ...] = get_args(Priority)


def in_order(events: Iterable[Event]) -> list[Event]:
    """Oldest first, and each once: an alert may cover two days."""
    return sorted({event.key: event for event in events}.values(), key=lambda event: event.at)


def still_open(events: Iterable[Event]) -> list[Event]:
    """What no one has acknowledged comes first, then the more urgent, then the newer.

    Requests stay together, where the newest of them would be, and in the order of their deadlines.
    """
    found = [event for event in events if event.is_open]
    requests = [event for event in found if event.kind == "request"]

    def rank(event: Event) -> tuple[bool, int]:
        return not event.unacknowledged, _PRIORITIES.index(event.priority)

    newest = {rank(event): event.at for event in sorted(requests, key=lambda event: event.at)}
    return sorted(
        found,
        key=lambda event: (
            rank(event),
            -(newest[rank(event)] if event.kind == "request" else event.at),
            event.hour or 0,
        ),
    )


def with_acknowledgements(store: Store, events: Sequence[Event], day: date, now: Instant) -> list[Event]:
    """An event of the day that was acknowledged stays in the list after its cause has gone."""
    found = acknowledgements_of(store, [event.key for event in events if event.priority != "info"], hours_of(day))
    known = {each.event: each for each in found if each.acknowledged_at <= now}
    gone = (
        Event(
            key=each.event,
            at=each.event_at,
            priority=each.priority,
            kind=each.kind,
            text=each.text,
            resource=each.resource,
            settled=True,
        )
        for each in known.values()
        if each.kind != "request"
    )
    return [event._replace(acknowledgement=known.get(event.key)) for event in in_order([*gone, *events])]


def acknowledge(store: Store, events: Sequence[Event]) -> Done:
    """Of several, those that a colleague has just acknowledged are passed over."""
    if not events:
        raise BadInputError("There is nothing to acknowledge.")
    with store.writing(OPERATIONS, "acknowledge an event") as batch:
        before = {each.event: each for each in acknowledgements_of(store, [event.key for event in events])}
        new = [event for event in events if event.key not in before]
        if not new:
            first = before[events[0].key]
            raise AlreadyDecidedError(f"{first.operator} acknowledged it at {spoken(first.acknowledged_at)}.")
        for event in new:
            acknowledgement = Acknowledgement(
                event=event.key,
                event_at=event.at,
                priority=event.priority,
                kind=event.kind,
                resource=event.resource,
                text=event.text,
                operator=store.operator,
                acknowledged_at=batch.now,
            )
            add_acknowledgement(batch, acknowledgement)
        lone = len(new) == 1
        summary = f"Acknowledged: {new[0].text}" if lone else f"Acknowledged {len(new):,} events."
        return Done(entry=batch.seal("acknowledge", summary, new[0].resource if lone else None), summary=summary)


def events_of(days: Days, day: date, rules: RuleSet, as_of: Instant | None) -> list[Event]:
    """A case has only the events of its facts, and all its hours count. In a store, time stops at its clock."""
    view = days.evaluate(day, rules, as_of)
    switches = SwitchReader().by_hour(view, eve_of(days, day, rules, as_of))
    if not isinstance(days, Store):
        return in_order(day_events(view, switches, NEVER if as_of is None else as_of))
    now = days.clock() if as_of is None else as_of
    stored = StoreEvents(days).of_day(day, now, live=as_of is None and day_of(now) == day)
    return with_acknowledgements(days, [*day_events(view, switches, now), *stored], day, now)


def events_table(events: Iterable[Event]) -> Table:
    return tabulate(
        events,
        {
            Column("at", "At", "time"): lambda event: event.at,
            Column("priority", "Priority"): lambda event: event.priority,
            Column("kind", "Kind"): lambda event: event.kind,
            RESOURCE: lambda event: event.resource,
            Column("text", "What happened"): lambda event: event.text,
            Column("acknowledged_by", "Acknowledged by"): lambda event: (
                event.acknowledgement and event.acknowledgement.operator
            ),
            Column("acknowledged_at", "Acknowledged at", "time"): lambda event: (
                event.acknowledgement and event.acknowledgement.acknowledged_at
            ),
        },
    )
