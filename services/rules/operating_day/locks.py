"""Locked hours (R13), and the offer that a resource was committed on (R21)."""

from models.decisions import Lock, Scheduled, Spell
from models.hours import HOUR, Instant, positions
from services.rules.book import Book
from services.rules.operating_day.commitments import offers_time, spells_of
from services.rules.operating_day.hour_by_hour import hour_by_hour
from services.rules.operating_day.moves import kept_usable
from services.rules.operating_day.starts import min_run_end
from services.rules.selection.imm import scheduled_under


def locked_until(book: Book, spell: Spell) -> Instant:
    """R13: a start locks its minimum run time, as far as its row reaches. Any other commitment is locked whole.

    A row with no end locks only its minimum run time or, as an extension, its first hour.
    """
    is_open = spell.row.end is None
    if is_open and spell.kind == "extension":
        return spell.start + HOUR
    return min(spell.end, min_run_end(book, spell)) if is_open or spell.kind == "start" else spell.end


def locks_of(book: Book, spells: list[Spell]) -> dict[int, Lock]:
    """For each locked hour's position, the latest commitment that locks it."""
    hours = book.terms.hours
    locks: dict[int, Lock] = {}
    for spell in sorted(spells, key=lambda spell: (spell.decided_at, spell.kind != "day_ahead")):
        if positions(hours, spell.start, spell.end):
            lock = Lock(spell=spell, at=offers_time(spell, book.terms.windows))
            locks.update(dict.fromkeys(positions(hours, spell.start, locked_until(book, spell)), lock))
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
    return choice and scheduled_under(choice, book.offers_at(at), position)
