"""Days, times and hour endings, as people and spreadsheets write them (R1)."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, timezone
from typing import Literal

from models.errors import BadInputError
from models.hours import EASTERN, HOUR, Instant, day_of, hour_ending, hours_of
from services.intake import bounds
from services.intake.faults import CellError, quoted

Leading = Literal["month", "day"]
DateOrder = Callable[[str], Leading | None]
"""Given a date's separator: which of them this file puts first, or None if nothing tells."""

_MONTHS = "january february march april may june july august september october november december"
_YEAR = r"(?P<y>\d{4}|\d\d)"
_DATES = (
    r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)",
    rf"(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark){_YEAR}",
    rf"(?:[a-z]+,? )?(?P<d>\d\d?)[- ]?(?P<m>[a-z]{{3,9}})\.?,?[- ]?{_YEAR}",
    rf"(?:[a-z]+,? )?(?P<m>[a-z]{{3,9}})\.?[- ](?P<d>\d\d?)(?:st|nd|rd|th)?,?[- ]{_YEAR}",
    r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
)
CLOCK = (
    r"(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<sec>\d\d)(?:[.,]\d+)?)?|(?= ?[ap]))(?: ?(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<zone>z|utc|gmt|e[sdp]?t|(?:utc|gmt)?(?P<sign>[-+])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?)?"
)
_FORMS = [rf"{form}(?:(?:,? |[t:]){CLOCK})?" for form in _DATES]
_USUAL = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?")
_LAST_CHANGING_HOUR = 2  # of the clock, when it goes forward or back
_EXCEL_EPOCH = date(1899, 12, 30)


def american(mark: str) -> Leading | None:
    return None if mark == "." else "month"


def _tidy(text: str) -> str:
    return " ".join(text.lower().split())


def _date_of(text: str, parts: dict[str, str], order: DateOrder) -> date:
    if "first" in parts:
        month, day = int(parts["first"]), int(parts["second"])
        leads = "month" if parts["half"] or month == day else order(parts["mark"])
        if leads is None and max(month, day) <= 12:
            raise CellError(f"{quoted(text)} could have the month or the day first. Write it as YYYY-MM-DD.")
        if leads == "month" and day <= 12 < month:
            raise CellError(f"{quoted(text)} has the day first. Write dates as YYYY-MM-DD or month/day/year.")
        if leads == "day" or (leads is None and month > 12):
            month, day = day, month
    elif parts["m"].isdigit():
        month, day = int(parts["m"]), int(parts["d"])
    else:
        month = next((at for at, name in enumerate(_MONTHS.split(), 1) if name.startswith(parts["m"])), 0)
        day = int(parts["d"])
    try:
        return date(int(parts["y"]) + (2000 if len(parts["y"]) == 2 else 0), month, day)
    except ValueError:
        raise CellError(f"{quoted(text)} is not a day of the calendar.") from None


def _seconds_of(text: str, parts: dict[str, str]) -> int:
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "sec"))
    wrong = minute > 59 or second > 59 or (parts["half"] and hour > 12)
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    seconds = hour * HOUR + minute * 60 + second
    if wrong or seconds > 24 * HOUR:
        raise CellError(f"{quoted(text)} is not a time of day.")
    return seconds


def _take_apart(text: str, order: DateOrder, wanted: str) -> tuple[date, int, dict[str, str]]:
    tidy = _tidy(text)
    match = next(filter(None, (re.fullmatch(form, tidy, re.ASCII) for form in _FORMS)), None)
    if match:
        parts = match.groupdict("")
        day, seconds = _date_of(text, parts, order), _seconds_of(text, parts)
    elif re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", tidy):  # a date cell that has lost its format
        days, seconds = divmod(round(float(tidy.replace(",", ".")) * 24 * HOUR), 24 * HOUR)
        day, parts = _EXCEL_EPOCH + timedelta(days), {"zone": ""}
    else:
        raise CellError(f"{quoted(text)} is not {wanted}.")
    if not bounds.FIRST_YEAR <= day.year <= bounds.LAST_YEAR:
        raise CellError(f"{quoted(text)} is outside the years {bounds.FIRST_YEAR} to {bounds.LAST_YEAR}.")
    return day, seconds, parts


