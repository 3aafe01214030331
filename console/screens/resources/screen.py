"""The register: each resource with its limits and its history, the exceptions, and every breach in the fleet."""

from PySide6.QtWidgets import QTabWidget

from console.forms.base import desk_of, open_form
from console.forms.fields import choice
from console.forms.register import AddResourceForm, EndExceptionForm
from console.forms.second_person import WaitingBox
from console.screens.base import MARGIN, BaseScreen
from console.screens.resources.panel import ResourcePanel
from console.screens.resources.tables import GROUPS, Tables, tables_of
from console.state.session import Place, Session
from console.widgets.boxes import column, holding, row, split
from console.widgets.breaches import BreachView
from console.widgets.cells import counted, spoken_day
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import allow, button, label
from console.widgets.theme import State
from models.register import PARAMETERS
from models.roles import OPERATIONS
from services.desk import Register, Standing

_REGISTER, _EXCEPTIONS = 0, 1  # tabs


def _state_of(row: Row, name: str) -> State | None:
    return None if row.state == "in service" else "muted"


class Screen(BaseScreen):
    """`reveal` takes a Place, "add" or "waiting"."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._sought: object = None
        self._register: Register | None = None
        self.heading = label(role="title")
        self.add_button = button("&Add a resource…", self._add)
        self.waiting = WaitingBox(session, "exception")
        self.resources = TableView(
            "register", "Reading the register…", state_of=_state_of, hidden=("supplier", *PARAMETERS)
        )
        self.group = choice({name: each.title for name, each in GROUPS.items()})
        self.group.setAccessibleName("Show")
        self.resources.tools.addWidget(self.group)
        self.panel = ResourcePanel(session)
        none = "No exception is in force on this day, or to come. To grant one, select a resource in the register."
        self.exceptions = TableView("exceptions", none, hidden=("exception", "from", "to"))
        self.end_button = button("E&nd the exception…", self._end)
        self.exceptions.tools.addWidget(self.end_button)
        self.breaches = BreachView(session)
        self.tabs = QTabWidget()
        register = split("register", (self.resources, 1), (self.panel, 1), vertical=True)
        for title, page in (("Register", register), ("Exceptions", self.exceptions), ("Breaches", self.breaches)):
            self.tabs.addTab(holding(column(page, margin=MARGIN)), title)
        self.setLayout(column(row(self.heading, None, self.add_button), self.waiting, (self.tabs, 1), margin=MARGIN))
        self._show_tab()
        self.tabs.currentChanged.connect(self._show_tab)
        self.group.currentIndexChanged.connect(self.refresh)
        self.resources.selected.connect(self._select)
        self.resources.activated.connect(self.panel.change_button.click)
        self.exceptions.selected.connect(self._allow)
        self.exceptions.activated.connect(lambda each: self.reveal(Place(each.row.resource)))
        session.status_changed.connect(self._allow)
        session.status_changed.connect(self._changed)  # what was asked for while the store was silent
        self._allow()

    def place(self) -> Place | None:
        standing = self.resources.current()
        return Place(standing.resource.resource) if standing else None

    def refresh(self) -> None:
        desk, day, as_of, group = desk_of(self.session), self.session.day, self.session.as_of, self.group.currentData()
        if not self.session.stale:
            self.work_out(lambda _: tables_of(desk.register(day, as_of), group), self._show)
        self._allow()

    def reveal(self, target: object) -> None:
        self._sought = target
        self.tabs.setCurrentIndex(_REGISTER)
        self.group.setCurrentIndex(0)
        self.refresh()

    def follow(self, place: Place) -> None:
        if any(each.resource == place.resource for each in map(self.resources.model.row, self.resources.model.order)):
            self.resources.select(lambda each: each.resource.resource == place.resource)

    def _show(self, tables: Tables) -> None:
        register = self._register = tables.register
        serving = sum(each.state == "in service" for each in register.resources.values())
        self.heading.setText(f"{counted(serving, 'resource')} in service on {spoken_day(register.day)}")
        for at, (name, group) in enumerate(GROUPS.items()):
            self.group.setItemText(at, f"{group.title} ({tables.counts[name]:,})")
        nothing = "The register is empty. Add a resource, or import a resources table."
        self.resources.set_empty("None. Show everyone to see the rest." if register.resources else nothing)
        self.resources.set_table(tables.resources, tables.listed)
        self.exceptions.set_table(tables.exceptions, register.exceptions)
        self.tabs.setTabText(_EXCEPTIONS, f"Exceptions ({len(register.exceptions):,})")
        self.waiting.set_waiting(tables.waiting, register.waiting)
        self._go_to_sought()
        for table in (self.resources, self.exceptions):
            if table.current() is None and table.model.order:
                table.select()
        self.panel.show_resource(register, self.resources.current())
        self._allow()

    def _go_to_sought(self) -> None:
        sought, self._sought = self._sought, None
        if isinstance(sought, Place):
            if self.resources.select(lambda each: each.resource.resource == sought.resource):
                self.resources.setFocus()
        elif sought == "waiting":
            self.waiting.setFocus()
        elif sought == "add":
            self._add()

    def _select(self, standing: Standing | None) -> None:
        if self._register:
            self.panel.show_resource(self._register, standing)
        if self.resources.grid.hasFocus():
            self.share(self.place())

    def _show_tab(self) -> None:
        self.setFocusProxy((self.resources, self.exceptions, self.breaches)[self.tabs.currentIndex()])

    def _allow(self) -> None:
        why_not = self.session.why_not(OPERATIONS) or (None if self._register else "The register is being read.")
        allow(self.add_button, why_not, "From a day. Earlier days stay as they are")
        allow(self.end_button, why_not or (None if self.exceptions.current() else "Select an exception."))

    def _add(self) -> None:
        if form := open_form(self, AddResourceForm, self.session, self._register):
            form.accepted.connect(lambda: self.reveal(Place(form.outcome.entry.resource)))

    def _end(self) -> None:
        open_form(self, EndExceptionForm, self.session, self.exceptions.current())
