"""R16: what an accepted row is flagged for, where the sources would allow it but it deserves a second look."""

from datetime import date
from itertools import product

from models.offers import FIELD_TITLES, FIXED_COSTS, START_COSTS, shown, value_of
from models.schedules import COST
from services.rules.submissions.update import Update


def flags_of(update: Update) -> tuple[str, ...]:
    """At most one for each field."""
    flags = {} if update.window == "day_ahead" else _rises_in_locked_hours(update)
    if update.unit.resource.startup_election == "price" and update.schedule not in COST:
        flags |= _changes_within_half_year(update)
    return tuple(flags.values())


def _rises_in_locked_hours(update: Update) -> dict[str, str]:
    flags: dict[str, str] = {}
    for change in update.changes({*FIXED_COSTS, "notification_time"}, update.locked_hours()):
        field, place = change
        if field not in flags and (getattr(place.after, field) or 0.0) > (getattr(place.before, field) or 0.0):
            flags[field] = f"In a locked hour, {update.in_words(change)}."
    return flags


def _changes_within_half_year(update: Update) -> dict[str, str]:
    months = update.terms.settings.startup_election_months
    flags = {}
    for configuration in update.configurations:
        last = update.book.carried_offers().get((configuration, update.schedule))
        if last is None or _half_year(last.day, months) != _half_year(update.terms.day, months):
            continue
        for field, sent in product([each for each in START_COSTS if each in update.fields], update.sent.values()):
            if getattr(sent, field) not in (None, value_of(last.offer, field)):
                change = f"from {shown(last.offer, field)} to {shown(sent, field)}"
                flags[field] = f"The price-elected {FIELD_TITLES[field]} changed within its half-year, {change}."
    return flags


def _half_year(day: date, months: tuple[int, ...]) -> date:
    return max(first for year in (day.year - 1, day.year) for month in months if (first := date(year, month, 1)) <= day)
