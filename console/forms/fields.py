"""The fields that the forms share: a name, a day, an hour, a folder."""

import time
from collections.abc import Iterable, Mapping
from datetime import date

from PySide6.QtCore import QDate, QLocale, QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QCompleter, QDateEdit, QFileDialog, QLabel, QLineEdit, QWidget

from console.widgets.boxes import row
from console.widgets.file_dialog import file_dialog
from console.widgets.text import button, label
from models.hours import HOUR, Instant, day_of, eastern, floor_hour, hour_ending, hours_of

_TYPING_SECONDS = 1.0


def choice(titles: Mapping[str, str], chosen: str | None = None) -> QComboBox:
    """A list of titles, whose `currentData` is the chosen one's key."""
    box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
    for key, title in titles.items():
        box.addItem(title, key)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    return box


def captioned(title: str, field: QWidget) -> QLabel:
    """A caption whose Alt key goes to a field that is not in a form's own column."""
    caption = label(title)
    caption.setBuddy(field)
    field.setAccessibleName(title.replace("&", ""))
    return caption


def _stand_for(field: QWidget, part: QWidget) -> None:
    """A caption's Alt key passes over a widget that takes no focus of its own, whatever its proxy."""
    field.setFocusProxy(part)
    field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)


class NameBox(QComboBox):
    """Type any part of a name, or choose it from the list."""

    def __init__(self, names: Iterable[str], chosen: str | None = None) -> None:
        super().__init__(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert, maxVisibleItems=15)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(20)
        self.addItems(sorted(set(names), key=str.casefold))
        completer = QCompleter(self.model(), self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.setCompleter(completer)
        self.setCurrentIndex(self.findText(chosen or ""))
        self.setEditText(chosen or "")

    def name(self) -> str:
        return self.currentText().strip()

    def unfinished(self) -> bool:
        """Nothing is typed, or only a part of some name. Any other text is for the desk to judge."""
        exactly = Qt.MatchFlag.MatchFixedString
        return self.findText(self.name(), exactly) < 0 and (
            not self.name() or self.findText(self.name(), Qt.MatchFlag.MatchContains) >= 0
        )


class DayBox(QDateEdit):
    def __init__(self, day: date) -> None:
        super().__init__()
        self.setCalendarPopup(True)
        self.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedStates))
        self.setDisplayFormat("ddd d MMM yyyy")
        self.setDateRange(QDate(2000, 1, 1), QDate(2199, 12, 31))
        self.set_day(day)
        self.setCurrentSection(QDateEdit.Section.DaySection)

    def day(self) -> date:
        return date(self.date().year(), self.date().month(), self.date().day())

    def set_day(self, day: date) -> None:
        self.setDate(QDate(day.year, day.month, day.day))


def _hour_title(hour: Instant) -> str:
    begins, ends = eastern(hour), eastern(hour + HOUR)
    zone = f" {begins:%Z}" if begins.tzname() != ends.tzname() else ""
    return f"HE {hour_ending(hour)}   ({begins:%H:%M}{zone} to {ends:%H:%M %Z})"


class HourBox(QComboBox):
    """One of a day's 23, 24 or 25 hours. Typing its hour ending chooses it."""

    def __init__(self, hour: Instant) -> None:
        super().__init__(maxVisibleItems=25)
        self._hours = range(0)
        self._typed, self._typed_at = "", 0.0
        self.set_hour(hour)

    def hour(self) -> Instant:
        return self._hours[self.currentIndex()]

    def set_hour(self, hour: Instant) -> None:
        hours = hours_of(day_of(hour))
        with QSignalBlocker(self):
            if hours != self._hours:
                self._hours = hours
                self.clear()
                self.addItems([_hour_title(each) for each in hours])
            self.setCurrentIndex(hours.index(floor_hour(hour)))
        self.currentIndexChanged.emit(self.currentIndex())

    def set_day(self, day: date) -> None:
        """Keep the hour ending or, where the day lacks it, take the next."""
        ending = eastern(self.hour()).hour
        if day != day_of(self.hour()):
            self.set_hour(next(hour for hour in hours_of(day) if eastern(hour).hour >= ending))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not (event.text().isdecimal() or event.text() == "*"):
            super().keyPressEvent(event)
            return
        endings = [hour_ending(hour) for hour in self._hours]
        longer = self._typed + event.text() if time.monotonic() - self._typed_at < _TYPING_SECONDS else ""
        self._typed, self._typed_at = longer if longer in endings else event.text(), time.monotonic()
        if self._typed in endings:
            self.setCurrentIndex(endings.index(self._typed))


class HourField(QWidget):
    """An hour, and the day that it is in."""

    def __init__(self, hour: Instant) -> None:
        super().__init__()
        self.hours, self.days = HourBox(hour), DayBox(day_of(hour))
        self.days.setAccessibleName("Day")
        self.days.dateChanged.connect(lambda: self.hours.set_day(self.days.day()))
        self.setLayout(row((self.hours, 3), (self.days, 2)))
        _stand_for(self, self.hours)

    def hour(self) -> Instant:
        return self.hours.hour()

    def set_hour(self, hour: Instant) -> None:
        self.hours.set_hour(hour)
        self.days.set_day(day_of(hour))


class FolderField(QWidget):
    def __init__(self, folder: str | None, prompt: str) -> None:
        super().__init__()
        self.path = QLineEdit(folder or "", placeholderText=prompt)
        self.setLayout(row((self.path, 1), button("Browse…", self._browse)))
        _stand_for(self, self.path)

    def folder(self) -> str | None:
        return self.path.text().strip() or None

    def _browse(self) -> None:
        dialog = file_dialog(self, "Choose a folder", self.path.text())
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.setOption(QFileDialog.Option.ShowDirsOnly)
        dialog.fileSelected.connect(self.path.setText)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
