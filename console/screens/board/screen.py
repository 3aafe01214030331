"""The Board: every resource by hour, with the Resource panel for the selected cell."""

from PySide6.QtCore import QPoint, QSignalBlocker
from PySide6.QtGui import QShowEvent

from console.screens.base import MARGIN, BaseScreen
from console.screens.board.arranging import BREACHING, SHOWS, Moment, as_table, capped_totals, held_still
from console.screens.board.filters import Filters
from console.screens.board.notes import KEY, day_notes
from console.screens.board.panel import ResourcePanel
from console.state.board_lines import Line
from console.state.session import Place, Session, Subset
from console.widgets.boxes import column, row, split
from console.widgets.cells import counted, spoken_day
from console.widgets.hour_cells import Captions, Time
from console.widgets.hour_grid import HourGrid
from console.widgets.hour_key import HourKey
from console.widgets.hour_marks import HourRow
from console.widgets.note import Note
from console.widgets.sheets import ask_to_export, copy_table, say
from console.widgets.text import allow, button, label
from console.widgets.theme import set_state
from models.facts import Resource
from models.hours import day_of
from services.breaches import breaching

_HELD = "The rows have held still under your selection, and are no longer in order."


class Screen(BaseScreen):
    """It keeps its rows in order until the operator selects one. From then on they hold still, until Re-sort."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._resources: list[Resource] = []
        self._names: list[str] = []
        self._arranged_from: object = None
        self._held = False
        self._sorted_in: int | None = None  # the position of the hour that was in progress
        self._breaching: frozenset[str] | None = None  # worked out only while the filter asks for it
        self.lines: list[Line] = []
        self.grid = HourGrid(Captions(title="Resource", detail="Owner", figure="MW"), totals=2)
        self.filters = Filters(self, self.grid)
        self.sort_button, self.export_button = button("&Re-sort", self.sort_afresh), button("Export…", self.export)
        self.note, self.count = Note(), label(role="muted")
        self.panel = ResourcePanel(session)
        foot = row(
            (HourKey(KEY), 1), column(row(None, self.count), row(self.sort_button, self.export_button), spacing=2)
        )
        board = column(self.filters, self.note, (self.grid, 1), foot)
        self.setLayout(column(split("beside", (board, 70), (self.panel, 30)), margin=MARGIN))
        self.setFocusProxy(self.grid)
        self.filters.changed.connect(self._filtered)
        session.marks_changed.connect(self.tick_if_shown)
        self.grid.moved.connect(self._moved)
        self.grid.pressed.connect(self._pressed)
        self.grid.entered_row.connect(self.panel.follow_link)
        self.grid.copy_wanted.connect(self.copy)
        self.grid.customContextMenuRequested.connect(self._pop_up)

    def refresh(self) -> None:
        view = self.session.view
        resources = list(view.resources.values())
        if resources != self._resources:
            self._resources = resources
            self._names = sorted(view.resources, key=str.casefold)
            self.filters.offer(resources)
            self.grid.fit_names(self._names, [each.owner for each in resources if each.owner])
        another_day = self.grid.hours != view.hours
        if another_day:
            with QSignalBlocker(self.filters):
                self.filters.subset_bar.clear()
            if day_of(self.session.moment) == view.day:  # today opens on now, as at midnight
                self._held = False
        self._seek_breaches(anew=another_day)
        self._arrange(afresh=another_day)

    def tick(self) -> None:
        self._arrange()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._held and self._sorted_in != self.grid.time.current and not event.spontaneous():
            self.sort_afresh()  # whoever comes back in another hour wants that hour's Board

    def reveal(self, target: object) -> None:
        """A Place, a Subset, a resource's name, or one of the Show list's entries."""
        if isinstance(target, Subset):
            self._held = False
            with QSignalBlocker(self.filters):
                self.filters.clear()
                self.filters.subset_bar.show_subset(target)
            self._arrange(afresh=True)
        elif isinstance(target, str) and target in SHOWS:
            self._held = False
            self.filters.clear()
            self.filters.show_only.setCurrentText(target)
        elif isinstance(target, str | Place):
            place = Place(target) if isinstance(target, str) else target
            if self.grid.position(place.resource) is None:
                self.filters.clear()
            if not self._go_to(place):
                say(self, f"{place.resource} is not a resource on {spoken_day(self.session.day)}.")

    def follow(self, place: Place) -> None:
        self._go_to(place)

    def place(self) -> Place | None:
        """Only while its row can be seen, so that no form begins with a resource that is out of sight."""
        return self._selected() if self.isVisible() and self.grid.current_in_sight() else None

    def sort_afresh(self) -> None:
        """As the Board opens: in order, at the top, and on the hours around now."""
        self._held = False
        self._arrange(afresh=True)
        self.grid.setFocus()

    def copy(self) -> None:
        lines = [self.lines[number] for number in self.grid.selected_rows()] or self.lines
        copy_table(as_table(lines, self.grid.hours))
        say(self, f"Copied {counted(len(lines), 'resource')}.")

    def export(self) -> None:
        ask_to_export(self, as_table(self.lines, self.grid.hours), f"board-{self.session.day}")

    def _selected(self) -> Place | None:
        cell = self.grid.place()
        return Place(resource=str(cell.key), hour=cell.hour) if cell else None

    def _moment(self) -> Moment:
        """Resources that were picked for an hour are looked at from that hour."""
        subset, hours = self.filters.subset_bar.subset, self.session.view.hours
        picked_for = subset.hour if subset else None
        current = hours.index(picked_for) if picked_for is not None and picked_for in hours else self.grid.time.current
        return Moment(current=current, changed=self.session.recently_changed, breaching=self._breaching or ())

    def _go_to(self, place: Place) -> bool:
        number, hours = self.grid.position(place.resource), self.grid.hours
        if number is None:
            return False
        if place.hour is not None and place.hour in hours:
            self.grid.go_to(number, hours.index(place.hour))
        else:
            self.grid.go_to(number, self._moment().telling_hour(self.lines[number]))
        self._held = True
        return True

    def _filtered(self) -> None:
        if self.session.loaded:
            self._seek_breaches(anew=False)
            self._arrange(afresh=True)

    def _seek_breaches(self, anew: bool) -> None:
        view, wanted = self.session.view, self.filters.show_only.currentText() == BREACHING
        if anew or not wanted:
            self._breaching = None
        if wanted:
            self.work_out(lambda _: breaching(view), self._take_breaches)

    def _take_breaches(self, names: frozenset[str]) -> None:
        first, self._breaching = self._breaching is None, names
        self._arrange(afresh=first)

    def _arrange(self, afresh: bool = False) -> None:
        session, grid = self.session, self.grid
        view, by_name = session.view, session.lines.by_name
        grid.set_time(Time.at(view.hours, session.moment, view.settings.deadline_minutes))
        moment, choice = self._moment(), self.filters.choice()
        source = (view.hours, moment, choice, by_name)
        if afresh or source != self._arranged_from:
            self._arranged_from = source
            arranged = choice.arrange([by_name[name] for name in self._names], moment)
            holding = self._held and not afresh
            self.lines = held_still(self.lines, arranged, by_name) if holding else arranged
            self._show_rows(moment, afresh)
            self._describe(in_order=self.lines == arranged)
            if not holding:
                self._sorted_in = grid.time.current
                self._open_on(moment, afresh)
        self.panel.show_place(self._selected())

    def _show_rows(self, moment: Moment, to_top: bool) -> None:
        hours = self.session.view.hours
        rows = [
            HourRow(
                key=line.name,
                title=line.name,
                detail=line.resource.owner or "",
                marks=line.cells,
                figures=line.mw,
                flagged=line.name in moment.changed,
            )
            for line in self.lines
        ]
        committed = any(line.committed for line in self.lines)
        self.grid.set_rows(rows, hours, capped_totals(self.lines, len(hours)) if committed else (), to_top)

    def _open_on(self, moment: Moment, afresh: bool) -> None:
        """The operator's own selection stays, in sight. Without one, the first row stands in."""
        grid, subset = self.grid, self.filters.subset_bar.subset
        if self._held and grid.place():
            grid.scrollTo(grid.currentIndex())
            return
        self._held = False
        if not self.lines or (grid.verticalScrollBar().value() and not afresh):
            return
        picked_for = moment.current if subset and subset.hour is not None else None
        position = moment.telling_hour(self.lines[0]) if picked_for is None else picked_for
        grid.select_quietly(0, position)
        if afresh:
            grid.open_around(position if moment.current is None else picked_for)

    def _describe(self, in_order: bool) -> None:
        session, total, shown = self.session, len(self._names), len(self.lines)
        self.count.setText(counted(total, "resource") if shown == total else f"{shown:,} of {total:,}")
        allow(self.export_button, None if shown else "There are no rows to export.", "Save these rows as xlsx or CSV")
        allow(self.sort_button, "The rows are in order." if in_order else None, _HELD)
        set_state(self.sort_button, None if in_order else "info")
        self.grid.empty = (
            "No resource matches. Clear the search, or choose All in the lists above."
            if total
            else f"There are no resources on {spoken_day(session.day)}. Choose another day, or import a case (Ctrl+I)."
        )
        if self.filters.show_only.currentText() == BREACHING and self._breaching is None:
            self.grid.empty = "Checking the offers against their limits…"
        self.note.say(day_notes(session))

    def _moved(self) -> None:
        self._held = True
        self.panel.show_place(self._selected())
        self.share(self._selected())

    def _pressed(self) -> None:
        """A click on the cell that the Board opened on selects it too."""
        if not self._held:
            self._moved()

    def _pop_up(self, at: QPoint) -> None:
        from console.screens.board.cell_menu import add_cell_actions  # its forms would slow the first paint

        self._held = True
        self.grid.pop_up(at, self.export, begin=lambda menu: add_cell_actions(menu, self.panel))
