"""Settlement estimates: each term, and the credited area on the committed and final offers."""

from math import inf

from PySide6.QtWidgets import QTabWidget

from console.screens.review.tab import Reason, ReviewTab, when
from console.state.session import Session
from console.state.tasks import Task
from console.widgets.boxes import column, row, split
from console.widgets.curves import Curve, CurvePlot, Shade
from console.widgets.sheets import ask_to_export
from console.widgets.table import TableView
from console.widgets.text import ShortLabel, allow, button
from models.decisions import Scheduled
from models.offers import UsableOffer
from models.progress import Progress
from models.schedules import schedule_name
from models.table import Table
from services.reports import credits
from services.reports.periods import statements_in
from services.review.period import Period
from services.settlement import (
    SettledHour,
    Statement,
    caveats,
    credited_areas,
    known,
    why_day_ahead,
    why_hour,
    why_segment,
)

_ON_SCREEN = {"day": "Day", "resource": "Resource", "total_credit": "Total", "da_credit": "DA"}
_ON_SCREEN |= {"balancing_credit": "Balancing", "loc_credit": "LOC"}
_NO_METER = "Nothing is metered on these days. Import a meter table to estimate credits."


def _weight(hour: SettledHour) -> float:
    """The hour that brings most to a credit is shown first, and before it one that cannot be worked out."""
    gain = known(hour.loc_credit + max(hour.balancing_amount - hour.da_value - hour.balancing_value, 0.0))
    return -inf if hour.duty is None else inf if gain is None else gain


def _named(table: Table) -> Table:
    """Schedules by name, as everywhere else on screen."""
    named = [each.name in ("committed_schedule", "final_schedule") for each in table.columns]
    columns = [each._replace(kind="text") if name else each for each, name in zip(table.columns, named, strict=True)]
    rows = [
        tuple(schedule_name(value) if name and value else value for value, name in zip(values, named, strict=True))
        for values in table.rows
    ]
    return Table(columns, rows)


class CreditsTab(ReviewTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._statements: list[Statement] = []
        self._hidden = [each.name for each in credits.credits([]).columns if each.name not in _ON_SCREEN]
        self.table = TableView("credits", keys=("day", "resource"), hidden=self._hidden)
        self.hours = TableView("settlement", "", keys=("hour",), hidden=("day", "resource", "hour", "why"), tools=False)
        self.segments = TableView(
            "segments",
            "It has no pool-scheduled run.",
            keys=("run", "segment"),
            hidden=("day", "resource", "why"),
            tools=False,
        )
        self.terms = QTabWidget()
        self.terms.addTab(self.hours, "Hours")
        self.terms.addTab(self.segments, "Segments")
        self.export_terms = button(
            "Export…", lambda: (self.segments if self.terms.currentIndex() else self.hours).export()
        )
        self.terms.setCornerWidget(self.export_terms)
        self.export_all = button("Export all hours…", self._export_all)
        self.heading, self.why = ShortLabel(role="heading"), Reason()
        self.plot = CurvePlot("No offer is in force in this hour.")
        self.note = ShortLabel(role="muted")
        upper = split("credit-hour", (self.table, 14), (column(self.heading, (self.plot, 1)), 10), (self.why, 6))
        panes = split("credit-terms", (upper, 5), (self.terms, 3), vertical=True)
        self.setLayout(column(row((self.note, 1), self.export_all), (panes, 1)))
        self.table.selected.connect(self._show_statement)
        self.hours.selected.connect(self._show_hour)

    def work(self, period: Period, progress: Progress) -> tuple[list[Statement], Table]:
        statements = sorted(
            statements_in(period, progress), key=lambda each: -inf if known(each.total) is None else -each.total
        )
        return statements, credits.credits(statements)

    def fill(self, result: tuple[list[Statement], Table]) -> None:
        self._take(*result, _NO_METER)

    def clear(self, why: str) -> None:
        self._take([], credits.credits([]), why)

    def _take(self, statements: list[Statement], table: Table, empty: str) -> None:
        self._statements = statements
        unknown = sum(record["missing"] is not None for record in table.records())
        lacking = f" {unknown:,} lack a price or an offer: they come first, left blank." if unknown else ""
        self.note.setText(f"Estimates by the hourly formulas of 2017, not PJM's bill.{lacking}")
        self.show_days(self._hidden)
        self.table.set_empty(empty)
        columns = [each._replace(title=_ON_SCREEN.get(each.name, each.title)) for each in table.columns]
        self.table.set_table(Table(columns, table.rows), statements)
        allow(self.export_all, None if statements else "Nothing is metered.", "Every metered hour, with every term")
        if self.table.current() is None and not self.table.select():
            self._show_statement(None)

    def _show_statement(self, statement: Statement | None) -> None:
        shown = [statement] if statement else []
        self.segments.set_table(credits.segments(shown))
        self.hours.set_table(_named(credits.settlement(shown)), statement.hours if statement else [])
        allow(self.export_terms, None if statement else "Choose a resource first.")
        if statement:
            heaviest = max(statement.hours, key=_weight)
            self.hours.select(lambda hour: hour is heaviest)
        self._show_hour(self.hours.current())

    def _show_hour(self, hour: SettledHour | None) -> None:
        statement: Statement | None = self.table.current()
        if hour is None or statement is None:
            self.heading.setText("")
            self.plot.show_curves([])
            self.why.say()
            return
        self.heading.setText(f"{statement.resource}  ·  {when(hour.hour)}")
        segment = [each for each in statement.segments if hour.hour in each.hours]
        self.why.say(why_hour(hour), why_day_ahead(statement), *map(why_segment, segment), *caveats(statement))
        self._draw(hour)

    def _draw(self, hour: SettledHour) -> None:
        committed, final = (hour.duty.committed, hour.duty.final) if hour.duty else (None, None)
        if committed is None or final is None:
            self.plot.show_curves([])
            return
        curves: dict[UsableOffer, Curve] = {}

        def curve_of(scheduled: Scheduled, name: str, stressed: bool = False) -> Curve:
            """An offer is drawn once, under the first name that it is given."""
            title = f"{name}: {schedule_name(scheduled.schedule)}"
            return curves.setdefault(scheduled.offer, Curve.of(title, scheduled.offer, stressed, scheduled.schedule))

        curve_of(final, "Committed and final" if committed == final else "Final", stressed=True)
        curve_of(committed, "Committed")
        shades = [
            Shade(
                name=area.name,
                curve=curve_of(area.scheduled, "Compared"),
                from_mw=area.from_mw,
                to_mw=area.to_mw,
                price=area.price,
            )
            for area in credited_areas(hour)
        ]
        # One level: two LMPs that lie close together would write over each other.
        earned_ahead = hour.reading.da_mw and not hour.loc_credit
        name, lmp = ("DA LMP", hour.reading.da_lmp) if earned_ahead else ("RT LMP", hour.reading.rt_lmp)
        levels = [] if known(lmp) is None else [(name, lmp)]
        self.plot.show_curves(list(curves.values()), (final.offer.eco_min, final.offer.eco_max), shades, levels)

    def _export_all(self) -> None:
        statements = self._statements
        Task(self, lambda _: credits.settlement(statements), lambda table: ask_to_export(self, table, "settlement"))
