"""An offer: what a schedule asks for, and how it may be run."""

from collections.abc import Sequence
from itertools import compress, repeat
from operator import is_not, ne
from typing import Literal, NamedTuple

StartState = Literal["cold", "intermediate", "hot"]


class Offer(NamedTuple):
    """The fields that rows lay over each other (R3). None is a blank, which changes nothing.

    `mw` and `price` are one field, the curve: both None, or of one length. A point that was sent with only one of
    its halves has NaN for the other, and the rules refuse the row.
    """

    available: bool | None = None
    fuel: str | None = None
    slope: bool | None = None
    mw: tuple[float, ...] | None = None
    price: tuple[float, ...] | None = None
    no_load: float | None = None
    start_hot: float | None = None
    start_intermediate: float | None = None
    start_cold: float | None = None
    shutdown_cost: float | None = None
    eco_min: float | None = None
    eco_max: float | None = None
    min_down_time: float | None = None
    min_run_time: float | None = None
    max_run_time: float | None = None
    notification_time: float | None = None
    start_time: float | None = None
    max_daily_starts: float | None = None
    max_weekly_starts: float | None = None


class UsableOffer(NamedTuple):
    """A usable schedule's offer in one hour, as the rules read it: Offer's fields, with blanks filled in (R8)."""

    available: bool
    fuel: str | None
    slope: bool
    mw: tuple[float, ...]
    price: tuple[float, ...]
    no_load: float
    start_hot: float
    start_intermediate: float
    start_cold: float
    shutdown_cost: float
    eco_min: float
    eco_max: float
    min_down_time: float | None
    min_run_time: float | None
    max_run_time: float | None
    notification_time: float | None
    start_time: float | None
    max_daily_starts: float | None
    max_weekly_starts: float | None

    @property
    def turn_down_ratio(self) -> float | None:
        """None where the resource can go down to 0 MW."""
        return self.eco_max / self.eco_min if self.eco_min else None

    @property
    def lead_time(self) -> float:
        """Hours from being called to being online."""
        return (self.notification_time or 0.0) + (self.start_time or 0.0)

    def start_cost(self, start_state: StartState) -> float:
        if start_state == "cold":
            return self.start_cold
        return self.start_hot if start_state == "hot" else self.start_intermediate


START_COSTS = ("start_hot", "start_intermediate", "start_cold")
FIXED_COSTS = ("no_load", *START_COSTS)
PARAMETERS = Offer._fields[Offer._fields.index("min_down_time") :]
_BLANK_MEANS = {"available": True, "slope": False} | dict.fromkeys((*FIXED_COSTS, "shutdown_cost", "eco_min"), 0.0)

FIELD_TITLES = {
    "available": "availability",
    "fuel": "fuel",
    "slope": "slope",
    "mw": "MW points",
    "price": "prices",
    "no_load": "no-load cost",
    "start_hot": "hot start cost",
    "start_intermediate": "intermediate start cost",
    "start_cold": "cold start cost",
    "shutdown_cost": "shutdown cost",
    "eco_min": "economic minimum",
    "eco_max": "economic maximum",
    "min_down_time": "minimum down time",
    "min_run_time": "minimum run time",
    "max_run_time": "maximum run time",
    "notification_time": "notification time",
    "start_time": "start time",
    "turn_down_ratio": "turn-down ratio",
    "max_daily_starts": "maximum daily starts",
    "max_weekly_starts": "maximum weekly starts",
}


def fields_set(offers: Sequence[Offer]) -> tuple[str, ...]:
    """Those that are not blank in all of the offers."""
    if len(offers) == 1:
        return tuple(compress(Offer._fields, map(is_not, offers[0], repeat(None))))
    blank = (None,) * len(offers)
    return tuple(compress(Offer._fields, map(blank.__ne__, zip(*offers, strict=True))))


def value_of(offer: Offer, field: str) -> object:
    """A field's value for comparing: a blank is what it means anyway, and a fuel has no letter case."""
    value = getattr(offer, field)
    if field == "fuel" and value:
        return value.casefold()
    return _BLANK_MEANS.get(field) if value is None else value


def changed_fields(before: Offer, after: Offer) -> list[str]:
    differing = compress(Offer._fields, map(ne, before, after))
    return [name for name in differing if value_of(before, name) != value_of(after, name)]


def shown(offer: Offer, field: str) -> str:
    """A field's value in words."""
    value = getattr(offer, field)
    if field in ("available", "slope"):
        return "yes" if value_of(offer, field) else "no"
    if value is None:
        return "blank"
    if field == "fuel":
        return str(value)
    if field == "mw":
        return " / ".join(f"{mw:,g}" for mw in value) + " MW"
    if field == "price":
        return " / ".join(f"${price:,.2f}" for price in value)
    if field in (*FIXED_COSTS, "shutdown_cost"):
        return f"${value:,.2f}"
    return f"{value:,g}{' MW' if field.startswith('eco') else ' h' if field.endswith('time') else ''}"
