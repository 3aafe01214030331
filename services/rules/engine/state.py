"""A day as far as it has been replayed, and the books through which the rules read it."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from models.decisions import CarriedRun, Choice, Decided, Lock, Spell, Status, TpsBasis
from models.facts import Condition, Election, OfferRow
from models.hours import NEVER, Instant
from services.rules.book import Terms
from services.rules.engine.ledger import Ledger
from services.rules.engine.tester import Tester
from services.rules.offers.unit import Unit
from services.rules.offers.usable import Offers
from services.rules.operating_day.commitments import spells_of
from services.rules.operating_day.hour_by_hour import committed_on, hour_by_hour
from services.rules.operating_day.locks import locks_of
from services.rules.operating_day.starts import start_choice
from services.rules.selection.day_ahead import cleared_schedule, day_ahead_choice
from services.rules.tps.results import Supplied, fails

Answer = TypeVar("Answer")


@dataclass
class DayState:
    terms: Terms
    fleet: dict[str, Unit]
    alerts: list[Condition]
    runs: tuple[CarriedRun, ...]
    supplied: Supplied
    tester: Tester
    ledgers: dict[str, Ledger] = field(default_factory=dict)
    answers: dict[tuple[str, Hashable], Any] = field(default_factory=dict)
    """What the rules have worked out so far, by resource and question. A later view keeps what still holds."""

    def book(self, name: str) -> "RememberingBook":
        return RememberingBook(self, name)


class RememberingBook:
    """The engine's `Book`."""

    def __init__(self, state: DayState, name: str) -> None:
        self._state, self._name = state, name
        self.terms, self.unit, self.ledger = state.terms, state.fleet[name], state.ledgers[name]
        self.alerts: Sequence[Condition] = state.alerts

    def _remembered(self, question: Hashable, work_out: Callable[[], Answer]) -> Answer:
        answers, key = self._state.answers, (self._name, question)
        if key not in answers:
            answers[key] = work_out()
        answer: Answer = answers[key]
        return answer

    def offers_at(self, time: Instant) -> Offers:
        return self.ledger.offers_at(time)

    def latest_offers(self) -> Offers:
        return self.ledger.history[-1]

    def elections(self) -> Sequence[Election]:
        return self.ledger.elections

    def commitments(self, known_by: Instant) -> list[Decided]:
        return [each for each in self.ledger.commitments if each.at <= known_by]

    def carried_offers(self) -> Mapping[tuple[str, int], OfferRow]:
        return self.ledger.carried

    def carried_run(self, spell: Spell) -> CarriedRun | None:
        runs = reversed(self._state.runs)
        return next((run for run in runs if run.resource == self._name and run.start == spell.start), None)

    def fails(self, basis: TpsBasis) -> bool:
        state = self._state
        return fails(state.tester.network, state.supplied, state.tester.test, self.unit, basis)

    def day_ahead_choice(self, known_by: Instant) -> Choice | None:
        cleared = cleared_schedule(self.terms, self.commitments(known_by))
        return self._remembered(("day-ahead", cleared), lambda: day_ahead_choice(self, cleared))

    def start_choice(self, spell: Spell) -> Choice | None:
        return self._remembered(("start", spell.kind, spell.row), lambda: start_choice(self, spell))

    def committed_on(self, spell: Spell) -> Choice | None:
        return self._remembered(("committed on", spell.kind, spell.row), lambda: committed_on(self, spell))

    def locks(self, commitments: list[Decided]) -> dict[int, Lock]:
        # Commitments only ever become known, so how many there are says which.
        return self._remembered(("locks", len(commitments)), lambda: locks_of(self, spells_of(commitments)))

    def statuses(self) -> tuple[Status, ...]:
        return self._remembered("statuses", lambda: hour_by_hour(self, spells_of(self.ledger.commitments), NEVER))