def _on_eastern_clocks(text: str, clock: datetime, zone: str) -> Instant:
    first, second = clock.replace(tzinfo=EASTERN), clock.replace(tzinfo=EASTERN, fold=1)
    if first.timestamp() > second.timestamp():
        raise CellError(f"{quoted(text)} is skipped: on that day Eastern clocks go from 02:00 to 03:00.")
    if zone in ("est", "edt"):
        for reading in (first, second):
            if reading.tzname() == zone.upper():
                return int(reading.timestamp())
        raise CellError(f"{quoted(text)} says {zone.upper()}, but Eastern clocks are then on {first.tzname()}.")
    if first.timestamp() != second.timestamp():
        raise CellError(
            f"{quoted(text)} is ambiguous: that hour is repeated when the clocks go back. Add the offset: "
            f"{first.isoformat(timespec='minutes')} for the first or {second.isoformat(timespec='minutes')}."
        )
    return int(first.timestamp())


def read_time(text: str, order: DateOrder = american, *, utc: bool = False) -> Instant:
    """A day alone is its midnight. A time with no offset is Eastern, unless its column is in `utc`."""
    if not utc and _USUAL.fullmatch(text):  # a day's submissions have thousands of different times
        with suppress(ValueError):
            usual = datetime.fromisoformat(text)
            if bounds.FIRST_YEAR <= usual.year <= bounds.LAST_YEAR and usual.hour > _LAST_CHANGING_HOUR:
                return int(usual.replace(tzinfo=EASTERN).timestamp())
    day, seconds, parts = _take_apart(text, order, "a date and time such as 2026-07-15 06:00")
    clock = datetime(day.year, day.month, day.day, tzinfo=UTC) + timedelta(seconds=seconds)
    zone = parts["zone"]
    if parts.get("sign"):
        offset = timedelta(hours=int(parts["hours"]), minutes=int(parts["minutes"] or 0))
        if offset > timedelta(hours=14):
            raise CellError(f"{quoted(text)} has an offset that no time zone has.")
        return int(clock.replace(tzinfo=timezone(-offset if parts["sign"] == "-" else offset)).timestamp())
    if zone in ("z", "utc", "gmt") or (utc and not zone):
        return int(clock.timestamp())
    return _on_eastern_clocks(text, clock, zone)


def read_day(text: str, order: DateOrder = american) -> date:
    day, seconds, _ = _take_apart(text, order, "a date such as 2026-07-15")
    if not seconds:
        return day
    instant = read_time(text, order)
    if hours_of(day_of(instant)).start != instant or seconds == 24 * HOUR:
        raise CellError(f"{quoted(text)} has a time of day, but a day alone is wanted here.")
    return day_of(instant)


def is_clock(text: str) -> bool:
    """Is this a time of day with no date?"""
    return re.fullmatch(CLOCK, _tidy(text), re.ASCII) is not None


def read_hours_ending(text: str, day: date | None, order: DateOrder = american) -> tuple[Instant, Instant]:
    """The span of "7", "HE 07", "2*" or "7-10" on `day`, or of the hour that ends at a full date and time."""
    label = r"(?:he ?)?(\d\d?)(?:\.0+|,0+|:00(?::00)?|00)? ?(\*?)"
    match = re.fullmatch(rf"{label}(?: ?(?:[-–]|to) ?{label})?", _tidy(text), re.ASCII)
    if not match:
        if len(text) < len("1/1/26 1:00"):
            raise CellError(f"{quoted(text)} is not an hour ending: 1 to 24, or 2* for the hour repeated in autumn.")
        end = read_time(text, order)
        if end % HOUR or ":" not in text:
            raise CellError(f"{quoted(text)} is not the end of an hour.")
        return end - HOUR, end
    if day is None:
        raise CellError("An hour ending needs its day, in a column named day.")
    hours = {hour_ending(hour): hour for hour in hours_of(day)}
    ends = [f"{int(number)}{star}" for number, star in (match.group(1, 2), match.group(3, 4)) if number]
    for name in ends:
        if name not in hours:
            why = {"3": "the clocks go forward and skip it", "2*": "no hour is repeated on that day"}
            reason = why.get(name, "hours run from 1 to 24, and the one repeated in autumn is 2*")
            raise CellError(f"{day} has no hour ending {name}: {reason}.")
    return hours[ends[0]], hours[ends[-1]] + HOUR


def parse_day(text: str) -> date:
    """A day that someone typed."""
    try:
        return read_day(text)
    except CellError as error:
        raise BadInputError(str(error)) from None


def parse_time(text: str) -> Instant:
    """A time that someone typed: Eastern, unless it carries an offset."""
    try:
        return read_time(text)
    except CellError as error:
        raise BadInputError(str(error)) from None
