"""A resource's schedule hour by hour (R14)."""

from math import ceil

from models.decisions import Choice, Spell, Status
from models.hours import ALWAYS, HOUR, Instant, positions
from models.schedules import COST
from services.rules import selection
from services.rules.book import Book
from services.rules.commitments import unbroken
from services.rules.market import Market


def hour_by_hour(market: Market, book: Book, spells: list[Spell], now: Instant) -> tuple[Status, ...]:
    """Every committed hour, as it stands or is projected at `now`."""
    return tuple(_Walk(market, book, spells, now).through(range(len(market.hours)))) if spells else ()


def committed_on(market: Market, book: Book, spell: Spell) -> Choice | None:
    """The choice under which a real-time row of this day began, as it looked when the row was decided."""
    if spell.kind == "start":
        return selection.at_start(market, book, spell)
    key = (book.unit.resource.resource, ("committed on", spell.kind, spell.row))
    if key not in market.choices:
        spells, hour = market.spells(book, spell.decided_at), market.hours.index(spell.start)
        # A day-ahead commitment forgets what came before it, so no earlier hour needs testing.
        resets = [other.start for other in spells if other.kind == "day_ahead" and other.start <= spell.start]
        first = positions(market.hours, max(resets, default=market.hours.start), market.hours.stop).start
        walk = _Walk(market, book, spells, spell.decided_at, asking=spell)
        statuses = walk.through(range(first, hour + 1))
        market.choices[key] = statuses[-1].choice if statuses else None
    return market.choices[key]


def min_run_end(market: Market, book: Book, spell: Spell) -> Instant:
    """When the minimum run time of a start or a call-on is over: that of the offer it began on, rounded up."""
    if spell.start < market.hours.start:
        return market.runs.get((book.unit.resource.resource, spell.start), spell.start + HOUR)
    choice = committed_on(market, book, spell)
    offer = choice and selection.in_force(choice, book.at(spell.decided_at), market.hours.index(spell.start))
    return spell.start + ceil(market.costing.run_hours(offer.min_run_time if offer else None)) * HOUR


