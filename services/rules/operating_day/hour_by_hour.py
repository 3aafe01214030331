"""R14: a resource's schedule, hour by hour."""

from functools import partial
from operator import attrgetter

from models.decisions import Choice, Occasion, Spell, Status, Step, TpsBasis
from models.hours import ALWAYS, HOUR, MINUTE, Instant, ceil_hour, positions
from models.offers import FIXED_COSTS
from models.schedules import COST
from services.rules.book import Book
from services.rules.offers.usable import Offers
from services.rules.operating_day.commitments import brings_it_online, offers_time, spells_of, unbroken
from services.rules.operating_day.moves import back_on_lost_fuel, kept_usable
from services.rules.operating_day.starts import min_run_end
from services.rules.selection.choice import select
from services.rules.selection.day_ahead import day_ahead_test
from services.rules.selection.dispatch_cost import running_cost
from services.rules.selection.imm import limited_in_emergency

_MONEY = attrgetter("mw", "price", "slope", "eco_min", *FIXED_COSTS)


def hour_by_hour(book: Book, spells: list[Spell], now: Instant) -> tuple[Status, ...]:
    """Every committed hour, as it stands or is projected at `now`."""
    return tuple(_Walk(book, spells, now).through(book.terms.hours)) if spells else ()


def committed_on(book: Book, spell: Spell) -> Choice | None:
    """The choice under which a real-time row of this day began, as it looked when the row was decided."""
    if spell.kind == "start":
        return book.start_choice(spell)
    spells, midnight = spells_of(book.commitments(spell.decided_at)), book.terms.hours.start
    # A day-ahead commitment forgets what came before it (R14.1), so no earlier hour needs testing.
    resets = [other.start for other in spells if other.kind == "day_ahead" and other.start <= spell.start]
    hours = range(max([midnight, *resets]), spell.start + HOUR, HOUR)
    statuses = _Walk(book, spells, spell.decided_at, ends_at=spell).through(hours)
    return statuses[-1].choice if statuses else None


