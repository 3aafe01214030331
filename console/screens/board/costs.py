"""A choice's dispatch costs, term by term (R8)."""

from itertools import groupby
from typing import NamedTuple

from models.decisions import Choice, DispatchCost
from models.hours import spoken_hours
from models.schedules import schedule_name
from models.table import Column, Table

_COLUMNS = (
    Column("term", "Term"),
    Column("hours", "Hours", "number"),
    Column("mw", "MW", "number"),
    Column("price", "$/MWh", "number"),
    Column("no_load", "No-load", "number"),
    Column("amount", "Cost", "money"),
    Column("total", "Total", "flag"),
)


class _Term(NamedTuple):
    term: str
    hours: float | None = None
    mw: float | None = None
    price: float | None = None
    no_load: float | None = None
    amount: float = 0.0
    total: bool = False


def _terms(cost: DispatchCost, remark: str) -> list[_Term]:
    rows = [_Term(term=schedule_name(cost.schedule) + remark, hours=cost.run_hours, amount=cost.total, total=True)]
    if cost.start_up:
        rows.append(_Term(term="  start-up", amount=cost.start_up))
    for _, alike in groupby(sorted(cost.hours), key=lambda term: (term.mw, term.price, term.energy, term.no_load)):
        first, *_ = terms = list(alike)
        weight = sum(term.weight for term in terms)
        rows.append(
            _Term(
                term=f"  {spoken_hours([term.hour for term in terms])}",
                hours=round(weight, 2),
                mw=round(first.mw, 2),
                price=round(first.price, 2),
                no_load=round(first.no_load, 2),
                amount=weight * (first.energy + first.no_load),
            )
        )
    return rows


def cost_table(choice: Choice | None) -> Table:
    """The chosen schedule first."""
    rows: list[_Term] = []
    if choice:
        chosen = (choice.schedule, choice.reference)
        costs = choice.costs + choice.other_costs
        for cost in sorted(costs, key=lambda cost: (cost.schedule not in chosen, cost.total)):
            rows += _terms(cost, " ✓" if cost.schedule == choice.schedule else " (cap)" * (cost.schedule in chosen))
    return Table(_COLUMNS, rows)
