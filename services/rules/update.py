"""An offers row in the middle of being judged, with what the rules of R16 ask about it."""

from collections.abc import Iterator
from functools import cached_property

from models.decisions import Lock, Spell
from models.facts import OfferRow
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


def value_of(offer: Offer, field: str) -> object:
    """A field's value, so that writing out what a blank means anyway is no change."""
    value = getattr(offer, field)
    if field == "fuel" and value:
        return value.casefold()
    return _BLANK_MEANS.get(field) if value is None else value


def changed_fields(before: Offer, after: Offer) -> list[str]:
    pairs = zip(Offer._fields, before, after, strict=True)
    return [name for name, old, new in pairs if old != new and value_of(before, name) != value_of(after, name)]


class Update:
    def __init__(
        self, market: Market, book: Book, row: OfferRow, time: Instant, window: str | None, plan: dict[str, list[Step]]
    ) -> None:
        self.market, self.book, self.row, self.time, self.window, self.plan = market, book, row, time, window, plan
        self.resource = book.unit.resource
        self.changes = [
            (configuration, step, fields)
            for configuration, steps in plan.items()
            for step in steps
            if (fields := changed_fields(step.before, step.after))
        ]
        self.fields = {field for _, _, fields in self.changes for field in fields}

    def changing(self, *fields: str) -> Iterator[tuple[int, str, Step, str]]:
        """Each hour in which one of the fields changes: its position, the field, the step and the configuration."""
        if not self.fields.isdisjoint(fields):
            for configuration, step, changed in self.changes:
                for field in changed:
                    if field in fields:
                        for hour in step.hours:
                            yield hour, field, step, configuration

    def changing_locked(self, *fields: str) -> Iterator[tuple[int, str, Step, str]]:
        return (change for change in self.changing(*fields) if change[0] in self.locks)

    def changing_closed(self, *fields: str) -> Iterator[tuple[int, str, Step, str]]:
        """The changes made intraday, or in rebid to a locked hour."""
        return self.changing(*fields) if self.window == "intraday" else self.changing_locked(*fields)

    def removals(self) -> Iterator[tuple[int, str]]:
        """The hours, and configurations, in which the row takes a usable schedule away."""
        stores = self.book.unit.stores
        for configuration, step, _ in self.changes:
            if has_curve_on(step.before, stores) and not has_curve_on(step.after, stores):
                yield from ((hour, configuration) for hour in step.hours)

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

    @cached_property
    def _spells(self) -> list[Spell]:
        if self.window == "day_ahead":
            return []
        # At equal times submissions come first. But the rebid opens on the day-ahead results, so it knows them.
        opening = self.time == self.market.windows.results
        rows = self.market.commitments(self.book, self.time)
        return spells_of([(at, row) for at, row in rows if at < self.time or (opening and row.kind == "DA")])

    @cached_property
    def locks(self) -> dict[int, Lock]:
        return locks_of(self.market, self.book, self._spells)

    @cached_property
    def committed_removals(self) -> list[int]:
        """The hours in which the row takes away the schedule that the resource is committed on."""
        removed = {hour for hour, _ in self.removals()}
        if not removed:
            return []
        statuses = hour_by_hour(self.market, self.book, self._spells, self.time)
        hours = (self.market.hours.index(status.hour) for status in statuses if status.schedule == self.row.schedule)
        return [hour for hour in hours if hour in removed]
