"""The report on parameters against their limits."""

from models.hours import spoken_hours
from models.table import Column, Table
from services.breaches import breaches_on, hours_in_effect
from services.reports.columns import RESOURCE, SCHEDULE, tabulate
from services.rules import OperatingDay


def breaches(day: OperatingDay) -> Table:
    return tabulate(
        breaches_on(day),
        {
            RESOURCE: lambda each: each.resource,
            SCHEDULE: lambda each: each.schedule,
            Column("parameter", "Parameter"): lambda each: each.parameter,
            Column("offered", "Offered", "number"): lambda each: each.offered,
            Column("limit", "Limit", "number"): lambda each: each.limit,
            Column("hours", "Hours", "count"): lambda each: len(each.hours),
            Column("when", "When"): lambda each: spoken_hours(each.hours),
            Column("hours_in_effect", "Runs on it", "count", "h"): lambda each: hours_in_effect(day, each),
            Column("configurations", "Configurations"): lambda each: ", ".join(each.configurations) or None,
            Column("owner", "Owner"): lambda each: day.resources[each.resource].owner,
        },
    )
