"""A resource's offers at one moment, and how the rules read them (R3 to R6, R9)."""

from bisect import bisect_left

from models.offers import Offer, UsableOffer
from models.schedules import COST, PRICE
from services.rules.curves import price_at
from services.rules.fleet import Unit
from services.rules.layers import Layers
from services.rules.limits import limited

Hourly = list[UsableOffer | None]
Schedules = dict[str, dict[int, Layers]]
"""By configuration ("" where there is none), then by schedule."""


def has_curve_on(offer: Offer, stores: bool) -> bool:
    """It has a curve and is available. R17 may remove it still."""
    return offer.mw is not None and offer.available is not False and not (stores and offer.mw[-1] < 0)


def filled(offer: Offer, stores: bool) -> UsableOffer | None:
    """The offer with its blanks filled in (R4, R8), or None where it has no curve."""
    available, fuel, slope, mw, price, no_load, hot, warm, cold, shutdown, eco_min, eco_max, *parameters = offer
    if mw is None or price is None:
        return None
    if stores and mw[0] < 0:
        first = bisect_left(mw, 0.0)
        mw, price = mw[first:], price[first:]
        if not mw:
            return None
    return tuple.__new__(
        UsableOffer,
        (
            available is not False,
            fuel,
            slope is True,
            mw,
            price,
            no_load or 0.0,
            hot or 0.0,
            warm or 0.0,
            cold or 0.0,
            shutdown or 0.0,
            eco_min if eco_min is not None and eco_min > 0 else 0.0,
            mw[-1] if eco_max is None else eco_max,
            *parameters,
        ),
    )


class Offers:
    """It never changes once the day-ahead market has closed: an update makes a new one.

    Hours are positions in the day. `configuration` is the one that decides (R9); pass another to read that one.
    """

    __slots__ = ("_cap", "_read", "configuration", "layers", "schedules", "switched", "unit")

    def __init__(self, unit: Unit, layers: Schedules, switched: int, cap: float) -> None:
        self.unit = unit
        self.layers = layers
        self.switched = switched  # the first hour that a switch to cost covers (R17)
        self._cap = cap
        self._read: dict[tuple[int, str], Hourly] = {}
        self.configuration = self._deciding_configuration()
        self.schedules = sorted(layers.get(self.configuration, ()))

    def _deciding_configuration(self) -> str:
        if len(self.layers) < 2:
            return next(iter(self.layers), "")
        for name in self.unit.configuration_names:
            if any(each.daily.mw for each in self.layers.get(name, {}).values()):
                return name
            if name in self.layers:
                break
        size = {
            name: max((offer.mw[-1] for each in schedules.values() for offer in each.offers if offer.mw), default=None)
            for name, schedules in self.layers.items()
        }
        offered = {name: mw for name, mw in size.items() if mw is not None}
        declared = (name for name in self.unit.configuration_names if name in offered)
        return next(declared, max(offered, key=offered.__getitem__, default=""))

    def sent(self, schedule: int, configuration: str | None = None) -> Layers | None:
        """The schedule as it was submitted."""
        return self.layers.get(self.configuration if configuration is None else configuration, {}).get(schedule)

    def as_sent(self, schedule: int, hour: int, configuration: str | None = None) -> UsableOffer | None:
        """The offer before limits and the $1,000 cap, available or not."""
        layers = self.sent(schedule, configuration)
        return filled(layers.offers[hour], self.unit.stores) if layers else None

    def hourly(self, schedule: int, configuration: str | None = None) -> Hourly:
        """The schedule's offer in each hour, limited (R5) and held to the cap (R6); None where it is not usable."""
        key = (schedule, self.configuration if configuration is None else configuration)
        hourly = self._read.get(key)
        if hourly is None:
            layers = self.sent(*key)
            hourly = self._usable(layers, schedule) if layers else [None] * len(self.unit.limits)
            if schedule not in COST:
                hourly = self._as_price_offer(hourly, key[1])
            self._read[key] = hourly
        return hourly

    def usable(self, hour: int | None) -> list[int]:
        """The schedules that are usable in an hour, or (None) in any."""
        return [schedule for schedule in self.schedules if self._is_usable(schedule, hour)]

    def usable_costs(self, hour: int | None) -> list[int]:
        return [schedule for schedule in self.schedules if schedule in COST and self._is_usable(schedule, hour)]

    def _is_usable(self, schedule: int, hour: int | None) -> bool:
        """Without reading the schedule, which most decisions need of one alone."""
        offers, stores = self.layers[self.configuration][schedule].offers, self.unit.stores
        until = len(offers) if schedule in COST else self.switched
        if hour is None:
            return any(has_curve_on(offer, stores) for offer in offers[:until])
        return hour < until and has_curve_on(offers[hour], stores)

    def differ(self, other: "Offers", hour: int) -> bool:
        """Whether any schedule reads differently for the hour than it does in `other`."""
        return self is not other and any(self.hourly(each)[hour] != other.hourly(each)[hour] for each in self.schedules)

    def _usable(self, layers: Layers, schedule: int) -> Hourly:
        if layers.usable is None:
            usable: Hourly = []
            stores, reads = self.unit.stores, layers.reads
            read = last_offer = last_limits = None
            for offer, limits in zip(layers.offers, self.unit.limits, strict=True):
                if offer is not last_offer or limits is not last_limits:
                    last_offer, last_limits = offer, limits
                    known = reads.get(id(offer))
                    if known and known[1] is limits:
                        read = known[2]
                    else:
                        read = None if offer.available is False else filled(offer, stores)
                        if read and limits and schedule != PRICE:
                            read = limited(read, limits)
                        reads[id(offer)] = offer, limits, read
                usable.append(read)
            layers.usable = usable
        return layers.usable

    def _as_price_offer(self, hourly: Hourly, configuration: str) -> Hourly:
        cap = self._cap
        if self.switched < len(hourly):
            hourly = hourly[: self.switched] + [None] * (len(hourly) - self.switched)
        dear = [hour for hour, offer in enumerate(hourly) if offer and offer.price[-1] > cap]
        if not dear or not self.unit.generates:
            return hourly
        hourly = hourly.copy()
        costs = [self.hourly(schedule, configuration) for schedule in self.layers[configuration] if schedule in COST]
        for hour in dear:
            hourly[hour] = _held_to_cap(hourly[hour], [offer for each in costs if (offer := each[hour])], cap)
        return hourly


def _held_to_cap(offer: UsableOffer | None, costs: list[UsableOffer], cap: float) -> UsableOffer | None:
    """R6: above the cap, a price counts only as far as the lowest cost backs it."""
    if offer is None:
        return None
    prices = (
        min(price, max(cap, min((price_at(cost, mw) for cost in costs), default=cap)))
        for mw, price in zip(offer.mw, offer.price, strict=True)
    )
    return offer._replace(price=tuple(prices))
