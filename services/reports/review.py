"""Reports that look back on a day or a range of days."""

from collections.abc import Iterable

from models.hours import hour_ending
from models.table import Column, Table
from services.reports.columns import CAPPED, HE, HOUR, RESOURCE, SCHEDULE, WHY
from services.reports.credits import DAY
from services.review.compare import Difference, Tally
from services.review.findings import KINDS, Finding
from services.review.trends import Trends

_RULES = Column("rules", "Rule set")
_OWNER = Column("owner", "Owner")
_CAPPED_RESOURCES = Column("capped_resources", "Capped resources", "count")
_CAPPED_HOURS = Column("capped_hours", "Capped hours", "count")
_CAPPED_MWH = Column("capped_mwh", "Capped", "number", "MWh")
_HOURS_ON_PRICE = Column("failed_on_price_hours", "Hours failed, on price", "count")


def compare(tallies: Iterable[Tally], titled: bool = False) -> Table:
    """`titled` names the rule sets as people know them."""
    columns = (
        *(_RULES, _CAPPED_RESOURCES),
        Column("capped_mw", "Capped", "number", "MW"),
        Column("committed_capped", "Of them committed", "count"),
        *(_CAPPED_HOURS, _CAPPED_MWH),
        Column("peak_capped_mw", "Peak", "number", "MW"),
        Column("failed_on_price", "Failed, on price", "count"),
        _HOURS_ON_PRICE,
        Column("estimated_credits", "Estimated credits", "money", "$"),
    )
    rows = [
        (
            each.rules.title if titled else each.rules.name,
            *(len(each.capped_mw), sum(each.capped_mw.values()), len(each.committed_capped)),
            *(each.capped_hours, sum(each.mw_by_hour.values()), max(each.mw_by_hour.values(), default=0.0)),
            *(len(each.on_price), each.hours_on_price, each.total_credits),
        )
        for each in tallies
    ]
    return Table(columns, rows)


def differences(found: Iterable[Difference]) -> Table:
    """A row for each rule set, so that a new one adds no column."""
    columns = (
        *(DAY, RESOURCE, _OWNER, Column("difference", "Differs in"), HOUR, HE, _RULES, SCHEDULE, CAPPED),
        Column("failed_on_price", "Failed, on price", "flag"),
        Column("outcome", "Outcome"),
        *(_CAPPED_HOURS, _HOURS_ON_PRICE, WHY),
    )
    rows = [
        (
            *(each.day, each.resource, each.owner, each.kind, each.moment),
            None if each.moment is None else hour_ending(each.moment),
            *(rules.name, mark.schedule, mark.capped, mark.failed_on_price, str(mark), capped_hours, on_price, why),
        )
        for each in found
        for rules, mark, _, _, capped_hours, on_price, why in each.treatments
    ]
    return Table(columns, rows)


def findings(found: Iterable[Finding]) -> Table:
    columns = (
        *(Column("rank", "Rank", "count"), DAY, RESOURCE, _OWNER, Column("kind", "Kind"), Column("finding", "Finding")),
        Column("dollars", "At stake", "money", "$"),
        Column("committed", "Committed", "flag"),
        Column("hours", "Hours", "number"),
        *(SCHEDULE, WHY),
    )
    rows = [
        (
            *(rank, each.day, each.resource, each.owner, each.kind, KINDS[each.kind], each.dollars, each.committed),
            *(each.hours, each.in_force[0] if each.in_force else None, f"{each.what} {each.decision}"),
        )
        for rank, each in enumerate(found, 1)
    ]
    return Table(columns, rows)


def trends(found: Trends) -> Table:
    columns = (
        Column("by", "By"),
        Column("name", "Name"),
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
