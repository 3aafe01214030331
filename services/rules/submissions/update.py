"""An offers row that is being judged, with what the rules of R16 ask about it."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from models.decisions import Decided, Lock, Status
from models.facts import OfferRow
from models.hours import Instant, positions
from models.offers import FIELD_TITLES, Offer, fields_set, shown, value_of
from models.schedules import COST
from services.rules.book import Book
from services.rules.offers.configurations import configurations_meant
from services.rules.offers.usable import is_offered
from services.rules.operating_day.commitments import spells_of
from services.rules.operating_day.hour_by_hour import hour_by_hour
from services.rules.submissions.windows import window_at


class Place(NamedTuple):
    """An hour of one configuration, with the schedule's offer there before and after the row."""

    position: int
    configuration: str
    before: Offer
    after: Offer


class Change(NamedTuple):
    field: str
    place: Place


class Update:
    """`before` and `after` are the resource's offers without the row and with it."""

    def __init__(self, book: Book, row: OfferRow, time: Instant) -> None:
        terms = book.terms
        self.book, self.terms, self.unit, self.row, self.time = book, terms, book.unit, row, time
        self.fields = fields_set(row.offer)
        self.is_dual_fuel_cost = book.unit.resource.dual_fuel and row.schedule in COST
        self.window = window_at(terms.windows, time)
        hourly = None if row.start is None or row.end is None else positions(terms.hours, row.start, row.end)
        self.is_hourly = hourly is not None
        self.positions = range(len(terms.hours)) if hourly is None else hourly
        self.before = book.latest_offers()
        self.configurations = configurations_meant(self.unit, self.before.layers, row.configuration)
        self.after = self.before.with_row(row.schedule, self.configurations, row.offer, hourly)

    def places(self, positions: Iterable[int] | None = None) -> Iterator[Place]:
        """Every hour and configuration that the row is for, or those of some of its hours."""
        for configuration in self.configurations:
            before = self.before.sent(self.row.schedule, configuration).offers
            after = self.after.sent(self.row.schedule, configuration).offers
            for position in self.positions if positions is None else positions:
                yield Place(
                    position=position, configuration=configuration, before=before[position], after=after[position]
                )

    def changes(self, fields: Collection[str], positions: Iterable[int] | None = None) -> Iterator[Change]:
        """Where the row changes any of these fields, in any hour or in some. Repeating a value is no change."""
        sent = [field for field in self.fields if field in fields]
        for place in self.places(positions) if sent else ():
            for field in sent:
                if value_of(place.before, field) != value_of(place.after, field):
                    yield Change(field=field, place=place)

    def changed_fields(self) -> set[str]:
        return {change.field for change in self.changes(self.fields)}

    def removals(self) -> list[Place]:
        """Where the row takes a usable schedule away."""
        stores = self.unit.stores
        return [
            each for each in self.places() if is_offered(each.before, stores) and not is_offered(each.after, stores)
        ]

    def in_words(self, change: Change) -> str:
        field, place = change
        values = f"from {shown(place.before, field)} to {shown(place.after, field)}"
        return f"it changes the {FIELD_TITLES[field]} {values} in {self.terms.in_words([place.position])}"

    # What the resource was committed to when the row came

    def commitments(self) -> list[Decided]:
        """R1: at equal times submissions come first. But the rebid opens on the day-ahead results, so it knows them."""
        if self.window == "day_ahead":
            return []
        opening = self.time == self.terms.windows.results
        known = self.book.commitments(self.time)
        return [each for each in known if each.at < self.time or (opening and each.row.kind == "DA")]

    @cached_property
    def locks(self) -> dict[int, Lock]:
        """R13, by the hour's position."""
        return self.book.locks(self.commitments())

    @property
    def locked_hours(self) -> list[int]:
        """The positions of the row's hours that are locked."""
        return [position for position in self.positions if position in self.locks]

    @property
    def closed_hours(self) -> Iterable[int]:
        """Intraday all the row's hours, and in the rebid those that are locked."""
        return self.positions if self.window == "intraday" else self.locked_hours

    def committed_on_it(self, places: list[Place]) -> list[int]:
        """The positions, among these, of the hours that are committed on the row's schedule."""
        wanted = {place.position for place in places}
        statuses: Iterable[Status] = hour_by_hour(self.book, spells_of(self.commitments()), self.time) if wanted else ()
        on_it = (self.terms.position(status.hour) for status in statuses if status.schedule == self.row.schedule)
        return [position for position in on_it if position in wanted]
