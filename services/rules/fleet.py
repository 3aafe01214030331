"""What is known of each resource before it offers anything."""

from collections import defaultdict
from typing import NamedTuple

from models.facts import Configuration, Facts, Limits, Resource
from services.rules.limits import hourly_limits


class Unit(NamedTuple):
    resource: Resource
    supplier: str
    limits: tuple[Limits | None, ...]  # in each hour of the day
    configurations: tuple[Configuration, ...]  # those that start from offline first, then the largest (R9)
    stores: bool  # storage or a hybrid: only its discharge side counts (R4)
    generates: bool  # anything but demand response

    @property
    def may_be_capped(self) -> bool:
        return self.generates and self.resource.offer_basis == "price"


def _supplier(resource: Resource, parents: dict[str, str]) -> str:
    """The owner's parent, else the owner (R12). A parent that itself has a parent leads to that one."""
    name = resource.parent or resource.owner or resource.resource
    chain = [name]
    while name in parents:
        name = parents[name]
        if name in chain:
            return min(chain[chain.index(name) :])
        chain.append(name)
    return name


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
        name: Unit(
            resource,
            _supplier(resource, parents),
            hourly_limits(limits.get(name, ()), hours),
            tuple(sorted(configurations[name].values(), key=lambda row: (not row.starts_offline, -row.mw))),
            resource.kind in ("storage", "hybrid"),
            resource.kind != "demand_response",
        )
        for name, resource in resources.items()
    }
