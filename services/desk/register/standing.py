"""Where each resource stands in the register on a day."""

from collections import defaultdict
from datetime import date
from typing import Literal, NamedTuple

from models.audit import Proposal
from models.facts import Limits, Resource
from models.hours import hours_of
from models.register import in_service, on_day, span_of
from services.rules import suppliers_of
from services.store.register_reads import RegisterRows

ServiceState = Literal["in service", "not yet in service", "retired"]


class Granted(NamedTuple):
    number: int  # by which it is ended
    entry: int
    row: Limits


class Standing(NamedTuple):
    resource: Resource  # on the day; or, if it is not yet in service, on its first
    state: ServiceState
    supplier: str | None  # in the TPS test; None while it is out of service
    limits: Limits | None  # its own, without exceptions, on the same day as `resource`
    exceptions: list[Granted]  # in force on the day, or still to come
    coming: list[date]  # the later days on which its registration or its limits change

    def excepted_on(self, day: date) -> list[Granted]:
        return [each for each in self.exceptions if span_of(each.row)[0] < hours_of(day).stop]


class Register(NamedTuple):
    day: date
    resources: dict[str, Standing]  # by name, in alphabetical order
    waiting: list[Proposal]  # exceptions that need a second person

    @property
    def exceptions(self) -> list[Granted]:
        return [granted for each in self.resources.values() for granted in each.exceptions]


def register_of(rows: RegisterRows, day: date, waiting: list[Proposal]) -> Register:
    resources: dict[str, list[Resource]] = defaultdict(list)
    limits: dict[str, list[Limits]] = defaultdict(list)
    exceptions: dict[str, list[Granted]] = defaultdict(list)
    for resource in rows.resources:
        resources[resource.resource].append(resource)
    for row in rows.limits:
        limits[row.resource].append(row)
    for each in rows.exceptions:
        exceptions[each.fact.resource].append(Granted(number=each.id, entry=each.entry, row=each.fact))
    suppliers = suppliers_of(in_service(rows.resources, day))

    def standing(name: str) -> Standing:
        first_day = min(row.effective or date.min for row in resources[name])
        shown_on = max(day, first_day)
        resource = on_day(resources[name], shown_on)[name]
        days = {row.effective for row in resources[name]} | {row.effective for row in limits[name]}
        return Standing(
            resource=resource,
            state="not yet in service" if first_day > day else "retired" if resource.retired else "in service",
            supplier=suppliers.get(name),
            limits=on_day(limits[name], shown_on).get(name),
            exceptions=exceptions[name],
            coming=sorted(each for each in days if each and each > day),
        )

    names = sorted(resources, key=str.casefold)
    return Register(day=day, resources={name: standing(name) for name in names}, waiting=waiting)
