"""One resource's submissions for a day: what they added up to at each moment, and how each was judged."""

from bisect import bisect_right
from collections.abc import Iterable
from copy import copy
from datetime import date
from functools import cached_property

from models.decisions import Decided, Decision, Judgement
from models.facts import AncillaryOffer, Election, OfferRow
from models.hours import ALWAYS, Instant
from services.rules.book import Terms
from services.rules.offers.layers import BLANK
from services.rules.offers.unit import Unit
from services.rules.offers.usable import Offers


class Ledger:
    """Only the replay writes to a ledger. Afterwards, views of the day share it."""

    def __init__(self, terms: Terms, unit: Unit, carried: Iterable[OfferRow], commitments: list[Decided]) -> None:
        self.commitments = commitments
        self.carried = {(row.configuration or "", row.schedule): row for row in carried}
        self.judgements: list[Judgement] = []
        self.exceptions: list[int] = []  # the indexes in `judgements` of rows that were not simply accepted
        self.decisions: list[Decision] = []
        self.elections: list[Election] = []  # the accepted opt-ins and opt-outs
        self.ancillary: list[AncillaryOffer] = []  # the accepted ones
        self.at_close: Ledger | None = None  # as it stood at the day-ahead close; None: it has not changed since
        self._day: date = terms.day
        self._close = terms.windows.close
        offers = Offers(unit=unit, cap=terms.settings.offer_cap, layers={})
        # R3: only a capacity resource's daily values carry over.
        for (configuration, schedule), row in self.carried.items() if unit.resource.capacity_resource else ():
            offers = offers.with_rows(schedule, [configuration], row.offer)
        self.history, self._times = [offers], [ALWAYS]

    def continued(self) -> "Ledger":
        """A ledger to go on with from the close. This one stays as it is."""
        later = copy(self)
        for name in ("judgements", "exceptions", "decisions", "elections", "ancillary", "history", "_times"):
            setattr(later, name, getattr(self, name).copy())
        later.at_close = self
        return later

    def record(self, offers: Offers, time: Instant) -> None:
        """No decision looks behind the day-ahead close, so history starts there."""
        if time < self._close:
            self.history[0] = offers
        else:
            self.history.append(offers)
            self._times.append(time)

    def offers_at(self, time: Instant) -> Offers:
        return self.history[bisect_right(self._times, time) - 1]

    @cached_property
    def daily_rows(self) -> list[OfferRow]:
        """Its daily values at the end of the day, if it sent any."""
        offers = self.history[-1]
        resource = offers.unit.resource
        # An energy-only resource's values never apply later. They are kept only to notice a changed start cost.
        kept = resource.capacity_resource or resource.startup_election == "price"
        sent = any(isinstance(each.row, OfferRow) and each.row.start is None for each in self.judgements)
        return [
            OfferRow(
                day=self._day,
                resource=resource.resource,
                schedule=schedule,
                offer=layers.daily,
                configuration=name or None,
            )
            for name, schedules in (offers.layers.items() if kept and sent else ())
            for schedule, layers in schedules.items()
            if layers.daily is not BLANK
        ]
