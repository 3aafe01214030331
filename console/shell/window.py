"""The main window: the navigation list, the screen on show, and the frame around them."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QListWidget, QMainWindow, QStackedWidget, QWidget

from console.messages import confirm, tell
from console.screens.base import BaseScreen
from console.screens.registry import SCREENS, build_screen
from console.shell.about import ShortcutList, show_about
from console.shell.attention import AttentionStrip, Notices
from console.shell.day_watch import DayWatch
from console.shell.frame import Frame
from console.shell.header import Header
from console.shell.importing import ImportDialog, choose_paths
from console.shell.job_watch import JobWatch
from console.shell.memory import Memory
from console.shell.menus import Menus
from console.shell.page_commands import export_from, search_in
from console.shell.time_bar import TimeBar
from console.shell.training import TrainingControls
from console.shell.welcome import Welcome
from console.state.session import Place, ScreenName, Session
from console.state.tasks import busy, stop_all
from console.widgets.boxes import column, holding, row
from console.widgets.text import label
from console.widgets.theme import THEMES, theme
from models.roles import OPERATIONS
from resources import FOLDER
from services.collector import Sweeper
from services.jobs import TrainingClock

_SWEEP_MS = 200
_LARGEST = QSize(1920, 1080)


class ConsoleWindow(QMainWindow):
    closing = Signal()
    store_wanted = Signal(str)
    """own, sample, or restart: the sample made anew."""

    def __init__(self, session: Session, memory: Memory | None = None) -> None:
        super().__init__()
        self.session, self.memory = session, memory or Memory()
        self.sweeper = Sweeper()
        self._sweeps = QTimer(self, interval=_SWEEP_MS)
        self._sweeps.timeout.connect(lambda: self.sweeper.sweep(idle=not busy()))
        self._sweeps.start()
        theme().use(self.memory.get("theme", THEMES[0]))
        self.setWindowTitle(f"Offerdesk — {'sample day' if session.is_sample else session.store.name}")
        self.setWindowIcon(QIcon(str(FOLDER / "icons" / "offerdesk.png")))
        self.setAcceptDrops(True)
        self.screens: dict[ScreenName, BaseScreen] = {}
        self.current: ScreenName = "board"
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
        self._frame = Frame(window=self, menus=self.menus, attention=self.attention, notices=self.notices)
        self.watch = DayWatch(self._frame, session)
        self.job_watch = JobWatch(self._frame, session)
        self._add_commands()
        clock = session.store.clock
        self.training = (
            TrainingControls(self._frame, session, clock, self.ask_to_restart)
            if isinstance(clock, TrainingClock)
            else None
        )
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

    def open_screen(self, name: ScreenName, target: object = None, focus: bool = True) -> BaseScreen:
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
        self.job_watch.stop()
        self._sweeps.stop()
        self.sweeper.stop()
        self.closing.emit()

    def _add_commands(self) -> None:
        session, menus, add = self.session, self.menus, self.menus.add
        may_import = partial(session.why_not, OPERATIONS)
        add("File", "&Import files…", self.choose_files, "Ctrl+I", may_import)
        add("File", "Import a case &folder…", partial(self.choose_files, folder=True), "Ctrl+Shift+I", may_import)
        add("File", "&Export this table…", lambda: export_from(self.page), "Ctrl+E")
        menus.separate("File")
        if session.is_sample:
            add("File", "Leave the sample for &my own store", lambda: self.store_wanted.emit("own"))
            add("File", "&Restart the training day…", self.ask_to_restart)
        else:
            add("File", "Open the &sample day", lambda: self.store_wanted.emit("sample"))
        menus.separate("File")
        add("File", "&Quit", self.close, "Ctrl+Q")

        for number, (name, title) in enumerate(SCREENS.items(), 1):
            add("View", title, partial(self.open_screen, name), f"Ctrl+{number}")
        menus.separate("View")
        add("View", "&Search this screen", lambda: search_in(self.page), "Ctrl+F")
        add("View", "The day &before", partial(self.header.step, -1), "Alt+Left")
        add("View", "The day &after", partial(self.header.step, 1), "Alt+Right")
        add("View", "An &earlier time", self.header.earlier.toggle, "Ctrl+T")
        add("View", "Back to &live", self.go_live, "Ctrl+L")
        add("View", "What &changed…", self.job_watch.show_changes, "Ctrl+G", self.job_watch.why_no_changes)
        add("View", "&Refresh now", session.refresh, "F5")
        menus.separate("View")
        add("View", "Light or &dark theme", self._other_theme, "Ctrl+D")

        add("Help", "&Keyboard shortcuts", lambda: ShortcutList(self, menus.actions()).open(), "F1")
        add("Help", "&About Offerdesk", partial(show_about, self))

    def _other_theme(self) -> None:
        theme().use(THEMES[(THEMES.index(theme().name) + 1) % len(THEMES)])
        self.memory.put("theme", theme().name)

    def _selected_place(self) -> Place | None:
        """The resource selected on the screen on show, and otherwise the Board's cell."""
        screens = (self.screens[name] for name in (self.current, "board") if name in self.screens)
        return next(filter(None, (screen.place() for screen in screens)), None)

    def _built(self, name: ScreenName) -> BaseScreen:
        if name not in self.screens:
            screen = build_screen(name, self.session)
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
            from console.shell.desk_menu import add_desk_menu  # its forms would slow the first paint

            add_desk_menu(self._frame, session, self._selected_place)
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
