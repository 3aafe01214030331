"""What the printed review says: its sections, in order."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Literal, NamedTuple

from models.audit import Entry
from models.decisions import Scheduled
from models.hours import spoken
from models.progress import Progress, silent
from models.schedules import COST, schedule_name
from models.table import Column, Table
from services.reports import review
from services.reports.columns import RESOURCE, tabulate
from services.reports.credits import DAY, credits
from services.reports.decided import Request, decided_on, desk_rulings, request_table, ruling_table
from services.reports.periods import statements_in
from services.review.compare import Escape, compare
from services.review.findings import KINDS, Finding, findings_in
from services.review.period import Period, share_of
from services.review.spread import each_day
from services.review.trends import GROUPINGS, RANKED, Trends, statistics_in
from services.rules import alert_name, price_at
from services.settlement import Statement, known, money

_FINDINGS, _CREDITS, _BARS = 15, 12, 8


class Section(NamedTuple):
    title: str
    note: str
    table: Table
    form: Literal["table", "columns", "bars"] = "table"
    """Columns and bars are a chart of the second column against the first."""
    empty: str = "None."


class Paper(NamedTuple):
    title: str
    subtitle: str
    sections: list[Section]


def _only(table: Table, names: Sequence[str], most: int | None = None) -> Table:
    at = [[column.name for column in table.columns].index(name) for name in names]
    return Table([table.columns[each] for each in at], [[row[each] for each in at] for row in table.rows[:most]])


def _top(shown: int, of: int, report: str) -> str:
    return f" These are the largest {shown} of {of:,}; the {report} report has them all." if of > shown else ""


def _trends(trends: Trends, title: str) -> list[Section]:
    sections = []
    for by, name in GROUPINGS.items():
        rows = [(key, total.capped_hours) for key, total in trends[by].items()]
        ranked = by in RANKED
        if any(hours for _, hours in rows) and (by != "day" or len(rows) > 1):
            rows = [(key, hours) for key, hours in rows if hours or not ranked]
            note = f"Under {title}." + (_top(_BARS, len(rows), "trends") if ranked else "")
            table = Table((Column("name", name), Column("hours", "Hours", "count")), rows[: _BARS if ranked else None])
            sections.append(Section(f"Capped hours by {name}", note, table, "bars" if ranked else "columns"))
    return sections


def _priced(scheduled: Scheduled | None, finding: Finding) -> str | None:
    if scheduled is None or finding.in_force is None:
        return None
    return f"{schedule_name(scheduled.schedule)}, {money(price_at(scheduled.offer, finding.in_force.offer.eco_max))}"


def _findings(found: list[Finding], title: str, dated: list[str]) -> list[Section]:
    at_stake = Column("dollars", "At stake", "money")
    columns = (Column("finding", "Finding"), Column("count", "Found", "count"), at_stake)
    dollars = {name: [each.dollars for each in found if each.kind == kind] for kind, name in KINDS.items()}
    note = (
        f"Under {title}. Dollars are what is at stake at full output: a way to rank, not a payment. For a resource "
        "that was not committed they cover one minimum run."
    )
    largest = tabulate(
        found[:_FINDINGS],
        ({DAY: lambda each: each.day} if dated else {})
        | {
            RESOURCE: lambda each: each.resource,
            Column("finding", "Finding"): lambda each: KINDS[each.kind],
            Column("in_force", "In force"): lambda each: _priced(each.in_force, each),
            Column("against", "Against"): lambda each: _priced(each.against, each),
            Column("hours", "Hours run", "number"): lambda each: each.hours if each.committed else 0.0,
            at_stake: lambda each: each.dollars,
        },
    )
    priced = "Each schedule is shown with its price at the economic maximum." if found else ""
    return [
        Section("Findings", note, Table(columns, [(name, len(each), sum(each)) for name, each in dollars.items()])),
        Section("Largest findings", priced + _top(_FINDINGS, len(found), "findings"), largest),
    ]


def _least(escape: Escape, on_cost: bool) -> float | str:
    return min((each.total for each in escape.costs if (each.schedule in COST) == on_cost), default="none")


def _escapes(escapes: list[Escape], dated: list[str]) -> list[Section]:
    """A table for each set of rule sets that leaves some on price."""
    by_resource: dict[tuple[date, str], list[Escape]] = {}
    for each in escapes:
        by_resource.setdefault((each.day, each.resource), []).append(each)
    by_rules: dict[str, list[Escape]] = {}
    for its in by_resource.values():
        by_rules.setdefault(", ".join(each.treatment.rules.title for each in its), []).append(its[-1])
    title = "Failed the test, and left on price"
    note = "Committed or not. Hours, scores and dispatch costs are those under {}."
    return [
        Section(f"{title}: {rules}", note.format(its[0].treatment.rules.title), _escape_table(its, dated))
        for rules, its in sorted(by_rules.items(), key=lambda each: len(each[1]))
    ] or [Section(title, "", Table([], []))]


def _escape_table(escapes: list[Escape], dated: list[str]) -> Table:
    return tabulate(
        sorted(escapes, key=lambda each: (each.day, -each.treatment.hours_on_price, each.resource)),
        ({DAY: lambda each: each.day} if dated else {})
        | {
            RESOURCE: lambda each: each.resource,
            Column("constraint", "Failed on"): lambda each: each.constraint or "a supplied result",
            Column("score", "Score", "number"): lambda each: None if each.score is None else f"{each.score:.2f}",
            Column("hours", "Hours run", "count"): lambda each: each.treatment.hours_on_price,
            Column("on_price", "On price", "money"): lambda each: _least(each, on_cost=False),
            Column("on_cost", "On cost", "money"): lambda each: _least(each, on_cost=True),
        },
    )


def _decisions(period: Period, entries: Iterable[Entry], progress: Progress) -> list[Section]:
    requests: list[Request] = []
    rulings = list(desk_rulings(period, entries))
    for day in each_day(period, decided_on, progress):
        requests += day.requests
        rulings += day.rulings
    note = "Alerts, overrides and switches to cost, and all that was logged or taken back at the desk."
    return [
        Section("Fuel switches", "", request_table(requests), empty="None was asked for."),
        Section("Other decisions", note, ruling_table(rulings)),
    ]


def _credits(statements: list[Statement], title: str, dated: list[str]) -> Section:
    whole = sorted((each for each in statements if known(each.total) is not None), key=lambda each: -each.total)
    paid = [each for each in whole if round(each.total, 2)]
    note = (
        f"Estimates under {title}, by the hourly formulas of 2017: {money(sum(each.da_credit for each in whole))} "
        f"day-ahead, {money(sum(each.balancing_credit for each in whole))} balancing and "
        f"{money(sum(each.loc_credit for each in whole))} of lost opportunity cost."
    ) + _top(_CREDITS, len(paid), "credits")
    if unknown := len(statements) - len(whole):
        note += (
            f" {unknown:,} of {len(statements):,} estimates lack a price or an offer, and are left out of these sums."
        )
    names = [*dated, "resource", "da_credit", "balancing_credit", "loc_credit", "total_credit"]
    table = _only(credits(paid[:_CREDITS]), names)
    return Section(
        "Estimated credits", note if statements else "", table, empty="None." if statements else "Nothing is metered."
    )


def daily_review(period: Period, progress: Progress = silent, entries: Iterable[Entry] = ()) -> Paper:
    """`entries` are the store's audit trail, where there is one."""
    title, one_day = period.rules.title, period.first == period.last
    dated = [] if one_day else ["day"]
    alerts = period.view(period.first, period.rules).alerts if one_day else []  # the view is kept for every section
    comparison = compare(period, lambda share, step: progress(0.6 * share, step))

    def then(part: int) -> Progress:
        return share_of(progress, 6 + part, 10)

    different = len({each.resource for each in comparison.differences})
    about = [f"Rule set: {title}"]
    if period.as_of is not None:
        about.append(f"As known at {spoken(period.as_of)}; later hours are projections")
    about += dict.fromkeys(map(alert_name, alerts))
    note = (
        "Resources count whether they were committed or only selected day-ahead; hours are committed ones. MW are "
        f"economic maximums. Resources treated differently: {different:,}."
    )
    return Paper(
        f"Daily review, {period.first:%A} {period.first}" if one_day else f"Review, {period.first} to {period.last}",
        "  ·  ".join(about),
        [
            Section("Rule sets side by side", note, review.compare(comparison.tallies, titled=True)),
            *_decisions(period, entries, then(0)),
            *_trends(statistics_in(period, then(1)).trends, title),
            *_findings(findings_in(period, then(2)), title, dated),
            _credits(list(statements_in(period, then(3))), title, dated),
            *_escapes(comparison.escapes, dated),
        ],
    )
