"""What was submitted for one hour of one resource, the newest first, and what each row changed."""

from math import isfinite
from typing import NamedTuple

from console.widgets.cells import dollars
from console.widgets.curves import Curve
from models.decisions import Judgement
from models.facts import Election, OfferRow
from models.hours import day_of, eastern, positions, spoken
from models.offers import FIELD_TITLES, Offer, changed_fields, fields_set, shown
from models.schedules import schedule_label, schedule_name
from models.table import Column, Table
from services.reports.columns import tabulate
from services.rules import OperatingDay, why_judgement

_CURVE = ("mw", "price", "slope")


class Step(NamedTuple):
    judgement: Judgement
    when: str
    change: str
    curves: list[Curve]  # the earlier one behind the new

    @property
    def said(self) -> str:
        return f"{self.change[0].upper()}{self.change[1:]}. {why_judgement(self.judgement)}"


def covers(view: OperatingDay, judgement: Judgement, position: int) -> bool:
    row = judgement.row
    if isinstance(row, Election):
        return row.election == "switch_to_cost" and row.effective <= view.hours[position]
    if not isinstance(row, OfferRow):
        return False
    return row.start is None or row.end is None or position in positions(view.hours, row.start, row.end)


def _curve_change(before: Offer, after: Offer) -> str:
    if before.mw != after.mw or not before.price or not after.price or not all(map(isfinite, after.price)):
        return "new curve"
    moves = [new - old for old, new in zip(before.price, after.price, strict=True) if new != old]
    if min(moves) < 0 < max(moves):
        return f"prices {dollars(min(moves))} to +{dollars(max(moves))}"
    least, most = dollars(min(map(abs, moves))), dollars(max(map(abs, moves)))
    which = "prices" if len(moves) == len(after.price) else f"{len(moves)} of {len(after.price)} prices"
    return f"{which} {'up' if moves[0] > 0 else 'down'} {most if least == most else f'{least} to {most}'}"


def _change(before: Offer, after: Offer) -> str:
    fields = changed_fields(before, after)
    changes = [_curve_change(before, after)] if {"mw", "price"}.intersection(fields) else []
    changes += [
        f"{FIELD_TITLES[field]} {shown(before, field)} → {shown(after, field)}"
        for field in fields
        if field not in ("mw", "price")
    ]
    return ", ".join(changes) or "no change"


def _when(view: OperatingDay, judgement: Judgement) -> str:
    at = judgement.row.submitted_at
    if at is None:
        return "By the close"
    return f"{eastern(at):%H:%M %Z}" if day_of(at) == view.day else spoken(at)


def _step(view: OperatingDay, judgement: Judgement, position: int) -> Step:
    row, when = judgement.row, _when(view, judgement)
    if not isinstance(row, OfferRow):
        return Step(judgement=judgement, when=when, change="switch to cost", curves=[])
    name, took = schedule_name(row.schedule), judgement.outcome in ("accepted", "approved")
    if judgement.before and judgement.after:
        before, after = judgement.before[position], judgement.after[position]
        change = _change(before, after)
    else:
        before, after = Offer(), row.offer
        sent = "offer" if after.mw else ", ".join(FIELD_TITLES[field] for field in fields_set([after])) or "row"
        change = f"{'daily' if row.start is None else 'hourly'} {sent}"
    if set(_CURVE).isdisjoint(changed_fields(before, after)):
        curves = [Curve.of(f"{name}, unchanged", after, True, row.schedule)]
    else:
        curves = [
            Curve.of(f"{name} before", before, schedule=row.schedule)._replace(earlier=True),
            Curve.of(f"{name} {'after' if took and before.mw else 'as sent'}", after, True, row.schedule),
        ]
    return Step(judgement=judgement, when=when, change=change, curves=[curve for curve in curves if curve.mw])


def judged_for(view: OperatingDay, name: str, position: int, configuration: str | None) -> list[Judgement]:
    return [
        each
        for each in reversed(view.judgements(name))
        if covers(view, each, position)
        and not (
            configuration and isinstance(each.row, OfferRow) and each.row.configuration not in (None, "", configuration)
        )
    ]


def steps_of(view: OperatingDay, judged: list[Judgement], position: int) -> list[Step]:
    return [_step(view, each, position) for each in judged]


def history_table(steps: list[Step]) -> Table:
    return tabulate(
        steps,
        {
            Column("when", "When"): lambda step: step.when,
            Column("schedule", "For"): lambda step: (
                schedule_label(row.schedule) if isinstance(row := step.judgement.row, OfferRow) else None
            ),
            Column("outcome", "Outcome"): lambda step: step.judgement.outcome.replace("needs_approval", "waiting"),
            Column("change", "Change"): lambda step: step.change,
        },
    )
