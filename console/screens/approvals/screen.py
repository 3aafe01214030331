"""Dual-fuel requests by deadline: today's and tomorrow's, whichever day is on show."""

from console.forms.base import open_form
from console.forms.fuel import ApprovalForm, PhonedForm
from console.screens.approvals.queue import DECIDED, OPEN, Queue, queue_of
from console.screens.base import MARGIN, BaseScreen
from console.state.session import Place, Session
from console.widgets.boxes import column, row, split
from console.widgets.cells import counted
from console.widgets.note import Note
from console.widgets.sheets import say
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import ShortLabel, allow, button, label
from console.widgets.theme import State
from models.decisions import Judgement
from models.hours import spoken
from models.roles import DISPATCHER
from models.table import Table
from services.desk import FuelSwitch
from services.rules import why_judgement

_STATES: dict[str, State] = {"urgent": "alarm", "waiting": "waiting"}


def _state_of(row: Row, name: str) -> State | None:
    return "muted" if row.urgency == "expired" else _STATES[row.urgency] if name == "time_left" else None


class Screen(BaseScreen):
    """`reveal` takes a request's Judgement."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._sought: Judgement | None = None
        self.heading = label(role="title")
        self.scope = ShortLabel(role="muted")
        self.phoned_button = button("Enter a &phoned request…", lambda: open_form(self, PhonedForm, session))
        self.decide_button = button("De&cide…", self.decide)
        self.board_button = button("Show on the &Board", lambda: self._to_board(self.queue.current()))
        empty = "No request is waiting. One that arrives is announced on every screen."
        self.queue = TableView("requests", empty, keys=("request",), state_of=_state_of, hidden=("urgency",))
        self.queue.set_table(Table(OPEN, []))
        self.queue.tools.addWidget(self.decide_button)
        self.queue.tools.addWidget(self.board_button)
        self.decided = TableView("decisions", "No request has been decided.", keys=("request",))
        self.decided.set_table(Table(DECIDED, []))
        self.decided.tools.addWidget(label("Decided, newest first", "heading"))
        self.decision = Note()
        below = column((self.decided, 1), self.decision)
        tables = split("approvals", (self.queue, 1), (below, 1), vertical=True)
        top = row(self.heading, (self.scope, 1), self.phoned_button, spacing=12)
        self.setLayout(column(top, (tables, 1), margin=MARGIN))
        self.setFocusProxy(self.queue)
        self.queue.selected.connect(self._allow)
        self.queue.activated.connect(self.decide)
        self.decided.selected.connect(self._show_decision)
        self.decided.activated.connect(self._to_board)
        for table in (self.queue, self.decided):
            table.picked.connect(lambda switch: self.share(Place(resource=switch.row.resource, hour=switch.deadline)))
        session.status_changed.connect(self._allow)
        self._allow()

    def refresh(self) -> None:
        session, now = self.session, self.session.moment
        # Where a day is both, the live one stands: it is under the rule set in force.
        views = [session.view, *(session.live_views if session.as_of is None else ())]
        if session.as_of is None:
            self.scope.setText("Today's and tomorrow's requests, and those of the day on show.")
        else:
            self.scope.setText(f"As known at {spoken(now)}. Go back to live (Ctrl+L) for the queue as it is now.")
        self.work_out(lambda _: queue_of(views, now), self._show)
        self._allow()

    def tick(self) -> None:
        self.refresh()

    def reveal(self, target: object) -> None:
        if isinstance(target, Judgement):
            self._sought = target
            self.refresh()

    def follow(self, place: Place) -> None:
        for table in (self.queue, self.decided):
            if not table.filter.text():
                table.select(lambda switch: switch.row.resource == place.resource)

    def decide(self) -> None:
        if why_not := self._why_not():
            say(self, why_not)
        else:
            open_form(self, ApprovalForm, self.session, self.queue.current())

    def _show(self, queue: Queue) -> None:
        count = sum(each.state == "waiting" for each in queue.open)
        self.heading.setText(f"{counted(count, 'request')} waiting" if count else "No request waiting")
        self.queue.set_table(queue.open_table, queue.open)
        self.decided.set_table(queue.decided_table, queue.decided)
        sought, self._sought = self._sought, None
        found = sought and any(
            table.select(lambda each: each.row == sought.row) for table in (self.queue, self.decided)
        )
        if not found and self.queue.current() is None and self.queue.model.order:
            self.queue.select()
        self._allow()

    def _why_not(self) -> str | None:
        return self.session.why_not(DISPATCHER) or (None if self.queue.current() else "Select a request first.")

    def _allow(self) -> None:
        allow(self.decide_button, self._why_not(), "Enter")
        allow(self.board_button, None if self.queue.current() else "Select a request first.")
        allow(self.phoned_button, self.session.why_not(DISPATCHER))

    def _show_decision(self, switch: FuelSwitch | None) -> None:
        self.decision.say(switch and why_judgement(switch.judgement))

    def _to_board(self, switch: FuelSwitch) -> None:
        self.session.show_resource(switch.row.resource, switch.deadline)
