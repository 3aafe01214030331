"""Parameter limits (R5)."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from models.decisions import Breach
from models.facts import Limits
from models.hours import positions
from models.offers import UsableOffer

CEILINGS = ("min_down_time", "min_run_time", "notification_time", "start_time")
FLOORS = ("max_run_time", "max_daily_starts", "max_weekly_starts", "turn_down_ratio")
_TOLERANCE = 1e-9
_ECO_MIN = UsableOffer._fields.index("eco_min")


def hourly_limits(rows: Iterable[Limits], hours: range) -> tuple[Limits | None, ...]:
    """A resource's limits in each hour. A temporary exception replaces only the limits that it sets."""
    standing = None
    exceptions = []
    for row in rows:
        if row.start is None or row.end is None:
            standing = row
        else:
            exceptions.append((row, positions(hours, row.start, row.end)))
    limits = [standing] * len(hours)
    for row, covered in exceptions:
        given = {name: getattr(row, name) for name in CEILINGS + FLOORS if getattr(row, name) is not None}
        for at in covered:
            limits[at] = (limits[at] or row)._replace(**given)
    return tuple(limits)


def at_most(offered: float | None, limit: float | None) -> float | None:
    return offered if limit is None or (offered is not None and offered <= limit) else limit


def _at_least(offered: float | None, limit: float | None) -> float | None:
    return offered if limit is None or (offered is not None and offered >= limit) else limit


def limited(offer: UsableOffer, limits: Limits | None) -> UsableOffer:
    """Move the parameters that are blank or less flexible than their limits, and no others."""
    if limits is None:
        return offer
    return tuple.__new__(UsableOffer, offer[:_ECO_MIN] + _within(offer[_ECO_MIN:], limits))


@lru_cache(maxsize=256)  # a schedule's hours differ in price far more often than in these
def _within(parameters: tuple[Any, ...], limits: Limits) -> tuple[float | None, ...]:
    eco_min, eco_max, min_down_time, min_run_time, max_run_time, notification_time, start_time, daily, weekly = (
        parameters
    )
    ratio = limits.turn_down_ratio
    return (
        max(eco_max, 0.0) / ratio if ratio and eco_min * ratio > eco_max + _TOLERANCE else eco_min,
        eco_max,
        at_most(min_down_time, limits.min_down_time),
        at_most(min_run_time, limits.min_run_time),
        _at_least(max_run_time, limits.max_run_time),
        at_most(notification_time, limits.notification_time),
        at_most(start_time, limits.start_time),
        _at_least(daily, limits.max_daily_starts),
        _at_least(weekly, limits.max_weekly_starts),
    )


def breaches(offer: UsableOffer, limits: Limits | None) -> list[Breach]:
    """The parameters that were sent less flexible than their limits. A blank is no breach."""
    found = []
    for name in CEILINGS + FLOORS if limits else ():
        offered, limit = getattr(offer, name), getattr(limits, name)
        if offered is None or limit is None:
            continue
        if (offered - limit if name in CEILINGS else limit - offered) > _TOLERANCE:
            found.append(Breach(name, offered, limit))
    return found
