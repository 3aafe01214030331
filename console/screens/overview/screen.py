"""The first screen: what needs the operator, how much is capped, and by which constraints."""

from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QPushButton

from console.forms.responses import clock_time, response_to
from console.screens.base import MARGIN, BaseScreen
from console.screens.overview.figures import HOURS_RANKED, FigureMaker, Figures, hour_of_column, ranking_table
from console.screens.overview.needs import Needs
from console.screens.overview.plot import CappedPlot
from console.state.session import Session
from console.widgets.boxes import column, row, split
from console.widgets.cells import counted, spoken_day
from console.widgets.note import Note
from console.widgets.table import TableView
from console.widgets.text import ShortLabel, button, label
from models.hours import HOUR, Instant, eastern, floor_hour, hour_ending
from models.table import Column, Table
from services.shift.ranking import Capped, Ranked
from services.shift.switches import published_at, spoken_switches

_LATEST = (Column("at", "At"), Column("text", "What happened"), Column("key", "Key"))
_MOST_LATEST = 40


class Screen(BaseScreen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._maker = FigureMaker()
        self.figures: Figures | None = None
        self.note = Note()
        self.totals = [self._total_button(position) for position in range(HOURS_RANKED)]
        self.plot = CappedPlot()
        self.ranking = TableView("constraints", "Working it out…", tools=False, narrows="constraint")
        self.ranking.grid.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.ranking_title, self.needs_title = label(role="heading"), label("Needs you now", "title")
        self.needs = Needs(session)
        self.coming = label(wrap=True)
        self.coming_button = button("The list", lambda: session.open_screen("switches", self._coming_hour()))
        self.since = ShortLabel(role="heading")
        self.latest = TableView("latest", "Nothing yet.", keys=("key",), hidden=("key",), tools=False, stretch="text")
        self.latest.wrap_rows()
        hint = ShortLabel("Click a figure for its resources. MW are economic maximums.", "muted")
        totals = row(*((each, 1) for each in self.totals))
        ranking = column(row(self.ranking_title, None, hint), (self.ranking, 1))
        capping = split("capping", (column(self.note, totals, (self.plot, 1)), 11), (ranking, 9), vertical=True)
        needs = column(self.needs_title, (self.needs, 1))
        events = button("All events", partial(session.open_screen, "events"))
        news = column(row((self.coming, 1), self.coming_button), row((self.since, 1), events), (self.latest, 1))
        shift = split("shift", (needs, 1), (news, 1), vertical=True)
        self.setLayout(column(split("overview", (capping, 61), (shift, 39)), margin=MARGIN))
        self.setFocusProxy(self.ranking)
        self.plot.chosen.connect(self._open_hour)
        self.ranking.grid.clicked.connect(self._clicked)
        self.ranking.activated.connect(self._activated)
        self.latest.activated.connect(lambda event: event and response_to(self, session, event).call())
        session.events.changed.connect(self.tick_if_shown)
        session.status_changed.connect(self.tick_if_shown)

    def refresh(self) -> None:
        view, live, moment = self.session.view, self.session.live_views, self.session.moment
        self.work_out(lambda _: self._maker.figures(view, live, moment), self._show_capping)

    def tick(self) -> None:
        watch = self.session.events
        self.needs_title.setText(f"Needs you now ({len(watch.open):,})" if watch.open else "Needs you now")
        self.needs.refresh()
        self._show_coming()
        self._show_latest()

    def _total_button(self, position: int) -> QPushButton:
        made = button("", lambda: self._open_total(position), "Open the Board on these resources")
        made.setStyleSheet("text-align: left; padding: 6px 10px" + ("" if position else "; font-weight: 600"))
        return made

    def _show_capping(self, figures: Figures) -> None:
        session, before = self.session, self.figures
        if figures.day != session.day:
            return  # another day has loaded since
        self.figures = figures
        self.plot.show_totals(figures.by_hour, session.moment, is_past=session.as_of is not None)
        self.note.say(self._why_empty())
        if figures == before:
            return
        first = ("Now" if session.as_of is None else "Then") if figures.is_current else "At the peak"
        previous: Capped | None = None
        for total, (hour, capped) in zip(self.totals, figures.soon.items(), strict=False):
            when = f"{first}, HE {hour_ending(hour)}" if previous is None else f"HE {hour_ending(hour)}"
            change = "" if previous is None else f" ({len(capped.resources) - len(previous.resources):+,})"
            total.setText(f"{when}: {capped.mw:,.0f} MW capped\n{counted(len(capped.resources), 'resource')}{change}")
            previous = capped
        for position, total in enumerate(self.totals):
            total.setVisible(position < len(figures.soon))
        self.ranking_title.setText(f"Constraints, by the MW that they cap {first.lower()}")
        self.ranking.set_table(ranking_table(figures), figures.ranked)
        self.ranking.set_empty("No constraint caps anything in these hours.")

    def _why_empty(self) -> str | None:
        session, lines = self.session, self.session.lines.by_name.values()
        if any(line.committed for line in lines):
            return None if any(session.lines.capped) else "No committed resource is capped on this day."
        if session.day not in session.days:
            nearest = min(session.days, key=lambda day: abs(day - session.day), default=session.day)
            return f"{spoken_day(session.day)} has no offers. The nearest day with some is {spoken_day(nearest)}."
        capped = counted(sum("capped" in line.states for line in lines), "resource is", "resources are")
        return f"Nothing is committed on this day. {capped} capped day-ahead: the Board (Ctrl+1) has each one's choice."

    def _coming_hour(self) -> Instant:
        return floor_hour(self.session.moment) + HOUR

    def _show_coming(self) -> None:
        session, hour = self.session, self._coming_hour()
        lines = session.events.found.switches.get(hour)
        for part in (self.coming, self.coming_button):
            part.setVisible(lines is not None)
        if lines is not None:
            due = published_at(session.view, hour)
            projected = f" Projected until {eastern(due):%H:%M}." if session.moment < due else ""
            self.coming.setText(f"At HE {hour_ending(hour)}, {spoken_switches(lines)}.{projected}")

    def _show_latest(self) -> None:
        events = self.session.events.found.shown
        took_over = next((each for each in reversed(events) if each.kind == "takeover"), None)
        if took_over:
            events = events[events.index(took_over) + 1 :]
        since = f"Since the handover at {eastern(took_over.at):%H:%M}" if took_over else "On this day"
        news = [each for each in events if each.kind != "run"]  # a busy hour's refreshes would bury the rest
        runs = f", besides {counted(len(events) - len(news), 'job run')}" if len(news) < len(events) else ""
        self.since.setText(f"{since}: {counted(len(news), 'event')}{runs}")
        latest = news[: -_MOST_LATEST - 1 : -1]
        rows = [(clock_time(each.at, self.session.day), each.text, each.key) for each in latest]
        if rows != self.latest.table.rows:
            self.latest.set_table(Table(_LATEST, rows), latest)

    def _open(self, what: str, hour: Instant, capped: Capped) -> None:
        self.session.show_resources(f"{what} in HE {hour_ending(hour)}", capped.resources, hour)

    def _open_total(self, position: int) -> None:
        if self.figures:
            hour, capped = list(self.figures.soon.items())[position]
            self._open("Capped", hour, capped)

    def _open_hour(self, hour: Instant) -> None:
        if self.figures:
            self._open("Capped", hour, self.figures.by_hour[hour])

    def _open_constraint(self, ranked: Ranked, hour: Instant) -> None:
        self._open(f"Capped by {ranked.constraint}", hour, ranked.by_hour[hour])

    def _clicked(self, index: QModelIndex) -> None:
        """A figure stands for its own hour, and the name for the first in which it caps anything."""
        if self.figures and (ranked := self.ranking.current()):
            hour = hour_of_column(self.figures, index.column())
            if ranked.by_hour[hour].resources:
                self._open_constraint(ranked, hour)
            else:
                self._activated(ranked)

    def _activated(self, ranked: Ranked | None) -> None:
        if ranked:
            self._open_constraint(ranked, next(hour for hour, capped in ranked.by_hour.items() if capped.resources))
