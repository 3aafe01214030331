"""An operating day under one rule set, as it was known at one time."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cached_property

from models.decisions import Carried, Choice, Decision, Judgement, Lock, Spell, Status
from models.facts import Condition, Facts, Limits, Resource
from models.hours import NEVER, Instant, day_of, floor_hour, hours_of
from models.offers import UsableOffer
from models.rule_sets import RuleSet
from models.settings import Settings, settings_on
from services.rules import selection
from services.rules.capping import hour_by_hour, min_run_end
from services.rules.dispatch_cost import Costing
from services.rules.events import RULINGS, Events, Ruling
from services.rules.fleet import build_fleet
from services.rules.handing import differently_carried, handed_on
from services.rules.locks import committed_offer, locks_of
from services.rules.market import Market
from services.rules.network import Network
from services.rules.offers import Offers
from services.rules.other_markets import MarketOffer, market_tests
from services.rules.pivotal import TpsTest
from services.rules.replay import replay, replayed_for
from services.rules.submissions import unknown_resource
from services.rules.tps import Tester, Verdict
from services.rules.windows import window_at


class OperatingDay:
    """What `evaluate` returns. It never changes, works things out when first asked, and may be read from any thread.

    Resources are given by name, and hours by the instant at which they begin.
    """

    def __init__(self, market: Market, events: Events, facts: Facts, carried: Carried, as_of: Instant | None) -> None:
        self._market, self._events = market, events
        self.facts = facts
        """All that it was given, other days' rows and those after `as_of` too."""
        self.carried, self.as_of = carried, as_of
        self.day, self.hours, self.rules, self.settings = market.day, market.hours, market.rules, market.settings
        self.windows = market.windows
        self.alerts: list[Condition] = market.alerts
        self._now = NEVER if as_of is None else as_of

    # The fleet

    @cached_property
    def resources(self) -> dict[str, Resource]:
        return {name: unit.resource for name, unit in self._market.fleet.items()}

    def supplier(self, name: str) -> str:
        return self._market.fleet[name].supplier

    def limits(self, name: str, hour: Instant) -> Limits | None:
        return self._market.fleet[name].limits[self.hours.index(hour)]

    def opted_in(self, name: str, day: date | None = None) -> bool:
        """On this day or another, by the elections known."""
        return self._market.books[name].opted_in(day or self.day)

    def emergency(self, name: str, at: Instant = NEVER) -> Condition | None:
        return self._market.emergency(self._market.fleet[name], at)

    # Offers

    def offers(self, name: str, at: Instant = NEVER) -> Offers:
        """As they stood at a time: by default the latest, and never earlier than the close."""
        return self._market.books[name].at(at)

    def offer_under(
        self, choice: Choice, hour: Instant, at: Instant = NEVER, configuration: str | None = None
    ) -> UsableOffer | None:
        """The offer that a choice puts in force in an hour, after capping and limits, from the offers at a time."""
        return selection.in_force(choice, self.offers(choice.resource, at), self.hours.index(hour), configuration)

    def final_offer(self, status: Status) -> UsableOffer | None:
        """The offer in force in a committed hour (R21)."""
        return self.offer_under(status.choice, status.hour) if status.choice else None

    def committed_offer(self, name: str, hour: Instant) -> tuple[int, UsableOffer] | None:
        """The schedule and offer that an hour was committed on (R21); None where the final offer serves."""
        market = self._market
        return committed_offer(market, market.books[name], self.spells(name), self.hours.index(hour), self._now)

    # Schedules

    def selection(self, name: str) -> Choice | None:
        """The day-ahead choice; None for a resource with no usable schedule at the close."""
        return selection.day_ahead(self._market, self._market.books[name], self._now)

    def statuses(self, name: str) -> tuple[Status, ...]:
        """Each committed hour. After `advance` it is the identical tuple where nothing bore on the resource."""
        market = self._market
        statuses = market.statuses.get(name)
        if statuses is None:
            statuses = market.statuses[name] = hour_by_hour(market, market.books[name], self.spells(name), NEVER)
        return statuses

    def status(self, name: str, hour: Instant) -> Status | None:
        return next((status for status in self.statuses(name) if status.hour == hour), None)

    def projected(self, hour: Instant) -> bool:
        """The hour had not begun at the as-of time."""
        return hour > self._now

    def spells(self, name: str) -> list[Spell]:
        """Its commitments after releases, by their first hour; those of neighbouring days too."""
        return self._market.spells(self._market.books[name], self._now)

    def locks(self, name: str) -> dict[Instant, Lock]:
        locks = locks_of(self._market, self._market.books[name], self.spells(name))
        return {self.hours[hour]: lock for hour, lock in sorted(locks.items())}

    def min_run_end(self, name: str, spell: Spell) -> Instant:
        """When the minimum run time of a start or a call-on, on this day or before, is over."""
        return min_run_end(self._market, self._market.books[name], spell)

    # Tests

    def tests(self) -> list[TpsTest]:
        """By market, constraint and hour (in real time, at the hour's start); then regulation and capacity."""
        tester = self._market.tester
        return [
            tester.test(need, need.hour)
            for constraints in tester.network.needs.values()
            for _, needs in sorted(constraints.items())
            for _, need in sorted(needs.items())
        ] + [test for test, _ in self._market_tests]

    def market_offers(self) -> list[MarketOffer]:
        """Offers into the regulation and capacity markets, with what the test made of each."""
        return [offer for _, offers in self._market_tests for offer in offers]

    @cached_property
    def _market_tests(self) -> list[tuple[TpsTest, list[MarketOffer]]]:
        return market_tests(self.facts, self._market.fleet, self.hours, self.settings)

    def fails(self, name: str, market: str, hour: Instant | None) -> bool:
        """In an hour of the DA or RT market, or (None, day-ahead only) in any. A supplied result stands over ours."""
        return self._market.tester.fails(name, market, self._position(hour), NEVER if hour is None else hour)

    def verdicts(self, name: str, market: str, hour: Instant | None, at: Instant | None = None) -> list[Verdict]:
        """Our tests that could fail the resource. `*choice.test` gives those behind a choice."""
        time = at if at is not None else NEVER if hour is None else hour
        return self._market.tester.verdicts(name, market, self._position(hour), time)

    def supplied_results(self, name: str, market: str) -> dict[Instant, bool]:
        """Whether it failed, in each hour for which `tps_results` says."""
        return {self.hours[at]: failed for at, failed in sorted(self._market.tester.supplied(name, market).items())}

    def disagreements(self, name: str | None = None) -> list[tuple[str, str, Instant, bool]]:
        """Resource, market, hour and the supplied "failed", wherever we tested the resource and found otherwise."""
        network = self._market.tester.network
        keys = network.supplied if name is None else [(market, name) for market in network.needs]
        return [
            (resource, market, hour, failed)
            for market, resource in keys
            for hour, failed in self.supplied_results(resource, market).items()
            if any(
                self.hours.index(hour) in needs and resource in network.factors[constraint]
                for constraint, needs in network.needs[market].items()
            )
            and failed != any(each.score and each.score.failed for each in self.verdicts(resource, market, hour))
        ]

    def _position(self, hour: Instant | None) -> int | None:
        return None if hour is None else self.hours.index(floor_hour(hour))

    # Submissions

    def window(self, time: Instant) -> str | None:
        """day_ahead, rebid or intraday; None between them."""
        return window_at(self._market, time)

    def judgements(self, name: str | None = None) -> list[Judgement]:
        """One for each submission that bears on the day, in the order judged; all, or one resource's."""
        if name is not None:
            book = self._market.books.get(name)
            return list(book.judgements) if book else self._strays([name])
        return self._judgements

    @cached_property
    def _judgements(self) -> list[Judgement]:
        judged = [
            (event[:3], judgement)
            for name, events in self._events.submissions.items()
            for event, judgement in zip(
                (each for each in events if each[1] != RULINGS), self.judgements(name), strict=False
            )
        ]
        return [judgement for _, judgement in sorted(judged, key=lambda each: each[0])]

    def _strays(self, names: Iterable[str]) -> list[Judgement]:
        events = (event for name in names for event in self._events.submissions.get(name, ()))
        return [
            unknown_resource(fact) for time, _, _, fact in events if time <= self._now and not isinstance(fact, Ruling)
        ]

    @cached_property
    def exceptions(self) -> list[Judgement]:
        """The judgements that are not `accepted`, by resource: refusals, and fuel-switch requests in any state."""
        books = self._market.books
        strays = self._strays(name for name in self._events.submissions if name not in books)
        return [book.judgements[at] for book in books.values() for at in book.exceptions] + strays

    def decisions(self) -> list[Decision]:
        """What became of each approval and denial."""
        books = self._market.books
        decisions = [decision for book in books.values() for decision in book.decisions]
        unplaced = [each for each in self._events.orphans if day_of(each.decided_at) == self.day and not each.offer_id]
        for name, events in self._events.submissions.items():
            unplaced += [] if name in books else [fact.approval for *_, fact in events if isinstance(fact, Ruling)]
        decisions += [
            Decision(approval, None, False, f"no row labelled {approval.ref} was waiting")
            for approval in unplaced
            if approval.decided_at <= self._now
        ]
        return sorted(decisions, key=lambda decision: decision.approval.decided_at)

    # Moving on

    def handed_on(self) -> Carried:
        """What the next day gets, at this view's time."""
        return handed_on(self._market, self.carried, self.facts.commitments, self.as_of)

    def advance(self, more: Facts, as_of: Instant | None, carried: Carried | None = None) -> "OperatingDay":
        """The day with more facts, or at another time, earlier or later: what `evaluate` would give, but cheaply.

        Whoever adds facts for earlier days, or goes back before `carried.known_by`, must give `carried` anew.
        """
        facts, carried = self.facts + more if more.counts() else self.facts, carried or self.carried
        if more.counts().keys() & _STANDING or self._events.awaits(more.offers):
            return replay_day(facts, self.day, self.rules, as_of, carried, self.settings)
        market, now = self._market, NEVER if as_of is None else as_of
        events, names = self._events.plus(self.facts, more, self.day)
        if now != self._now:
            names |= events.between(min(now, self._now), max(now, self._now), self.hours, self.windows.results)
        if more.tps_results:
            market = replace(market, tester=market.tester.with_results(more.tps_results))
            names.update(row.resource for row in more.tps_results)
        if changed := differently_carried(self.carried, carried):
            market = replace(market, runs=_runs(carried))
            names |= changed
        market, alerted = market.with_alerts(_alerts(facts, self.hours, now))
        if names := (names | alerted) & market.fleet.keys():
            market = replayed_for(market, events, carried, names, now)
        return OperatingDay(market, events, facts, carried, as_of)

    def with_conditions(self, conditions: list[Condition], only: str | None = None) -> "OperatingDay":
        """The day had these been its alerts. With `only`, the result may be asked about that resource alone."""
        facts = replace(self.facts, conditions=conditions)
        market, alerted = self._market.with_alerts(_alerts(facts, self.hours, self._now))
        market = replayed_for(market, self._events, self.carried, {only} if only else alerted, self._now)
        return OperatingDay(market, self._events, facts, self.carried, self.as_of)


