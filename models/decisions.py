"""What the rules decide. Sentences are made from these on demand, in services.rules.explanations."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple, Self

from models.facts import Approval, Commitment, Condition, Market, OfferRow, Submission
from models.hours import HOUR, Instant
from models.offers import Offer, UsableOffer
from models.schedules import COST

Occasion = Literal[
    "day_ahead",
    "start",
    "call_on",
    "midnight",
    "online_test",
    "offers_changed",
    "first_offer",
    "unusable",
    "fuel_returned",
    "cost_usable",
]
"""Why a schedule was selected."""
SpellKind = Literal["day_ahead", "start", "call_on", "extension"]
Step = Literal["selected", "protected", "passed", "kept", "no_offer"]
"""How an hour came by its schedule: selected in it, protected from the test, passing it, or kept on cost or capped."""
Outcome = Literal["accepted", "refused", "needs_approval", "approved", "denied"]
Ground = Literal["committed", "reference", "late", "phoned", "derate", "withdrawal"]
"""The clause that an outcome turned on: what made it a request (R18), or the exception that let it in (R15, R16.7)."""
Window = Literal["day_ahead", "rebid", "intraday"]


class HourCost(NamedTuple):
    """One hour's term of a dispatch cost: `weight` x (`energy` + `no_load`)."""

    hour: Instant
    weight: float  # below 1 for a fraction of an hour, above 1 where the hour repeats
    mw: float  # the economic minimum; by area, the economic maximum
    price: float  # at that MW; by area, the mean up to it
    energy: float
    no_load: float


class DispatchCost(NamedTuple):
    """A schedule's total (R8), term by term."""

    schedule: int
    total: float
    start_up: float
    run_hours: float
    by_area: bool
    hours: tuple[HourCost, ...]
    mean_price: float  # up to its economic maximum, in its first usable hour. It breaks a tie


class TpsBasis(NamedTuple):
    """The TPS tests that a decision looks at. Failing any of them is failing."""

    market: Market
    hours: range
    at: Instant  # they see the offers known at this time
    for_reliability: bool = False  # it is committed for reliability, which counts as failing (R14.2)

    @classmethod
    def of_hour(cls, market: Market, hour: Instant, at: Instant, for_reliability: bool = False) -> Self:
        return cls(market=market, hours=range(hour, hour + HOUR, HOUR), at=at, for_reliability=for_reliability)


class Choice(NamedTuple):
    """One selection of a schedule, with everything that it rested on."""

    resource: str
    schedule: int
    capped: bool
    occasion: Occasion
    hour: Instant | None  # None day-ahead
    at: Instant  # the offers and alerts known at this time counted
    failed: bool
    test: TpsBasis | None  # None: untested
    emergency: Condition | None
    costs: tuple[DispatchCost, ...]  # of each eligible schedule, rising by schedule
    limited: bool = False  # the price offer is held to its parameter limits (R10)
    limited_by: Condition | None = None  # an alert that came after the choice, and limits it all the same (R10)
    reference: int | None = None  # the cost schedule at which the price offer is capped (R10)
    previous: int | None = None  # the schedule that it was on
    engine: bool = False  # the clearing engine chose (R11)
    other_costs: tuple[DispatchCost, ...] = ()  # the candidates for reference, or an engine's choice outside `costs`
    nothing_eligible: bool = False  # was usable, so `costs` are of what was (R7)
    flags: tuple[str, ...] = ()

    def flagged(self, flag: str) -> Self:
        return self._replace(flags=(*self.flags, flag))

    @property
    def eligible(self) -> list[int]:
        return [cost.schedule for cost in self.costs]

    @property
    def total(self) -> float:
        return next(cost.total for cost in self.costs + self.other_costs if cost.schedule == self.schedule)

    @property
    def escaped(self) -> bool:
        """It failed the test, and runs on an uncapped price offer all the same."""
        return self.failed and not self.capped and self.schedule not in COST


