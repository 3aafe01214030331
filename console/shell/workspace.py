"""The screens: the list that chooses among them, the one beside it, and those in windows of their own."""

from datetime import date
from functools import partial

from PySide6.QtCore import QPoint, QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QDialog, QListWidget, QMenu, QStackedWidget, QWidget

from console.forms.responses import waiting_switches
from console.screens.base import BaseScreen
from console.screens.registry import SCREENS, build_screen
from console.shell.memory import Memory
from console.shell.screen_window import ScreenWindow
from console.state.session import Place, ScreenName, Session
from console.widgets.boxes import row
from console.widgets.dialog import to_front
from console.widgets.text import allow, label

_NAMES = list(SCREENS)
_NEED_OFFERS = ("overview", "board")
_WINDOWS = "windows"


class Workspace(QWidget):
    def __init__(self, session: Session, memory: Memory, welcome: QWidget) -> None:
        """`welcome` stands in for the first screens while the store has no offers."""
        super().__init__()
        self._session, self._memory, self._welcome = session, memory, welcome
        self.screens: dict[ScreenName, BaseScreen] = {}
        self.windows: dict[ScreenName, ScreenWindow] = {}
        self.current = _NAMES[0]
        self.menus: list[QMenu] = []
        """Every window has them, and their keys."""
        self._targets: dict[ScreenName, object] = {}
        self._restored = False
        self._published_day: date | None = None
        self.navigation = QListWidget()
        self.navigation.setObjectName("navigation")
        self.navigation.setAccessibleName("Screens")
        self.navigation.addItems([each.title for each in SCREENS.values()])
        self.navigation.setFixedWidth(self.fontMetrics().horizontalAdvance("Approvals  99 ↗") + 20)
        self.navigation.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for number, listed in enumerate(SCREENS.values()):
            self.navigation.item(number).setToolTip(f"{listed.shortcut}. Right-click for a window of its own.")
            self.navigation.item(number).setSizeHint(QSize(0, self.fontMetrics().height() + 16))
        self.navigation.setCurrentRow(0)
        self.navigation.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.waiting = label(role="muted", wrap=True)
        self.waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.waiting)
        self.pages.addWidget(welcome)
        self.setLayout(row(self.navigation, (self.pages, 1), spacing=0))
        self.navigation.currentRowChanged.connect(self._row_chosen)
        self.navigation.itemActivated.connect(lambda: self.open_screen(_NAMES[self.navigation.currentRow()]))
        self.navigation.itemClicked.connect(self._row_clicked)
        self.navigation.customContextMenuRequested.connect(self._pop_up)
        session.changed.connect(self._show_page)
        session.status_changed.connect(self._show_page)
        session.events.changed.connect(self._show_names)
        session.screen_requested.connect(self.open_screen)
        self._show_page()

    @property
    def page(self) -> QWidget:
        """What is on show beside the navigation list."""
        return self.pages.currentWidget() or self.waiting

    @property
    def active_window(self) -> ScreenWindow | None:
        """None where the operator is in the main window."""
        return next((window for window in self.windows.values() if window.isActiveWindow()), None)

    @property
    def active_page(self) -> QWidget:
        return window.page if (window := self.active_window) else self.page

    def selected_place(self) -> Place | None:
        """What is selected where the operator is, or else in another window. Never what is out of sight."""
        on_show = (self.active_page, self.page, *(window.page for window in self.windows.values()))
        return next(filter(None, (each.place() for each in on_show if isinstance(each, BaseScreen))), None)

    def open_screen(self, name: ScreenName, target: object = None, focus: bool = True) -> BaseScreen:
        screen, window = self._built(name), self.windows.get(name)
        self._targets[name] = target
        self.current = self.current if window else name
        self._show_page()
        self._mark_current()
        if window or self.active_window:
            to_front(window or self.window())
        if focus:
            (screen if window else self.page).setFocus()
        return screen

    def why_not_detach(self) -> str | None:
        if not self._session.loaded or self.page is self._welcome:
            return "There is nothing to show yet."
        return "The main window must keep one screen." if len(self.windows) == len(SCREENS) - 1 else None

    def detach_or_put_back(self, name: ScreenName | None = None) -> None:
        """By default, the screen that the operator is in."""
        if window := self.windows.get(name) if name else self.active_window:
            window.close()
        elif not self.why_not_detach():
            to_front(self._detach(name or self.current))

    def shut_down(self) -> None:
        self._memory.put(_WINDOWS, list(self.windows) if self._restored else self._memory.get(_WINDOWS, []))
        for name, screen in self.screens.items():
            self._memory.keep(name, screen)
            screen.shut_down()
        for name, window in self.windows.items():
            self._memory.keep_geometry(f"{name}/geometry", window)
            window.hide()
            window.deleteLater()

    def _detach(self, name: ScreenName) -> ScreenWindow:
        screen = self._built(name)
        if name == self.current:
            self.current = next(each for each in _NAMES if each != name and each not in self.windows)
            self._show_page()
            self._mark_current()
        self.pages.removeWidget(screen)
        window = self.windows[name] = ScreenWindow(self._session, screen, SCREENS[name].title)
        window.setWindowIcon(self.window().windowIcon())
        for menu in self.menus:
            window.menuBar().addAction(menu.menuAction())  # PySide's addMenu would end the menu with this window
        window.resize(self.pages.size())
        self._memory.restore_geometry(f"{name}/geometry", window)
        window.closed.connect(partial(self._put_back, name))
        self._show_names()
        return window

    def _put_back(self, name: ScreenName) -> None:
        window = self.windows.pop(name)
        self._memory.keep_geometry(f"{name}/geometry", window)
        self.pages.addWidget(self.screens[name])
        for dialog in window.findChildren(QDialog):
            if dialog.isVisible():  # what has been typed in it is not lost
                dialog.setParent(self.window(), dialog.windowFlags())
                dialog.show()
        window.deleteLater()
        self._show_names()

    def _built(self, name: ScreenName) -> BaseScreen:
        if name not in self.screens:
            self.screens[name] = build_screen(name, self._session)
            self._memory.restore(name, self.screens[name])
            self.pages.addWidget(self.screens[name])
        return self.screens[name]

    def _show_page(self) -> None:
        session, before = self._session, self.page
        if not session.loaded:
            self.waiting.setText(session.stale or "Reading the store…")
            return
        self._turn_to_stack()
        empty = self.current in _NEED_OFFERS and not session.days
        self.pages.setCurrentWidget(self._welcome if empty else self._built(self.current))
        if before in (self.waiting, self._welcome) and before is not self.page:
            self.page.setFocus()
        if not self._restored and session.days:
            self._restored = True
            remembered: list[object] = self._memory.get(_WINDOWS, [])
            for name in [name for name in _NAMES if name in remembered][: len(_NAMES) - 1]:
                self._detach(name).show()
                self.window().activateWindow()
        for name in (*self.windows, *([] if empty else [self.current])):
            if not session.loading and (target := self._targets.pop(name, None)) is not None:
                self.screens[name].catch_up()
                self.screens[name].reveal(target)

    def _turn_to_stack(self) -> None:
        """Once, on coming to a day of published offers alone: the first screens have next to nothing to say of it."""
        session, before = self._session, self._published_day
        if session.loading:
            return
        masked = {line.resource.masked for line in session.lines.by_name.values() if line.states}
        self._published_day = session.day if masked == {True} else None
        asked_for = self._targets.get(self.current) is not None or (
            self.page is self.waiting and self.current == "board"
        )
        arrived = self._published_day not in (None, before)
        if arrived and self.current in _NEED_OFFERS and not asked_for and "stack" not in self.windows:
            self.current = "stack"
            self._mark_current()

    def _mark_current(self) -> None:
        with QSignalBlocker(self.navigation):
            self.navigation.setCurrentRow(_NAMES.index(self.current))

    def _row_chosen(self, number: int) -> None:
        """The arrow keys pass over a screen that is in another window."""
        if _NAMES[number] not in self.windows:
            self.open_screen(_NAMES[number], focus=False)

    def _row_clicked(self) -> None:
        if (name := _NAMES[self.navigation.currentRow()]) in self.windows:
            self.open_screen(name)

    def _show_names(self) -> None:
        """Each with how much waits there."""
        session = self._session
        counts: dict[ScreenName, int] = {
            "events": len(session.events.unseen),
            "approvals": len(waiting_switches(session)) if session.loaded else 0,
        }
        for number, (name, listed) in enumerate(SCREENS.items()):
            count = f"  {min(counts[name], 99)}" if counts.get(name) else ""
            self.navigation.item(number).setText(listed.title + count + (" ↗" if name in self.windows else ""))

    def _pop_up(self, at: QPoint) -> None:
        if (number := self.navigation.indexAt(at).row()) >= 0:
            name, menu = _NAMES[number], QMenu(self)
            title = "&Put it back" if name in self.windows else "Open in a &window of its own"
            action = menu.addAction(title, lambda: self.detach_or_put_back(name))
            allow(action, None if name in self.windows else self.why_not_detach())
            menu.aboutToHide.connect(self._mark_current)
            menu.aboutToHide.connect(menu.deleteLater)
            menu.popup(self.navigation.mapToGlobal(at))
