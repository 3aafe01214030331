"""What every rule may look at while it decides something about a day."""

from dataclasses import dataclass, field, replace
from datetime import date

from models.decisions import Choice, Spell, Status
from models.facts import Condition
from models.hours import NEVER, Instant
from models.rule_sets import RuleSet
from models.settings import Settings, Windows
from services.rules.book import Book
from services.rules.commitments import spells_of
from services.rules.dispatch_cost import Costing
from services.rules.fleet import Unit
from services.rules.tps import Tester


@dataclass
class Market:
    day: date
    hours: range
    rules: RuleSet
    settings: Settings
    windows: Windows
    costing: Costing
    fleet: dict[str, Unit]
    alerts: list[Condition]  # that touch the day, in the order declared
    runs: dict[tuple[str, Instant], Instant]  # by resource and start on an earlier day: when its minimum run ends
    tester: Tester
    books: dict[str, Book] = field(default_factory=dict)
    # What has been worked out so far. Keys begin with the resource, so that a later view can keep what still holds.
    choices: dict[tuple[str, object], Choice | None] = field(default_factory=dict)
    statuses: dict[str, tuple[Status, ...]] = field(default_factory=dict)

    def emergency(self, unit: Unit, at: Instant) -> Condition | None:
        """The alert that puts a resource in emergency for a decision made at a time (R7)."""
        if self.alerts and unit.may_be_capped and unit.resource.capacity_resource:
            zones = ("rto", (unit.resource.zone or "").casefold())
            for alert in self.alerts:
                if alert.declared_at <= at and alert.zone.casefold() in zones:
                    return alert
        return None

    def with_alerts(self, alerts: list[Condition]) -> tuple["Market", set[str]]:
        """The market with these alerts, and the resources that must be replayed for it."""
        if alerts == self.alerts:
            return self, set()
        market = replace(self, alerts=alerts)
        # A resource's first alert holds for every later decision, so no other matters.
        return market, {
            name for name, unit in self.fleet.items() if market.emergency(unit, NEVER) != self.emergency(unit, NEVER)
        }

    def spells(self, book: Book, known_by: Instant) -> list[Spell]:
        return spells_of([each for each in book.commitments if each[0] <= known_by])

    def offers_time(self, spell: Spell) -> Instant:
        """The moment whose offers a commitment was made on."""
        cleared = spell.kind == "day_ahead" and spell.decided_at <= self.windows.results
        return self.windows.close if cleared else spell.decided_at
