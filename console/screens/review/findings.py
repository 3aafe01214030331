"""Findings, ranked by dollars, with the two offers that each one sets against each other."""

from PySide6.QtWidgets import QComboBox

from console.screens.review.tab import Reason, ReviewTab, overlay, when
from console.state.session import Session
from console.widgets.boxes import column, split
from console.widgets.curves import CurvePlot
from console.widgets.table import TableView
from console.widgets.text import ShortLabel
from models.progress import Progress
from models.schedules import schedule_name
from models.table import Table
from services.reports import review
from services.review.findings import KINDS, Finding, findings_in
from services.review.period import Period
from services.settlement import money


class FindingsTab(ReviewTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._found: list[Finding] = []
        self._ranked = review.findings([])
        self._hidden = ["kind", "schedule", "why", "owner"]
        self.table = TableView("findings", keys=("day", "resource", "kind"), hidden=self._hidden)
        self.kind = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.kind.setAccessibleName("Kind of finding")
        for kind in (None, *KINDS):
            self.kind.addItem("", kind)
        self.table.tools.addWidget(self.kind)
        self.heading, self.why = ShortLabel(role="heading"), Reason()
        self.plot = CurvePlot("Choose a finding to see its offers.")
        detail = column(self.heading, (split("finding-detail", (self.plot, 3), (self.why, 2), vertical=True), 1))
        self.setLayout(column(split("findings", (self.table, 3), (detail, 2))))
        self.kind.currentIndexChanged.connect(self._list)
        self.table.selected.connect(self._show)
        self.table.activated.connect(lambda found: session.show_resource(found.resource, found.hour))

    def work(self, period: Period, progress: Progress) -> list[Finding]:
        return findings_in(period, progress)

    def fill(self, result: list[Finding]) -> None:
        self._take(result, "Nothing of this kind was found under this rule set.")

    def clear(self, why: str) -> None:
        self._take([], why)

    def _take(self, found: list[Finding], empty: str) -> None:
        self._found, self._ranked = found, review.findings(found)
        for at, (kind, title) in enumerate([(None, "Every kind"), *KINDS.items()]):
            self.kind.setItemText(at, f"{title} ({sum(kind in (None, each.kind) for each in found):,})")
        self.show_days(self._hidden)
        self.table.set_empty(empty)
        self._list()

    def _list(self) -> None:
        kept = [at for at, each in enumerate(self._found) if self.kind.currentData() in (None, each.kind)]
        rows = [self._ranked.rows[at] for at in kept]
        self.table.set_table(Table(self._ranked.columns, rows), [self._found[at] for at in kept])
        if self.table.current() is None:
            self.table.select()

    def _show(self, found: Finding | None) -> None:
        self.heading.setText(f"{found.resource}  ·  {when(found.hour)}  ·  {found.owner}" if found else "")
        if found is None:
            self.plot.show_curves([])
            self.why.say()
            return
        in_force = f"{schedule_name(found.in_force.schedule)} (in force)" if found.in_force else ""
        offers = {in_force: found.in_force}
        offers |= {schedule_name(found.against.schedule): found.against} if found.against else {}
        overlay(self.plot, offers, in_force)
        over = "in its committed hours" if found.committed else "if it were committed for one minimum run"
        stake = f"{money(found.dollars)} is at stake at full output, {over}." if found.dollars else None
        self.why.say(found.what, stake, found.decision)
