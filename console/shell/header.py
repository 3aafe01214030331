"""The top line: which day, what time, how live, under which rules, which alerts, and who is at the desk."""

from collections.abc import Iterable
from datetime import timedelta

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame

from console.messages import tell
from console.shell.attention import Item
from console.shell.clock import Clock
from console.shell.day_box import DayBox
from console.state.session import Session
from console.widgets.boxes import row
from console.widgets.text import ShortLabel, button, label, set_tip
from console.widgets.theme import State
from models.facts import Condition
from models.hours import day_of, spoken
from models.roles import spoken_roles
from models.rule_sets import rule_set, rule_sets
from services.rules import alert_name
from services.shift.day_events import spoken_alert


class Header(QFrame):
    live_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("header")
        self.session = session
        self.day = DayBox(day_of(session.now()))
        self.day.chosen.connect(session.set_day)
        back = button("‹", lambda: self.step(-1), "The day before (Alt+Left)")
        forward = button("›", lambda: self.step(1), "The day after (Alt+Right)")
        calendar = button("▾", self.day.open_calendar, "The calendar, in which days with offers are bold")
        self.clock = Clock(session)
        self.mode, self.sample = self.clock.mode, self.clock.sample
        self.mode.leads_to = self.live_wanted.emit
        self.earlier = button("Earlier…", lambda: None, "See the day as it was known at an earlier minute (Ctrl+T)")
        self.earlier.setCheckable(True)
        self.rules = QComboBox()
        self.rules.setAccessibleName("Rule set")
        for name, rules in rule_sets().items():
            self.rules.addItem(rules.title, name)
        self.rules.setCurrentIndex(-1)
        self.rules.activated.connect(self._rules_chosen)
        self.not_in_force = label("NOT IN FORCE", "chip", state="info")
        self.alerts, self.alerts_then = Item(), Item()
        self.operator = ShortLabel(session.operator, "muted")
        for control in (back, forward, calendar):
            control.setFixedWidth(26)
            control.setStyleSheet("padding-left: 0; padding-right: 0")
        for control in (back, forward, calendar, self.earlier):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        days = row(back, self.day, calendar, forward, spacing=2)
        marks = (self.clock, self.earlier, self.rules, self.not_in_force, self.alerts, self.alerts_then)
        self.operator.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setLayout(row(days, *marks, (self.operator, 1), margin=6, spacing=10))
        for mark in (self.not_in_force, self.alerts, self.alerts_then):
            mark.hide()
        session.changed.connect(self._show_day)
        session.minute_passed.connect(self._show_alerts)

    def step(self, days: int) -> None:
        self.day.choose(self.day.day + timedelta(days=days))

    def _rules_chosen(self) -> None:
        name = self.rules.currentData()
        self.session.set_rules(None if self.session.loaded and name == self.session.settings.rules else name)

    def _show_day(self) -> None:
        session = self.session
        self.operator.setText(f"{session.operator} ({spoken_roles(session.roles)})")
        self.day.offered = session.days
        self._show_alerts()
        if session.loading:
            return  # the controls hold a newer choice
        self.day.show_day(session.day)
        if not self.rules.view().isVisible():
            self.rules.setCurrentIndex(self.rules.findData(session.rules.name))
        in_force = rule_set(session.settings.rules)
        set_tip(self.rules, f"{session.rules.summary}\nChoosing another changes only what you see.")
        set_tip(self.not_in_force, f"The jobs and the desk use {in_force.title}. Ctrl+L goes back to it.")
        self.not_in_force.setVisible(session.rules.name != in_force.name)

    def _show_alerts(self) -> None:
        """Those that hold now or are to come, whatever is on show; and beside them any others of the day on show."""
        session, now = self.session, self.session.now()
        if session.loaded:
            # Today may have alerts before it has offers.
            today = [session.view] if session.day == day_of(now) and session.as_of is None else []
            live = [alert for view in (*session.live_views, *today) for alert in view.alerts if alert.end > now]
            others = [alert for alert in session.view.alerts if alert not in live]
            self._list(self.alerts, "▲", live, "warning", none="No alerts now")
            self._list(
                self.alerts_then, "Earlier:" if session.day == day_of(now) else "That day:", others, None, none=""
            )

    def _list(self, item: Item, mark: str, alerts: Iterable[Condition], state: State | None, none: str) -> None:
        newest_first = sorted(set(alerts), key=lambda alert: (-alert.declared_at, alert_name(alert)))
        if not newest_first:
            item.say(none)
            return
        newest, *others = dict.fromkeys(map(alert_name, newest_first))
        details = "\n".join(f"{spoken_alert(each)} Declared {spoken(each.declared_at)}." for each in newest_first)
        text = f"{mark} {newest}" + (f"  +{len(others)} more" if others else "")
        item.say(text, state, lambda: tell(self.window(), "Alerts", details), details)
