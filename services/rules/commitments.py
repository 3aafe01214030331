"""Commitments, releases, and what each real-time row amounts to (R13)."""

from models.decisions import Spell
from models.facts import Commitment
from models.hours import Instant, ceil_hour, day_of, floor_hour
from models.settings import settings_on


def decided_at(row: Commitment, hours: range, results: Instant) -> Instant:
    """When a row was decided, for the day that has these hours and its day-ahead results at `results`.

    Each day is cleared by itself, so the part of a day-ahead row that lies in the day comes with that day's results.
    """
    if row.decided_at is not None:
        return row.decided_at
    if row.kind != "DA":
        return row.start
    if row.start < hours.stop and (row.end or 0) > hours.start:
        return results
    return settings_on(day_of(row.start)).windows(day_of(row.start)).results


def spells_of(rows: list[tuple[Instant, Commitment]]) -> list[Spell]:
    """One resource's spells, by their first hour, from its rows with the time at which each was decided."""
    spells: list[Spell] = []
    released: set[Instant] = set()
    for decided, row in sorted(rows, key=lambda each: (each[0], each[1].kind != "DA")):
        if row.kind == "release":
            kept = _after_release(spells, row.start)
            if kept != spells:
                released.add(ceil_hour(row.start))
            spells = kept
        elif row.end is not None:
            kind = "day_ahead" if row.kind == "DA" else "start"
            spells.append(Spell(kind, floor_hour(row.start), ceil_hour(row.end), decided, row))
    spells.sort(key=lambda spell: (spell.start, spell.kind != "day_ahead"))
    return [spell if spell.kind == "day_ahead" else _classified(spell, spells, released) for spell in spells]


def _after_release(spells: list[Spell], time: Instant) -> list[Spell]:
    hour = reach = ceil_hour(time)
    standing = [spell for spell in spells if spell.kind == "day_ahead" and spell.start > time]
    kept = []
    for spell in sorted(spells, key=lambda spell: spell.start):
        covers = spell.start <= hour < spell.end
        follows = hour < spell.start <= reach
        if not (covers or follows) or any(later.start <= spell.start < later.end for later in standing):
            kept.append(spell)
            continue
        reach = max(reach, spell.end)
        if spell.start < hour:
            kept.append(spell._replace(end=hour))
    return kept if reach > hour else spells


def _classified(spell: Spell, spells: list[Spell], released: set[Instant]) -> Spell:
    if any(other.kind == "day_ahead" and other.start <= spell.start < other.end for other in spells):
        return spell._replace(kind="call_on")
    # Capping ends at a release, so a row that begins just there starts afresh.
    if spell.start not in released and any(other.start < spell.start <= other.end for other in spells):
        return spell._replace(kind="extension")
    return spell


def unbroken(spells: list[Spell], start: Instant, end: Instant) -> bool:
    """Whether every hour of a span is committed."""
    for spell in spells:
        if spell.start <= start < spell.end:
            start = spell.end
    return start >= end
