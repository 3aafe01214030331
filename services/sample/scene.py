"""The day while it is being invented: its weather, its prices, each resource's plan, and the rows so far."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, time
from itertools import count, islice
from typing import TypedDict

from models.facts import AlertKind, Condition, Facts, OfferRow
from models.hours import HOUR, MINUTE, Instant, eastern, hours_of, wall_clock
from models.offers import Offer
from models.settings import settings_on
from services.sample.dice import Dice
from services.sample.fleet import FULL_SIZE, Unit
from services.sample.names import ZONES
from services.sample.technologies import OIL_OVER_GAS

# By the hour on the clock: system prices in $/MWh, and the sun and the wind in per cent of a plant's size.
_SUMMER = (30, 29, 28, 27, 27, 28, 29, 31, 32, 34, 37, 41, 45, 50, 55, 60, 65, 67, 61, 53, 45, 39, 35, 32)
_WINTER = (30, 29, 28, 28, 30, 34, 45, 55, 52, 46, 42, 39, 37, 36, 37, 41, 50, 61, 64, 58, 50, 43, 37, 32)
_SUN = (0, 0, 0, 0, 0, 0, 8, 27, 52, 71, 83, 89, 91, 89, 83, 72, 55, 33, 12, 2, 0, 0, 0, 0)
_WIND = (46, 47, 45, 44, 41, 38, 33, 27, 22, 19, 17, 16, 16, 17, 18, 20, 22, 24, 26, 30, 35, 40, 43, 45)
_REAL_TIME_SPIKE = {16: 1.5, 17: 2.3, 18: 1.7}
_ALERT_ZONES = 3
_SHORT_OF_GAS = 10


class Bounds(TypedDict):
    """A row's `from` and `to`."""

    start: Instant
    end: Instant


@dataclass
class Plan:
    """What one resource does. Hours are positions in the day."""

    fuel: list[float]  # its fuel price in each hour, against the usual one
    eco_max: list[float]
    day_ahead: range = range(0)
    running: set[int] = field(default_factory=set)
    self_scheduled: bool = False
    standby: bool = False
    cast: bool = False  # it has a part in some episode, which nothing else may disturb


