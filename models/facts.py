"""Facts: one record type for each table of a case.

Fields are named as the columns are, but for `from` and `to`, which are `start` (inclusive) and `end` (exclusive).
Keywords are lower case, except that markets and commitment kinds are `DA` and `RT`. Every record ends with the
`file` and `line` that it came from. Lists keep the order of arrival, and where two rows say something about the
same thing and hour, the later stands: a correction is another fact.

They are named tuples because a day holds over 100,000 of them.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any, Literal, NamedTuple, Self

from models.hours import NEVER, Instant
from models.offers import Offer, StartState

Market = Literal["DA", "RT"]
OtherMarket = Literal["regulation", "capacity"]
ResourceKind = Literal["generator", "combined_cycle", "storage", "hybrid", "demand_response"]
Basis = Literal["price", "cost"]
CommitmentKind = Literal["DA", "RT", "release"]
Purpose = Literal["economic", "reliability"]
AlertKind = Literal["hot_weather_alert", "cold_weather_alert", "max_gen_alert", "max_gen_emergency", "anticipated"]
ElectionKind = Literal["opt_in", "opt_out", "switch_to_cost"]
Result = Literal["pass", "fail"]
Product = Literal["regulation", "sync_reserve"]
ExceptionKind = Literal["temporary", "period", "persistent"]
DecisionKind = Literal["approve", "deny"]

DESK = "desk"
"""The `file` of a fact that was entered at the desk. Its `line` is the number of its audit entry."""
PHONED = "phone-"
"""What the ref of a phoned request begins with."""

MARKETS: tuple[Market, ...] = ("DA", "RT")
EXCEPTION_KINDS: tuple[ExceptionKind, ...] = ("temporary", "period", "persistent")


class Resource(NamedTuple):
    resource: str
    owner: str | None = None
    parent: str | None = None
    zone: str | None = None
    kind: ResourceKind = "generator"
    offer_basis: Basis = "price"
    capacity_resource: bool = True
    dual_fuel: bool = False
    opted_in: bool = False
    startup_election: Basis = "cost"
    ramp_rate: float | None = None  # MW/min
    technology: str | None = None
    pnode: str | None = None
    storage_mwh: float | None = None
    efficiency: float | None = None  # of a round trip through storage, 0 to 1
    masked: bool = False  # from Data Miner, which publishes no owners and no cost schedules
    fuel_cost_policy: str | None = None
    allows_opt_out: bool | None = None  # whether that policy does; None: not recorded
    retired: bool = False
    effective: date | None = None  # a change from this day on (models.register)
    changes: str | None = None  # the fields that such a change sets, between spaces; None: all
    file: str = ""
    line: int = 0


class Configuration(NamedTuple):
    resource: str
    configuration: str
    mw: float
    starts_offline: bool
    file: str = ""
    line: int = 0


class Limits(NamedTuple):
    resource: str
    start: Instant | None = None  # an exception
    end: Instant | None = None  # None, with a `start`: a persistent exception
    min_down_time: float | None = None
    min_run_time: float | None = None
    max_run_time: float | None = None
    notification_time: float | None = None
    start_time: float | None = None
    turn_down_ratio: float | None = None
    max_daily_starts: float | None = None
    max_weekly_starts: float | None = None
    exception: ExceptionKind | None = None
    reason: str | None = None
    effective: date | None = None  # as a Resource's
    changes: str | None = None
    file: str = ""
    line: int = 0


class OfferRow(NamedTuple):
    day: date
    resource: str
    schedule: int
    offer: Offer
    submitted_at: Instant | None = None  # None: before the day-ahead close, and before every timed row
    start: Instant | None = None  # None, with `end`: a daily row
    end: Instant | None = None
    configuration: str | None = None
    ref: str | None = None
    id: int = 0  # given by a store, where `ref` need not be unique
    file: str = ""
    line: int = 0

    @property
    def is_phoned(self) -> bool:
        """A dispatcher entered it as a fuel-switch request (R18)."""
        return self.file == DESK and (self.ref or "").startswith(PHONED)


class Commitment(NamedTuple):
    resource: str
    kind: CommitmentKind
    start: Instant
    end: Instant | None = None  # None: a release, or a real-time row that lasts until one
    decided_at: Instant | None = None  # None: day-ahead results, or `start` in real time
    self_scheduled: bool = False
    standby: bool = False
    start_state: StartState = "cold"
    schedule: int | None = None
    purpose: Purpose = "economic"
    file: str = ""
    line: int = 0

    def touches(self, hours: range) -> bool:
        """Whether the row, as it was entered, commits any part of these hours."""
        return self.kind != "release" and self.start < hours.stop and (self.end or NEVER) > hours.start

    @property
    def is_for_reliability(self) -> bool:
        return self.kind == "RT" and self.purpose == "reliability"


class Condition(NamedTuple):
    declared_at: Instant
    kind: AlertKind
    zone: str
    start: Instant
    end: Instant
    file: str = ""
    line: int = 0


class Constraint(NamedTuple):
    constraint: str
    market: Market
    start: Instant
    end: Instant
    relief_mw: float
    system_price: float
    lead_time: float | None = None
    file: str = ""
    line: int = 0


class Dfax(NamedTuple):
    constraint: str
    resource: str
    dfax: float
    file: str = ""
    line: int = 0


class BasePoint(NamedTuple):
    market: Market
    resource: str
    start: Instant
    end: Instant
    mw: float
    file: str = ""
    line: int = 0


class SuppliedResult(NamedTuple):
    market: Market
    resource: str
    start: Instant
    end: Instant
    result: Result
    file: str = ""
    line: int = 0


class Election(NamedTuple):
    submitted_at: Instant
    resource: str
    election: ElectionKind
    effective: Instant  # the day's midnight; for a switch, its first hour
    fuel_cost_policy: str | None = None
    operator: str | None = None
    reason: str | None = None
    ref: str | None = None
    file: str = ""
    line: int = 0

    @property
    def is_override(self) -> bool:
        return self.election != "switch_to_cost" and bool(self.operator and self.reason)


class Approval(NamedTuple):
    decided_at: Instant
    ref: str
    decision: DecisionKind
    operator: str
    reason: str
    use_schedule: int | None = None
    offer_id: int | None = None  # the OfferRow's `id`. A store sets it, and it stands over `ref`
    file: str = ""
    line: int = 0


class AncillaryOffer(NamedTuple):
    submitted_at: Instant
    day: date
    resource: str
    product: Product
    start: Instant | None = None
    end: Instant | None = None
    price: float | None = None
    cost: float | None = None
    mw: float | None = None
    available: bool | None = None
    ref: str | None = None
    file: str = ""
    line: int = 0


Submission = OfferRow | Election | AncillaryOffer
"""What a resource's owner sends, and the rules accept or refuse."""


