"""One test in full."""

from PySide6.QtWidgets import QTabWidget, QWidget

from console.screens.tps import tables
from console.screens.tps.plots import ScorePlot, StackPlot
from console.state.session import Session
from console.widgets.boxes import column, row, split
from console.widgets.cells import counted, dollars, number
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import ShortLabel, label
from console.widgets.theme import State, set_state
from models.hours import hour_ending
from services.rules import TpsTest


def _fails(values: Row, name: str) -> State | None:
    return "escaped" if name == "result" and values.result == "fail" else None


def _figures(test: TpsTest) -> str:
    need = test.need
    parts = [f"{'Relief' if tables.is_constraint(test) else 'Requirement'} {number(need.relief_mw, 1)} MW"]
    if test.clearing_price is None or test.edge is None:
        parts.append("nothing was offered")
    else:
        parts.append(f"clearing price {dollars(test.clearing_price)}")
        parts.append(f"relevant market {number(test.relevant_mw, 1)} MW, up to {dollars(test.edge)}")
        parts.append(f"{number(test.offered_mw, 1)} MW offered{', which is short' if test.short else ''}")
    if need.system_price is not None:
        parts.append(f"system price {dollars(need.system_price)}")
    if need.lead_time is not None:
        parts.append(f"lead time {number(need.lead_time)} h")
    return " · ".join(parts)


class Detail(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.test: TpsTest | None = None
        self.title, self.outcome, self.remark = ShortLabel(role="title"), label(role="chip"), ShortLabel(role="muted")
        self.figures = label(role="muted", wrap=True)
        self.stack_plot, self.score_plot = StackPlot(), ScorePlot()
        self.scores = TableView("suppliers", "No supplier to score.", state_of=_fails, stretch="supplier")
        self.stack = TableView(
            "supply-stack",
            "No supply.",
            state_of=lambda values, _: None if values.relevant else "muted",
            hidden=("block",),
            stretch="supplier",
        )
        self.offers = TableView("market-offers", "Nothing was offered.", state_of=_fails, stretch="resource")
        self.disagreements = TableView(
            "disagreements",
            "No supplied result disagrees with our tests on this day.",
            keys=("resource", "market", "hour"),
            hidden=("hour",),
            stretch="resource",
        )
        self.tabs = QTabWidget()
        for table, title in ((self.scores, "Suppliers"), (self.stack, "Stack"), (self.offers, "Offers")):
            self.tabs.addTab(table, title)
        self.tabs.addTab(self.disagreements, "Disagreements")
        panes = split("test", (self.stack_plot, 37), (self.score_plot, 19), (self.tabs, 44))
        heading = row(self.title, self.outcome, (self.remark, 1), spacing=10)
        self.setLayout(column(heading, self.figures, (panes, 1), spacing=4))
        self.scores.selected.connect(self._plot)
        self.stack.activated.connect(lambda values: self._to_board(values.resource))
        self.offers.activated.connect(lambda values: self._to_board(values.resource))

    def show_test(self, test: TpsTest | None, day: tables.Tests, remark: str = "") -> None:
        self.remark.setText(remark)
        if day.disagreements != self.disagreements.table:
            self.disagreements.set_table(day.disagreements)
        count = len(day.disagreements.rows)
        self.tabs.setTabText(self.tabs.count() - 1, f"Disagreements ({count:,})" if count else "Disagreements")
        self.outcome.setVisible(test is not None)
        if test is None:
            self.title.setText("No test in this hour")
            self.figures.setText("A constraint is tested only in the hours in which it needs relief.")
            for table in (self.scores, self.stack, self.offers):
                table.set_table(table.table._replace(rows=[]))
        elif test is not self.test:
            self._fill(test, day)
        self.test = test
        self.tabs.setTabVisible(self.tabs.indexOf(self.offers), test is not None and not tables.is_constraint(test))
        self._plot()

    def _fill(self, test: TpsTest, day: tables.Tests) -> None:
        need, failing, suppliers = test.need, len(test.failing), counted(len(test.scores), "supplier")
        name = f"{need.constraint}, {tables.MARKETS[need.market].lower()}"
        title = name if tables.is_constraint(test) else f"{tables.MARKETS[need.market]} market"
        self.title.setText(f"{title}, HE {hour_ending(need.hour)}")
        self.outcome.setText(f"Failing: {failing:,} of {suppliers}")
        set_state(self.outcome, "escaped" if failing else "normal")
        self.figures.setText(_figures(test))
        self.scores.set_table(tables.scores(test))
        self.stack.set_table(tables.stack(test))
        self.offers.set_table(tables.market_offers(test, day.offers))

    def _plot(self) -> None:
        chosen = self.scores.current()
        self.score_plot.failing_score = self.session.view.settings.failing_score
        for plot in (self.stack_plot, self.score_plot):
            plot.show_test(self.test, chosen.supplier if chosen else None)

    def _to_board(self, resource: str) -> None:
        if self.test:
            self.session.show_resource(resource, self.test.need.hour)