class Scene:
    def __init__(self, fleet: list[Unit], day: date, seed: int) -> None:
        self.fleet, self.day, self.seed = fleet, day, seed
        self.facts = Facts()
        self.hours = hours_of(day)
        self.clock_hours = [eastern(hour).hour for hour in self.hours]
        self.settings = settings_on(day)
        self.windows = self.settings.windows(day)
        self.summer = 4 <= day.month <= 10
        self._refs = count(1)
        self._ref_prefix = f"{day:%y%m%d}"

        dice = self.dice("weather")
        self.fuel_level = round(dice.between(0.96, 1.06), 2)
        shape = _SUMMER if self.summer else _WINTER
        self.system_price = {"DA": [round(shape[at] * dice.between(1.0, 1.04), 2) for at in self.clock_hours]}
        self.system_price["RT"] = [
            round(price * dice.between(0.86, 1.1) * _REAL_TIME_SPIKE.get(at, 1), 2)
            for at, price in zip(self.clock_hours, self.system_price["DA"], strict=True)
        ]
        self._lmps = {
            (market, zone): [round(price + zone.premium * max(price - 20, 0), 2) for price in prices]
            for market, prices in self.system_price.items()
            for zone in ZONES
        }
        self.plans = {unit: self._plan(dice, unit) for unit in fleet}
        featured = [unit for unit in fleet if unit.featured]
        self.short_of_gas = featured[: max(self.scaled(_SHORT_OF_GAS), 3)]
        self.started_for_relief = featured[len(self.short_of_gas) :]
        self._casting = self.dice("casting").shuffled(fleet)

    def _plan(self, dice: Dice, unit: Unit) -> Plan:
        fuel = [self.fuel_level if unit.technology.burns_fuel else 1.0] * len(self.hours)
        eco_max = [float(unit.mw)] * len(self.hours)
        if unit.hourly:
            swing = dice.between(0.001, 0.004)
            fuel = [round(self.fuel_level + swing * (price - 35), 3) for price in self.system_price["DA"]]
        if unit.role == "weather":
            shape = _WIND if unit.technology.fuel == "wind" else _SUN
            site = dice.between(0.75, 1.05) * (1 if self.summer or shape is _WIND else 0.6)
            eco_max = [round(unit.mw * site * shape[at] / 100, 1) for at in self.clock_hours]
        return Plan(fuel=fuel, eco_max=eco_max, cast=unit.featured)

    def dice(self, subject: str) -> Dice:
        """Each subject has dice of its own, so that a change to one leaves the others as they were."""
        return Dice(self.seed, self.day, subject)

    def lmps(self, market: str, unit: Unit) -> list[float]:
        return self._lmps[market, unit.zone]

    def output(self, market: str, unit: Unit, at: int) -> float:
        """The MW at which a committed resource meets its LMP."""
        return self.output_at(self.lmps(market, unit)[at], unit, at)

    def output_at(self, price: float, unit: Unit, at: int) -> float:
        top = self.plans[unit].eco_max[at]
        if not unit.technology.burns_fuel:
            return top
        cost = unit.cost * self.plans[unit].fuel[at] * (OIL_OVER_GAS if unit.quirk == "price_on_oil" else 1)
        # No LMP of the day reaches a last segment that is priced for scarcity.
        reach = 1 - 1 / (unit.points - 1) if unit.quirk in ("scarcity_cost", "scarcity_price") else 1
        share = min(max((price / cost - 1) / unit.rise, 0), reach)
        return float(round(unit.eco_min + (top - unit.eco_min) * share))

    def at(self, hour: int, minute: int = 0) -> Instant:
        return wall_clock(self.day, time(hour, minute))

    def span(self, first: int, last: int = 24) -> range:
        """The positions from one hour on the clock up to another."""
        return range(*(sum(at < hour for at in self.clock_hours) for hour in (first, last)))

    def bounds(self, span: range) -> Bounds:
        return Bounds(start=self.hours.start + span.start * HOUR, end=self.hours.start + span.stop * HOUR)

    def deadline(self, at: int) -> Instant:
        """The last moment to change an hour's offer."""
        return self.hours[at] - self.settings.deadline_minutes * MINUTE

    def scaled(self, in_full_fleet: int) -> int:
        return max(1, round(in_full_fleet * len(self.fleet) / FULL_SIZE))

    def cast(self, in_full_fleet: int, suits: Callable[[Unit, Plan], object]) -> list[Unit]:
        """Resources for an episode. A small fleet may have none that suits, and then goes without the episode."""
        free = (unit for unit in self._casting if not self.plans[unit].cast and suits(unit, self.plans[unit]))
        chosen = list(islice(free, self.scaled(in_full_fleet)))
        for unit in chosen:
            self.plans[unit].cast = True
        return chosen

    def ref(self, letter: str) -> str:
        return f"{letter}{self._ref_prefix}-{next(self._refs):04}"

    def submit(
        self,
        at: Instant,
        resource: str,
        schedule: int,
        offer: Offer,
        span: range | None = None,
        configuration: str | None = None,
    ) -> str:
        """Add an offers row, and return its ref. Only rows after the close have one."""
        start, end = (self.hours[span.start], self.hours[span[-1]] + HOUR) if span else (None, None)
        ref = self.ref("U") if at >= self.windows.close else None
        self.facts.offers.append(
            OfferRow(
                day=self.day,
                resource=resource,
                schedule=schedule,
                offer=offer,
                submitted_at=at,
                start=start,
                end=end,
                configuration=configuration,
                ref=ref,
            )
        )
        return ref or ""

    def declare_alerts(self) -> None:
        """A weather alert before the close, and a maximum generation alert in one more zone during the day."""
        kind: AlertKind = "hot_weather_alert" if self.summer else "cold_weather_alert"
        zones = list(dict.fromkeys(unit.zone.name for unit in sorted(self.fleet, key=lambda unit: unit.pocket)))
        alerted = min(_ALERT_ZONES, 1 + len(zones) // 4)
        declared = self.windows.close - 3 * HOUR
        whole_day = self.bounds(self.span(0))
        self.facts.conditions += [
            Condition(declared_at=declared, kind=kind, zone=zone, **whole_day) for zone in zones[:alerted]
        ]
        if len(zones) > alerted:
            peak = self.bounds(self.span(15, 20))
            self.facts.conditions.append(
                Condition(declared_at=self.at(12, 10), kind="max_gen_alert", zone=zones[-1], **peak)
            )
