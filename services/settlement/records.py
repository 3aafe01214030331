"""What a settlement estimate is made of."""

from datetime import date
from math import isnan, nan
from typing import Literal, NamedTuple

from models.decisions import Scheduled
from models.hours import Instant
from models.offers import StartState

UNKNOWN = nan
"""It spreads through every sum, so a missing price can never pass for $0."""


def known(figure: float) -> float | None:
    return None if isnan(figure) else figure


def never_negative(dollars: float) -> float:
    return 0.0 if dollars <= 0 else dollars


def valued(mw: float, price: float) -> float:
    """No energy is worth nothing, whether or not its price is known."""
    return mw * price if mw else 0.0


class Reading(NamedTuple):
    """One metered hour, with blanks filled in."""

    da_mw: float
    da_lmp: float
    rt_mw: float
    rt_lmp: float
    desired_mw: float | None
    other_revenue: float
    reduced: bool
    notes: tuple[str, ...]
    node_doubt: str | None = None  # why its node could not fill a blank price


class Award(NamedTuple):
    """An unbroken day-ahead commitment as it cleared: a release ends the run, but not the sale."""

    start: Instant
    end: Instant
    start_state: StartState
    self_scheduled: frozenset[Instant]


class Duty(NamedTuple):
    """An hour for which a resource was committed."""

    hour: Instant
    award: Award | None
    released: bool
    self_scheduled: bool
    committed: Scheduled | None
    final: Scheduled | None


class Run(NamedTuple):
    """An unbroken stretch of committed hours within the day."""

    duties: list[Duty]
    first_segment: frozenset[Instant]
    start_up: float
    start_state: StartState | None  # None where it was online at midnight, and so did not start
    da_start_ups: dict[Award, float]


class Opportunity(NamedTuple):
    """An hour's lost opportunity cost (R23): `revenue` - `offered` - `start_up`."""

    kind: Literal["reduced", "not_run", "raised"]  # raised: a flexible resource that forfeits it
    credit: float = 0.0
    from_mw: float = 0.0
    to_mw: float = 0.0
    revenue: float = 0.0
    offered: float = 0.0
    start_up: float = 0.0
    against: Scheduled | None = None  # the offer that `offered` was read from


class SettledHour(NamedTuple):
    hour: Instant
    reading: Reading
    duty: Duty | None  # None for an hour that is metered but not committed
    da_amount: float
    da_value: float
    committed_amount: float
    final_amount: float
    balancing_amount: float
    balancing_mw: float
    balancing_value: float
    opportunity: Opportunity | None
    run: int | None = None
    segment: int | None = None
    da_start_up: float = 0.0
    start_up: float = 0.0

    @property
    def pooled(self) -> bool:
        """It counts towards the balancing credit."""
        return self.duty is not None and not self.duty.self_scheduled

    @property
    def pooled_day_ahead(self) -> bool:
        """It counts towards the day-ahead credit, whatever the owner did with it afterwards."""
        if self.duty and self.duty.award:
            return self.hour not in self.duty.award.self_scheduled
        return self.pooled

    @property
    def loc_credit(self) -> float:
        return self.opportunity.credit if self.opportunity else 0.0


class Segment(NamedTuple):
    """The balancing credit of one segment of one run (R22), term by term."""

    run: int
    segment: int
    hours: list[Instant]
    ran: bool
    start_state: StartState | None
    amount: float
    start_up: float
    balancing_value: float
    da_value: float
    da_credit: float
    other_revenue: float

    @property
    def shortfall(self) -> float:
        earned = self.balancing_value + self.da_value + self.da_credit + self.other_revenue
        return self.amount + self.start_up - earned

    @property
    def credit(self) -> float:
        return never_negative(self.shortfall) if self.ran else 0.0


class Statement(NamedTuple):
    """A resource's day."""

    day: date
    resource: str
    hours: list[SettledHour]
    segments: list[Segment]
    unmetered: list[Instant]  # committed hours with no row in `meter`
    da_amount: float
    da_start_up: float
    da_value: float
    da_credit: float

    @property
    def balancing_credit(self) -> float:
        return sum(segment.credit for segment in self.segments)

    @property
    def loc_credit(self) -> float:
        return sum(hour.loc_credit for hour in self.hours)

    @property
    def total(self) -> float:
        return self.da_credit + self.balancing_credit + self.loc_credit
