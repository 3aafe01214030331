"""R3: one schedule's daily and hourly rows, laid over each other."""

from typing import NamedTuple

from models.offers import Offer

BLANK = Offer()


def overlay(under: Offer, over: Offer) -> Offer:
    """R3: field by field, what a row sets stands over what was there."""
    if under is BLANK:
        return over
    return Offer._make([old if new is None else new for old, new in zip(under, over, strict=True)])


class HourlyRow(NamedTuple):
    positions: range
    offer: Offer


class Layers(NamedTuple):
    daily: Offer
    hourly: tuple[HourlyRow, ...]  # in the order accepted
    offers: tuple[Offer, ...]  # the result in each hour. Hours that are alike share one object, and are read once

    @classmethod
    def of(cls, daily: Offer, hours: int) -> "Layers":
        return cls(daily=daily, hourly=(), offers=(daily,) * hours)

    def with_hourly(self, row: HourlyRow) -> "Layers":
        offers, under = list(self.offers), None
        for position in row.positions:
            if offers[position] is not under:
                under = offers[position]
                laid = overlay(under, row.offer)
            offers[position] = laid
        return Layers(daily=self.daily, hourly=(*self.hourly, row), offers=tuple(offers))

    def with_daily(self, offer: Offer) -> "Layers":
        """R3: hourly rows stand over a daily row, even one that comes after them."""
        layers = Layers.of(overlay(self.daily, offer), len(self.offers))
        for row in self.hourly:
            layers = layers.with_hourly(row)
        return layers


Sent = dict[str, dict[int, Layers]]
"""A resource's schedules as they were sent: by configuration ("" where it has none), then by number."""
