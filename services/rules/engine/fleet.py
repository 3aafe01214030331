"""Gathering each resource's standing facts."""

from collections import defaultdict
from collections.abc import Mapping

from models.facts import Configuration, Facts, Limits, Resource
from models.hours import day_of
from models.register import in_service, is_exception, on_day
from services.rules.offers.limits import hourly_limits
from services.rules.offers.unit import Unit, unit_of
from services.rules.tps.pivotal import supplier_of


def suppliers_of(resources: Mapping[str, Resource]) -> dict[str, str]:
    parents = {row.owner: row.parent for row in resources.values() if row.owner and row.parent}
    return {name: supplier_of(resource, parents) for name, resource in resources.items()}


def build_fleet(facts: Facts, hours: range) -> dict[str, Unit]:
    day = day_of(hours.start)
    resources, limits = in_service(facts.resources, day), on_day(facts.limits, day)
    suppliers = suppliers_of(resources)
    exceptions: dict[str, list[Limits]] = defaultdict(list)
    for exception in filter(is_exception, facts.limits):
        exceptions[exception.resource].append(exception)
    configurations: dict[str, dict[str, Configuration]] = defaultdict(dict)
    for row in facts.configurations:
        configurations[row.resource][row.configuration] = row
    return {
        name: unit_of(
            resource,
            supplier=suppliers[name],
            limits=hourly_limits(limits.get(name), exceptions[name], hours),
            configurations=configurations[name].values(),
        )
        for name, resource in resources.items()
    }
