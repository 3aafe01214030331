"""The top line: which day, what time, how live, under which rules, which alerts, and who is at the desk."""

from datetime import date, timedelta

from PySide6.QtCore import QDate, QLocale, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFont, QTextCharFormat
from PySide6.QtWidgets import QComboBox, QDateEdit, QFrame

from console.messages import tell
from console.shell.attention import Item
from console.state.feed import opening_day
from console.state.session import Session
from console.widgets.boxes import row
from console.widgets.cells import spoken_day
from console.widgets.text import ShortLabel, button, label, literal, set_tip
from console.widgets.theme import State, set_state, theme
from models.hours import day_of, eastern, spoken
from models.roles import spoken_roles
from models.rule_sets import rule_set, rule_sets
from services.rules import alert_name


def _qdate(day: date) -> QDate:
    return QDate(day.year, day.month, day.day)


class Header(QFrame):
    live_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("header")
        self.session = session
        self._marked: list[date] = []
        self.day = QDateEdit(_qdate(day_of(session.now())))
        self.day.setCalendarPopup(True)
        self.day.setKeyboardTracking(False)
        self.day.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedStates))
        self.day.setDisplayFormat("ddd d MMM yyyy")
        self.day.setDateRange(QDate(2000, 1, 1), QDate(2199, 12, 31))
        self.day.setAccessibleName("Operating day")
        set_tip(self.day, "The operating day. In the calendar, days with offers are bold.")
        self.day.dateChanged.connect(lambda day: session.set_day(day.toPython()))
        back = button("‹", lambda: self.step(-1), "The day before (Alt+Left)")
        forward = button("›", lambda: self.step(1), "The day after (Alt+Right)")
        self.clock = label(role="title")
        self.mode = Item()
        self.mode.leads_to = self.live_wanted.emit
        self.sample = label("SAMPLE", "chip", state="info")
        set_tip(self.sample, "An invented fleet in a store of its own, on a training clock. Nothing here is real.")
        self.earlier = button("Earlier…", lambda: None, "See the day as it was known at an earlier minute (Ctrl+T)")
        self.earlier.setCheckable(True)
        self.rules = QComboBox()
        self.rules.setAccessibleName("Rule set")
        for name, rules in rule_sets().items():
            self.rules.addItem(rules.title, name)
        self.rules.setCurrentIndex(-1)
        self.rules.activated.connect(self._rules_chosen)
        self.not_in_force = label("NOT IN FORCE", "chip", state="info")
        self.alerts = Item()
        self.operator = ShortLabel(session.operator, "muted")
        for control in (back, forward):
            control.setFixedWidth(26)
        for control in (back, forward, self.earlier):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        days = row(back, self.day, forward, spacing=2)
        marks = (self.mode, self.sample, self.earlier, self.rules, self.not_in_force, self.alerts)
        self.setLayout(row(days, self.clock, *marks, None, self.operator, margin=6, spacing=10))
        self.sample.setVisible(session.is_sample)
        self.not_in_force.hide()
        self.alerts.hide()
        session.changed.connect(self._show_day)
        session.status_changed.connect(self._show_mode)
        session.ticked.connect(self._show_clock)
        theme().changed.connect(self._style_calendar)
        self._style_calendar()
        self._show_clock()
        self._show_mode()

    def step(self, days: int) -> None:
        self.day.setDate(self.day.date().addDays(days))

    def _rules_chosen(self) -> None:
        name = self.rules.currentData()
        self.session.set_rules(None if self.session.loaded and name == self.session.settings.rules else name)

    def _show_clock(self) -> None:
        self.clock.setText(f"{eastern(self.session.now()):%H:%M:%S %Z}")

    def _mode(self) -> tuple[str, State, str]:
        session, today = self.session, day_of(self.session.now())
        if session.stale:
            return "STALE", "stale", session.stale
        if session.loading:
            return "Loading…", "info", ""
        if session.as_of is not None:
            return (
                f"PAST: {spoken(session.as_of)}",
                "warning",
                "As it was known then. Click, or press Ctrl+L, to go back.",
            )
        if session.day == today:
            return "Live", "normal", "The display follows the store, second by second."
        ahead = "TOMORROW" if session.day == today + timedelta(days=1) else "FUTURE DAY"
        fed = opening_day(session.days, today) == today
        hint = "Click, or press Ctrl+L, to go back to it." if fed else "The store has no offers for it."
        return "PAST DAY" if session.day < today else ahead, "warning", f"Today is {spoken_day(today)}. {hint}"

    def _show_mode(self) -> None:
        text, state, hint = self._mode()
        self.mode.setText(text)
        set_state(self.mode, state)
        set_tip(self.mode, hint)

    def _show_day(self) -> None:
        session = self.session
        self._show_mode()
        self.operator.setText(f"{session.operator} ({spoken_roles(session.roles)})")
        if session.days != self._marked:
            self._marked = session.days
            self._style_calendar()
        if session.loading:
            return  # the controls hold a newer choice
        if self.day.date() != _qdate(session.day):
            with QSignalBlocker(self.day):
                self.day.setDate(_qdate(session.day))
        if not self.rules.view().isVisible():
            self.rules.setCurrentIndex(self.rules.findData(session.rules.name))
        in_force = rule_set(session.settings.rules)
        set_tip(self.rules, f"{session.rules.summary}\nChoosing another changes only what you see.")
        set_tip(self.not_in_force, f"The jobs and the desk use {in_force.title}. Ctrl+L goes back to it.")
        self.not_in_force.setVisible(session.rules.name != in_force.name)
        alerts = session.view.alerts
        names = list(dict.fromkeys(alert_name(alert) for alert in reversed(alerts)))
        more = f"  +{len(names) - 1} more" if len(names) > 1 else ""
        self.alerts.setText(literal(f"▲ {names[0]}{more}" if names else "No alerts"))
        self.alerts.show()
        set_state(self.alerts, "warning" if names else None)
        spans = (
            f"{alert_name(a)}, {spoken(a.start, a.end)} to {spoken(a.end, a.start)} (declared {spoken(a.declared_at)})"
            for a in alerts
        )
        details = "\n".join(spans) or "No alert or emergency has been declared for this day."
        set_tip(self.alerts, details)
        self.alerts.leads_to = lambda: tell(self.window(), "Alerts", details)

    def _style_calendar(self) -> None:
        calendar, plain, bold = self.day.calendarWidget(), QTextCharFormat(), QTextCharFormat()
        plain.setForeground(theme().colour("text"))
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            calendar.setWeekdayTextFormat(weekend, plain)
        bold.setFontWeight(QFont.Weight.Bold)
        bold.setFontUnderline(True)
        for day in self._marked:
            calendar.setDateTextFormat(_qdate(day), bold)
