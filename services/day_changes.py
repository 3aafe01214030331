"""What differs between two versions of an operating day: the preview of a void, a correction or an import."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from models.decisions import Choice, Status
from models.facts import OfferRow
from models.hours import Instant
from models.offers import FIELD_TITLES, Offer, UsableOffer, changed_fields, shown
from models.schedules import schedule_name
from services.collector import paused_collector
from services.rules import OperatingDay, alert_name

DAYS_COMPARED = 4
"""Each is worked out twice, while someone waits."""


class Change(NamedTuple):
    day: date
    resource: str
    what: str
    hours: Sequence[Instant]  # none where it is about the whole day
    old: str
    new: str


class DayChanges(NamedTuple):
    changes: Sequence[Change] = ()
    compared: Sequence[date] = ()
    not_compared: Sequence[date] = ()  # the other days that it may reach

    @property
    def sentence(self) -> str:
        names = list(dict.fromkeys(change.resource for change in self.changes))
        days = ", ".join(map(str, sorted({change.day for change in self.changes}) or self.compared))
        if names:
            said = f"It changes {', '.join(names) if len(names) <= 3 else f'{len(names):,} resources'} on {days}."
        else:
            said = f"No schedule or offer changes{f' on {days}' if days else ''}."
        if others := self.not_compared:
            which = str(others[0]) if len(others) == 1 else f"{len(others):,} days from {others[0]} to {others[-1]}"
            said += f" It may also reach {which}, which {'was' if len(others) == 1 else 'were'} not compared."
        return said


@paused_collector()
def compare_days(days: Sequence[date], versions: Callable[[date], tuple[OperatingDay, OperatingDay]]) -> DayChanges:
    """`days` come in the order of their interest, and `versions` gives one of them before and after."""
    compared = sorted(days[:DAYS_COMPARED])
    changes = [change for day in compared for change in changes_between(*versions(day))]
    return DayChanges(
        changes=tuple(changes), compared=tuple(compared), not_compared=tuple(sorted(days[DAYS_COMPARED:]))
    )


def changes_between(before: OperatingDay, after: OperatingDay) -> Iterator[Change]:
    for name in sorted(before.resources.keys() | after.resources.keys()):
        old, new = _readings(before, name), _readings(after, name)
        hours: dict[tuple[str, str, str], list[Instant]] = defaultdict(list)
        for what, hour in dict.fromkeys([*old, *new]):
            was, now = (each.get((what, hour), _ABSENT.get(what)) for each in (old, new))
            if was is not None and now is not None and was != now:
                hours[what, was, now] += [] if hour is None else [hour]
        if name in before.resources and name in after.resources:
            for hour, difference in _offer_differences(before, after, name):
                hours[difference].append(hour)
        for (what, was, now), each in hours.items():
            yield Change(day=before.day, resource=name, what=what, hours=sorted(each), old=was, new=now)


_ABSENT = {"Resource": "not registered", "Schedule": "not committed"}


def _readings(view: OperatingDay, name: str) -> dict[tuple[str, Instant | None], str]:
    """What the day says of a resource, by subject and hour."""
    if name not in view.resources:
        return {}
    alert = view.emergency(name)
    whole_day = {
        "Resource": "registered",
        "Emergency": alert_name(alert) if alert else "none",
        "Election": "opted in" if view.opted_in(name) else "opted out",
        "Day-ahead schedule": _place(view.selection(name)),
    }
    for each in view.judgements(name):
        if isinstance(each.row, OfferRow) and each.row.submitted_at is not None:
            outcome = "waiting" if each.outcome == "needs_approval" else each.outcome
            whole_day[f"Update {each.row.ref or f'on line {each.row.line} of {each.row.file}'}"] = outcome
    readings: dict[tuple[str, Instant | None], str] = {(what, None): value for what, value in whole_day.items()}
    readings.update((("Schedule", status.hour), _place(status)) for status in view.statuses(name))
    return readings


def _place(chosen: Status | Choice | None) -> str:
    if chosen is None or chosen.schedule is None:
        return "no usable schedule"
    return f"{schedule_name(chosen.schedule)}{', capped' if chosen.capped else ''}"


def _offer_differences(
    before: OperatingDay, after: OperatingDay, name: str
) -> Iterable[tuple[Instant, tuple[str, str, str]]]:
    old, new, nothing = before.offers(name), after.offers(name), [None] * len(before.hours)
    if (old.unit, old.layers, old.switched) == (new.unit, new.layers, new.switched):
        return
    for schedule in sorted({*old.schedules, *new.schedules}):
        were, are = (each.hourly(schedule) if schedule in each.schedules else nothing for each in (old, new))
        for hour, was, now in zip(before.hours, were, are, strict=True):
            if was != now:
                yield from ((hour, difference) for difference in _field_differences(schedule, was, now))


def _field_differences(schedule: int, old: UsableOffer | None, new: UsableOffer | None) -> list[tuple[str, str, str]]:
    title = f"Offer on schedule {schedule}"
    if old is None or new is None:
        return [(title, "usable" if old else "not usable", "usable" if new else "not usable")]
    was, now = Offer._make(old), Offer._make(new)
    return [
        (f"{title}: {FIELD_TITLES[field]}", shown(was, field), shown(now, field)) for field in changed_fields(was, now)
    ]
