"""Who moves to another schedule at each hour: the TPS Schedule Switch list, as it stands in a view of the day."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from models.decisions import Choice, Status
from models.hours import HOUR, MINUTE, Instant
from models.rule_sets import RuleSet
from services.days import Days
from services.jobs.results import Line, Switch, counted, line_of
from services.rules import OperatingDay

Eve = Mapping[str, Choice | None]
"""What each resource ran on in the last hour of the day before."""

SWITCH_WORDS: dict[Switch, str] = {
    "no_schedule": "left with no schedule",
    "capped": "capped",
    "starts_capped": "starting capped",
    "uncapped": "no longer capped",
    "moved": "on another schedule",
}


def last_hour(day: OperatingDay) -> Eve:
    ends = (statuses[-1] for name in day.resources if (statuses := day.statuses(name)))
    return {status.resource: status.choice for status in ends if status.hour == day.hours[-1]}


def eve_of(days: Days, day: date, rules: RuleSet, as_of: Instant | None) -> Eve:
    before = day - timedelta(days=1)
    return last_hour(days.evaluate(before, rules, as_of)) if any(each <= before for each in days.days()) else {}


def published_at(day: OperatingDay, hour: Instant) -> Instant:
    """When the hour's list goes out (R14)."""
    return hour - day.settings.publish_minutes * MINUTE


def _switches(statuses: Sequence[Status], midnight: Instant, overnight: Choice | None) -> list[Line]:
    found, was, follows = [], overnight, midnight
    for status in statuses:
        was = was if status.hour == follows else None
        if status.choice is not was:
            line = line_of(status.resource, status.hour, status.choice, was=was, escaped=status.escaped, why="")
            found += [line] if line.switch else []
        was, follows = status.choice, status.hour + HOUR
    return found


class SwitchReader:
    """For successive views. It looks again only at the resources on which something has borne."""

    def __init__(self) -> None:
        self._eve: Eve = {}
        self._statuses: dict[str, tuple[Status, ...]] = {}
        self._lines: dict[str, list[Line]] = {}

    def by_hour(self, day: OperatingDay, eve: Eve) -> dict[Instant, list[Line]]:
        """The lines have no reasons: ask the rules for those on show."""
        statuses = {name: day.statuses(name) for name in sorted(day.resources)}
        self._lines = {
            name: self._lines[name]
            if self._statuses.get(name) is hours and self._eve.get(name) is eve.get(name)
            else _switches(hours, day.hours.start, eve.get(name))
            for name, hours in statuses.items()
        }
        self._statuses, self._eve = statuses, eve
        found: dict[Instant, list[Line]] = {hour: [] for hour in day.hours}
        for line in (line for lines in self._lines.values() for line in lines):
            assert line.hour is not None
            found[line.hour].append(line)
        return found


def spoken_switches(lines: Sequence[Line]) -> str:
    """ "50 schedule switches: 48 capped, 2 no longer capped"."""
    counts = Counter(line.switch for line in lines)
    kinds = ", ".join(f"{counts[kind]:,} {words}" for kind, words in SWITCH_WORDS.items() if counts[kind])
    return f"{counted(len(lines), 'schedule switch', 'schedule switches')}: {kinds}" if lines else "no schedule switch"
