"""When a submission may be made (R15)."""

from typing import NamedTuple

from models.hours import MINUTE, Instant, hour_ending, spoken
from services.rules.market import Market


class Refusal(NamedTuple):
    code: str
    rule: str
    detail: str


def window_at(market: Market, time: Instant) -> str | None:
    """day_ahead, rebid or intraday; None between them."""
    windows = market.windows
    if time < windows.close:
        return "day_ahead"
    if windows.results <= time < windows.rebid_close:
        return "rebid"
    return "intraday" if time >= windows.intraday_open else None


def too_late(market: Market, time: Instant, first_hour: Instant, rule: str) -> Refusal | None:
    minutes = market.settings.deadline_minutes
    deadline = first_hour - minutes * MINUTE
    if time <= deadline:
        return None
    detail = f"HE {hour_ending(first_hour)} closed at {spoken(deadline)}, {minutes} minutes before it begins"
    return Refusal("too_late", rule, f"{detail}, and this came at {spoken(time, deadline)}")


def outside_window(market: Market, time: Instant, first_hour: Instant) -> Refusal | None:
    window, windows = window_at(market, time), market.windows
    if window is None:
        closed, opens = (
            (windows.close, windows.results) if time < windows.results else (windows.rebid_close, windows.intraday_open)
        )
        detail = (
            f"no window is open from {spoken(closed)} until {spoken(opens)}, and this came at {spoken(time, closed)}"
        )
        return Refusal("window_closed", "R15", detail)
    return too_late(market, time, first_hour, "R15") if window == "intraday" else None


def outside_day(market: Market, start: Instant | None, end: Instant | None, rule: str) -> Refusal | None:
    if start is None and end is None:
        return None
    if start is None or end is None or not market.hours.start <= start < end <= market.hours.stop:
        span = " to ".join("(blank)" if time is None else spoken(time, market.hours.start) for time in (start, end))
        return Refusal("bad_value", rule, f"the hours from {span} do not lie within {market.day}")
    return None
