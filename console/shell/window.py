"""The main window.

It calls `install(window)` in console/shell/desk_menu.py once the day has first loaded, so that the desk can add to it:

    window.session
    window.menus.add("Desk", "Log a &release…", open_form, "Ctrl+Shift+R", lambda: session.why_not(DISPATCHER))
    window.menus.separate("Desk")
    window.notices.post("request", "RIVERSIDE CT2 asks to leave gas.", "waiting", ("Open", open_it))
    window.notices.withdraw("request")
    window.attention.set_item("countersign", "1 override to countersign", "waiting", open_elections)
    window.open_screen("approvals")

The window itself keeps the attention items `approvals`, `capped`, `refused` and `jobs`. They open the screens
approvals, board, offers (with the target "refused") and jobs. F1 lists the shortcuts that are taken.
"""

from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QListWidget, QMainWindow, QStackedWidget, QWidget

from console.screens import SCREENS
from console.screens.base import BaseScreen
from console.shell.attention import AttentionStrip, Notices
from console.shell.commands import add_commands
from console.shell.header import Header
from console.shell.importing import ImportDialog, choose_paths
from console.shell.job_watch import JobWatch
from console.shell.memory import Memory
from console.shell.menus import Menus
from console.shell.time_bar import TimeBar
from console.shell.training import TrainingControls
from console.shell.watch import Watch
from console.shell.welcome import Welcome
from console.state.session import Session
from console.state.sweeper import Sweeper
from console.state.tasks import stop_all
from console.widgets.boxes import column, holding, row
from console.widgets.text import confirm, label, tell
from console.widgets.theme import THEMES, theme
from models.roles import OPERATIONS
from resources import FOLDER
from services.jobs import TrainingClock

_LARGEST = QSize(1920, 1080)


class ConsoleWindow(QMainWindow):
    closing = Signal()
    store_wanted = Signal(str)
    """own, sample, or restart: the sample made anew."""

    def __init__(self, session: Session, memory: Memory | None = None) -> None:
        super().__init__()
        self.session, self.memory = session, memory or Memory()
        self.sweeper = Sweeper(self)
        theme().use(self.memory.get("theme", THEMES[0]))
        self.setWindowTitle(f"Offerdesk — {'sample day' if session.is_sample else session.store.name}")
        self.setWindowIcon(QIcon(str(FOLDER / "icons" / "offerdesk.png")))
        self.setAcceptDrops(True)
        self.screens: dict[str, BaseScreen] = {}
        self.current = "board"
        self._target: object = None
        self._installed = self._closed = False

        self.menus = Menus(self)
        self.header, self.time_bar = Header(session), TimeBar(session)
        self.attention, self.notices = AttentionStrip(), Notices()
        self.navigation = QListWidget()
        self.navigation.setObjectName("navigation")
        self.navigation.setAccessibleName("Screens")
        self.navigation.addItems(list(SCREENS.values()))
        self.navigation.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, SCREENS.values())) + 32)
        for at in range(len(SCREENS)):
            self.navigation.item(at).setToolTip(f"Ctrl+{at + 1}")
            self.navigation.item(at).setSizeHint(QSize(0, self.fontMetrics().height() + 20))
        self.navigation.setCurrentRow(0)
        self.waiting = label(role="muted", wrap=True)
        self.waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.welcome = Welcome(
            session.store.name,
            lambda: self.store_wanted.emit("sample"),
            self.choose_files,
            lambda: self.choose_files(folder=True),
        )
        self.pages = QStackedWidget()
        self.pages.addWidget(self.waiting)
        self.pages.addWidget(self.welcome)
        bars = (self.header, self.time_bar, self.attention, self.notices)
        self.setCentralWidget(holding(column(*bars, (row(self.navigation, (self.pages, 1), spacing=0), 1), spacing=0)))
        self.time_bar.hide()
        self.statusBar().setSizeGripEnabled(False)
        self.watch = Watch(self)
        self.job_watch = JobWatch(self)
        add_commands(self)
        clock = session.store.clock
        self.training = TrainingControls(self, clock) if isinstance(clock, TrainingClock) else None
        if self.training:
            self.attention.right.addWidget(self.training)

        self.navigation.currentRowChanged.connect(lambda at: self.open_screen(list(SCREENS)[at], focus=False))
        self.header.earlier.toggled.connect(self._show_time_bar)
        self.header.live_wanted.connect(self.go_live)
        self.time_bar.live_wanted.connect(self.go_live)
        session.changed.connect(self._show_page)
        session.status_changed.connect(self._show_page)
        session.screen_requested.connect(self.open_screen)
        self.resize(self.screen().availableSize().boundedTo(_LARGEST))
        self.restoreGeometry(QByteArray.fromHex(self.memory.get("geometry", "").encode()))
        self._show_page()

    @property
    def page(self) -> QWidget:
        """What is on show beside the navigation list."""
        return self.pages.currentWidget() or self.waiting

    def open_screen(self, name: str, target: object = None, focus: bool = True) -> BaseScreen:
        screen = self._built(name)
        self.current, self._target = name, target
        with QSignalBlocker(self.navigation):
            self.navigation.setCurrentRow(list(SCREENS).index(name))
        self._show_page()
        if focus:
            self.page.setFocus()
        return screen

    def go_live(self) -> None:
        """Today, now, under the rules in force."""
        self.session.go_live()
        self.header.earlier.setChecked(False)

    def choose_files(self, folder: bool = False) -> None:
        choose_paths(self, folder, self.memory.get("import-folder", ""), self.import_paths)

    def import_paths(self, paths: list[Path]) -> ImportDialog | None:
        """Open the preview."""
        if why_not := self.session.why_not(OPERATIONS):
            tell(self, "Nothing was imported", why_not)
            return None
        self.memory.put("import-folder", str(paths[0].parent))
        dialog = ImportDialog(self, self.session, paths)
        dialog.open()
        return dialog

    def ask_to_restart(self) -> None:
        consequence = (
            "The training clock goes back to its start, and every approval, override and import made on the sample "
            "is forgotten. Your own store is not touched."
        )
        confirm(self, "Restart the training day", consequence, "Restart", lambda: self.store_wanted.emit("restart"))

    def event(self, event: QEvent) -> bool:
        # On a bare X server no window manager hands the keyboard back when a dialog closes.
        if event.type() == QEvent.Type.WindowUnblocked and self.isVisible() and QApplication.focusWindow():
            self.activateWindow()
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would have the sender delete its file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]:
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.import_paths(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        self._closed = True
        self.memory.put("geometry", bytes(self.saveGeometry().toHex().data()).decode())
        for name, screen in self.screens.items():
            self.memory.keep(name, screen)
            screen.shut_down()
        self.memory.save()
        self.hide()  # work in hand may take a moment to stop
        self.session.close()
        stop_all()
        self.sweeper.stop()
        self.closing.emit()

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
        empty = self.current == "board" and not session.days
        before = self.page
        self.pages.setCurrentWidget(self.welcome if empty else self._built(self.current))
        if before in (self.waiting, self.welcome) and before is not self.page:
            self.page.setFocus()
        if not self._installed:
            self._installed = True
            import_module("console.shell.desk_menu").install(self)
        if session.wanted.as_of is not None:
            self.header.earlier.setChecked(True)
        if self._target is not None and not session.loading and not empty:
            target, self._target = self._target, None
            self.screens[self.current].catch_up()
            self.screens[self.current].reveal(target)

    def _show_time_bar(self, shown: bool) -> None:
        self.time_bar.setVisible(shown)
        if shown:
            self.time_bar.follow()
            self.time_bar.setFocus()
        else:
            self.session.set_as_of(None)
