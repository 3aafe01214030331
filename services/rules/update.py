"""An offers row in the middle of being judged, with what the rules of R16 ask about it."""

from collections.abc import Collection
from itertools import compress
from operator import ne

from models.decisions import Lock
from models.facts import Commitment, OfferRow
from models.hours import Instant, spoken_hours
from models.offers import Offer
from models.schedules import COST
from services.rules.book import Book
from services.rules.capping import hour_by_hour
from services.rules.commitments import spells_of
from services.rules.layers import Step
from services.rules.locks import locks_of
from services.rules.market import Market
from services.rules.offers import has_curve_on

START_COSTS = ("start_hot", "start_intermediate", "start_cold")
_BLANK_MEANS = {"available": True, "slope": False} | dict.fromkeys(
    ("no_load", *START_COSTS, "shutdown_cost", "eco_min"), 0.0
)

Change = tuple[int, str, Step, str]
"""An hour's position, the field that changes in it, the step and the configuration."""


def value_of(offer: Offer, field: str) -> object:
    """A field's value, so that writing out what a blank means anyway is no change."""
    value = getattr(offer, field)
    if field == "fuel" and value:
        return value.casefold()
    return _BLANK_MEANS.get(field) if value is None else value


def changed_fields(before: Offer, after: Offer) -> list[str]:
    differing = compress(Offer._fields, map(ne, before, after))
    return [name for name in differing if value_of(before, name) != value_of(after, name)]


class Update:
    def __init__(
        self, market: Market, book: Book, row: OfferRow, time: Instant, window: str | None, plan: dict[str, list[Step]]
    ) -> None:
        self.market, self.book, self.row, self.time, self.window, self.plan = market, book, row, time, window, plan
        self.resource = book.unit.resource
        self.changes: list[tuple[str, Step, list[str]]] = []
        self.fields: set[str] = set()
        self._locks: dict[int, Lock] | None = None
        for configuration, steps in plan.items():
            for step in steps:
                if fields := changed_fields(step.before, step.after):
                    self.changes.append((configuration, step, fields))
                    self.fields.update(fields)

    def changing(self, fields: Collection[str], locked: bool = False) -> list[Change]:
        """Where any of the fields change, in any hour or in a locked one."""
        found = []
        for configuration, step, changed in self.changes:
            for field in changed:
                if field in fields:
                    hours = filter(self.locks().__contains__, step.hours) if locked else step.hours
                    found += [(hour, field, step, configuration) for hour in hours]
        return found

    def changing_closed(self, fields: Collection[str]) -> list[Change]:
        """The changes made intraday, or in rebid to a locked hour."""
        return self.changing(fields, locked=self.window != "intraday")

    def removals(self) -> list[tuple[int, str]]:
        """The hours, and configurations, in which the row takes a usable schedule away."""
        stores = self.book.unit.stores
        return [
            (hour, configuration)
            for configuration, step, _ in self.changes
            if has_curve_on(step.before, stores) and not has_curve_on(step.after, stores)
            for hour in step.hours
        ]

    def other_costs(self, configuration: str, hour: int) -> dict[int, Offer]:
        """The resource's other usable cost schedules."""
        return {
            schedule: layers.offers[hour]
            for schedule, layers in self.book.layers.get(configuration, {}).items()
            if schedule in COST
            and schedule != self.row.schedule
            and has_curve_on(layers.offers[hour], self.book.unit.stores)
        }

    def hours_in_words(self, hours: list[int]) -> str:
        return spoken_hours([self.market.hours[hour] for hour in sorted(set(hours))])

    def _commitments(self) -> list[tuple[Instant, Commitment]]:
        if self.window == "day_ahead":
            return []
        # At equal times submissions come first. But the rebid opens on the day-ahead results, so it knows them.
        opening = self.time == self.market.windows.results
        return [
            (at, row)
            for at, row in self.book.commitments
            if at < self.time or (opening and at == self.time and row.kind == "DA")
        ]

    def locks(self) -> dict[int, Lock]:
        """By the hour's position. They change only when another commitment becomes known."""
        if self._locks is None:
            known = self._commitments()
            if len(known) != self.book.locks[0]:
                self.book.locks = len(known), locks_of(self.market, self.book, spells_of(known))
            self._locks = self.book.locks[1]
        return self._locks

    def committed_removals(self) -> list[int]:
        """The hours in which the row takes away the schedule that the resource is committed on."""
        removed = {hour for hour, _ in self.removals()}
        if not removed:
            return []
        statuses = hour_by_hour(self.market, self.book, spells_of(self._commitments()), self.time)
        hours = (self.market.hours.index(status.hour) for status in statuses if status.schedule == self.row.schedule)
        return [hour for hour in hours if hour in removed]