class Meter(NamedTuple):
    resource: str
    start: Instant
    end: Instant
    da_mw: float | None = None
    da_lmp: float | None = None
    rt_mw: float | None = None
    rt_lmp: float | None = None
    desired_mw: float | None = None
    other_revenue: float | None = None  # $/h
    reduced: bool = False
    file: str = ""
    line: int = 0


class NodePrice(NamedTuple):
    """An hourly LMP. It fills blank prices in `meter` for resources whose `pnode` is its id or its name."""

    market: Market
    pnode: str
    start: Instant
    end: Instant
    lmp: float
    pnode_name: str | None = None
    version: int | None = None  # Data Miner's version_nbr
    file: str = ""
    line: int = 0


class Requirement(NamedTuple):
    """What a regulation or capacity market must buy."""

    market: OtherMarket
    start: Instant
    end: Instant
    mw: float
    file: str = ""
    line: int = 0


class Supply(NamedTuple):
    """A resource's offer into a regulation or capacity market."""

    market: OtherMarket
    resource: str
    start: Instant
    end: Instant
    mw: float
    cost: float
    price: float | None = None
    file: str = ""
    line: int = 0


class Load(NamedTuple):
    start: Instant
    end: Instant
    mw: float
    reserve_mw: float | None = None
    file: str = ""
    line: int = 0


class RampSegment(NamedTuple):
    """The ramp rate (MW/min) that holds up to `mw`."""

    resource: str
    mw: float
    ramp_rate: float
    file: str = ""
    line: int = 0


class Transition(NamedTuple):
    """A move that a combined cycle can make between two configurations."""

    resource: str
    from_configuration: str
    to_configuration: str
    cost: float | None = None
    file: str = ""
    line: int = 0


class InitialState(NamedTuple):
    """How a resource enters a day, for the clearing study."""

    day: date
    resource: str
    mw: float | None = None
    hours_online: float | None = None
    hours_offline: float | None = None
    configuration: str | None = None
    stored_mwh: float | None = None
    must_run: bool = False
    file: str = ""
    line: int = 0


@dataclass
class Facts:
    """A case: each attribute is named as its table is."""

    resources: list[Resource] = field(default_factory=list)
    configurations: list[Configuration] = field(default_factory=list)
    limits: list[Limits] = field(default_factory=list)
    offers: list[OfferRow] = field(default_factory=list)
    commitments: list[Commitment] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    dfax: list[Dfax] = field(default_factory=list)
    dispatch: list[BasePoint] = field(default_factory=list)
    tps_results: list[SuppliedResult] = field(default_factory=list)
    elections: list[Election] = field(default_factory=list)
    approvals: list[Approval] = field(default_factory=list)
    ancillary: list[AncillaryOffer] = field(default_factory=list)
    meter: list[Meter] = field(default_factory=list)
    prices: list[NodePrice] = field(default_factory=list)
    requirements: list[Requirement] = field(default_factory=list)
    supply: list[Supply] = field(default_factory=list)
    load: list[Load] = field(default_factory=list)
    ramp_rates: list[RampSegment] = field(default_factory=list)
    transitions: list[Transition] = field(default_factory=list)
    initial_state: list[InitialState] = field(default_factory=list)

    def tables(self) -> dict[str, list[Any]]:
        return {table.name: getattr(self, table.name) for table in fields(self)}

    def counts(self) -> dict[str, int]:
        """The number of rows in each table that has any."""
        return {name: len(rows) for name, rows in self.tables().items() if rows}

    def offer_days(self) -> list[date]:
        return sorted({row.day for row in self.offers})

    def __add__(self, later: "Facts") -> Self:
        more = later.tables()
        return type(self)(**{name: rows + more[name] for name, rows in self.tables().items()})


def by_resource(rows: Iterable[Any]) -> defaultdict[str, list[Any]]:
    """Each resource's rows, in their order. One that has none gives an empty list."""
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.resource].append(row)
    return grouped
