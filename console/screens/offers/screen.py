"""Every submission that bears on the day, and what became of it."""

from console.forms.fields import captioned, choice
from console.screens.base import MARGIN, BaseScreen
from console.screens.offers.listing import COLUMNS, GROUPS, HIDDEN, KEYS, OUTCOMES, Lister, Listing
from console.screens.offers.panel import STATES, SubmissionPanel
from console.state.session import Place, Session
from console.widgets.boxes import column, split
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import allow, button
from console.widgets.theme import State
from models.decisions import Judgement
from models.facts import Election
from models.table import Table

_STATES: dict[str, State] = {OUTCOMES[outcome]: state for outcome, state in STATES.items()}


def _state_of(row: Row, name: str) -> State | None:
    return _STATES.get(row.outcome) if name == "outcome" else None


class Screen(BaseScreen):
    """`reveal` takes a group's name (such as "refused"), a Place or a Judgement."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._lister = Lister()
        self._sought: Judgement | None = None
        self.table = TableView("submissions", "Listing the submissions…", keys=KEYS, state_of=_state_of, hidden=HIDDEN)
        self.table.set_table(Table(COLUMNS, []))
        self.group = choice({name: title for name, (title, _) in GROUPS.items()})
        self.table.tools.addWidget(captioned("&Show", self.group))
        self.table.tools.addWidget(self.group)
        self.panel = SubmissionPanel()
        self.decide_button = button("Go to the request", self._decide)
        self.board_button = button("Show on the &Board", self._to_board)
        self.panel.tools.addWidget(self.decide_button)
        self.panel.tools.addWidget(self.board_button)
        self.setLayout(column(split("offers", (self.table, 11), (self.panel, 9), vertical=True), margin=MARGIN))
        self.setFocusProxy(self.table)
        self.group.currentIndexChanged.connect(self.refresh)
        self.table.filter.textChanged.disconnect()
        self.table.filter.textChanged.connect(self.refresh)
        self.table.selected.connect(self._selected)
        self.table.picked.connect(lambda: self.share(self.place()))
        self.table.activated.connect(self.board_button.click)
        self._selected(None)

    def refresh(self) -> None:
        view, group, words = self.session.view, self.group.currentData(), self.table.filter.words()
        self.work_out(lambda progress: self._lister.listing(view, group, words, progress), self._show)

    def reveal(self, target: object) -> None:
        self.table.filter.setText(target.resource if isinstance(target, Place) else "")
        self._sought = target if isinstance(target, Judgement) else None
        self.group.setCurrentIndex(max(self.group.findData(target) if isinstance(target, str) else 0, 0))
        self.refresh()

    def place(self) -> Place | None:
        judgement: Judgement | None = self.table.current()
        if judgement is None or judgement.code == "unknown_resource":
            return None
        row = judgement.row
        hour = row.effective if isinstance(row, Election) else row.start
        return Place(resource=row.resource, hour=hour if hour is not None and hour in self.session.view.hours else None)

    def follow(self, place: Place) -> None:
        if (shown := self.place()) is None or shown.resource != place.resource:
            self.table.select(lambda each: each.row.resource == place.resource)

    def _show(self, listing: Listing) -> None:
        for at, (name, (title, _)) in enumerate(GROUPS.items()):
            self.group.setItemText(at, f"{title} ({listing.counts[name]:,})")
        if listing.counts["all"]:
            self.table.set_empty("No submission matches. Clear the filter, or show everything.")
        else:
            self.table.set_empty("Nothing has been submitted for this day. Import offers, or choose another day.")
        if listing.table.rows != self.table.table.rows:
            self.table.set_table(listing.table, listing.judgements)
        sought = self._sought.row if self._sought else None
        if sought and self.table.select(lambda each: each.row == sought):
            self._sought = None
        elif self.table.current() is None and self.table.model.order:
            self.table.select()

    def _selected(self, judgement: Judgement | None) -> None:
        self.panel.show_judgement(judgement)
        self.decide_button.setVisible(bool(judgement and judgement.outcome == "needs_approval"))
        if judgement is None:
            allow(self.board_button, "Select a submission first.")
        else:
            unknown = judgement.code == "unknown_resource"
            allow(self.board_button, "There is no such resource." if unknown else None, "Enter")

    def _to_board(self) -> None:
        if place := self.place():
            self.session.show_resource(place.resource, place.hour)

    def _decide(self) -> None:
        self.session.open_screen("approvals", self.table.current())
