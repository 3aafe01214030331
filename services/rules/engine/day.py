"""An operating day under one rule set, as it was known at one time."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cached_property
from math import inf

from models.decisions import (
    RELIABILITY,
    SUPPLIED,
    CappedBy,
    Carried,
    Choice,
    Decision,
    Disagreement,
    Judgement,
    Lock,
    Scheduled,
    Spell,
    Status,
    TpsBasis,
    Window,
)
from models.facts import MARKETS, Condition, Facts, Limits, Market, Resource
from models.hours import NEVER, Instant, day_of, hours_of
from models.offers import UsableOffer
from models.register import why_out_of_service
from models.rule_sets import RuleSet
from models.settings import Settings, settings_on
from services.rules.book import Terms
from services.rules.engine.events import Event, Events, Ruling
from services.rules.engine.fleet import build_fleet
from services.rules.engine.handed_on import differently_carried, handed_on
from services.rules.engine.replay import replay, replayed_for, replayed_under
from services.rules.engine.state import DayState
from services.rules.engine.tester import Tester
from services.rules.offers.configurations import largest_offer
from services.rules.offers.usable import Offers
from services.rules.operating_day.commitments import spells_of
from services.rules.operating_day.locks import committed_offer
from services.rules.operating_day.starts import min_run_end
from services.rules.selection.day_ahead import day_ahead_test
from services.rules.selection.eligibility import alerts_of_day, emergency
from services.rules.selection.imm import in_force, scheduled_under
from services.rules.submissions.elections import opted_in
from services.rules.submissions.offer_rows import unknown_resource
from services.rules.submissions.windows import window_at
from services.rules.tps.network import Network
from services.rules.tps.other_markets import MarketOffer, MarketTest, market_tests
from services.rules.tps.pivotal import TpsTest
from services.rules.tps.results import Verdict, supplied_results, verdicts

_STANDING = {"resources", "configurations", "limits", "constraints", "dfax", "dispatch"}
"""The tables that bear on every resource's replay."""


