"""What an import warns of, beyond what the reader does."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from models.errors import Fault
from models.facts import Condition, OfferRow
from models.hours import HOUR, Instant, hours_of, spoken
from models.settings import settings_on

USUAL_ALERT_DAYS = 3


def long_alert(row: Condition) -> str | None:
    """A mistyped month or year keeps a fleet in emergency."""
    days = (row.end - row.start) / (24 * HOUR)
    if days <= USUAL_ALERT_DAYS + 1 / 24:  # the clocks may go back in it
        return None
    return (
        f"This alert lasts {round(days, 1):g} days, until {spoken(row.end, row.start)}. "
        f"Few last more than {USUAL_ALERT_DAYS}: check its end."
    )


def long_alerts(rows: Sequence[Condition]) -> Iterator[Fault]:
    return (Fault(row.file, row.line, "to", said) for row in rows if (said := long_alert(row)))


def untimed_offers(rows: Sequence[OfferRow], now: Instant) -> Iterator[Fault]:
    """A row without a time counts as in before the close. Sent later, it would slip past every lock unnoticed."""
    first = {(row.day, row.file): row for row in reversed(rows) if row.submitted_at is None}
    for (day, file), row in sorted(first.items()):
        if settings_on(day).windows(day).close <= now < hours_of(day).stop:
            said = (
                f"The day-ahead market for {day} has closed, but offers with no submitted_at count as sent before "
                "the close, and are held to no lock. If these are updates, give their times."
            )
            yield Fault(file, row.line, "submitted_at", said)


def corrected_since(rows: Sequence[Any]) -> Iterator[Fault]:
    first = {row.file: row for row in reversed(rows)}
    for file, count in sorted(Counter(row.file for row in rows).items()):
        said = (
            f"Of this file's rows that were imported before, {count:,} {'has' if count == 1 else 'have'} been "
            "corrected since. The corrections stand: `offerdesk import --again` would undo them."
        )
        yield Fault(file, first[file].line, None, said)
