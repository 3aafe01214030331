"""One schedule's daily and hourly rows, laid over each other (R3)."""

from typing import Any, NamedTuple

from models.facts import Limits
from models.offers import Offer, UsableOffer

BLANK = Offer()
_BEFORE_CURVE, _AFTER_CURVE = slice(Offer._fields.index("mw")), slice(Offer._fields.index("price") + 1, None)
_NONE_BEFORE, _NONE_AFTER = BLANK[_BEFORE_CURVE], BLANK[_AFTER_CURVE]
_new = tuple.__new__
Read = tuple[Offer, Limits | None, UsableOffer | None]
"""An offer, the limits under which it was read, and the result."""


def overlay(under: Offer, over: Offer) -> Offer:
    if under is BLANK:
        return over
    if over.mw is not None and over[_AFTER_CURVE] == _NONE_AFTER and over[_BEFORE_CURVE] == _NONE_BEFORE:
        fields: tuple[Any, ...] = under  # a new curve alone, as most hourly rows are
        return _new(Offer, (*fields[_BEFORE_CURVE], over.mw, over.price, *fields[_AFTER_CURVE]))
    offer = list(under)
    for at, value in enumerate(over):
        if value is not None:
            offer[at] = value
    return _new(Offer, offer)


class Step(NamedTuple):
    """What a row does to a run of hours that are alike."""

    hours: range  # of positions in the day
    before: Offer
    after: Offer
    hourly: Offer  # the hourly layer afterwards


class Layers:
    """A schedule's offer in each hour. Hours that are alike share one object, which later work relies on for speed."""

    __slots__ = ("daily", "hourly", "offers", "reads", "usable")

    def __init__(self, hours: int, daily: Offer = BLANK) -> None:
        self.daily = daily
        self.hourly = [BLANK] * hours
        self.offers = [daily] * hours
        self.usable: list[UsableOffer | None] | None = None  # filled by Offers when first read
        self.reads: dict[int, Read] = {}  # by an offer's identity; copies share it, since most hours stay as they are

    def copy(self) -> "Layers":
        twin = Layers(0, self.daily)
        twin.hourly, twin.offers, twin.reads = self.hourly.copy(), self.offers.copy(), self.reads
        return twin

    def steps(self, offer: Offer, hours: range | None) -> list[Step]:
        """What a row would do. `hours` is None for a daily row."""
        offers, hourly = self.offers, self.hourly
        daily = self.daily if hours is not None else overlay(self.daily, offer)
        first, stop = (0, len(offers)) if hours is None else (hours.start, hours.stop)
        steps = []
        while first < stop:
            before, layer = offers[first], hourly[first]
            end = first + 1
            while end < stop and offers[end] is before and hourly[end] is layer:
                end += 1
            if hours is None:
                after = daily if layer is BLANK else overlay(daily, layer)
            else:
                after, layer = overlay(before, offer), overlay(layer, offer)
            steps.append(_new(Step, (range(first, end), before, after, layer)))
            first = end
        return steps

    def take(self, steps: list[Step], daily: Offer | None) -> None:
        if daily is not None:
            self.daily = overlay(self.daily, daily)
        for hours, _, after, hourly in steps:
            self.offers[hours.start : hours.stop] = [after] * len(hours)
            self.hourly[hours.start : hours.stop] = [hourly] * len(hours)
        self.usable = None
