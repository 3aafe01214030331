"""R15: when a submission may be made."""

from models.decisions import Refusal, Window
from models.hours import MINUTE, Instant, hour_ending, spoken
from models.settings import Windows
from services.rules.book import Terms


def window_at(windows: Windows, time: Instant) -> Window | None:
    """R15: the window that is open at a time; None between them."""
    if time < windows.close:
        return "day_ahead"
    if windows.results <= time < windows.rebid_close:
        return "rebid"
    return "intraday" if time >= windows.intraday_open else None


def outside_window(terms: Terms, time: Instant, first_hour: Instant) -> Refusal | None:
    """R15: no window is open, or it is intraday and the first hour's deadline has passed."""
    windows = terms.windows
    if window := window_at(windows, time):
        return too_late(terms, time, first_hour, "R15") if window == "intraday" else None
    if time < windows.results:
        closed, opens = windows.close, windows.results
    else:
        closed, opens = windows.rebid_close, windows.intraday_open
    detail = f"no window is open from {spoken(closed)} until {spoken(opens)}, and this came at {spoken(time, closed)}"
    return Refusal(code="window_closed", rule="R15", detail=detail)


def too_late(terms: Terms, time: Instant, first_hour: Instant, rule: str) -> Refusal | None:
    minutes = terms.settings.deadline_minutes
    deadline = first_hour - minutes * MINUTE
    if time <= deadline:
        return None
    closed = f"HE {hour_ending(first_hour)} closed at {spoken(deadline)}, {minutes} minutes before it begins"
    return Refusal(code="too_late", rule=rule, detail=f"{closed}, and this came at {spoken(time, deadline)}")


def outside_day(terms: Terms, start: Instant | None, end: Instant | None, rule: str) -> Refusal | None:
    hours = terms.hours
    if (start is None and end is None) or (start and end and hours.start <= start < end <= hours.stop):
        return None
    span = " to ".join("(blank)" if time is None else spoken(time, hours.start) for time in (start, end))
    return Refusal(code="bad_value", rule=rule, detail=f"the hours from {span} do not lie within {terms.day}")
