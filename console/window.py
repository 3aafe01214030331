"""The main window.

It calls `install(window)` in console/desk.py once the day has first loaded, so that the desk can add to it:

    window.session
    window.menus.add("Desk", "Log a &release…", open_form, "Ctrl+Shift+R", lambda: session.why_not(DISPATCHER))
    window.menus.separate("Desk")
    window.notices.post("request", "RIVERSIDE CT2 asks to leave gas.", "waiting", ("Open", open_it))
    window.notices.withdraw("request")
    window.attention.set_item("countersign", "1 override to countersign", "waiting", open_elections)
    window.open_screen("approvals")

The window itself keeps the attention items `approvals`, `capped`, `refused` and `jobs`. They open the screens
approvals, board, offers (with the target "refused") and jobs. It has the shortcuts Ctrl with 1 to 8, D, E, F, I, L, P,
Q and T, Alt with Left and Right, F1 and F5.
"""

from importlib import import_module
from importlib.util import find_spec

from PySide6.QtCore import QByteArray, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QIcon
from PySide6.QtWidgets import QListWidget, QMainWindow, QStackedWidget

from console.screens import SCREENS
from console.screens.base import BaseScreen
from console.session import Session
from console.shell.about import ShortcutList, show_about
from console.shell.attention import AttentionStrip, Notices
from console.shell.header import Header
from console.shell.memory import Memory
from console.shell.menus import Menus
from console.shell.time_bar import TimeBar
from console.tasks import stop_all
from console.theme import THEMES, theme
from console.widgets.boxes import column, holding, row
from console.widgets.text import label
from resources import FOLDER


class ConsoleWindow(QMainWindow):
    closing = Signal()

    def __init__(self, session: Session, memory: Memory | None = None) -> None:
        super().__init__()
        self.session, self.memory = session, memory or Memory()
        theme().use(self.memory.get("theme", THEMES[0]))
        self.setWindowTitle(f"Offerdesk — {'sample day' if session.is_sample else session.store.name}")
        self.setWindowIcon(QIcon(str(FOLDER / "icons" / "offerdesk.png")))
        self.screens: dict[str, BaseScreen] = {}
        self.current = next(iter(SCREENS))
        self._target: object = None
        self._installed = self._closed = False

        self.menus = Menus(self)
        self.header, self.time_bar = Header(session), TimeBar(session)
        self.attention, self.notices = AttentionStrip(), Notices()
        self.navigation = QListWidget(objectName="navigation")
        self.navigation.setAccessibleName("Screens")
        self.navigation.addItems(list(SCREENS.values()))
        self.navigation.setFixedWidth(self.fontMetrics().horizontalAdvance("Approvals") + 36)
        for at, title in enumerate(SCREENS.values()):
            self.navigation.item(at).setToolTip(f"{title} (Ctrl+{at + 1})")
        self.navigation.setCurrentRow(0)
        self.navigation.currentRowChanged.connect(lambda at: self.open_screen(list(SCREENS)[at], focus=False))
        self.pages = QStackedWidget()
        self.waiting = label("Reading the store…", "muted", wrap=True)
        self.waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.pages.addWidget(self.waiting)
        body = row(self.navigation, (self.pages, 1), spacing=0)
        bars = (self.header, self.time_bar, self.attention, self.notices)
        self.setCentralWidget(holding(column(*bars, (body, 1), spacing=0)))
        self.time_bar.hide()
        self.statusBar().setSizeGripEnabled(False)
        self.header.earlier.toggled.connect(self._show_time_bar)

        self._add_menus()
        session.changed.connect(self._show_page)
        session.status_changed.connect(self._show_page)
        session.screen_requested.connect(self.open_screen)
        self.resize(
            self.screen()
            .availableSize()
            .boundedTo(self.screen().availableSize().scaled(1920, 1080, Qt.AspectRatioMode.IgnoreAspectRatio))
        )
        self.restoreGeometry(QByteArray.fromHex(self.memory.get("geometry", "").encode()))
        self._show_page()

    def open_screen(self, name: str, target: object = None, focus: bool = True) -> BaseScreen:
        screen = self._built(name)
        self.current, self._target = name, target
        with QSignalBlocker(self.navigation):
            self.navigation.setCurrentRow(list(SCREENS).index(name))
        self._show_page()
        if focus:
            screen.setFocus()
        return screen

    def _built(self, name: str) -> BaseScreen:
        if name not in self.screens:
            screen: BaseScreen = import_module(f"console.screens.{name}").Screen(self.session)
            self.memory.restore(name, screen)
            self.screens[name] = screen
            self.pages.addWidget(screen)
        return self.screens[name]

    def _show_page(self) -> None:
        session = self.session
        self.menus.check()
        if not session.loaded:
            self.waiting.setText(session.stale or "Reading the store…")
            return
        if not self._installed:
            self._installed = True
            if find_spec("console.desk"):
                import_module("console.desk").install(self)
        if self.current not in self.screens and not find_spec(f"console.screens.{self.current}"):
            return
        screen = self._built(self.current)
        self.pages.setCurrentWidget(screen)
        if self._target is not None and not session.loading:
            target, self._target = self._target, None
            QTimer.singleShot(0, screen, lambda: (screen.catch_up(), screen.reveal(target)))

    def _show_time_bar(self, shown: bool) -> None:
        self.time_bar.setVisible(shown)
        if shown:
            self.time_bar.follow()
            self.time_bar.setFocus()
        else:
            self.session.set_as_of(None)

    def _add_menus(self) -> None:
        add = self.menus.add
        add("File", "&Quit", self.close, "Ctrl+Q")
        for at, (name, title) in enumerate(SCREENS.items(), 1):
            add("View", title, lambda name=name: self.open_screen(name), f"Ctrl+{at}")
        add("Help", "&Keyboard shortcuts", lambda: ShortcutList(self, self.menus.actions()).open(), "F1")
        add("Help", "&About Offerdesk", lambda: show_about(self))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        self._closed = True
        self.memory.put("geometry", bytes(self.saveGeometry().toHex().data()).decode())
        self.memory.put("theme", theme().name)
        for name, screen in self.screens.items():
            self.memory.keep(name, screen)
            screen.shut_down()
        self.memory.save()
        self.closing.emit()
        self.session.close()
        stop_all()
