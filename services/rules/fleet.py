"""What is known of each resource before it offers anything."""

from collections import defaultdict
from typing import NamedTuple

from models.facts import Configuration, Facts, Limits, Resource
from models.schedules import COST, PLS, PRICE
from services.rules.limits import hourly_limits

_ALL_SCHEDULES = COST | {PLS, PRICE}


class Unit(NamedTuple):
    resource: Resource
    supplier: str
    limits: tuple[Limits | None, ...]  # in each hour of the day
    configurations: tuple[Configuration, ...]  # those that start from offline first, then the largest (R9)
    configuration_names: tuple[str, ...]
    schedules: frozenset[int]  # that it may offer (R2)
    stores: bool  # storage or a hybrid: only its discharge side counts (R4)
    generates: bool  # anything but demand response
    may_be_capped: bool  # a price-based generator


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
        name: _unit(resource, parents, hourly_limits(limits.get(name, ()), hours), configurations.get(name, {}))
        for name, resource in resources.items()
    }


def _unit(
    resource: Resource, parents: dict[str, str], limits: tuple[Limits | None, ...], declared: dict[str, Configuration]
) -> Unit:
    configurations = tuple(sorted(declared.values(), key=lambda row: (not row.starts_offline, -row.mw)))
    generates = resource.kind != "demand_response"
    may_be_capped = generates and resource.offer_basis == "price"
    return Unit(
        resource,
        _supplier(resource, parents),
        limits,
        configurations,
        tuple(row.configuration for row in configurations),
        _ALL_SCHEDULES if may_be_capped else COST if generates else frozenset({PRICE}),
        resource.kind in ("storage", "hybrid"),
        generates,
        may_be_capped,
    )
