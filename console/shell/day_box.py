"""Choosing the operating day: by typing it in any usual form, or from a calendar."""

import re
from contextlib import suppress
from datetime import date, datetime

from PySide6.QtCore import QDate, QLocale, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QFont, QMouseEvent, QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QToolTip

from console.widgets.cells import spoken_day
from console.widgets.text import set_tip, tip
from console.widgets.theme import theme
from models.hours import EASTERN

FIRST, LAST = date(2000, 1, 1), date(2199, 12, 31)
_FORMS = ("%Y-%m-%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%m/%d/%Y", "%m/%d/%y", "%Y%m%d")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\s+", re.IGNORECASE)


def typed_day(text: str, year: int) -> date | None:
    """`year` stands in for one that is left out."""
    text = _WEEKDAY.sub("", " ".join(text.replace(",", " ").split()))
    for whole in (text, f"{text} {year}", f"{text}/{year}"):
        for form in _FORMS:
            with suppress(ValueError):
                if FIRST <= (day := datetime.strptime(whole, form).replace(tzinfo=EASTERN).date()) <= LAST:
                    return day
    return None


def _qdate(day: date) -> QDate:
    return QDate(day.year, day.month, day.day)


class DayBox(QLineEdit):
    chosen = Signal(object)

    def __init__(self, day: date) -> None:
        super().__init__(spoken_day(day))
        self.day = day
        self.offered: list[date] = []
        """The days that the calendar shows in bold."""
        self.calendar: QCalendarWidget | None = None
        self._entered = False
        self.setAccessibleName("Operating day")
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Wed 30 May 2026") + 24)
        set_tip(self, "The operating day. Type one, such as 2026-07-15 or 15 Jul, and press Enter.")
        self.returnPressed.connect(self._typed)

    def show_day(self, day: date) -> None:
        """What the operator is typing is left alone."""
        if day != self.day or not self.isModified():
            self.day = day
            if self.text() != spoken_day(day):
                self.setText(spoken_day(day))

    def choose(self, day: date) -> None:
        self.setModified(False)
        self.show_day(min(max(day, FIRST), LAST))
        self.chosen.emit(self.day)

    def open_calendar(self) -> None:
        calendar = self.calendar = self.calendar or self._new_calendar()
        plain, bold = QTextCharFormat(), QTextCharFormat()
        plain.setForeground(theme().colour("text"))
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            calendar.setWeekdayTextFormat(weekend, plain)
        bold.setFontWeight(QFont.Weight.Bold)
        bold.setFontUnderline(True)
        for day in self.offered:
            calendar.setDateTextFormat(_qdate(day), bold)
        calendar.setSelectedDate(_qdate(self.day))
        line = self.fontMetrics().height()
        calendar.setFixedSize(calendar.sizeHint().expandedTo(QSize(22 * line, 16 * line)))
        calendar.move(self.mapToGlobal(QPoint(0, self.height())))
        calendar.show()
        calendar.setFocus()

    def _new_calendar(self) -> QCalendarWidget:
        calendar = QCalendarWidget(self)
        calendar.setWindowFlags(Qt.WindowType.Popup)
        calendar.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedStates))
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        calendar.setDateRange(_qdate(FIRST), _qdate(LAST))
        for picked in (calendar.clicked, calendar.activated):
            picked.connect(calendar.hide)
            picked.connect(lambda day: self.choose(day.toPython()))
        return calendar

    def _typed(self) -> None:
        if day := typed_day(self.text(), self.day.year):
            self.choose(day)
        else:
            said = f"{self.text()!r} is not a day. Type one such as 2026-07-15 or 15 Jul 2026."
            QToolTip.showText(self.mapToGlobal(QPoint(0, self.height())), tip(said), self)
        self.selectAll()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._entered = event.reason() == Qt.FocusReason.MouseFocusReason

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """The first click selects it all, so that typing replaces it."""
        super().mousePressEvent(event)
        if self._entered:
            self._entered = False
            self.selectAll()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.setText(spoken_day(self.day))
