"""The controls above the Board that choose its rows and their order."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QTableView, QWidget

from console.screens.board.arranging import ORDERS, SHOWS, Choice
from console.screens.board.subset_bar import SubsetBar
from console.widgets.boxes import column, row
from console.widgets.grid import FilterBox
from console.widgets.text import allow, set_tip
from models.facts import Resource

_OWNER_LETTERS, _WIDEST = 13, 260
_ATTENTION = "Needs attention: a request is waiting, an hour to come has no offer, or it has failed and is on price."


def _combo(name: str, items: list[str]) -> QComboBox:
    combo = QComboBox(maxVisibleItems=24, sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
    combo.setAccessibleName(name)
    combo.addItems(items)
    return combo


def _chosen(combo: QComboBox) -> str | None:
    return combo.currentText() if combo.currentIndex() > 0 else None


class Filters(QWidget):
    changed = Signal()

    def __init__(self, screen: QWidget, grid: QTableView) -> None:
        super().__init__()
        self.search = FilterBox("Search…", grid)
        self.zone, self.owner = _combo("Zone", ["All zones"]), _combo("Owner", ["All owners"])
        self.show_only, self.order = _combo("Show", list(SHOWS)), _combo("Order", list(ORDERS))
        self.subset_bar = SubsetBar(screen)
        for combo, letters in ((self.zone, len("All zones")), (self.owner, _OWNER_LETTERS)):
            combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            combo.setMinimumContentsLength(letters - 2)  # that policy leaves room for an icon too
            combo.setMaximumWidth(_WIDEST)
            combo.view().setMinimumWidth(_WIDEST)
        set_tip(self.show_only, _ATTENTION)
        tools = row((self.search, 3), self.zone, (self.owner, 2), self.show_only, self.order, None)
        self.setLayout(column(tools, self.subset_bar))
        self.search.textChanged.connect(self.changed)
        self.subset_bar.changed.connect(self.changed)
        for combo in (self.zone, self.owner, self.show_only, self.order):
            combo.currentIndexChanged.connect(self.changed)

    def choice(self) -> Choice:
        subset = self.subset_bar.subset
        return Choice(
            words=self.search.words(),
            zone=_chosen(self.zone),
            owner=_chosen(self.owner),
            show=self.show_only.currentText(),
            order=self.order.currentText(),
            only=subset.resources if subset else None,
        )

    def offer(self, resources: list[Resource]) -> None:
        """List their zones and owners."""
        zones, owners = {each.zone for each in resources}, {each.owner for each in resources}
        for combo, found, what in ((self.zone, zones, "zones"), (self.owner, owners, "owners")):
            with QSignalBlocker(combo):
                chosen = combo.currentText()
                combo.clear()
                combo.addItems([f"All {what}", *sorted(filter(None, found), key=str.casefold)])
                combo.setCurrentText(chosen)
            allow(combo, None if combo.count() > 1 else f"This day's data names no {what}.")

    def clear(self) -> None:
        with QSignalBlocker(self):
            self.subset_bar.clear()
            self.search.clear()
            for combo in (self.zone, self.owner, self.show_only):
                combo.setCurrentIndex(0)
        self.changed.emit()
