"""What each constraint holds capped. A capped hour counts once, for the constraint and market that capped it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from models.decisions import SUPPLIED, CappedBy, Status
from models.hours import Instant, hour_ending
from models.table import Column, Table
from services.reports.columns import HE, HOUR, tabulate
from services.rules import OperatingDay


class CappedHour(NamedTuple):
    resource: str
    hour: Instant
    market: str
    constraint: str | None  # None: the failure was a supplied result, which names none
    mw: float  # the economic maximum of the offer in force


class _Key(NamedTuple):
    market: str
    constraint: str | None
    hour: Instant


def capped_hours_of(day: OperatingDay, statuses: Iterable[Status]) -> list[CappedHour]:
    found = []
    failures: dict[int, CappedBy | None] = {}  # by choice, which stands for many hours
    for status in filter(lambda each: each.capped, statuses):
        if id(status.choice) not in failures:
            failures[id(status.choice)] = day.capped_by(status)
        if failure := failures[id(status.choice)]:
            found.append(
                CappedHour(
                    resource=status.resource,
                    hour=status.hour,
                    market=failure.market,
                    constraint=None if failure.constraint == SUPPLIED else failure.constraint,
                    mw=day.economic_max(status),
                )
            )
    return found


class CappingReader:
    """For successive views. It looks again only at the resources on which something has borne."""

    def __init__(self) -> None:
        self._statuses: dict[str, tuple[Status, ...]] = {}
        self._capped: dict[str, list[CappedHour]] = {}

    def capped_hours(self, day: OperatingDay) -> list[CappedHour]:
        statuses = {name: day.statuses(name) for name in day.resources}
        self._capped = {
            name: self._capped[name] if self._statuses.get(name) is hours else capped_hours_of(day, hours)
            for name, hours in statuses.items()
        }
        self._statuses = statuses
        return [each for hours in self._capped.values() for each in hours]


def constraints(day: OperatingDay) -> Table:
    tests = {
        _Key(market=test.need.market, constraint=test.need.constraint, hour=test.need.hour): test
        for test in day.tests()
    }
    capped = defaultdict[_Key, list[float]](list)
    for each in CappingReader().capped_hours(day):
        capped[_Key(market=each.market, constraint=each.constraint, hour=each.hour)].append(each.mw)
    return tabulate(
        sorted(tests.keys() | capped.keys(), key=lambda key: (key.market, key.constraint or "", key.hour)),
        {
            Column("market", "Market"): lambda key: key.market,
            Column("constraint", "Constraint"): lambda key: key.constraint,
            HOUR: lambda key: key.hour,
            HE: lambda key: hour_ending(key.hour),
            Column("relief_mw", "Relief", "number", "MW"): lambda key: (
                tests[key].need.relief_mw if key in tests else None
            ),
            Column("suppliers", "Suppliers", "count"): lambda key: len(tests[key].scores) if key in tests else None,
            Column("failing_suppliers", "Failing", "count"): lambda key: (
                len(tests[key].failing) if key in tests else None
            ),
            Column("capped_resources", "Capped resources", "count"): lambda key: len(capped[key]),
            Column("capped_mw", "Capped", "number", "MW"): lambda key: round(sum(capped[key], 0.0), 6),
        },
    )