class OperatingDay:
    """What `evaluate` returns. It never changes, works things out when first asked, and may be read from any thread.

    Resources are given by name, and hours by the instant at which they begin.
    """

    def __init__(self, state: DayState, events: Events, facts: Facts, carried: Carried, as_of: Instant | None) -> None:
        self._state, self._events = state, events
        self.facts = facts
        """All that it was given, other days' rows and those after `as_of` too."""
        self.carried, self.as_of, self.alerts = carried, as_of, state.alerts
        self.day, self.hours, self.rules, self.settings, self.windows = state.terms
        self._now = NEVER if as_of is None else as_of

    # The fleet

    @cached_property
    def resources(self) -> dict[str, Resource]:
        return {name: unit.resource for name, unit in self._state.fleet.items()}

    def supplier(self, name: str) -> str:
        return self._state.fleet[name].supplier

    def may_be_capped(self, name: str) -> bool:
        return self._state.fleet[name].may_be_capped

    def limits(self, name: str, hour: Instant) -> Limits | None:
        return self._state.fleet[name].limits[self.hours.index(hour)]

    def opted_in(self, name: str, day: date | None = None) -> bool:
        """On this day or another, by the elections known."""
        return opted_in(self._state.book(name), day or self.day)

    def emergency(self, name: str, at: Instant = NEVER) -> Condition | None:
        return emergency(self._state.fleet[name], self.alerts, at)

    # Offers

    def offers(self, name: str, at: Instant = NEVER) -> Offers:
        """As they stood at a time: by default the latest, and never earlier than the close."""
        return self._state.ledgers[name].offers_at(at)

    def offer_under(
        self, choice: Choice, hour: Instant, at: Instant = NEVER, configuration: str | None = None
    ) -> UsableOffer | None:
        """The offer that a choice puts in force in an hour, after capping and limits, from the offers at a time."""
        return in_force(choice, self.offers(choice.resource, at), self.hours.index(hour), configuration)

    def final_offer(self, status: Status) -> UsableOffer | None:
        """The offer in force in a committed hour (R21)."""
        return self.offer_under(status.choice, status.hour) if status.choice else None

    def scheduled(self, choice: Choice, hour: Instant, at: Instant = NEVER) -> Scheduled | None:
        """`offer_under`, with each of a combined cycle's configurations."""
        return scheduled_under(choice, self.offers(choice.resource, at), self.hours.index(hour))

    def economic_max(self, status: Status) -> float:
        """The MW that a committed hour counts for: for a combined cycle, its largest configuration's (R9)."""
        scheduled = status.choice and self.scheduled(status.choice, status.hour)
        return largest_offer(scheduled).eco_max if scheduled else 0.0

    def committed_offer(self, name: str, hour: Instant) -> Scheduled | None:
        """The schedule and offer that an hour was committed on (R21); None where the final offer serves."""
        return committed_offer(self._state.book(name), hour, self._now)

    # Schedules

    def selection(self, name: str) -> Choice | None:
        """The day-ahead choice; None for a resource with no usable schedule at the close."""
        return self._state.book(name).day_ahead_choice(self._now)

    def statuses(self, name: str) -> tuple[Status, ...]:
        """Each committed hour. After `advance` it is the identical tuple where nothing bore on the resource."""
        return self._state.book(name).statuses()

    def status(self, name: str, hour: Instant) -> Status | None:
        return next((status for status in self.statuses(name) if status.hour == hour), None)

    def projected(self, hour: Instant) -> bool:
        """The hour had not begun at the as-of time."""
        return hour > self._now

    def spells(self, name: str) -> list[Spell]:
        """Its commitments after releases, by their first hour; those of neighbouring days too."""
        return spells_of(self._state.ledgers[name].commitments)

    def locks(self, name: str) -> dict[Instant, Lock]:
        book = self._state.book(name)
        return {self.hours[position]: lock for position, lock in sorted(book.locks(book.ledger.commitments).items())}

    def min_run_end(self, name: str, spell: Spell) -> Instant:
        """When the minimum run time of a start or a call-on, on this day or before, is over."""
        return min_run_end(self._state.book(name), spell)

    # Tests

    def tests(self) -> list[TpsTest]:
        """By market, constraint and hour (in real time, at the hour's start); then regulation and capacity."""
        tester = self._state.tester
        return [
            tester.test(need, hour)
            for constraints in tester.network.needs.values()
            for _, needs in sorted(constraints.items())
            for hour, need in sorted(needs.items())
        ] + [each.test for each in self._market_tests]

    def market_offers(self) -> list[MarketOffer]:
        """Offers into the regulation and capacity markets, with what the test made of each."""
        return [offer for each in self._market_tests for offer in each.offers]

    @cached_property
    def _market_tests(self) -> list[MarketTest]:
        accepted = [offer for ledger in self._state.ledgers.values() for offer in ledger.ancillary]
        return market_tests(self._state.terms, self._state.fleet, self.facts.requirements, self.facts.supply, accepted)

    def basis(self, market: Market, hour: Instant | None) -> TpsBasis:
        """One hour's tests as the hour began, or (None) the whole day-ahead market's."""
        return day_ahead_test(self._state.terms) if hour is None else TpsBasis.of_hour(market, hour, at=hour)

    def fails(self, name: str, market: Market, hour: Instant | None) -> bool:
        """In an hour of a market, or (None, day-ahead only) in any. A supplied result stands over ours."""
        return self.fails_on(name, self.basis(market, hour))

    def fails_on(self, name: str, basis: TpsBasis) -> bool:
        return self._state.book(name).fails(basis)

    def verdicts(self, name: str, basis: TpsBasis) -> list[Verdict]:
        """Our tests that could fail the resource. A choice's `test` gives those behind it."""
        tester = self._state.tester
        return verdicts(tester.network, tester.test, self._state.fleet[name], basis)

    def deciding_verdict(self, name: str, basis: TpsBasis) -> Verdict | None:
        """Of our tests that count, the one with the resource's lowest score."""
        supplied = self._state.supplied.get((basis.market, name), ())
        ours = [] if basis.for_reliability else self.verdicts(name, basis)
        counted = [each for each in ours if each.test.need.hour not in supplied]
        return min(counted, key=lambda each: each.score.score if each.score else inf, default=None)

    def capped_by(self, status: Status) -> CappedBy | None:
        """The failure behind a committed hour's choice, whether or not that capped it; None if there was none."""
        basis = status.choice.test if status.choice and status.choice.failed else None
        if basis is None:
            return None
        verdict = self.deciding_verdict(status.resource, basis)
        if verdict and verdict.score and verdict.score.failed:
            return CappedBy(market=basis.market, constraint=verdict.test.need.constraint)
        return CappedBy(market=basis.market, constraint=RELIABILITY if basis.for_reliability else SUPPLIED)

    def rivals(self, name: str) -> list[str]:
        """The other resources whose tests its cost offers take part in."""
        network = self._state.tester.network
        shared = {constraint for constraint, reach in network.reach.items() if name in reach.sellers.resources}
        return [
            other for other, relieved in network.relieves.items() if other != name and shared.intersection(relieved)
        ]

    def supplied_results(self, name: str, market: Market) -> dict[Instant, bool]:
        """Whether it failed, in each hour for which `tps_results` says."""
        return dict(sorted(self._state.supplied.get((market, name), {}).items()))

    def disagreements(self, name: str | None = None) -> list[Disagreement]:
        """The supplied results, of all or of one resource, where we tested the resource and found otherwise."""
        network, found = self._state.tester.network, []
        for market, resource in self._state.supplied if name is None else [(market, name) for market in MARKETS]:
            for hour, failed in self.supplied_results(resource, market).items():
                constraints = (each for each, needs in network.needs[market].items() if hour in needs)
                if any(resource in network.factors[constraint] for constraint in constraints):
                    ours = self.verdicts(resource, self.basis(market, hour))
                    if failed != any(each.score and each.score.failed for each in ours):
                        found.append(Disagreement(resource=resource, market=market, hour=hour, supplied_fail=failed))
        return found

    # Submissions

    def window(self, time: Instant) -> Window | None:
        return window_at(self.windows, time)

    def judgements(self, name: str | None = None) -> list[Judgement]:
        """One for each submission that bears on the day, in the order judged; all, or one resource's."""
        if name is None:
            return self._judgements
        ledger = self._state.ledgers.get(name)
        return list(ledger.judgements) if ledger else self._strays([name])

    @cached_property
    def _judgements(self) -> list[Judgement]:
        judged: list[tuple[Event, Judgement]] = []
        for name, events in self._events.submissions.items():
            submitted = (event for event in events if not isinstance(event.fact, Ruling))
            judged += zip(submitted, self.judgements(name), strict=False)
        return [judgement for _, judgement in sorted(judged)]

    def _strays(self, names: Iterable[str]) -> list[Judgement]:
        found = []
        for name in filter(self._events.submissions.__contains__, names):
            why = why_out_of_service(self.facts.resources, name, self.day)
            facts = (event.fact for event in self._events.submissions[name] if event.time <= self._now)
            found += [unknown_resource(fact, why) for fact in facts if not isinstance(fact, Ruling)]
        return found

    @cached_property
    def exceptions(self) -> list[Judgement]:
        """The judgements that are not `accepted`, by resource: refusals, and fuel-switch requests in any state."""
        ledgers = self._state.ledgers
        strays = self._strays(name for name in self._events.submissions if name not in ledgers)
        return [ledger.judgements[index] for ledger in ledgers.values() for index in ledger.exceptions] + strays

    def decisions(self) -> list[Decision]:
        """What became of each approval and denial."""
        ledgers = self._state.ledgers
        decisions = [decision for ledger in ledgers.values() for decision in ledger.decisions]
        unplaced = [each for each in self._events.orphans if day_of(each.decided_at) == self.day and not each.offer_id]
        for name, events in self._events.submissions.items():
            if name not in ledgers:
                unplaced += [event.fact.approval for event in events if isinstance(event.fact, Ruling)]
        decisions += [
            Decision(approval=approval, resource=None, took=False, detail=f"no row labelled {approval.ref} was waiting")
            for approval in unplaced
            if approval.decided_at <= self._now
        ]
        return sorted(decisions, key=lambda decision: decision.approval.decided_at)

    # Moving on

    def handed_on(self) -> Carried:
        """What the next day gets, at this view's time."""
        return handed_on(self._state, self.carried, self.facts.commitments, self.as_of)

    def advance(self, more: Facts, as_of: Instant | None, carried: Carried | None = None) -> "OperatingDay":
        """The day with more facts, or at another time, earlier or later: what `evaluate` would give, but cheaply.

        Whoever adds facts for earlier days, or goes back before `carried.known_by`, must give `carried` anew.
        """
        facts, carried = self.facts + more if more.counts() else self.facts, carried or self.carried
        if more.counts().keys() & _STANDING or self._events.awaits(more.offers):
            return replay_day(facts, self.day, self.rules, as_of, carried, self.settings)
        now = NEVER if as_of is None else as_of
        events = self._events.plus(self.facts, more, self.day)
        state = replace(self._state, runs=carried.runs, alerts=alerts_of_day(facts.conditions, self.hours, now))
        names = events.added_to | differently_carried(self.carried, carried) | self._alerted_differently(state)
        if now != self._now:
            names |= events.between(min(now, self._now), max(now, self._now), state.terms)
        if more.tps_results:
            state = replace(state, supplied=supplied_results(facts.tps_results, self.hours))
            names.update(row.resource for row in more.tps_results)
        if names := names & state.fleet.keys():
            state = replayed_for(state, events, carried, names, now)
        return OperatingDay(state, events, facts, carried, as_of)

    def under(self, rules: RuleSet, carried: Carried) -> "OperatingDay":
        """What `evaluate` would give under another rule set, with what earlier days hand on under that."""
        afresh = differently_carried(self.carried, carried)
        state = replayed_under(rules, self._state, self._events, carried, afresh, self._now)
        return OperatingDay(state, self._events, self.facts, carried, self.as_of)

    def with_conditions(self, conditions: list[Condition], only: str | None = None) -> "OperatingDay":
        """The day had these been its alerts. With `only`, the result may be asked about that resource alone."""
        state = replace(self._state, alerts=alerts_of_day(conditions, self.hours, self._now))
        names = {only} if only else self._alerted_differently(state)
        state = replayed_for(state, self._events, self.carried, names, self._now)
        return OperatingDay(state, self._events, replace(self.facts, conditions=conditions), self.carried, self.as_of)

    def _alerted_differently(self, state: DayState) -> set[str]:
        if state.alerts == self.alerts:
            return set()
        # A resource's first alert holds for every later decision, so no other matters.
        return {
            name for name, unit in state.fleet.items() if emergency(unit, state.alerts, NEVER) != self.emergency(name)
        }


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
    terms = Terms(day=day, hours=hours, rules=rules, settings=settings, windows=settings.windows(day))
    fleet = build_fleet(facts, hours)
    network = Network(facts, fleet, hours, settings.dfax_threshold)
    state = DayState(
        terms=terms,
        fleet=fleet,
        alerts=alerts_of_day(facts.conditions, hours, now),
        runs=carried.runs,
        supplied=supplied_results(facts.tps_results, hours),
        tester=Tester(terms, network),
    )
    events = Events().plus(Facts(), facts, day)
    replay(state, events, carried, set(fleet) if only is None else only.union(network.members), now)
    return OperatingDay(state, events, facts, carried, as_of)
