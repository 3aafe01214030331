"""The menu bar. An action that cannot be used now says why."""

from collections.abc import Callable
from typing import Literal, get_args

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from console.widgets.text import allow

MenuName = Literal["File", "Desk", "View", "Help"]
WhyNot = Callable[[], str | None]


class Menus:
    def __init__(self, window: QMainWindow) -> None:
        self._menus = {name: window.menuBar().addMenu(f"&{name}") for name in get_args(MenuName)}
        self._guarded: list[tuple[QAction, WhyNot]] = []
        for menu in self._menus.values():
            menu.setToolTipsVisible(True)

    def add(
        self, menu: MenuName, title: str, does: Callable[[], object], shortcut: str = "", why_not: WhyNot | None = None
    ) -> QAction:
        """`why_not` is asked again whenever the session changes."""
        action = self._menus[menu].addAction(title)
        action.setShortcut(QKeySequence(shortcut))
        action.triggered.connect(lambda: does())
        if why_not:
            self._guarded.append((action, why_not))
            self.check()
        return action

    def separate(self, menu: MenuName) -> None:
        self._menus[menu].addSeparator()

    def all(self) -> list[QMenu]:
        return list(self._menus.values())

    def actions(self) -> list[QAction]:
        return [action for menu in self._menus.values() for action in menu.actions() if not action.isSeparator()]

    def check(self) -> None:
        for action, why_not in self._guarded:
            reason = why_not() or ""
            if reason != action.statusTip():
                allow(action, reason)
                action.setStatusTip(reason)
