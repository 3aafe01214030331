"""Locked hours (R13), and the offer that a resource was committed on (R21)."""

from models.decisions import Lock, Scheduled, Spell
from models.hours import Instant, positions
from services.rules.book import Book
from services.rules.operating_day.commitments import offers_time, spells_of
from services.rules.operating_day.hour_by_hour import hour_by_hour
from services.rules.operating_day.moves import kept_usable
from services.rules.operating_day.starts import min_run_end
from services.rules.selection.imm import in_force


def locked_until(book: Book, spell: Spell, spells: list[Spell]) -> Instant:
    """R13: all of a day-ahead commitment or an extension is locked, and the minimum run time of any other row.

    A call-on locks its day-ahead hours too.
    """
    if spell.kind in ("day_ahead", "extension"):
        return spell.end
    day_ahead_ends = [other.end for other in spells if other.kind == "day_ahead" and other.covers(spell.start)]
    return min(spell.end, max([min_run_end(book, spell), *day_ahead_ends]))


def locks_of(book: Book, spells: list[Spell]) -> dict[int, Lock]:
    """For each locked hour's position, the latest commitment that locks it."""
    hours = book.terms.hours
    locks: dict[int, Lock] = {}
    for spell in sorted(spells, key=lambda spell: (spell.decided_at, spell.kind != "day_ahead")):
        if positions(hours, spell.start, spell.end):
            lock = Lock(spell=spell, at=offers_time(spell, book.terms.windows))
            locks.update(dict.fromkeys(positions(hours, spell.start, locked_until(book, spell, spells)), lock))
    return locks


def committed_offer(book: Book, hour: Instant, now: Instant) -> Scheduled | None:
    """R21: the schedule and its offer as they stood at the commitment; None where the final offer serves."""
    terms, commitments = book.terms, book.commitments(now)
    position = terms.position(hour)
    if any(spell.kind == "day_ahead" and spell.covers(hour) for spell in spells_of(commitments)):
        choice, at = book.day_ahead_choice(now), terms.windows.close
    elif (lock := book.locks(commitments).get(position)) is None:
        return None
    elif lock.spell.start >= terms.hours.start:
        choice, at = book.committed_on(lock.spell), lock.at
    else:  # it began on an earlier day, so it was committed on what midnight would select
        statuses = hour_by_hour(book, spells_of(book.commitments(lock.at)), lock.at)
        choice, at = statuses[0].choice if statuses else None, lock.at
    choice = choice and kept_usable(book, choice, position, at)
    offer = choice and in_force(choice, book.offers_at(at), position)
    return Scheduled(schedule=choice.schedule, offer=offer) if choice and offer else None
