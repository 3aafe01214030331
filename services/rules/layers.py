"""One schedule's daily and hourly rows, laid over each other (R3)."""

from typing import NamedTuple

from models.offers import Offer, UsableOffer

BLANK = Offer()
_new = tuple.__new__


def overlay(under: Offer, over: Offer) -> Offer:
    if under is BLANK:
        return over
    return _new(Offer, [old if new is None else new for old, new in zip(under, over, strict=True)])


class Step(NamedTuple):
    """What a row does to a run of hours that are alike."""

    hours: range  # of positions in the day
    before: Offer
    after: Offer
    hourly: Offer  # the hourly layer afterwards


class Layers:
    """A schedule's offer in each hour. Hours that are alike share one object, which later work relies on for speed."""

    __slots__ = ("daily", "hourly", "offers", "usable")

    def __init__(self, hours: int, daily: Offer = BLANK) -> None:
        self.daily = daily
        self.hourly = [BLANK] * hours
        self.offers = [daily] * hours
        self.usable: list[UsableOffer | None] | None = None  # filled by Offers when first read

    def copy(self) -> "Layers":
        twin = Layers(0, self.daily)
        twin.hourly, twin.offers = self.hourly.copy(), self.offers.copy()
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
            for at in hours:
                self.offers[at] = after
                self.hourly[at] = hourly
        self.usable = None
