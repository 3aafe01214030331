"""The form in which a what-if's one change is described."""

import re
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QTabWidget, QWidget

from console.widgets.text import label
from models.errors import BadInputError
from models.facts import Market
from models.hours import HOUR, Instant, hour_ending
from models.offers import Offer
from models.schedules import COST, PLS, PRICE, schedule_name
from services.review.changes import AlertChange, Change, OfferChange, ResultChange
from services.rules import OperatingDay

_FIELDS = {
    "mw": "MW points",
    "price": "Prices ($/MWh)",
    "no_load": "No-load ($/h)",
    "start_cold": "Cold start ($)",
    "eco_min": "Eco min (MW)",
    "eco_max": "Eco max (MW)",
    "min_run_time": "Min run (h)",
}
_CURVE = ("mw", "price")
_OFFER_PAGE, _TEST_PAGE, _ALERT_PAGE = range(3)
_NUMBER = re.compile(r"-?(\d{1,3}(,\d{3}){1,3}|\d{1,12})(\.\d*)?|-?\.\d+")
_MARKETS: dict[str, tuple[Market, ...]] = {
    "Day-ahead and real-time": ("DA", "RT"),
    "Day-ahead": ("DA",),
    "Real-time": ("RT",),
}


def _numbers(field: str, text: str) -> tuple[float, ...]:
    words = [word.rstrip(",;") for word in text.replace("$", "").split()]
    for word in words:
        if not _NUMBER.fullmatch(word):
            apart = " Put a space between points." if field in _CURVE else ""
            raise BadInputError(f"{_FIELDS[field]}: {word} is not a number.{apart}")
    if len(words) > 1 and field not in _CURVE:
        raise BadInputError(f"{_FIELDS[field]}: give one number.")
    return tuple(float(word.replace(",", "")) for word in words)


def _written(value: tuple[float, ...] | float | None) -> str:
    values = () if value is None else value if isinstance(value, tuple) else (value,)
    return " ".join(f"{each:f}".rstrip("0").rstrip(".") for each in values)


def _page(note: str, fields: dict[str, QWidget]) -> QWidget:
    page = QWidget()
    form = QFormLayout(page)
    form.setContentsMargins(0, 8, 0, 0)
    for title, field in fields.items():
        field.setAccessibleName(title)
        form.addRow(label(title), field)
    remark = label(note, "muted", wrap=True)
    remark.setAlignment(Qt.AlignmentFlag.AlignTop)
    remark.setMinimumHeight(3 * remark.fontMetrics().lineSpacing())  # a tab widget leaves no room for wrapping
    form.addRow(remark)
    return page


