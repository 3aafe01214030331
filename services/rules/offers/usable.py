"""A resource's offers at one moment: which schedules are usable (R3), and how each is read (R4 to R6)."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from models.decisions import Scheduled
from models.offers import Offer, UsableOffer
from models.schedules import COST, PRICE
from services.rules.offers.configurations import starting_configuration
from services.rules.offers.layers import BLANK, Hourly, Layers, Sent
from services.rules.offers.limits import limited
from services.rules.offers.price_cap import held_to_cap
from services.rules.offers.unit import Unit


def is_offered(offer: Offer, stores: bool) -> bool:
    """It is available and has a curve: for storage, one that reaches the discharge side (R4)."""
    return offer.mw is not None and offer.available is not False and not (stores and offer.mw[-1] < 0)


def filled(offer: Offer, stores: bool) -> UsableOffer | None:
    """The offer with its blanks filled in (R4, R8), or None where it has no curve."""
    mw, price = offer.mw, offer.price
    if stores and mw and price:
        discharging = bisect_left(mw, 0.0)
        mw, price = mw[discharging:], price[discharging:]
    if not mw or not price:
        return None
    return UsableOffer(
        available=offer.available is not False,
        fuel=offer.fuel,
        slope=offer.slope is True,
        mw=mw,
        price=price,
        no_load=offer.no_load or 0.0,
        start_hot=offer.start_hot or 0.0,
        start_intermediate=offer.start_intermediate or 0.0,
        start_cold=offer.start_cold or 0.0,
        shutdown_cost=offer.shutdown_cost or 0.0,
        eco_min=max(0.0, offer.eco_min or 0.0),
        eco_max=mw[-1] if offer.eco_max is None else offer.eco_max,
        min_down_time=offer.min_down_time,
        min_run_time=offer.min_run_time,
        max_run_time=offer.max_run_time,
        notification_time=offer.notification_time,
        start_time=offer.start_time,
        max_daily_starts=offer.max_daily_starts,
        max_weekly_starts=offer.max_weekly_starts,
    )


class LostFuel(NamedTuple):
    """What an approved request takes away in one hour (R18)."""

    schedule: int
    fuel: str | None  # without letter case
    is_default: bool  # a price offer that names no fuel burns this one

    def is_burnt_by(self, offer: Offer) -> bool:
        return offer.fuel.casefold() == self.fuel if offer.fuel else self.is_default


class Derate(NamedTuple):
    """A late derate of one configuration in one hour (R15)."""

    schedule: int  # that it was sent on
    configuration: str
    mw: float


@dataclass(eq=False)
class Offers:
    """It never changes: each accepted row makes a new one.

    Methods read the starting configuration (R9) unless they are given another.
    """

    unit: Unit
    cap: float  # R6
    layers: Sent
    switched: int | None = None  # the position of the first hour that a switch to cost covers (R17)
    lost: Mapping[int, tuple[LostFuel, ...]] = field(default_factory=dict)  # by position
    derates: Mapping[int, tuple[Derate, ...]] = field(default_factory=dict)  # likewise

    @cached_property
    def configuration(self) -> str:
        return starting_configuration(self.unit, self.layers)

    @cached_property
    def schedules(self) -> list[int]:
        return sorted(self.layers.get(self.configuration, ()))

    @property
    def positions(self) -> range:
        return range(len(self.unit.limits))

    def sent(self, schedule: int, configuration: str | None = None) -> Layers:
        """The schedule as it was submitted: blank if it never was."""
        schedules = self.layers.get(self.configuration if configuration is None else configuration)
        return (schedules and schedules.get(schedule)) or Layers.of(BLANK, len(self.unit.limits))

    def as_sent(self, schedule: int, position: int, configuration: str | None = None) -> UsableOffer | None:
        """The offer before limits and the $1,000 cap, available or not."""
        return filled(self.sent(schedule, configuration).offers[position], self.unit.stores)

    def is_usable(self, schedule: int, position: int, configuration: str | None = None) -> bool:
        """R3: it has a curve, is available, and has been removed neither by a switch to cost nor by an approval."""
        offer = self.sent(schedule, configuration).offers[position]
        return is_offered(offer, self.unit.stores) and (schedule in COST or not self._is_removed(offer, position))

    def is_switched(self, position: int) -> bool:
        return self.switched is not None and position >= self.switched

    def _is_removed(self, price_offer: Offer, position: int) -> bool:
        """R17 removes both price offers, and R18 those that burn a lost fuel."""
        if position in self.lost and any(lost.is_burnt_by(price_offer) for lost in self.lost[position]):
            return True
        return self.switched is not None and self.is_switched(position)

    def has_lost(self, schedule: int, position: int) -> bool:
        """Whether an approval took the schedule away in an hour."""
        offer = self.sent(schedule).offers[position]
        losses = self.lost.get(position, ())
        return any(lost.schedule == schedule if schedule in COST else lost.is_burnt_by(offer) for lost in losses)

    def returning(self, position: int) -> list[int]:
        """The cost schedules whose approved hours ended with the hour before."""
        before = {lost.schedule for lost in self.lost.get(position - 1, ())}
        return sorted(schedule for schedule in before if not self.has_lost(schedule, position))

    def usable(self, position: int | None) -> list[int]:
        """The schedules that are usable in an hour, or (None) in any."""
        positions = self.positions if position is None else (position,)
        return [schedule for schedule in self.schedules if any(self.is_usable(schedule, each) for each in positions)]

    def usable_costs(self, position: int, configuration: str | None = None) -> list[int]:
        schedules = self.schedules if configuration is None else self.layers.get(configuration, ())
        return [each for each in schedules if each in COST and self.is_usable(each, position, configuration)]

    def read(self, schedule: int, position: int, configuration: str | None = None) -> UsableOffer | None:
        """The offer as the rules read it in one hour; None if it is not usable."""
        return self.hourly(schedule, configuration, (position,))[0]

    def hourly(
        self, schedule: int, configuration: str | None = None, positions: Iterable[int] | None = None
    ) -> list[UsableOffer | None]:
        """The same for several hours, by default all: limited unless it is price (R5), derated, and held to R6."""
        unit, sent = self.unit, self.sent(schedule, configuration).offers
        is_price = schedule not in COST
        found: list[UsableOffer | None] = []
        last_sent = limits = offer = None
        for position in self.positions if positions is None else positions:
            if sent[position] is not last_sent or unit.limits[position] is not limits:
                last_sent, limits = sent[position], unit.limits[position]
                offer = filled(last_sent, unit.stores) if is_offered(last_sent, unit.stores) else None
                if offer and schedule != PRICE:
                    offer = limited(offer, limits)
            if offer is None or (is_price and self._is_removed(sent[position], position)):
                found.append(None)
                continue
            read = self._derated(offer, position, configuration) if position in self.derates else offer
            if is_price and unit.generates and read.price[-1] > self.cap:
                costs = (
                    self.read(each, position, configuration) for each in self.usable_costs(position, configuration)
                )
                read = held_to_cap(read, [cost for cost in costs if cost], self.cap)
            found.append(read)
        return found

    def _derated(self, offer: UsableOffer, position: int, configuration: str | None) -> UsableOffer:
        """R15: a late derate holds every schedule's economic limits down to it."""
        configuration = self.configuration if configuration is None else configuration
        for derate in self.derates[position]:
            if derate.configuration == configuration and derate.mw < offer.eco_max:
                offer = offer._replace(eco_min=min(offer.eco_min, max(derate.mw, 0.0)), eco_max=derate.mw)
        return offer

    def scheduled(self, schedule: int, read: Callable[[str], UsableOffer | None]) -> Scheduled | None:
        """A schedule's offer in one hour, given how to `read` it for a configuration."""
        each = {name: offer for name in self.layers if (offer := read(name))}
        if self.configuration not in each:
            return None
        return Scheduled(
            schedule=schedule, offer=each[self.configuration], configurations=each if len(each) > 1 else {}
        )

    def turning_points(self) -> list[int]:
        """The positions of the first hour, and of each in which a schedule may read otherwise than before."""
        sent = [layers.offers for schedules in self.layers.values() for layers in schedules.values()]
        events = {*self.lost, *self.derates}
        points = {0, self.switched or 0, *events, *(each + 1 for each in events if each + 1 in self.positions)}
        for hourly in (self.unit.limits, *sent):
            points.update(position for position in self.positions[1:] if hourly[position] is not hourly[position - 1])
        return sorted(points)

    def with_rows(self, schedule: int, configurations: Iterable[str], rows: Offer | Hourly) -> "Offers":
        """With a daily row, or hourly rows, laid over these."""
        layers = self.layers.copy()
        for configuration in configurations:
            sent = self.sent(schedule, configuration)
            sent = sent.with_daily(rows) if isinstance(rows, Offer) else sent.with_hourly(rows)
            layers[configuration] = {**layers.get(configuration, {}), schedule: sent}
        return Offers(
            unit=self.unit, cap=self.cap, layers=layers, switched=self.switched, lost=self.lost, derates=self.derates
        )

    def with_switch_to_cost(self, position: int) -> "Offers":
        return self if self.is_switched(position) else replace(self, switched=position)

    def with_lost(self, lost: Mapping[int, LostFuel]) -> "Offers":
        more = {position: (*self.lost.get(position, ()), each) for position, each in lost.items()}
        return replace(self, lost={**self.lost, **more})
