"""The Board: every resource by hour, with the Resource panel for the selected cell."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox

from console.screens.base import MARGIN, BaseScreen
from console.screens.board.arranging import ORDERS, SHOWS, Choice, Moment, as_table
from console.screens.board.panel import ResourcePanel
from console.screens.board.subset_bar import SubsetBar
from console.state.board_lines import Line, cell_of
from console.state.session import Place, Session, Subset
from console.widgets.boxes import column, row, split
from console.widgets.cells import counted, spoken_day
from console.widgets.grid import FilterBox
from console.widgets.hour_cells import Time
from console.widgets.hour_grid import HourGrid
from console.widgets.hour_key import HourKey
from console.widgets.hour_marks import HourRow, Mark, PlainMark
from console.widgets.sheets import ask_to_export, copy_table, say
from console.widgets.text import allow, button, label
from models.facts import Resource
from models.schedules import COST, PRICE

_KEY: list[tuple[Mark, bool, str]] = [
    (cell_of(min(COST), "capped"), False, "capped"),
    (cell_of(PRICE, "escaped"), False, "failed, still on price"),
    (cell_of(min(COST), "normal", waiting=True), False, "waiting for approval"),
    (cell_of(None, "alarm"), False, "no usable offer"),
    (cell_of(PRICE, "normal"), False, "committed"),
    (cell_of(PRICE, "normal"), True, "projected"),
    (cell_of(PRICE, "normal", solid=False), False, "not committed: its day-ahead choice"),
    (PlainMark(text="•", solid=False), False, "changed in or since the last run"),
]


def _combo(name: str, items: list[str], letters: int) -> QComboBox:
    combo = QComboBox(maxVisibleItems=24, minimumContentsLength=letters)
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    combo.setMinimumWidth(70)
    combo.setAccessibleName(name.capitalize())
    combo.addItems(items)
    combo.view().setMinimumWidth(220)
    return combo


class Screen(BaseScreen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._resources: list[Resource] = []
        self._names: list[str] = []
        self._arranged_from: object = None
        self.lines: list[Line] = []
        self.grid = HourGrid("Resource", "Owner", "capped")
        self.search = FilterBox("Search…", self.grid)
        self.zone, self.owner = _combo("zone", ["All zones"], 7), _combo("owner", ["All owners"], 11)
        self.show_only, self.order = _combo("show", list(SHOWS), 14), _combo("order", list(ORDERS), 11)
        self.export_button = button("Export…", self.export)
        self.subset_bar = SubsetBar(self)
        self.note = label(role="note")
        self.count = label(role="muted")
        self.panel = ResourcePanel(session)
        tools = row((self.search, 3), self.zone, self.owner, self.show_only, self.order, None, self.export_button)
        board = column(tools, self.subset_bar, self.note, (self.grid, 1), row((HourKey(_KEY), 1), self.count))
        self.setLayout(column(split("panel", (board, 65), (self.panel, 35)), margin=MARGIN))
        self.setFocusProxy(self.grid)
        self.note.hide()
        self.search.textChanged.connect(self._rearrange)
        for combo in (self.zone, self.owner, self.show_only, self.order):
            combo.currentIndexChanged.connect(self._rearrange)
        self.subset_bar.changed.connect(self._rearrange)
        session.marks_changed.connect(self.tick_if_shown)
        self.grid.moved.connect(self._show_cell)
        self.grid.moved.connect(lambda: self.share(self.place()))
        self.grid.entered_row.connect(self.panel.follow_link)
        self.grid.copy_wanted.connect(self.copy)
        self.grid.customContextMenuRequested.connect(lambda at: self.grid.pop_up(at, self.export))

    def refresh(self) -> None:
        resources = list(self.session.view.resources.values())
        if resources != self._resources:
            self._take_fleet(resources)
        if self.grid.hours != self.session.view.hours:
            self.subset_bar.clear()
        self._arrange()

    def tick(self) -> None:
        self._arrange()

    def reveal(self, target: object) -> None:
        """A Place, a Subset, a resource's name, or one of the Show list's entries."""
        if isinstance(target, Subset):
            self._clear_filters()
            self.subset_bar.show_subset(target)
            if self.lines:
                self.reveal(Place(resource=self.lines[0].resource.resource, hour=target.hour))
            return
        if isinstance(target, str) and target in SHOWS:
            self._clear_filters()
            self.show_only.setCurrentText(target)
            return
        place = Place(target) if isinstance(target, str) else target
        if isinstance(place, Place):
            if self.grid.position(place.resource) is None:
                self._clear_filters()
            if (at := self.grid.position(place.resource)) is None:
                say(self, f"{place.resource} is not a resource on {spoken_day(self.session.day)}.")
            elif place.hour is not None and place.hour in self.grid.hours:
                self.grid.go_to(at, self.grid.hours.index(place.hour))
            else:
                self.grid.go_to(at, self._telling_hour(self.lines[at]))

    def follow(self, place: Place) -> None:
        if place.resource in self.session.lines.by_name:
            self.reveal(place)

    def copy(self) -> None:
        lines = [self.lines[at] for at in self.grid.selected_rows()] or self.lines
        copy_table(as_table(lines, self.grid.hours))
        say(self, f"Copied {counted(len(lines), 'resource')}.")

    def export(self) -> None:
        ask_to_export(self, as_table(self.lines, self.grid.hours), f"board-{self.session.day}")

    def _take_fleet(self, resources: list[Resource]) -> None:
        self._resources = resources
        self._names = sorted((each.resource for each in resources), key=str.casefold)
        zones, owners = {each.zone for each in resources}, {each.owner for each in resources}
        for combo, found, what in ((self.zone, zones, "zones"), (self.owner, owners, "owners")):
            with QSignalBlocker(combo):
                chosen = combo.currentText()
                combo.clear()
                combo.addItems([f"All {what}", *sorted(filter(None, found), key=str.casefold)])
                combo.setCurrentText(chosen)
            allow(combo, None if combo.count() > 1 else f"This day's data names no {what}.")
        self.grid.fit_names(self._names, list(filter(None, owners)))

    def _clear_filters(self) -> None:
        self.subset_bar.clear()
        self.search.clear()
        for combo in (self.zone, self.owner, self.show_only):
            combo.setCurrentIndex(0)

    def _rearrange(self) -> None:
        if self.session.loaded:
            self._arrange(to_top=True)

    def _arrange(self, to_top: bool = False) -> None:
        session, grid = self.session, self.grid
        view, lines = session.view, session.lines
        grid.set_time(Time.at(view.hours, session.moment, view.settings.deadline_minutes))
        moment = Moment(current=grid.time.current, changed=session.recently_changed)
        zone, owner = (combo.currentText() if combo.currentIndex() > 0 else None for combo in (self.zone, self.owner))
        choice = Choice(
            words=self.search.words(),
            zone=zone,
            owner=owner,
            show=self.show_only.currentText(),
            order=self.order.currentText(),
            only=self.subset_bar.subset.resources if self.subset_bar.subset else None,
        )
        source = (view.hours, moment, choice, lines.by_name)
        if source != self._arranged_from:
            self._arranged_from = source
            self.lines = choice.arrange([lines.by_name[name] for name in self._names], moment)
            rows = [
                HourRow(
                    key=name,
                    title=name,
                    detail=line.resource.owner or "",
                    marks=line.cells,
                    flagged=name in moment.changed,
                )
                for line in self.lines
                for name in [line.resource.resource]
            ]
            committed = any(line.committed for line in lines.by_name.values())
            grid.set_rows(rows, view.hours, list(map(str, lines.capped)) if committed else (), to_top)
            self._describe(committed)
            if self.lines and grid.place() is None and not grid.verticalScrollBar().value():
                grid.go_to(0, self._telling_hour(self.lines[0]))
        self._show_cell()

    def _telling_hour(self, line: Line) -> int:
        """From now on if it can be: the first abnormal hour, else the first with anything in it."""
        start = self.grid.time.current or 0
        states = {position: cell.state for position, cell in enumerate(line.cells) if cell}
        return min(states, key=lambda position: (position < start, states[position] == "normal"), default=start)

    def _describe(self, committed: bool) -> None:
        session, total = self.session, len(self._names)
        shown = len(self.lines)
        self.count.setText(counted(total, "resource") if shown == total else f"{shown:,} of {total:,}")
        allow(self.export_button, None if shown else "There are no rows to export.", "Save these rows as xlsx or CSV")
        self.grid.empty = (
            "No resource matches. Clear the search, or choose All in the lists above."
            if total
            else f"There are no resources on {spoken_day(session.day)}. Choose another day, or import a case (Ctrl+I)."
        )
        notes = []
        if total and not any(line.states for line in session.lines.by_name.values()):
            nearest = min(session.days, key=lambda day: abs(day - session.day), default=session.day)
            elsewhere = f" The nearest day with offers is {spoken_day(nearest)}." if nearest != session.day else ""
            notes.append(f"No offer is in force for {spoken_day(session.day)}.{elsewhere}")
        elif total and session.day not in session.days:
            notes.append("This day has no offers of its own: those shown carry over from earlier days.")
        elif total and not committed:
            notes.append("Nothing is committed on this day, so each row shows the resource's day-ahead choice.")
        if any(each.masked for each in self._resources):
            notes.append("PJM's Data Miner feed has no owners and no cost schedules, so its units cannot be capped.")
        self.note.setText(" ".join(notes))
        self.note.setVisible(bool(notes))

    def place(self) -> Place | None:
        if cell := self.grid.place():
            return Place(resource=str(cell.key), hour=cell.hour)
        return None

    def _show_cell(self) -> None:
        self.panel.show_place(self.place())
