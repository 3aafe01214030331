"""Gathering each resource's standing facts."""

from collections import defaultdict

from models.facts import Configuration, Facts, Limits, Resource
from services.rules.offers.limits import hourly_limits
from services.rules.offers.unit import Unit, unit_of
from services.rules.tps.pivotal import supplier_of


def build_fleet(facts: Facts, hours: range) -> dict[str, Unit]:
    resources: dict[str, Resource] = {}
    for resource in facts.resources:
        # Data Miner's bare name must not wipe out what a resources table has said.
        if not resource.masked or resource.resource not in resources:
            resources[resource.resource] = resource
    parents = {row.owner: row.parent for row in resources.values() if row.owner and row.parent}
    limits: dict[str, list[Limits]] = defaultdict(list)
    for limit in facts.limits:
        limits[limit.resource].append(limit)
    configurations: dict[str, dict[str, Configuration]] = defaultdict(dict)
    for row in facts.configurations:
        configurations[row.resource][row.configuration] = row
    return {
        name: unit_of(
            resource,
            supplier=supplier_of(resource, parents),
            limits=hourly_limits(limits[name], hours),
            configurations=configurations[name].values(),
        )
        for name, resource in resources.items()
    }
