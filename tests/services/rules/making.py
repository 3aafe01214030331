"""Small days written in a line or two. Times are hours from the day's midnight, so -13 is the day-ahead close."""

from datetime import date, timedelta

from models.facts import (
    AncillaryOffer,
    Approval,
    BasePoint,
    Commitment,
    Condition,
    Configuration,
    Constraint,
    Dfax,
    Election,
    Facts,
    Limits,
    Meter,
    OfferRow,
    Requirement,
    Resource,
    SuppliedResult,
    Supply,
)
from models.hours import HOUR, hours_of
from models.offers import Offer
from models.rule_sets import rule_set
from services.rules import evaluate

DAY = date(2026, 7, 15)
NEXT_DAY = DAY + timedelta(days=1)
_TABLES = {
    Resource: "resources",
    Configuration: "configurations",
    Limits: "limits",
    OfferRow: "offers",
    Commitment: "commitments",
    Condition: "conditions",
    Constraint: "constraints",
    Dfax: "dfax",
    BasePoint: "dispatch",
    SuppliedResult: "tps_results",
    Election: "elections",
    Approval: "approvals",
    AncillaryOffer: "ancillary",
    Meter: "meter",
    Requirement: "requirements",
    Supply: "supply",
}


def t(hours):
    return None if hours is None else hours_of(DAY).start + round(hours * HOUR)


def unit(name="U", **fields):
    return Resource(name, **{"opted_in": True} | fields)


def offer(
    schedule, price=None, *, at=-15, hours=(None, None), name="U", day=DAY, ref=None, configuration=None, **fields
):
    """`price` is one price to 100 MW, or a dict of MW to price."""
    if price is not None:
        curve = price if isinstance(price, dict) else {100: price}
        fields |= {"mw": tuple(map(float, curve)), "price": tuple(map(float, curve.values()))}
    return OfferRow(day, name, schedule, Offer(**fields), t(at), t(hours[0]), t(hours[1]), configuration, ref)


def offers(prices, **fields):
    """A daily row for each schedule, with an economic minimum of 50 MW."""
    return [offer(schedule, price, **{"eco_min": 50} | fields) for schedule, price in prices.items()]


def commit(kind, start, end=None, at=None, name="U", **fields):
    return Commitment(name, kind, t(start), t(end), t(at), **fields)


def fails(market, start=0, end=24, name="U", result="fail"):
    return SuppliedResult(market, name, t(start), t(end), result)


def alert(at=-20, zone="RTO"):
    return Condition(t(at), "hot_weather_alert", zone, t(12), t(20))


def facts_of(*rows):
    facts = Facts()
    for row in rows:
        for each in row if isinstance(row, list) else [row]:
            getattr(facts, _TABLES[type(each)]).append(each)
    return facts


def day_of(*rows, rules="package-b", day=DAY, as_of=None):
    return evaluate(facts_of(*rows), day, rule_set(rules), t(as_of))


def board(day, name="U"):
    """Its committed hours as "6-8:99 8-10:1c": hours from midnight, the schedule, and c for capped."""
    runs = []
    for status in day.statuses(name):
        hour, cell = day.hours.index(status.hour), f"{status.schedule}{'c' if status.capped else ''}"
        if runs and runs[-1][1:] == [hour, cell]:
            runs[-1][1] += 1
        else:
            runs.append([hour, hour + 1, cell])
    return " ".join(f"{first}-{end}:{cell}" for first, end, cell in runs)


def outcome(day, ref="x"):
    judgement = next(each for each in day.judgements() if each.row.ref == ref)
    return judgement.code or judgement.outcome
