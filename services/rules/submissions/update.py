"""What an offers row would do to a schedule, hour by hour: all that the rules of R16 may ask about it."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from models.decisions import Choice, Decided, Lock, Refusal
from models.facts import OfferRow
from models.hours import Instant, positions
from models.offers import FIELD_TITLES, Offer, shown, value_of
from models.schedules import COST
from services.rules.book import Book
from services.rules.offers.configurations import configurations_meant
from services.rules.offers.layers import BLANK
from services.rules.offers.usable import is_offered
from services.rules.operating_day.commitments import spells_of
from services.rules.operating_day.hour_by_hour import hour_by_hour
from services.rules.submissions.windows import outside_window, window_at


class Place(NamedTuple):
    """An hour of one configuration, with the schedule's offer there before and after the update."""

    position: int
    configuration: str
    before: Offer
    after: Offer


class Change(NamedTuple):
    field: str
    place: Place


class Update:
    """One row, or several hourly rows for different hours of one schedule, which are like one row for all of them."""

    def __init__(self, book: Book, rows: Sequence[OfferRow], fields: tuple[str, ...], time: Instant) -> None:
        terms, first = book.terms, rows[0]
        self.book, self.terms, self.unit, self.time, self.schedule = book, terms, book.unit, time, first.schedule
        self.window = window_at(terms.windows, time)
        self.is_hourly = first.start is not None
        self.is_dual_fuel_cost = book.unit.resource.dual_fuel and first.schedule in COST
        self.is_phoned = self.is_dual_fuel_cost and any(row.is_phoned for row in rows)
        self.sent = {position: row.offer for row in rows for position in positions_of(row, terms.hours)}
        """What was sent for each hour, by its position. A field that is None was left blank."""
        self.fields = fields
        """Those that are not blank, in any hour."""
        self.before = book.latest_offers()
        """The resource's offers without the update."""
        self.configurations = configurations_meant(self.unit, self.before.layers, first.configuration)
        self.after = self.before.with_rows(
            self.schedule, self.configurations, self.sent if self.is_hourly else first.offer
        )
        """And with it."""

    def places(self, where: Callable[[Offer, Offer], object], among: Iterable[int] | None = None) -> Iterator[Place]:
        """The hours and configurations `where(before, after)` is true, among all the update's hours or some."""
        for configuration in self.configurations:
            befores = self.before.sent(self.schedule, configuration).offers
            afters = self.after.sent(self.schedule, configuration).offers
            before, after, wanted = BLANK, BLANK, None
            for position in self.sent if among is None else among:
                if befores[position] is not before or afters[position] is not after:
                    before, after = befores[position], afters[position]
                    wanted = where(before, after)
                if wanted:
                    yield Place(position=position, configuration=configuration, before=before, after=after)

    def changes(self, fields: Collection[str], among: Iterable[int] | None = None) -> Iterator[Change]:
        """Where it changes any of these fields, among all its hours or some. Repeating a value is no change."""
        sent = [field for field in self.fields if field in fields]

        def changed(before: Offer, after: Offer) -> list[str]:
            return [field for field in sent if value_of(before, field) != value_of(after, field)]

        for place in self.places(changed, among) if sent else ():
            for field in changed(place.before, place.after):
                yield Change(field=field, place=place)

    def changed_fields(self) -> set[str]:
        return {change.field for change in self.changes(self.fields)}

    def removals(self) -> list[Place]:
        """Where it takes a usable schedule away."""
        stores = self.unit.stores
        return list(self.places(lambda before, after: not is_offered(after, stores) and is_offered(before, stores)))

    def outside_window(self) -> Refusal | None:
        """What R15 has against it, if anything."""
        return outside_window(self.terms, self.time, self.terms.hours[min(self.sent)])

    def in_words(self, change: Change) -> str:
        field, place = change
        values = f"from {shown(place.before, field)} to {shown(place.after, field)}"
        return f"it changes the {FIELD_TITLES[field]} {values} in {self.terms.in_words([place.position])}"

    # What the resource was committed to when the update came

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

    def locked_hours(self) -> Iterator[int]:
        """The positions of the update's hours that are locked."""
        return (position for position in self.sent if position in self.locks)

    def closed_hours(self) -> Iterable[int]:
        """Intraday all its hours, and in the rebid those that are locked."""
        return self.sent if self.window == "intraday" else self.locked_hours()

    def committed_on_it(self, places: Iterable[Place]) -> list[int]:
        """The positions, among these, of the hours that are committed on the update's schedule."""
        return [position for position, choice in self._choices(places) if choice.schedule == self.schedule]

    def capped_at_it(self, places: Iterable[Place]) -> list[int]:
        """Those of the committed hours that have it as their `imm` reference (R10)."""
        return [position for position, choice in self._choices(places) if choice.reference == self.schedule]

    def _choices(self, places: Iterable[Place]) -> list[tuple[int, Choice]]:
        wanted = sorted({place.position for place in places})
        return [(position, self._choice_by_hour[position]) for position in wanted if position in self._choice_by_hour]

    @cached_property
    def _choice_by_hour(self) -> dict[int, Choice]:
        statuses = hour_by_hour(self.book, spells_of(self.commitments()), self.time)
        return {self.terms.position(status.hour): status.choice for status in statuses if status.choice}


def positions_of(row: OfferRow, hours: range) -> range:
    """A daily row is for every hour."""
    return range(len(hours)) if row.start is None or row.end is None else positions(hours, row.start, row.end)