class Scheduled(NamedTuple):
    schedule: int
    offer: UsableOffer  # for a combined cycle, the starting configuration's
    configurations: Mapping[str, UsableOffer] = MappingProxyType({})  # each of them, where it has several (R9)


class Decided(NamedTuple):
    """A row of commitments, with the time at which it was decided."""

    at: Instant
    row: Commitment


class Spell(NamedTuple):
    """A commitment in whole hours, after releases (R13). It may reach beyond the day."""

    kind: SpellKind
    start: Instant
    end: Instant  # NEVER while a row with no end is open
    decided_at: Instant
    row: Commitment

    def covers(self, hour: Instant) -> bool:
        return self.start <= hour < self.end


class Lock(NamedTuple):
    """Why an hour is locked (R13): the latest commitment that locks it."""

    spell: Spell
    at: Instant  # the offers known at this time are the ceiling


class Status(NamedTuple):
    """A committed resource in one hour."""

    resource: str
    hour: Instant
    choice: Choice | None  # the last one made; None where no schedule is usable
    step: Step
    spell: Spell
    protected_until: Instant  # from the online test (R14.4); an earlier time where it is not

    @property
    def schedule(self) -> int | None:
        return self.choice.schedule if self.choice else None

    @property
    def capped(self) -> bool:
        return bool(self.choice and self.choice.capped)

    @property
    def escaped(self) -> bool:
        """It failed its latest test, and runs on an uncapped price offer all the same."""
        return bool(self.choice and self.choice.escaped and self.step != "passed")


class Judgement(NamedTuple):
    """The outcome of one submission (R16 to R20)."""

    row: Submission
    outcome: Outcome
    code: str | None = None
    rule: str | None = None  # "R16.10"
    detail: str = ""  # with the offending value
    flags: tuple[str, ...] = ()
    ground: Ground | None = None
    decision: Approval | None = None
    before: tuple[Offer, ...] = ()  # for an offers row after the close: its schedule in each hour of the day,
    after: tuple[Offer, ...] = ()  # and as the row left it, or would have


class Refusal(NamedTuple):
    code: str
    rule: str
    detail: str
    ground: Ground | None = None

    def of(self, row: Submission) -> Judgement:
        return Judgement(
            row=row, outcome="refused", code=self.code, rule=self.rule, detail=self.detail, ground=self.ground
        )


class Decision(NamedTuple):
    """What became of a dispatcher's approval or denial (R18)."""

    approval: Approval
    resource: str | None  # None where no such request is known
    took: bool
    detail: str


class Breach(NamedTuple):
    """A parameter that is less flexible than its limit (R5)."""

    parameter: str
    offered: float
    limit: float


class SupplierScore(NamedTuple):
    supplier: str
    supply_mw: float
    score: float
    failed: bool
    margin_mw: float  # the supply left without it and the two largest others, less the relief


class Disagreement(NamedTuple):
    """A result in `tps_results` that our own test contradicts."""

    resource: str
    market: Market
    hour: Instant
    supplied_fail: bool


class CappedBy(NamedTuple):
    """The test that a failure is put down to."""

    market: Market
    constraint: str  # or SUPPLIED, or RELIABILITY


SUPPLIED, RELIABILITY = "(supplied result)", "(reliability)"


class Block(NamedTuple):
    """A step of a test's supply stack, in effective MW and effective cost."""

    resource: str
    supplier: str
    mw: float
    cost: float
    relevant: bool


class CarriedRun(NamedTuple):
    """A start or a call-on whose minimum run time outlasts its day."""

    resource: str
    start: Instant  # its first hour
    min_run_end: Instant
    capped: bool  # in the day's last hour


class Carried(NamedTuple):
    """What earlier days hand on to a day."""

    offers: tuple[OfferRow, ...] = ()  # each schedule's daily values (R3), with the day on which they were last set
    runs: tuple[CarriedRun, ...] = ()
    known_by: Instant | None = None  # it holds for any as-of time from this one on
