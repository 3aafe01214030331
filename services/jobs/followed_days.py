"""The days that the jobs work on."""

from collections.abc import Collection
from datetime import date
from functools import cache

from models.hours import Instant
from models.progress import Progress
from models.rule_sets import RuleSet
from services.jobs.results import Results
from services.jobs.timetable import DAY
from services.rules import OperatingDay
from services.store import Follower, Store


def is_fed(store: Store, day: date) -> bool:
    """Offers carry over for ever (R3), so they alone would have a store of old days selecting every morning."""
    days = store.days()
    return day in days or day - DAY in days or (bool(days) and day >= days[0] and store.has_commitments(day))


def results_at(store: Store, day: OperatingDay, last_entry: int) -> Results:
    """Of a day that has been worked out from the entries up to one."""
    return Results(day, cache(lambda: store.evaluate(day.day - DAY, day.rules, day.as_of, last_entry)), last_entry)


class FollowedDays:
    """Not for sharing between threads."""

    def __init__(self, store: Store, progress: Progress) -> None:
        self._store, self._progress = store, progress
        self._followers: dict[date, Follower] = {}

    def results(self, day: date, as_of: Instant) -> Results:
        """Under the rules in force."""
        rules = self._store.rules()
        follower = self._follower(day, rules)
        view, seen = follower.view(as_of, self._progress), follower.last_entry

        @cache
        def eve() -> OperatingDay:
            before = self._follower(day - DAY, rules)
            found = before.view(as_of, self._progress)
            # Both days must rest on the same entries, or the run could not be reproduced.
            return found if before.last_entry == seen else self._store.evaluate(day - DAY, rules, as_of, seen)

        return Results(view, eve, last_entry=seen)

    def keep_only(self, days: Collection[date]) -> None:
        self._followers = {day: follower for day, follower in self._followers.items() if day in days}

    def _follower(self, day: date, rules: RuleSet) -> Follower:
        if day not in self._followers or self._followers[day].rules != rules:
            self.keep_only([day + offset * DAY for offset in range(-2, 3)])
            self._followers[day] = self._store.follow(day, rules)
        return self._followers[day]
