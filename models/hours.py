"""Market time (R1). Instants are whole UTC seconds, so arithmetic on them is safe across clock changes."""

from datetime import date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

Instant = int
"""Seconds since 1970-01-01 UTC. An hour is named by the instant at which it begins."""

MINUTE = 60
HOUR = 3600
ALWAYS: Instant = -(2**62)
NEVER: Instant = 2**62
EASTERN = ZoneInfo("America/New_York")


def eastern(instant: Instant) -> datetime:
    return datetime.fromtimestamp(instant, EASTERN)


def wall_clock(day: date, at: time = time()) -> Instant:
    """The instant at which Eastern clocks show `at` on `day`. Not for users' times, which may be ambiguous."""
    return int(datetime.combine(day, at, EASTERN).timestamp())


@lru_cache(maxsize=4096)
def day_of(instant: Instant) -> date:
    return eastern(instant).date()


@lru_cache(maxsize=1024)
def hours_of(day: date) -> range:
    """The 23, 24 or 25 hours of an operating day. Its `start` and `stop` are the two midnights."""
    return range(wall_clock(day), wall_clock(day + timedelta(days=1)), HOUR)


def floor_hour(instant: Instant) -> Instant:
    return instant - instant % HOUR


def ceil_hour(instant: Instant) -> Instant:
    return instant + -instant % HOUR


def positions(hours: range, start: Instant, end: Instant) -> range:
    """The positions in `hours` that a span touches: times round outward to whole hours."""
    first, stop, count = (start - hours.start) // HOUR, -((hours.start - end) // HOUR), len(hours)
    return range(first if first > 0 else 0, stop if stop < count else count)


@lru_cache(maxsize=4096)
def hour_ending(hour: Instant) -> str:
    """The hour's label: "7", or "2*" for the hour that repeats in autumn."""
    local = eastern(hour)
    return f"{local.hour + 1}{'*' if local.fold else ''}"


@lru_cache(maxsize=4096)
def iso(instant: Instant) -> str:
    """For files and reports: 2026-07-15T06:00:00-04:00."""
    return eastern(instant).isoformat()


@lru_cache(maxsize=4096)
def spoken(instant: Instant, *beside: Instant) -> str:
    """For people: 15 Jul 06:00 EDT. With seconds if there are any, and the year if a time `beside` it has another."""
    local = eastern(instant)
    year = f" {local.year}" if any(day_of(other).year != local.year for other in beside) else ""
    return f"{local.day} {local:%b}{year} {local:%H:%M}{f':{local:%S}' if local.second else ''} {local:%Z}"


def clock_time(instant: Instant, day: date) -> str:
    """For people who know the day: 13:00, or midnight. A time beyond it is given in full."""
    if instant == hours_of(day).stop:
        return "midnight"
    return f"{eastern(instant):%H:%M}" if day_of(instant) == day else spoken(instant)


def spoken_hours(hours: "list[Instant] | range") -> str:
    """Rising hours as runs: "HE 7–10, 15"."""
    runs: list[list[Instant]] = []
    for hour in hours:
        if runs and runs[-1][1] + HOUR == hour:
            runs[-1][1] = hour
        else:
            runs.append([hour, hour])
    return "HE " + ", ".join(hour_ending(a) if a == b else f"{hour_ending(a)}–{hour_ending(b)}" for a, b in runs)
