"""A unit commitment problem and its solution, free of any file format and of the solver.

Hours are positions from 0. Power is in MW and ramps are in MW an hour.
"""

from math import inf
from typing import NamedTuple

OFF = -1
"""In place of a mode's position: offline."""

LONG_AGO = 10**6
"""Hours in a state, where it has lasted longer than any parameter looks back."""


class Step(NamedTuple):
    width: float
    price: float


class Move(NamedTuple):
    """A transition between two of a unit's modes, by their positions."""

    source: int
    target: int
    cost: float


class Ramp(NamedTuple):
    up_to_mw: float
    rate: float


class Band(NamedTuple):
    """What a logical resource offers in one hour."""

    low: float
    high: float
    cost_at_low: float  # $/h, with no-load
    steps: tuple[Step, ...]  # from `low` up to `high`; prices never fall
    start_costs: tuple[float, ...] = (0.0,)  # one for each of the unit's `start_lags`; they never fall


class Mode(NamedTuple):
    """A logical resource: a schedule, or a configuration or storage mode on a schedule."""

    name: str | None
    bands: tuple[Band | None, ...]  # None where it cannot run
    starts_offline: bool = True


class Before(NamedTuple):
    """A unit's state in the hour before the first."""

    mode: int = OFF
    hours: int = LONG_AGO  # for which it has been online, or offline
    mw: float | None = None  # None: not known, so no ramp limit holds in the first hour


class Unit(NamedTuple):
    """What starts and stops as one: a resource on one schedule. Storage has a second one, which charges."""

    resource: str
    schedule: int | None
    modes: tuple[Mode, ...]  # online, it is in exactly one
    transitions: tuple[Move, ...] = ()
    before: Before = Before()
    must_run: frozenset[int] = frozenset()
    min_up: int = 1
    min_down: int = 1
    max_up: int | None = None
    max_starts: int | None = None
    start_lags: tuple[int, ...] = (0,)  # the hours offline from which each start cost holds; the first is 0
    ramp_up: float = inf  # a ramp limit never stops a unit from following its own minimum
    ramp_down: float = inf
    start_limit: float = inf  # output and reserve in a run's first hour, or the minimum if that is more
    stop_limit: float = inf  # likewise in its last
    ramp_segments: tuple[Ramp, ...] = ()  # the last holds above its MW too
    charges: bool = False  # its MW are negative, and it holds no reserve


class Reservoir(NamedTuple):
    """A storage resource's energy, in MWh as it would be discharged. It ends the day with at least what it began."""

    resource: str
    capacity: float
    initial: float
    efficiency: float


class Renewable(NamedTuple):
    """Free output that needs no commitment."""

    resource: str
    low: tuple[float, ...]
    high: tuple[float, ...]


class Problem(NamedTuple):
    load: tuple[float, ...]
    reserve: tuple[float, ...]
    units: tuple[Unit, ...]  # a resource uses those of one schedule only
    unserved_price: float
    reserve_price: float
    reservoirs: tuple[Reservoir, ...] = ()
    renewables: tuple[Renewable, ...] = ()

    @property
    def hours(self) -> int:
        return len(self.load)

    @property
    def logical_resources(self) -> int:
        return sum(len(unit.modes) for unit in self.units)

    def schedules(self) -> dict[str, dict[int | None, list[int]]]:
        """The positions of the units, by resource and schedule."""
        found: dict[str, dict[int | None, list[int]]] = {}
        for at, unit in enumerate(self.units):
            found.setdefault(unit.resource, {}).setdefault(unit.schedule, []).append(at)
        return found


class Operation(NamedTuple):
    """What a unit does, hour by hour."""

    modes: tuple[int, ...]
    mw: tuple[float, ...]
    reserve: tuple[float, ...]


class Solution(NamedTuple):
    operations: dict[int, Operation]  # by position, for every unit of each resource's chosen schedule
    renewable: tuple[float, ...]
    unserved: tuple[float, ...]
    excess: tuple[float, ...]
    reserve_short: tuple[float, ...]
