"""The TPS Schedule Switch list: who moves at the coming hour, and why."""

from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox

from console.screens.base import MARGIN, BaseScreen
from console.state.session import Place, Session
from console.widgets.boxes import column, row
from console.widgets.cells import duration
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import ShortLabel, allow, button, label
from console.widgets.theme import State
from models.hours import HOUR, Instant, day_of, eastern, floor_hour, hour_ending
from models.schedules import schedule_name
from models.table import Column, Table
from services.jobs.results import Line
from services.reports.columns import RESOURCE, WHY, tabulate
from services.reports.constraints import capped_hours_of
from services.rules import OperatingDay, Reason, explain_status
from services.shift.switches import SWITCH_WORDS, published_at, spoken_switches

_STATES: dict[str, State] = {
    SWITCH_WORDS["capped"]: "capped",
    SWITCH_WORDS["starts_capped"]: "capped",
    SWITCH_WORDS["no_schedule"]: "alarm",
}


class Move(NamedTuple):
    line: Line
    owner: str | None
    mw: float
    fuel: str | None  # of a dual-fuel resource, from this hour
    constraint: str | None
    why: Reason


def _state_of(row: Row, name: str) -> State | None:
    return _STATES.get(row.switch) if name == "switch" else None


def _on(schedule: int | None, reference: int | None, none: str) -> str:
    if schedule is None:
        return none
    return schedule_name(schedule) + ("" if reference is None else f" at {schedule_name(reference)}")


def _moves(view: OperatingDay, hour: Instant, lines: list[Line]) -> list[Move]:
    """By kind, and then the largest first."""
    moves = []
    for line in lines:
        if line.resource in view.resources and (status := view.status(line.resource, hour)):
            resource, capped = view.resources[line.resource], capped_hours_of(view, [status])
            offer = view.offer_under(status.choice, hour) if status.choice and resource.dual_fuel else None
            moves.append(
                Move(
                    line=line,
                    owner=resource.owner,
                    mw=view.economic_max(status),
                    fuel=offer.fuel if offer else None,
                    constraint=next((each.constraint for each in capped), None),
                    why=explain_status(view, status),
                )
            )
    kinds: list[object] = list(SWITCH_WORDS)
    return sorted(moves, key=lambda move: (kinds.index(move.line.switch), -move.mw))


def _table(moves: list[Move]) -> Table:
    return tabulate(
        moves,
        {
            RESOURCE: lambda move: move.line.resource,
            Column("owner", "Owner"): lambda move: move.owner,
            Column("mw", "MW", "count"): lambda move: round(move.mw),
            Column("switch", "Switch"): lambda move: move.line.switch and SWITCH_WORDS[move.line.switch],
            Column("was", "From"): lambda move: _on(move.line.was_schedule, move.line.was_reference, "offline"),
            Column("now", "To"): lambda move: _on(move.line.schedule, move.line.reference, "no schedule"),
            Column("fuel", "Fuel"): lambda move: move.fuel,
            Column("constraint", "Constraint"): lambda move: move.constraint,
            WHY: lambda move: move.why.cause,
        },
    )


class Screen(BaseScreen):
    """It follows the coming hour until the operator chooses another."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._chosen: Instant | None = None
        self._hour: Instant | None = None
        self.title, self.standing = ShortLabel(role="title"), ShortLabel(role="muted")
        self.hours = QComboBox(maxVisibleItems=26)
        self.hours.setAccessibleName("Hour")
        self.hours.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.table = TableView("switches", state_of=_state_of, stretch="why")
        self.table.tools.addWidget(self.hours)
        self.why = label(role="note")
        self.why.setMinimumHeight(5 * self.fontMetrics().height())
        self.board_button = button("These on the &Board", self._open_board)
        top = row(column(self.title, self.standing, spacing=2), None, self.board_button)
        self.setLayout(column(top, (self.table, 1), self.why, margin=MARGIN))
        self.setFocusProxy(self.table)
        self.hours.activated.connect(lambda: self.reveal(self.hours.currentData()))
        self.table.selected.connect(self._moved)
        self.table.activated.connect(
            lambda move: session.show_resource(move.line.resource, move.line.hour) if move else None
        )
        session.events.changed.connect(self.tick_if_shown)

    def reveal(self, target: object) -> None:
        """An hour."""
        if isinstance(target, int):
            self._chosen = None if target == self._coming() else target
            self.refresh()

    def place(self) -> Place | None:
        move = self.table.current()
        return Place(resource=move.line.resource, hour=move.line.hour) if move else None

    def follow(self, place: Place) -> None:
        self.table.select(lambda move: move.line.resource == place.resource)

    def tick(self) -> None:
        self.refresh()

    def refresh(self) -> None:
        session, coming = self.session, self._coming()
        known = session.events.found.switches
        by_hour = {hour: lines for hour, lines in known.items() if hour in session.view.hours or hour == coming}
        if session.view.hours.start not in by_hour:
            self._show([])
            self.table.set_empty("Working it out…" if session.day in session.days else "This day has no offers.")
            return
        busiest = max(by_hour, key=lambda hour: len(by_hour[hour]))
        hour = self._hour = next(each for each in (self._chosen, coming, busiest) if each in by_hour and each)
        self._list_hours(by_hour, hour)
        self.title.setText(f"At HE {hour_ending(hour)}, {spoken_switches(by_hour[hour])}")
        self.standing.setText(self._standing(hour))
        self.table.set_empty(f"No resource changes its schedule at HE {hour_ending(hour)}.")
        view = next((each for each in (session.view, *session.live_views) if hour in each.hours), session.view)
        self.work_out(lambda _: _moves(view, hour, by_hour[hour]), self._show)

    def _coming(self) -> Instant:
        return floor_hour(self.session.moment) + HOUR

    def _list_hours(self, by_hour: dict[Instant, list[Line]], shown: Instant) -> None:
        if not self.hours.view().isVisible():
            with QSignalBlocker(self.hours):
                self.hours.clear()
                for hour, lines in by_hour.items():
                    which = " tomorrow" if day_of(hour) != self.session.day else ""
                    coming = ", the coming hour" if hour == self._coming() else ""
                    self.hours.addItem(f"HE {hour_ending(hour)}{which}{coming} ({len(lines):,})", hour)
                self.hours.setCurrentIndex(list(by_hour).index(shown))

    def _standing(self, hour: Instant) -> str:
        moment, due = self.session.moment, published_at(self.session.view, hour)
        if moment < due:
            return (
                f"Projected from what is known so far. The list is due at {eastern(due):%H:%M}, after the online test."
            )
        if moment < hour:
            return (
                f"The online test's result. These take effect at {eastern(hour):%H:%M}, in {duration(hour - moment)}."
            )
        return f"These took effect at {eastern(hour):%H:%M}."

    def _show(self, moves: list[Move]) -> None:
        self.table.set_table(_table(moves), moves)
        if self.table.current() is None:
            self.table.select()
        allow(self.board_button, None if moves else "No resource switches in this hour.")

    def _moved(self, move: Move | None) -> None:
        self.why.setText(f"{move.line.resource}: " + "\n".join(filter(None, move.why)) if move else "")
        self.share(self.place())

    def _open_board(self) -> None:
        if (hour := self._hour) is not None:
            names = frozenset(line.resource for line in self.session.events.found.switches.get(hour, ()))
            self.session.show_resources(f"Switching at HE {hour_ending(hour)}", names, hour)