class ChangeForm(QTabWidget):
    """The page on show is the change."""

    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._day: OperatingDay | None = None
        self._name = ""
        self._shown = Offer()
        self._alerts: list[AlertChange | None] = [None]
        self.schedule, self.available = QComboBox(), QCheckBox()
        self.fields = {name: QLineEdit() for name in _FIELDS}
        self.result, self.market, self.first, self.last, self.alert = (QComboBox() for _ in range(5))
        self.result.addItems(["As it is", "Fails", "Passes"])
        self.market.addItems(list(_MARKETS))
        self.alert.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        offer = {"Schedule": self.schedule, "Available": self.available}
        note = (
            "What you change is offered day-ahead for every hour, in place of any hourly value or update. "
            "Cost schedules and the PLS are then held to the parameter limits."
        )
        self.addTab(_page(note, offer | {_FIELDS[name]: field for name, field in self.fields.items()}), "Offer")
        test: dict[str, QWidget] = {"Result": self.result, "Market": self.market}
        test |= {"From HE": self.first, "To HE": self.last}
        self.addTab(_page("It stands over our test, as a supplied result does.", test), "Test result")
        self.addTab(_page("A new alert is declared before the day-ahead close.", {"Alert": self.alert}), "Alert")
        self.schedule.activated.connect(self._load_offer)
        for field in self.fields.values():
            field.textEdited.connect(self.edited)
        for box in (self.schedule, self.result, self.market, self.first, self.last, self.alert):
            box.activated.connect(self.edited)
        self.available.clicked.connect(self.edited)
        self.currentChanged.connect(self.edited)

    def load(self, day: OperatingDay, name: str) -> None:
        """Begin again from the resource as it is."""
        self._day, self._name = day, name
        resource, choice = day.resources[name], day.selection(name)
        usual = {min(COST), PLS, PRICE} if day.offers(name).unit.may_be_capped else set()
        self.schedule.clear()
        for schedule in sorted(usual.union(day.offers(name).schedules), reverse=True):
            self.schedule.addItem(schedule_name(schedule), schedule)
        self.schedule.setCurrentIndex(max(self.schedule.findData(choice.schedule), 0) if choice else 0)
        self._load_offer()
        self.result.setCurrentIndex(0)
        for box in (self.first, self.last):
            box.clear()
            box.addItems([hour_ending(hour) for hour in day.hours])
        self.last.setCurrentIndex(len(day.hours) - 1)
        zones = dict.fromkeys(filter(None, [resource.zone, "RTO"]))
        changes = {f"Declare one for {zone}": AlertChange(zone) for zone in zones}
        changes |= {
            f"Withdraw those for {each.zone}": AlertChange(zone=each.zone, declared=False) for each in day.alerts
        }
        self._alerts = [None, *changes.values()]
        self.alert.clear()
        self.alert.addItems(["As it is", *changes])

    def reverse_test(self, hour: Instant) -> None:
        """Describe the opposite result of the test that put the resource on its schedule in an hour."""
        if self._day is None:
            return
        day, status = self._day, self._day.status(self._name, hour)
        choice = status.choice if status else day.selection(self._name)
        retested = status is not None and status.step == "passed"
        basis = (None if retested or choice is None else choice.test) or day.basis("RT", hour)
        self.result.setCurrentText("Passes" if choice and choice.failed and not retested else "Fails")
        self.market.setCurrentIndex(list(_MARKETS.values()).index((basis.market,)))
        self.first.setCurrentIndex(day.hours.index(min(max(basis.hours[0], day.hours[0]), hour)))
        self.last.setCurrentIndex(day.hours.index(max(min(basis.hours[-1], day.hours[-1]), hour)))
        self.setCurrentIndex(_TEST_PAGE)

    def _load_offer(self) -> None:
        day, schedule = self._day, self.schedule.currentData()
        layers = day.offers(self._name, day.windows.close).sent(schedule) if day else None
        self._shown = next((offer for offer in layers.offers if offer.mw), layers.daily) if layers else Offer()
        self.available.setChecked(self._shown.available is not False)
        for name, field in self.fields.items():
            field.setText(_written(getattr(self._shown, name)))
            field.setCursorPosition(0)

    def change(self) -> Change | None:
        """None while nothing is changed. Raises BadInputError for what cannot be read."""
        if self._day is None:
            return None
        if self.currentIndex() == _OFFER_PAGE:
            return self._offer_change()
        if self.currentIndex() == _ALERT_PAGE:
            return self._alerts[self.alert.currentIndex()]
        hours = range(
            self._day.hours[self.first.currentIndex()], self._day.hours[self.last.currentIndex()] + HOUR, HOUR
        )
        failed = self.result.currentText() == "Fails"
        return (
            ResultChange(failed=failed, markets=_MARKETS[self.market.currentText()], hours=hours)
            if self.result.currentIndex()
            else None
        )

    def _offer_change(self) -> OfferChange | None:
        typed = {name: _numbers(name, field.text()) for name, field in self.fields.items()}
        changed = {name for name in typed if typed[name] != _numbers(name, _written(getattr(self._shown, name)))}
        if blank := [name for name in changed if not typed[name]]:
            raise BadInputError(f"{_FIELDS[min(blank)]}: a blank changes nothing. Give a number.")
        values: dict[str, Any] = {name: typed[name][0] for name in changed if name not in _CURVE}
        if not changed.isdisjoint(_CURVE):
            values |= {name: typed[name] for name in _CURVE}
        if self.available.isChecked() != (self._shown.available is not False):
            values["available"] = self.available.isChecked()
        return OfferChange(schedule=self.schedule.currentData(), offer=Offer(**values)) if values else None
