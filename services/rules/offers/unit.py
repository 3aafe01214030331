"""A resource as it is registered, and the schedules that it may offer (R2)."""

from collections.abc import Iterable
from typing import NamedTuple

from models.facts import Configuration, Limits, Resource
from models.schedules import COST, PLS, PRICE

_EVERY_SCHEDULE = COST | {PLS, PRICE}


class Unit(NamedTuple):
    """A resource, with all that is known of it before it offers anything."""

    resource: Resource
    supplier: str
    limits: tuple[Limits | None, ...]  # in each hour of the day
    configurations: tuple[str, ...]  # those that start from offline first, then the largest first (R9)
    schedules: frozenset[int]  # that it may offer
    stores: bool  # storage or a hybrid
    generates: bool  # anything but demand response
    may_be_capped: bool  # a price-based generator


def schedules_allowed(resource: Resource) -> frozenset[int]:
    """R2: demand response has the price schedule alone, and a cost-based resource has cost schedules alone."""
    if resource.kind == "demand_response":
        return frozenset({PRICE})
    return COST if resource.offer_basis == "cost" else _EVERY_SCHEDULE


def unit_of(
    resource: Resource, supplier: str, limits: tuple[Limits | None, ...], configurations: Iterable[Configuration]
) -> Unit:
    generates = resource.kind != "demand_response"
    in_order = sorted(configurations, key=lambda row: (not row.starts_offline, -row.mw))
    return Unit(
        resource=resource,
        supplier=supplier,
        limits=limits,
        configurations=tuple(row.configuration for row in in_order),
        schedules=schedules_allowed(resource),
        stores=resource.kind in ("storage", "hybrid"),
        generates=generates,
        may_be_capped=generates and resource.offer_basis == "price",
    )
