"""Handing the shift over: what the next operator is told, and their acceptance."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from models.errors import BadInputError
from models.hours import HOUR, Instant, floor_hour, hour_ending, spoken
from models.roles import OPERATIONS
from models.shift import Briefing, Event, Handover, Item
from models.table import Column, Table
from services.desk import AlreadyDecidedError, Done
from services.jobs.results import counted
from services.reports.constraints import CappingReader
from services.reports.printed_review import Paper, Section
from services.rules import OperatingDay
from services.shift.day_events import spoken_alert
from services.shift.events import still_open
from services.shift.ranking import ranking, totals
from services.store import Store
from services.store.shift_rows import add_acceptance, add_handover, read_handovers

NOTE_LENGTH = 4000
KEPT_IN_VIEW = 60
_FIRST_SHIFT_SECONDS = 12 * HOUR
_NOT_DECISIONS = ("create", "migrate", "run", "import", "acknowledge", "handover", "accept_handover")
_CONSTRAINTS_NAMED = 3
_PRINTED_OPEN, _PRINTED_DECIDED, _PRINTED_LINE = 15, 30, 1000


def _standing(days: Sequence[OperatingDay], now: Instant) -> Iterator[str]:
    capped = [each for day in days for each in CappingReader().capped_hours(day)]
    hours = [floor_hour(now), floor_hour(now) + HOUR]
    for hour, total in totals(capped, hours).items():
        largest = [each for each in ranking(capped, [hour]) if each.by_hour[hour].mw][:_CONSTRAINTS_NAMED]
        most = ", ".join(f"{each.constraint} {each.by_hour[hour].mw:,.0f} MW" for each in largest)
        said = f"HE {hour_ending(hour)}: {counted(len(total.resources), 'resource')} capped, {total.mw:,.0f} MW"
        yield f"{said}; most by {most}." if most else f"{said}."
    yield from map(spoken_alert, dict.fromkeys(alert for day in days for alert in day.alerts if alert.end > now))


def briefing_of(store: Store, days: Sequence[OperatingDay], events: Iterable[Event]) -> Briefing:
    """From the live days and their events. It goes back to the last handover that someone accepted."""
    now, voided = store.clock(), store.voiders()
    handovers = read_handovers(store, KEPT_IN_VIEW)
    earliest = handovers[-1].briefing.since if handovers else now - _FIRST_SHIFT_SECONDS
    since = next((each.written_at for each in handovers if each.accepted_by), earliest)
    return Briefing(
        since=since,
        standing=list(_standing(days, now)),
        open=[
            Item(at=event.at, text=event.text, operator=event.acknowledgement and event.acknowledgement.operator)
            for event in still_open(events)
            if event.kind != "handover"
        ],
        decided=[
            Item(
                at=entry.recorded_at,
                text=("Entered in error: " if entry.id in voided else "") + entry.summary,
                operator=entry.operator,
            )
            for entry in store.entries(since=since)
            if entry.action not in _NOT_DECISIONS
        ],
    )


def hand_over(store: Store, note: str, briefing: Briefing) -> Done:
    """It takes the place of one that no one has accepted."""
    if not (note := note.strip()):
        raise BadInputError("Write a note for the next operator, even if only that there is nothing to add.")
    if len(note) > NOTE_LENGTH:
        raise BadInputError(f"Keep the note within {NOTE_LENGTH:,} characters.")
    summary = f"Handed over the shift, with {len(briefing.open):,} open and {len(briefing.decided):,} decided."
    with store.writing(OPERATIONS, "hand over the shift") as batch:
        add_handover(batch, note.replace("\0", ""), briefing)
        return Done(entry=batch.seal("handover", summary), summary=summary)


def why_not_accept(handover: Handover, latest: Handover, operator: str, is_sample: bool) -> str | None:
    """On the sample one trainee plays both shifts."""
    if handover.accepted_at is not None:
        return f"{handover.accepted_by} accepted it at {spoken(handover.accepted_at)}."
    if handover.id != latest.id:
        return f"{latest.operator} has written a later handover."
    return (
        "The next operator accepts it, under their own login."
        if handover.operator == operator and not is_sample
        else None
    )


def accept(store: Store, number: int) -> Done:
    with store.writing(OPERATIONS, "accept a handover") as batch:
        handovers = read_handovers(store, KEPT_IN_VIEW)
        handover = next((each for each in handovers if each.id == number), None)
        if handover is None:
            raise BadInputError(f"There is no handover {number} to accept.")
        if why_not := why_not_accept(handover, handovers[0], store.operator, store.is_sample()):
            raise (AlreadyDecidedError if handover.accepted_by else BadInputError)(why_not)
        add_acceptance(batch, handover)
        summary = f"Accepted the shift from {handover.operator}, who handed over at {spoken(handover.written_at)}."
        return Done(entry=batch.seal("accept_handover", summary), summary=summary)


def items_table(items: Iterable[Item], who: str) -> Table:
    columns = (Column("at", "At", "time"), Column("operator", who), Column("text", "What"))
    return Table(columns, [(each.at, each.operator, each.text) for each in items])


def spoken_handover(handover: Handover) -> str:
    written = f"Written by {handover.operator} at {spoken(handover.written_at)}."
    if handover.accepted_at is None:
        return f"{written} Not accepted."
    return f"{written} Accepted by {handover.accepted_by} at {spoken(handover.accepted_at)}."


def as_paper(handover: Handover) -> Paper:
    """Long lists are cut, so that it fits a page or two."""
    briefing = handover.briefing
    paragraphs = [part for line in handover.note.splitlines() for part in textwrap.wrap(line, _PRINTED_LINE)]

    def lines(title: str, heading: str, texts: list[str]) -> Section:
        return Section(title=title, note="", table=Table([Column("text", heading)], [(text,) for text in texts]))

    def listed(title: str, shown: list[Item], among: list[Item], who: str) -> Section:
        note = f"{len(shown):,} of {len(among):,}: the Handover screen has them all." if shown != among else ""
        return Section(title=title, note=note, table=items_table(shown, who), empty="Nothing.")

    return Paper(
        title=f"Shift handover, {spoken(handover.written_at)}",
        subtitle=spoken_handover(handover),
        sections=[
            lines("Note", f"From {handover.operator}", paragraphs),
            lines("How things stand", "Capping and alerts", briefing.standing),
            listed("Open", briefing.open[:_PRINTED_OPEN], briefing.open, "Acknowledged by"),
            listed(
                f"Decided since {spoken(briefing.since)}", briefing.decided[-_PRINTED_DECIDED:], briefing.decided, "By"
            ),
        ],
    )
