"""Dispatch cost (R8), and the Market Monitor's measure by area (R10)."""

from operator import itemgetter

from models.decisions import DispatchCost, HourCost
from models.offers import UsableOffer
from models.schedules import PRICE
from services.rules.curves import area, price_at, price_on
from services.rules.limits import at_most
from services.rules.offers import Offers

_Term = tuple[float, int, float, float, float, float]  # the hour's cost, its position, MW, price, energy, no-load


def hourly_cost(offer: UsableOffer) -> float:
    return price_on(offer.mw, offer.price, offer.slope, offer.eco_min) * offer.eco_min + offer.no_load


def cents(dollars: float) -> int:
    """Totals are compared to the cent. The nudge keeps a half cent from turning on floating-point noise."""
    return round(dollars * 100 + 1e-6)


def cheapest(costs: tuple[DispatchCost, ...]) -> DispatchCost:
    return min(costs, key=lambda cost: (cents(cost.total), cost.schedule))


class Costing:
    """Works out totals for one day."""

    def __init__(self, hours: range, shortest_run: float) -> None:
        self._hours = hours
        self._shortest_run = shortest_run

    def run_hours(self, min_run_time: float | None) -> float:
        return max(min_run_time or 0.0, self._shortest_run)

    def day_ahead(self, offers: Offers, schedule: int, by_area: bool) -> DispatchCost:
        hourly = offers.hourly(schedule)
        terms = _terms(hourly, range(len(hourly)), by_area)
        first = terms[0][1]
        usable = [offer for offer in hourly if offer]
        layers, limits = offers.sent(schedule), offers.unit.limits[first]
        run = layers.daily.min_run_time if layers else None
        if run is None:
            run = usable[0].min_run_time
        elif limits and schedule != PRICE:
            run = at_most(run, limits.min_run_time)
        terms.sort(key=itemgetter(0), reverse=True)
        return self._total(schedule, terms, max([offer.start_cold for offer in usable]), run, by_area)

    def start(self, offers: Offers, schedule: int, by_area: bool, hour: int, start_state: str) -> DispatchCost:
        hourly = offers.hourly(schedule)
        first = hourly[hour]
        assert first, "only a schedule that is usable at the start is costed"
        terms = _terms(hourly, range(hour, len(hourly)), by_area)
        return self._total(schedule, terms, first.start_cost(start_state), first.min_run_time, by_area)

    def running(self, offers: Offers, schedule: int, by_area: bool, hour: int) -> DispatchCost:
        terms = _terms(offers.hourly(schedule), range(hour, hour + 1), by_area)
        return self._total(schedule, terms, 0.0, None, by_area)

    def _total(
        self, schedule: int, terms: list[_Term], start_up: float, min_run_time: float | None, by_area: bool
    ) -> DispatchCost:
        run = left = self.run_hours(None if by_area else min_run_time)
        total = start_up
        counted = []
        for term in terms:
            weight = left if term is terms[-1] else min(left, 1.0)
            total += weight * term[0]
            counted.append(HourCost(self._hours[term[1]], weight, *term[2:]))
            left -= weight
            if left <= 0:
                break
        return DispatchCost(schedule, cents(total) / 100, start_up, run, by_area, tuple(counted))


def _terms(hourly: list[UsableOffer | None], hours: range, by_area: bool) -> list[_Term]:
    terms = []
    last = None
    mw = price = energy = 0.0
    for hour in hours:
        offer = hourly[hour]
        if offer is None:
            continue
        if offer is not last:
            last = offer
            if by_area:
                mw, energy = offer.eco_max, area(offer, 0.0, offer.eco_max)
                price = energy / mw if mw > 0 else offer.price[0]
            else:
                mw, price = offer.eco_min, price_at(offer, offer.eco_min)
                energy = mw * price
        terms.append((energy + offer.no_load, hour, mw, price, energy, offer.no_load))
    return terms
