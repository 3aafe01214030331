"""What a rule may ask about a resource's day. The engine answers, and remembers what it has answered."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple, Protocol

from models.decisions import CarriedRun, Choice, Decided, Judgement, Lock, Spell, TpsBasis
from models.facts import Condition, Election, OfferRow
from models.hours import HOUR, Instant, spoken_hours
from models.rule_sets import RuleSet
from models.settings import Settings, Windows
from services.rules.offers.unit import Unit
from services.rules.offers.usable import Offers


class Terms(NamedTuple):
    """What is the same for every resource on an operating day."""

    day: date
    hours: range
    rules: RuleSet
    settings: Settings
    windows: Windows

    def position(self, time: Instant) -> int:
        """Of the hour that holds a time: 0 is the day's first."""
        return (time - self.hours.start) // HOUR

    def in_words(self, positions: Sequence[int]) -> str:
        return spoken_hours([self.hours[position] for position in sorted(set(positions))])


class Judged(NamedTuple):
    judgement: Judgement
    offers: Offers | None = None  # the resource's offers from then on, if the submission changed them


class Book(Protocol):
    """One resource on one day."""

    terms: Terms
    unit: Unit
    alerts: Sequence[Condition]
    """Those that touch the day, in the order declared."""

    def offers_at(self, time: Instant) -> Offers:
        """As they stood at a time, or at the day-ahead close for a time before it."""

    def latest_offers(self) -> Offers:
        """After every submission that has been judged so far."""

    def elections(self) -> Sequence[Election]:
        """The opt-ins and opt-outs that have been accepted so far, in the order entered."""

    def commitments(self, known_by: Instant) -> list[Decided]: ...

    def carried_offers(self) -> Mapping[tuple[str, int], OfferRow]:
        """Its daily values from earlier days, by configuration and schedule."""

    def carried_run(self, spell: Spell) -> CarriedRun | None:
        """What is left of the minimum run time of a spell that began on an earlier day."""

    # Each of these is a rule, asked through the book so that it is worked out only once.

    def fails(self, basis: TpsBasis) -> bool:
        """`tps.results.fails`."""

    def day_ahead_choice(self, known_by: Instant) -> Choice | None:
        """`selection.day_ahead.day_ahead_choice`, with the commitments known by a time."""

    def start_choice(self, spell: Spell) -> Choice | None:
        """`operating_day.starts.start_choice`."""

    def committed_on(self, spell: Spell) -> Choice | None:
        """`operating_day.hour_by_hour.committed_on`."""

    def locks(self, commitments: list[Decided]) -> dict[int, Lock]:
        """`operating_day.locks.locks_of`."""