_STANDING = {"resources", "configurations", "limits", "constraints", "dfax", "dispatch"}
"""The tables that bear on every resource's replay."""


def _runs(carried: Carried) -> dict[tuple[str, Instant], Instant]:
    return {(name, start): end for name, start, end in carried.runs}


def _alerts(facts: Facts, hours: range, now: Instant) -> list[Condition]:
    alerts = [
        row for row in facts.conditions if row.declared_at <= now and row.start < hours.stop and row.end > hours.start
    ]
    return sorted(alerts, key=lambda alert: alert.declared_at)


def replay_day(
    facts: Facts,
    day: date,
    rules: RuleSet,
    as_of: Instant | None,
    carried: Carried,
    settings: Settings | None = None,
    only: set[str] | None = None,
) -> OperatingDay:
    """With `only`, the result may be asked about those resources alone."""
    settings, hours, now = settings or settings_on(day), hours_of(day), NEVER if as_of is None else as_of
    fleet = build_fleet(facts, hours)
    market = Market(
        *(day, hours, rules, settings, settings.windows(day), Costing(hours, settings.shortest_run_hours), fleet),
        alerts=_alerts(facts, hours, now),
        runs=_runs(carried),
        tester=Tester(Network(facts, fleet, hours, settings), fleet, hours, settings),
    )
    events, _ = Events().plus(Facts(), facts, day)
    replay(market, events, carried, set(fleet) if only is None else only.union(market.tester.network.members), now)
    return OperatingDay(market, events, facts, carried, as_of)
