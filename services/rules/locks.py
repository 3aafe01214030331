"""Locked hours (R13), and the offer that a resource was committed on (R21)."""

from models.decisions import Lock, Spell
from models.hours import Instant, positions
from models.offers import UsableOffer
from services.rules import selection
from services.rules.book import Book
from services.rules.capping import committed_on, hour_by_hour, min_run_end
from services.rules.market import Market


def locks_of(market: Market, book: Book, spells: list[Spell]) -> dict[int, Lock]:
    """For each locked hour's position, the latest commitment that locks it."""
    locks: dict[int, Lock] = {}
    for spell in sorted(spells, key=lambda spell: (spell.decided_at, spell.kind != "day_ahead")):
        if spell.end <= market.hours.start or spell.start >= market.hours.stop:
            continue
        end = spell.end
        if spell.kind in ("start", "call_on"):
            end = min(end, min_run_end(market, book, spell))
        locked = list(positions(market.hours, spell.start, end))
        for other in spells if spell.kind == "call_on" else ():
            if other.kind == "day_ahead" and other.start <= spell.start < other.end:
                locked += positions(market.hours, spell.start, min(other.end, spell.end))
        locks.update(dict.fromkeys(locked, Lock(spell, market.offers_time(spell))))
    return locks


def committed_offer(
    market: Market, book: Book, spells: list[Spell], hour: int, now: Instant
) -> tuple[int, UsableOffer] | None:
    """The schedule and its offer as they stood at the commitment; None where the final offer serves."""
    time = market.hours[hour]
    if any(spell.kind == "day_ahead" and spell.start <= time < spell.end for spell in spells):
        choice, at = selection.day_ahead(market, book, now), market.windows.close
    elif lock := locks_of(market, book, spells).get(hour):
        spell, at = lock
        if spell.start >= market.hours.start:
            choice = committed_on(market, book, spell)
        else:
            choice = next((each.choice for each in hour_by_hour(market, book, market.spells(book, at), at)), None)
    else:
        return None
    choice = choice and selection.kept_usable(market, book.at(at), choice, hour, at)
    offer = choice and selection.in_force(choice, book.at(at), hour)
    return (choice.schedule, offer) if choice and offer else None
