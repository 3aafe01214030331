"""R13: commitments, releases, and what each real-time row amounts to."""

from models.decisions import Decided, Spell, SpellKind
from models.facts import Commitment
from models.hours import HOUR, NEVER, Instant, ceil_hour, day_of, floor_hour
from models.settings import Windows, settings_on


def decided_at(row: Commitment, hours: range, results: Instant) -> Instant:
    """When a row was decided, for the day that has these hours and its day-ahead results at `results`.

    Each day is cleared by itself, so the part of a day-ahead row that lies in the day comes with that day's results.
    """
    if row.decided_at is not None:
        return row.decided_at
    if row.kind != "DA":
        return row.start
    if row.touches(hours):
        return results
    return settings_on(day_of(row.start)).windows(day_of(row.start)).results


def offers_time(spell: Spell, windows: Windows) -> Instant:
    """The moment whose offers a commitment was made on: the close if the market cleared it, else its decision."""
    cleared = spell.kind == "day_ahead" and spell.decided_at <= windows.results
    return windows.close if cleared else spell.decided_at


def spells_of(commitments: list[Decided]) -> list[Spell]:
    """R13: a resource's commitments, rounded outward to whole hours and cut by its releases, by their first hour."""
    spells: list[Spell] = []
    releases: list[Decided] = []
    for decided in sorted(commitments, key=lambda each: (each.at, each.row.kind != "DA")):
        row = decided.row
        if row.kind == "release":
            spells = _with_open_rows_ended(spells, by=ceil_hour(row.start))
            if any(spell.start <= ceil_hour(row.start) <= spell.end for spell in spells):
                releases.append(decided)
            spells = _after_release(spells, row.start)
        else:
            kind: SpellKind = "day_ahead" if row.kind == "DA" else "start"
            start, end = floor_hour(row.start), NEVER if row.end is None else ceil_hour(row.end)
            spells.append(Spell(kind=kind, start=start, end=end, decided_at=decided.at, row=row))
    spells = _with_open_rows_ended(spells, by=NEVER)
    spells.sort(key=lambda spell: (spell.start, spell.kind != "day_ahead"))
    return [spell._replace(kind=_kind_of(spell, spells, releases)) for spell in spells]


def _with_open_rows_ended(spells: list[Spell], by: Instant) -> list[Spell]:
    """R13: a real-time row with no end lasts until its release, or until a later real-time row begins."""

    def ended(open_spell: Spell) -> Spell:
        starts = (each.row.start for each in spells if each.row.kind == "RT")
        later = [start for start in starts if open_spell.row.start < start <= by]
        return open_spell._replace(end=ceil_hour(min(later))) if later else open_spell

    return [ended(spell) if spell.end == NEVER else spell for spell in spells]


def _kind_of(spell: Spell, spells: list[Spell], releases: list[Decided]) -> SpellKind:
    """R13: a call-on begins inside a day-ahead commitment, and an extension right after a committed hour."""
    if spell.row.kind == "DA":
        return "day_ahead"
    if any(other.row.kind == "DA" and other.covers(spell.start) for other in spells):
        return "call_on"
    # Capping ends at a release, so a row that takes up from one starts afresh.
    for at, release in releases:
        if at <= spell.decided_at and release.start <= spell.row.start and spell.start <= ceil_hour(release.start):
            return "start"
    return "extension" if any(other.start < spell.start <= other.end for other in spells) else "start"


def _after_release(spells: list[Spell], time: Instant) -> list[Spell]:
    """R13: a release ends what covers its hour, and the extensions that follow. A later day-ahead commitment stands."""
    hour = reach = ceil_hour(time)
    standing = [spell for spell in spells if spell.kind == "day_ahead" and spell.start > time]
    kept = []
    for spell in sorted(spells, key=lambda spell: spell.start):
        follows = hour < spell.start <= reach
        if not (spell.covers(hour) or follows) or any(later.covers(spell.start) for later in standing):
            kept.append(spell)
            continue
        if spell.end != NEVER:  # a row after an open one extends it only if no release comes between
            reach = max(reach, spell.end)
        if spell.start < hour:
            kept.append(spell._replace(end=hour))
    return kept


def brings_it_online(spell: Spell, spells: list[Spell]) -> bool:
    """R14.4: a start does, and so does a call-on of a resource that was on standby or not committed until then."""
    if spell.kind != "call_on":
        return spell.kind == "start"
    before = (other for other in spells if other.covers(spell.start - HOUR))
    return all(other.kind == "day_ahead" and (other.row.standby or spell.row.standby) for other in before)


def unbroken(spells: list[Spell], start: Instant, end: Instant) -> bool:
    """Whether every hour of a span is committed."""
    for spell in spells:
        if spell.covers(start):
            start = spell.end
    return start >= end