class _Walk:
    """Goes through a resource's hours in order, remembering what it is on and until when it is protected."""

    def __init__(self, book: Book, spells: list[Spell], now: Instant, ends_at: Spell | None = None) -> None:
        self.book, self.terms, self.spells, self.now, self.ends_at = book, book.terms, spells, now, ends_at
        self.choice: Choice | None = None
        self.protected_until = ALWAYS
        self.committed_offers = book.offers_at(ALWAYS)  # R14.5 looks for changes since these

    def through(self, hours: range) -> list[Status]:
        day = self.terms.hours
        covering: dict[Instant, Spell] = {}  # of those that cover an hour, the last to begin
        beginning: dict[Instant, list[Spell]] = {}  # those whose first hour of the day it is
        for spell in self.spells:
            if covered := [day[position] for position in positions(day, spell.start, spell.end)]:
                covering.update(dict.fromkeys(covered, spell))
                beginning.setdefault(covered[0], []).append(spell)
        statuses = []
        for hour in hours:
            if hour in covering:
                statuses.append(self.committed_hour(hour, covering[hour], beginning.get(hour, [])))
            else:
                self.choice, self.protected_until = None, ALWAYS  # R14.7: capping ends at its release
        return statuses

    def committed_hour(self, hour: Instant, spell: Spell, beginning: list[Spell]) -> Status:
        selected = bool(beginning) and self.begin(beginning, hour)
        step = self.keep_or_select(hour, selected)
        # R18: an approval may take the schedule away in mid-hour. Nothing else is decided again.
        decided, ends = self.decision_time(hour), min(hour + HOUR - 1, self.now)
        if ends > decided and self.book.offers_at(ends) is not self.book.offers_at(decided):
            before, usable = self.choice, self.usable_at(hour, ends)
            step = "no_offer" if usable is None else step if usable is before and step != "no_offer" else "selected"
        if self.choice and step != "no_offer":
            self.choice = limited_in_emergency(self.book, self.choice, min(hour, self.now))
        return Status(
            resource=self.book.unit.resource.resource,
            hour=hour,
            choice=None if step == "no_offer" else self.choice,
            step=step,
            spell=spell,
            protected_until=self.protected_until,
        )

    def decision_time(self, hour: Instant) -> Instant:
        """An hour is decided on what was known as it began or, if that is later, when its start was decided."""
        return min(max(hour, self.choice.at if self.choice else hour), self.now)

    # When a commitment begins

    def begin(self, spells: list[Spell], hour: Instant) -> bool:
        """Begin the commitments whose first hour of the day this is. True if that selected a schedule."""
        selected = False
        for spell in sorted(spells, key=lambda spell: spell.kind != "day_ahead"):
            if spell.kind == "day_ahead":
                # R14.1: it takes its day-ahead schedule, whatever it ran on before.
                self.take(self.book.day_ahead_choice(self.now), spell)
                selected = True
            elif spell.kind == "extension" or spell.start < hour:
                continue
            elif spell.kind == "start":
                # R14.2: a start is selected.
                if not selected:
                    self.take(self.book.start_choice(spell), spell)
                selected, self.protected_until = True, ALWAYS
            elif self.is_called_from_standby(spell):
                # R14.3: any other call-on keeps its schedule.
                self.take(self.book.start_choice(spell), spell)
                selected = True
            self.protect(spell)
        if hour == self.terms.hours.start:
            self.cross_midnight(selected)
            return True
        return selected

    def take(self, choice: Choice | None, spell: Spell) -> None:
        self.choice = choice
        self.committed_offers = self.book.offers_at(offers_time(spell, self.terms.windows))

    def is_called_from_standby(self, call_on: Spell) -> bool:
        """R14.3: it is pool-scheduled, was capped day-ahead, and was not expected to run."""
        day_ahead = [spell for spell in self.spells if spell.kind == "day_ahead" and spell.start <= call_on.start][-1]
        if day_ahead.row.self_scheduled or call_on.row.self_scheduled:
            return False
        follows_another = any(
            other.kind == "call_on" and day_ahead.start <= other.start < call_on.start <= other.end
            for other in self.spells
        )
        if follows_another and self.choice and self.choice.capped:
            return False  # R14.7: capped in real time, it stays so while it runs
        choice = self.book.day_ahead_choice(self.now)
        return (day_ahead.row.standby or call_on.row.standby) and bool(choice and choice.capped)

    def protect(self, spell: Spell) -> None:
        """R14.4: for a day-ahead commitment, a minimum run time, or a self-scheduled start's first 60 minutes."""
        if spell.kind == "day_ahead":
            until = spell.end
        elif not brings_it_online(spell, self.spells):
            return  # it was running already
        elif spell.row.self_scheduled:
            until = ceil_hour(spell.row.start + self.terms.settings.self_scheduled_protected_hours * HOUR)
        elif self.ends_at and spell.start == self.ends_at.start:
            return  # `min_run_end` asks `committed_on` for its schedule, which is what this very walk is finding out
        else:
            until = min_run_end(self.book, spell)
        self.protected_until = max(self.protected_until, until)

    def cross_midnight(self, selected: bool) -> None:
        """R14.7: a run that crosses midnight is selected afresh. What is left of its protection still holds."""
        midnight = self.terms.hours.start
        starts = [spell.start for spell in self.spells if spell.kind == "start" and spell.start <= midnight]
        run = [spell for spell in self.spells if max(starts, default=ALWAYS) <= spell.start < midnight]
        spared = False
        for spell in run:
            if spell.kind != "day_ahead" and unbroken(self.spells, spell.start, midnight):
                before = self.protected_until
                self.protect(spell)
                spared = spared or (self.protected_until > max(before, midnight) and self.is_spared_at_midnight(spell))
        if not selected:
            self.select("midnight", midnight, None if spared else self.online_test(midnight))
            self.committed_offers = self.book.offers_at(min(midnight, self.now))

    def is_spared_at_midnight(self, protecting: Spell) -> bool:
        """R14.7: midnight does not test a protected resource that was not capped, and began by 23:00."""
        run = self.book.carried_run(protecting)
        was_tested_in_full = (
            protecting.row.start + self.terms.settings.start_test_minutes * MINUTE <= self.terms.hours.start
        )
        return was_tested_in_full and run is not None and not run.capped

    # In every hour

    def keep_or_select(self, hour: Instant, selected: bool) -> Step:
        """`selected` says that a commitment has just given it a schedule for this hour."""
        if self.choice is None:
            # It was committed with no usable schedule: select as soon as it has one, on its commitment's test.
            day_ahead = any(spell.kind == "day_ahead" and spell.covers(hour) for spell in self.spells)
            return self.select("first_offer", hour, day_ahead_test(self.terms) if day_ahead else self.online_test(hour))
        before, choice = self.choice, self.usable_at(hour, self.decision_time(hour))
        if choice is None:
            return "no_offer"
        if choice.capped or choice.schedule in COST:
            # R14.7: once on a cost schedule, it stays on that one, unless a fuel that it lost returns (R14.8).
            step: Step = "kept"
            if not selected:
                self.choice = back_on_lost_fuel(self.book, choice, self.terms.position(hour), self.decision_time(hour))
        elif hour < self.protected_until or selected:
            # R14.5: it keeps its schedule, unless it failed, stayed on price, and the money in its offers has changed.
            step = "protected"
            if choice.failed and self.can_be_capped_at_last(choice, hour):
                return self.select("cost_usable", hour, choice.test)
            if choice.failed and self.offers_changed(hour):
                return self.select("offers_changed", hour, choice.test)
        else:
            # R14.6: it is tested every hour, and a fail selects it again.
            step, test = "passed", self.online_test(hour)
            if self.book.unit.may_be_capped and self.book.fails(test):
                return self.select("online_test", hour, test)
        return "selected" if selected or self.choice is not before else step

    def can_be_capped_at_last(self, choice: Choice, hour: Instant) -> bool:
        """R14.5: it stayed on price in an hour with no usable cost schedule, and this hour has one."""
        if choice.hour is None or self.book.offers_at(choice.at).usable_costs(self.terms.position(choice.hour)):
            return False
        return bool(self.book.offers_at(self.decision_time(hour)).usable_costs(self.terms.position(hour)))

    def offers_changed(self, hour: Instant) -> bool:
        """R14.5: a curve, no-load, a start cost, `eco_min` or what is usable differs from that at the commitment."""
        now, then = self.book.offers_at(self.decision_time(hour)), self.committed_offers
        position = self.terms.position(hour)

        def money(offers: Offers, schedule: int) -> object:
            offer = offers.read(schedule, position)
            return offer and _MONEY(offer)

        return now is not then and any(money(now, schedule) != money(then, schedule) for schedule in now.schedules)

    def usable_at(self, hour: Instant, at: Instant) -> Choice | None:
        """R14.8. With nothing usable it keeps its last choice in mind, to go back to."""
        choice = self.choice and kept_usable(self.book, self.choice, self.terms.position(hour), at)
        self.choice = choice or self.choice
        return choice

    def online_test(self, hour: Instant) -> TpsBasis:
        """R14.2: a row that is for reliability counts as a failed test in every hour that it covers."""
        for_reliability = any(spell.row.is_for_reliability and spell.covers(hour) for spell in self.spells)
        return TpsBasis.of_hour("RT", hour, min(hour, self.now), for_reliability)

    def select(self, occasion: Occasion, hour: Instant, test: TpsBasis | None) -> Step:
        """Select a running resource, on that hour's cost."""
        at = self.decision_time(hour)
        costing = partial(running_cost, self.terms, self.book.offers_at(at), self.terms.position(hour))
        choice = select(self.book, occasion=occasion, hour=hour, at=at, test=test, costing=costing)
        self.choice = choice._replace(previous=self.choice.schedule) if choice and self.choice else choice
        return "selected" if choice else "no_offer"
