"""R3: one schedule's daily and hourly rows, laid over each other."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from models.offers import Offer

BLANK = Offer()


def overlay(under: Offer, over: Offer) -> Offer:
    """R3: field by field, what a row sets stands over what was there."""
    if under is BLANK:
        return over
    fields: list[Any] = list(under)
    for index, value in enumerate(over):
        if value is not None:
            fields[index] = value
    return Offer._make(fields)


Hourly = Mapping[int, Offer]
"""What hourly rows set, by the hour's position."""


class Layers(NamedTuple):
    daily: Offer
    hourly: tuple[Hourly, ...]  # in the order accepted
    offers: tuple[Offer, ...]  # the result in each hour. Hours that are alike share one object, and are read once

    @classmethod
    def of(cls, daily: Offer, hours: int) -> "Layers":
        return cls(daily=daily, hourly=(), offers=(daily,) * hours)

    def with_hourly(self, rows: Hourly) -> "Layers":
        offers, under, over = list(self.offers), None, None
        for position, row in rows.items():
            if offers[position] is not under or row is not over:
                under, over = offers[position], row
                laid = overlay(under, over)
            offers[position] = laid
        return Layers(daily=self.daily, hourly=(*self.hourly, rows), offers=tuple(offers))

    def with_daily(self, row: Offer) -> "Layers":
        """R3: hourly rows stand over a daily row, even one that comes after them."""
        layers = Layers.of(overlay(self.daily, row), len(self.offers))
        for rows in self.hourly:
            layers = layers.with_hourly(rows)
        return layers


Sent = dict[str, dict[int, Layers]]
"""A resource's schedules as they were sent: by configuration ("" where it has none), then by number."""
