"""R12.6: which resources fail."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from models.decisions import SupplierScore, TpsBasis
from models.facts import Market, SuppliedResult
from models.hours import Instant, positions
from services.rules.offers.unit import Unit
from services.rules.tps.network import Network
from services.rules.tps.pivotal import Need, TpsTest

Supplied = dict[tuple[Market, str], dict[Instant, bool]]
"""Whether it failed according to `tps_results`: by market and resource, then by hour."""

RunTest = Callable[[Need, Instant], TpsTest]
"""Runs a test on the offers known at a time."""


class Verdict(NamedTuple):
    """A test that could fail a resource, and its supplier's score there (None: outside the relevant market)."""

    test: TpsTest
    score: SupplierScore | None
    dfax: float


def supplied_results(rows: list[SuppliedResult], hours: range) -> Supplied:
    supplied: Supplied = {}
    for row in rows:
        for position in positions(hours, row.start, row.end):
            supplied.setdefault((row.market, row.resource), {})[hours[position]] = row.result == "fail"
    return supplied


def needs_relieved(network: Network, name: str, basis: TpsBasis) -> Iterator[Need]:
    """R12.6: only a constraint that more output from the resource relieves can fail it."""
    for constraint in network.relieves.get(name, ()):
        by_hour = network.needs[basis.market].get(constraint, {})
        yield from (by_hour[hour] for hour in basis.hours if hour in by_hour)


def fails(network: Network, supplied: Supplied, run_test: RunTest, unit: Unit, basis: TpsBasis) -> bool:
    """R12.6: a resource fails when its supplier does, in any of the hours. A supplied result stands over ours."""
    name = unit.resource.resource
    given = supplied.get((basis.market, name), {})
    if basis.for_reliability or (given and any(given.get(hour) for hour in basis.hours)):
        return True
    ours = (need for need in needs_relieved(network, name, basis) if need.hour not in given)
    return any(unit.supplier in run_test(need, basis.at).failing for need in ours)


def verdicts(network: Network, run_test: RunTest, unit: Unit, basis: TpsBasis) -> list[Verdict]:
    name = unit.resource.resource
    tests = (run_test(need, basis.at) for need in needs_relieved(network, name, basis))
    return [
        Verdict(test=test, score=test.score(unit.supplier), dfax=network.factors[test.need.constraint][name])
        for test in tests
    ]
