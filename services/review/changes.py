"""What a what-if may change. Each change makes a new view of a day, and leaves the old one as it was."""

from typing import NamedTuple

from models.errors import BadInputError
from models.facts import MARKETS, Condition, Facts, Market, OfferRow, Result, SuppliedResult
from models.hours import NEVER, Instant
from models.offers import Offer
from services.rules import OperatingDay, why_judgement

_SOURCE = "what-if"


def _in_time(day: OperatingDay) -> Instant:
    """The last moment that the day-ahead market, and this view, would have heard of something."""
    return min(day.windows.close - 1, NEVER if day.as_of is None else day.as_of)


class OfferChange(NamedTuple):
    """As if these fields of a schedule had been offered day-ahead for every hour, and never updated."""

    schedule: int
    offer: Offer

    def applied(self, day: OperatingDay, name: str, alone: bool) -> OperatingDay:
        time, configuration = _in_time(day), day.offers(name).configuration or None
        daily = OfferRow(
            day=day.day,
            resource=name,
            schedule=self.schedule,
            offer=self.offer,
            submitted_at=time,
            configuration=configuration,
            file=_SOURCE,
        )
        rows = [daily]
        # Facts are only ever added, so each hourly or later row that would override the change is itself overridden.
        for judgement in day.judgements(name):
            row = judgement.row
            if not isinstance(row, OfferRow) or row.schedule != self.schedule:
                continue
            sent = time if row.submitted_at is None else max(row.submitted_at, time)
            again = Offer._make(None if old is None else new for old, new in zip(row.offer, self.offer, strict=True))
            if (
                row.configuration in (None, configuration)
                and again != Offer()
                and (row.start is not None or sent > time)
            ):
                rows.append(daily._replace(offer=again, submitted_at=sent, start=row.start, end=row.end))
        changed = day.advance(Facts(offers=rows), day.as_of)
        judged = next(each for each in changed.judgements(name) if each.row is daily)
        if judged.outcome != "accepted":
            raise BadInputError(f"This offer would not be accepted. {why_judgement(judged)}")
        return changed


class ResultChange(NamedTuple):
    """As if a TPS result had been supplied for these markets and hours."""

    failed: bool
    markets: tuple[Market, ...] = MARKETS
    hours: range | None = None  # None: the whole day

    def applied(self, day: OperatingDay, name: str, alone: bool) -> OperatingDay:
        hours = day.hours if self.hours is None else self.hours
        if not hours:
            raise BadInputError("The last hour is before the first.")
        result: Result = "fail" if self.failed else "pass"
        rows = [
            SuppliedResult(market=market, resource=name, start=hours.start, end=hours.stop, result=result, file=_SOURCE)
            for market in self.markets
        ]
        return day.advance(Facts(tps_results=rows), day.as_of)


class AlertChange(NamedTuple):
    """As if an alert had been declared for a zone (or RTO) before the close; or as if the zone's alerts never were."""

    zone: str
    declared: bool = True

    def applied(self, day: OperatingDay, name: str, alone: bool) -> OperatingDay:
        if self.declared:
            alert = Condition(
                declared_at=_in_time(day),
                kind="max_gen_alert",
                zone=self.zone,
                start=day.hours.start,
                end=day.hours.stop,
                file=_SOURCE,
            )
            conditions = [*day.facts.conditions, alert]
        else:
            lifted = [each for each in day.alerts if each.zone.casefold() == self.zone.casefold()]
            conditions = [each for each in day.facts.conditions if each not in lifted]
        return day.with_conditions(conditions, name if alone else None)


Change = OfferChange | ResultChange | AlertChange
