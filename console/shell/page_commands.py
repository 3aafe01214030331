"""Search and Export, which act on the part of a screen where the keyboard is."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QPushButton, QWidget

from console.widgets.grid import FilterBox
from console.widgets.sheets import say

W = TypeVar("W", bound=QWidget)


def _nearest(page: QWidget, kind: type[W], wanted: Callable[[W], bool] = bool) -> W | None:
    """The one on show that is closest to the focus in the nesting of widgets, and of several the highest."""
    focus = page.window().focusWidget()
    holder = focus if focus and page.isAncestorOf(focus) else page
    while True:
        found = [each for each in holder.findChildren(kind) if each.isVisible() and wanted(each)]
        if found or holder is page:
            return min(found, key=lambda each: each.mapTo(page, QPoint()).y(), default=None)
        holder = holder.parentWidget() or page


def search_in(page: QWidget) -> None:
    if box := _nearest(page, FilterBox):
        box.setFocus()
        box.selectAll()


def export_from(page: QWidget) -> None:
    found = _nearest(page, QPushButton, lambda each: each.text().replace("&", "").startswith("Export"))
    if found and found.isEnabled():
        found.click()
    else:
        say(page, "There are no rows here to export.")