class _Walk:
    """Goes through the hours, remembering the last choice and how long it is protected."""

    def __init__(
        self, market: Market, book: Book, spells: list[Spell], now: Instant, asking: Spell | None = None
    ) -> None:
        self._market, self._book, self._spells, self._now, self._asking = market, book, spells, now, asking
        self._name = book.unit.resource.resource
        self._choice: Choice | None = None
        self._protected_until = ALWAYS
        self._committed_offers = book.at(ALWAYS)  # R14.5 looks for changes since these
        self._day_ahead: Spell | None = None  # the latest to have begun

    def through(self, hours: range) -> list[Status]:
        market = self._market
        covering: list[Spell | None] = [None] * len(market.hours)
        opening: dict[int, list[Spell]] = {}
        for spell in self._spells:
            if covered := positions(market.hours, spell.start, spell.end):
                covering[covered.start : covered.stop] = [spell] * len(covered)
                opening.setdefault(covered.start, []).append(spell)
        statuses = []
        for at in hours:
            spell_now = covering[at]
            if spell_now is None:
                self._choice, self._protected_until = None, ALWAYS
                continue
            before = self._choice
            selected = at in opening and self._open(opening[at], at)
            step = self._step(at, selected)
            choice = self._usable_now(at)
            if choice is None:
                step = "no_offer"
            elif selected or choice is not before:
                step = "selected"
            statuses.append(Status(self._name, market.hours[at], choice, step, spell_now))
        return statuses

    def _open(self, spells: list[Spell], at: int) -> bool:
        """Begin the commitments whose first hour of the day this is. True if one of them selected a schedule."""
        market, book, hour = self._market, self._book, self._market.hours[at]
        selected = False
        for spell in sorted(spells, key=lambda spell: spell.kind != "day_ahead"):
            if spell.kind == "day_ahead":
                self._begin(selection.day_ahead(market, book, self._now), market.offers_time(spell))
                self._protected_until = max(self._protected_until, spell.end)
                self._day_ahead, selected = spell, True
            elif spell.start == hour and spell.kind != "extension":
                if (spell.kind == "start" and not selected) or self._stood_by(spell):
                    self._begin(selection.at_start(market, book, spell), spell.decided_at)
                    selected = True
                if spell.kind == "start":
                    self._protected_until = ALWAYS
                self._protect(spell)
        if at == 0:
            selected = self._cross_midnight(selected)
        return selected

    def _begin(self, choice: Choice | None, offers_time: Instant) -> None:
        self._choice, self._committed_offers = choice, self._book.at(offers_time)

    def _stood_by(self, spell: Spell) -> bool:
        """R14.3: capped day-ahead, not expected to run, and now called on."""
        committed = self._day_ahead
        if spell.kind != "call_on" or not committed or committed.row.self_scheduled or spell.row.self_scheduled:
            return False
        if self._choice and self._choice.capped and self._runs_on_into(spell, committed):
            return False  # R14.7: capped in real time, it stays so while it runs
        choice = selection.day_ahead(self._market, self._book, self._now)
        return (committed.row.standby or spell.row.standby) and bool(choice and choice.capped)

    def _runs_on_into(self, spell: Spell, committed: Spell) -> bool:
        return any(
            other.kind == "call_on" and committed.start <= other.start < spell.start <= other.end
            for other in self._spells
        )

    def _protect(self, spell: Spell) -> None:
        if spell.kind == "start" and spell.row.self_scheduled:
            until = spell.start + self._market.settings.self_scheduled_protected_hours * HOUR
        elif self._asking and spell.start == self._asking.start:
            return  # its minimum run time follows from this walk's answer, and the walk ends here
        else:
            until = min_run_end(self._market, self._book, spell)
        self._protected_until = max(self._protected_until, until)

    def _cross_midnight(self, selected: bool) -> bool:
        """R14.7: capping ends at midnight, but what is left of a minimum run time still protects."""
        midnight = self._market.hours.start
        restarted = any(spell.kind == "start" and spell.start == midnight for spell in self._spells)
        for spell in () if restarted else self._spells:
            began_earlier = spell.start < midnight and spell.kind in ("start", "call_on")
            if began_earlier and unbroken(self._spells, spell.start, midnight):
                self._protect(spell)
        if not selected:
            self._choice = self._select("midnight", 0, self._fails(0))
            self._committed_offers = self._book.at(min(midnight, self._now))
        return True

    def _fails(self, at: int) -> bool:
        return self._market.tester.fails(self._name, "RT", at, min(self._market.hours[at], self._now))

    def _select(self, occasion: str, at: int, failed: bool, test: selection.Test = None) -> Choice | None:
        market = self._market
        time = min(market.hours[at], self._now)
        test = test or ("RT", market.hours[at], time)
        choice = selection.while_running(market, self._book.at(time), occasion, at, time, failed, test)
        return choice._replace(previous=self._choice.schedule) if choice and self._choice else choice

    def _step(self, at: int, selected: bool) -> str:
        """Decide the hour on what was known as it began."""
        market, hour = self._market, self._market.hours[at]
        time = min(hour, self._now)
        offers, choice = self._book.at(time), self._choice
        if choice is None:
            self._choice = self._first_offer(at)
            return "selected"
        usable = selection.kept_usable(market, offers, choice, at, time)
        if usable is None:
            return "no_offer"
        self._choice = choice = usable
        if choice.capped or choice.schedule in COST:
            return "kept"
        if hour < self._protected_until or selected:
            if choice.failed and offers.differ(self._committed_offers, at):
                self._choice = self._select("offers_changed", at, True, choice.test)
            return "protected"
        if offers.unit.may_be_capped and self._fails(at):
            self._choice = self._select("online_test", at, True)
        return "passed"

    def _first_offer(self, at: int) -> Choice | None:
        """It was committed with no usable schedule: select as soon as it has one, on the test of its commitment."""
        market, hour = self._market, self._market.hours[at]
        if any(spell.kind == "day_ahead" and spell.start <= hour < spell.end for spell in self._spells):
            close = market.windows.close
            return self._select(
                "first_offer", at, market.tester.fails(self._name, "DA", None, close), ("DA", None, close)
            )
        return self._select("first_offer", at, self._fails(at))

    def _usable_now(self, at: int) -> Choice | None:
        """R18: an approval may take the schedule away in mid-hour. Nothing else is decided again."""
        if self._choice is None:
            return None
        time = min(self._market.hours[at] + HOUR - 1, self._now)
        choice = selection.kept_usable(self._market, self._book.at(time), self._choice, at, time)
        self._choice = choice or self._choice
        return choice
