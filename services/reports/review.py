"""Reports that look back on a day or a range of days."""

from collections.abc import Iterable, Mapping
from datetime import date

from models.hours import hour_ending
from models.table import Column, Table
from services.reports.columns import CAPPED, HE, HOUR, RESOURCE, SCHEDULE, WHY, tabulate, tabulate_pairs
from services.reports.credits import DAY
from services.review.compare import Difference
from services.review.findings import KINDS, Finding
from services.review.totals import Tally
from services.review.trends import MarkupGrouping, MeanMarkup, Share, Tested, Trends

_RULES = Column("rules", "Rule set")
_BY = Column("by", "By")
_NAME = Column("name", "Name")
_OWNER = Column("owner", "Owner")
_CAPPED_RESOURCES = Column("capped_resources", "Capped resources", "count")
_CAPPED_HOURS = Column("capped_hours", "Capped hours", "count")
_CAPPED_MWH = Column("capped_mwh", "Capped", "number", "MWh")
_HOURS_ON_PRICE = Column("failed_on_price_hours", "Hours failed, on price", "count")


def compare(tallies: Iterable[Tally], titled: bool = False) -> Table:
    """`titled` names the rule sets as people know them."""
    return tabulate(
        tallies,
        {
            _RULES: lambda each: each.rules.title if titled else each.rules.name,
            _CAPPED_RESOURCES: lambda each: len(each.capped_mw),
            Column("capped_mw", "Capped", "number", "MW"): lambda each: sum(each.capped_mw.values()),
            Column("committed_capped", "Of them committed", "count"): lambda each: len(each.committed_capped),
            _CAPPED_HOURS: lambda each: each.capped_hours,
            _CAPPED_MWH: lambda each: each.capped_mwh,
            Column("peak_capped_mw", "Peak", "number", "MW"): lambda each: each.peak_mw,
            Column("failed_on_price", "Failed, on price", "count"): lambda each: len(each.on_price),
            _HOURS_ON_PRICE: lambda each: each.hours_on_price,
            Column("estimated_credits", "Estimated credits", "money", "$"): lambda each: each.total_credits,
        },
    )


def differences(found: Iterable[Difference]) -> Table:
    """A row for each rule set, so that a new one adds no column."""
    return tabulate_pairs(
        ((each, treatment) for each in found for treatment in each.treatments),
        {
            DAY: lambda each, _: each.day,
            RESOURCE: lambda each, _: each.resource,
            _OWNER: lambda each, _: each.owner,
            Column("difference", "Differs in"): lambda each, _: each.kind,
            HOUR: lambda each, _: each.moment,
            HE: lambda each, _: None if each.moment is None else hour_ending(each.moment),
            _RULES: lambda _, treatment: treatment.rules.name,
            SCHEDULE: lambda _, treatment: treatment.mark.schedule,
            CAPPED: lambda _, treatment: treatment.mark.capped,
            Column("failed_on_price", "Failed, on price", "flag"): lambda _, treatment: treatment.mark.failed_on_price,
            Column("outcome", "Outcome"): lambda _, treatment: str(treatment.mark),
            _CAPPED_HOURS: lambda _, treatment: treatment.capped_hours,
            _HOURS_ON_PRICE: lambda _, treatment: treatment.hours_on_price,
            WHY: lambda _, treatment: treatment.why,
        },
    )


def findings(found: Iterable[Finding]) -> Table:
    return tabulate_pairs(
        enumerate(found, 1),
        {
            Column("rank", "Rank", "count"): lambda rank, _: rank,
            DAY: lambda _, each: each.day,
            RESOURCE: lambda _, each: each.resource,
            _OWNER: lambda _, each: each.owner,
            Column("kind", "Kind"): lambda _, each: each.kind,
            Column("finding", "Finding"): lambda _, each: KINDS[each.kind],
            Column("dollars", "At stake", "money", "$"): lambda _, each: each.dollars,
            Column("committed", "Committed", "flag"): lambda _, each: each.committed,
            Column("hours", "Hours", "number"): lambda _, each: each.hours,
            SCHEDULE: lambda _, each: each.in_force.schedule if each.in_force else None,
            WHY: lambda _, each: f"{each.what} {each.decision}",
        },
    )


def trends(found: Trends) -> Table:
    columns = (
        _BY,
        _NAME,
        _CAPPED_HOURS,
        _CAPPED_RESOURCES,
        _CAPPED_MWH,
        _HOURS_ON_PRICE,
    )
    rows = [
        (by, name, total.capped_hours, total.resources, total.capped_mwh, total.hours_on_price)
        for by, totals in found.items()
        for name, total in totals.items()
    ]
    return Table(columns, rows)


def statistics(shares: Mapping[date, Share]) -> Table:
    return tabulate_pairs(
        shares.items(),
        {
            DAY: lambda day, _: day,
            Column("committed_hours", "Committed hours", "count"): lambda _, each: each.committed_hours,
            _CAPPED_HOURS: lambda _, each: each.capped_hours,
            Column("capped_hours_share", "Share of hours", "number"): lambda _, each: each.of_hours,
            Column("committed_mwh", "Committed", "number", "MWh"): lambda _, each: each.committed_mwh,
            _CAPPED_MWH: lambda _, each: each.capped_mwh,
            Column("capped_mwh_share", "Share of MWh", "number"): lambda _, each: each.of_mwh,
        },
    )


def constraint_statistics(constraints: Iterable[Tested]) -> Table:
    return tabulate(
        constraints,
        {
            Column("market", "Market"): lambda each: each.market,
            Column("constraint", "Constraint"): lambda each: each.constraint,
            Column("tests", "Tests", "count"): lambda each: each.tests,
            Column("tests_failed", "With a failure", "count"): lambda each: each.tests_failed,
            Column("mean_relief_mw", "Mean relief", "number", "MW"): lambda each: each.relief_mw,
            Column("mean_supply_mw", "Mean supply", "number", "MW"): lambda each: each.supply_mw,
            Column("mean_suppliers_passing", "Mean suppliers passing", "number"): lambda each: each.passing,
            Column("mean_suppliers_failing", "Mean suppliers failing", "number"): lambda each: each.failing,
        },
    )


def markups(found: Mapping[MarkupGrouping, Mapping[str, MeanMarkup]]) -> Table:
    return tabulate_pairs(
        ((by, name) for by, means in found.items() for name in means),
        {
            _BY: lambda by, _: by,
            _NAME: lambda _, name: name,
            Column("markup", "Markup", "money", "$/MWh"): lambda by, name: found[by][name].markup,
            Column("markup_index", "Markup index", "number"): lambda by, name: found[by][name].markup_index,
            Column("mean_price", "Mean price", "money", "$/MWh"): lambda by, name: found[by][name].price,
            Column("mean_cost", "Mean cost", "money", "$/MWh"): lambda by, name: found[by][name].cost,
            Column("unit_hours", "Unit-hours", "count"): lambda by, name: found[by][name].unit_hours,
            Column("share_above_cost", "Share above cost", "number"): lambda by, name: found[by][name].share_above_cost,
        },
    )
