"""Five like units with five owners, which pass the TPS test until any two have one supplier."""

from datetime import date, timedelta

from models.facts import Commitment, Constraint, Dfax, Facts, Limits, OfferRow, Resource
from models.hours import hours_of
from models.offers import Offer
from tests.services.store.rows import reports

NAMES = ("A", "B", "C", "D", "E")
DAYS = [date(2026, 7, 14) + timedelta(days=n) for n in range(5)]
YESTERDAY, TODAY, TOMORROW, *_ = DAYS


def offers_of(name, day):
    def terms(price):
        return Offer(mw=(100.0,), price=(price,), eco_min=50.0, eco_max=100.0, min_run_time=6.0)

    return [OfferRow(day, name, 99, terms(90.0)), OfferRow(day, name, 1, terms(30.0))]


def fleet_facts():
    """Only the first two days have offers of their own. The rest live on those carried over."""
    first, last = hours_of(DAYS[0]).start, hours_of(DAYS[-1]).stop
    return Facts(
        resources=[Resource(name, owner=f"{name} Power", zone="PECO") for name in NAMES],
        limits=[Limits("A", min_run_time=2.0, min_down_time=3.0)],
        offers=[row for day in DAYS[:2] for name in NAMES for row in offers_of(name, day)],
        commitments=[Commitment("A", "DA", hours_of(day)[8], hours_of(day)[20]) for day in DAYS],
        constraints=[Constraint("LINE", "DA", first, last, 150.0, 20.0)],
        dfax=[Dfax("LINE", name, -1.0) for name in NAMES],
    )


def reading(view):
    """All that a day says, without where its rows came from."""
    return (
        reports(view, ("selection", "status", "offer", "tps")),
        {name: (row.owner, row.zone, view.supplier(name)) for name, row in view.resources.items()},
        {name: [limit(view, name, hour) for hour in view.hours] for name in view.resources},
    )


def limit(view, name, hour, parameter="min_run_time"):
    return getattr(view.limits(name, hour), parameter, None)


def by_day(store, look):
    return [look(store.evaluate(day)) for day in DAYS]


def capped(view):
    return view.selection("A").capped


def noon_limit(view):
    return limit(view, "A", view.hours[12])
