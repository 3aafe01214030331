"""The main window: the screens, the frame around them, and its menus."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from console.messages import confirm, tell
from console.screens.base import BaseScreen
from console.screens.registry import SCREENS
from console.shell.about import ShortcutList, show_about
from console.shell.attention import AttentionStrip
from console.shell.confirmation import Confirmation
from console.shell.day_watch import DayWatch
from console.shell.desk_menu import add_desk_menu
from console.shell.event_line import ACKNOWLEDGE_KEY, EventLine
from console.shell.frame import Frame
from console.shell.header import Header
from console.shell.importing import ImportDialog, choose_paths
from console.shell.job_watch import JobWatch
from console.shell.manual import open_manual
from console.shell.memory import Memory
from console.shell.menus import Menus
from console.shell.page_commands import export_from, search_in
from console.shell.screen_window import ScreenWindow
from console.shell.stores import StoreChoice, ask_for_new_store, ask_for_server, ask_for_store
from console.shell.time_bar import TimeBar
from console.shell.training import TrainingControls
from console.shell.welcome import Welcome
from console.shell.workspace import Workspace
from console.state.session import ScreenName, Session
from console.state.tasks import busy, stop_all
from console.widgets.boxes import column, holding
from console.widgets.dialog import Dialog, to_front
from console.widgets.theme import THEMES, theme
from models.roles import OPERATIONS
from resources import FOLDER
from services.collector import Sweeper
from services.desk import Done
from services.jobs import TrainingClock

_SWEEP_MS = 200
_SHARE_OF_SCREEN = 0.88


class ConsoleWindow(QMainWindow):
    closing = Signal()
    store_wanted = Signal(object)
    """A StoreChoice."""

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
        self._closed = False
        self._seat = f"{session.operator} at {session.store.name}"
        session.events.recall_seen(self.memory.get(f"{self._seat}/seen", {}))
        session.handover_draft = self.memory.get(f"{self._seat}/handover", "")

        self.menus = Menus(self)
        self.header, self.time_bar, self.event_line = Header(session), TimeBar(session), EventLine(session)
        self.attention = AttentionStrip(self.event_line)
        self.welcome = Welcome(
            session.store.name,
            partial(self.store_wanted.emit, StoreChoice(how="sample")),
            self.choose_files,
            partial(self.choose_files, folder=True),
            partial(session.open_screen, "resources", "add"),
        )
        self.workspace = Workspace(session, self.memory, self.welcome)
        self.screens = self.workspace.screens
        self.setCentralWidget(
            holding(column(self.header, self.time_bar, self.attention, (self.workspace, 1), spacing=0))
        )
        self.time_bar.hide()
        self.statusBar().setSizeGripEnabled(False)
        self.confirmation = Confirmation(self, session)
        frame = Frame(window=self, menus=self.menus, attention=self.attention)
        self.watch, self.job_watch = DayWatch(frame, session), JobWatch(frame, session)
        self._add_file_menu()
        self._add_desk_menu()
        self._add_view_menu()
        self._add_help_menu()
        self.training: TrainingControls | None = None
        if isinstance(clock := session.store.clock, TrainingClock):
            self.training = TrainingControls(frame, session, clock, self.ask_to_restart)
            self.statusBar().addPermanentWidget(self.training)
        self.workspace.menus = self.menus.all()

        self.header.earlier.toggled.connect(self._show_time_bar)
        self.header.live_wanted.connect(self.go_live)
        self.time_bar.live_wanted.connect(self.go_live)
        for changed in (session.changed, session.status_changed, session.minute_passed, session.events.changed):
            changed.connect(self.menus.check)
        session.status_changed.connect(self._follow_time)
        session.acted.connect(self._confirm)
        self.resize(self.screen().availableSize() * _SHARE_OF_SCREEN)  # its frame needs room too
        self.is_new_here = not self.memory.restore_geometry("geometry", self)

    @property
    def page(self) -> QWidget:
        return self.workspace.page

    def open_screen(self, name: ScreenName, target: object = None) -> BaseScreen:
        return self.workspace.open_screen(name, target)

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
        confirm(
            self,
            "Restart the training day",
            consequence,
            "Restart",
            lambda: self.store_wanted.emit(StoreChoice(how="restart")),
        )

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
        self.memory.keep_geometry("geometry", self)
        self.workspace.shut_down()
        self.hide()  # work in hand may take a moment to stop
        self.memory.put(f"{self._seat}/seen", self.session.events.seen)
        self.memory.put(f"{self._seat}/handover", self.session.handover_draft)
        self.memory.save()
        self.session.close()
        stop_all()
        for dialog in self.findChildren(Dialog):
            dialog.done(Dialog.DialogCode.Rejected)
        self.job_watch.stop()
        self._sweeps.stop()
        self.sweeper.stop()
        self.closing.emit()

    def _add_file_menu(self) -> None:
        add, choose = partial(self.menus.add, "File"), self.store_wanted.emit
        may_import = partial(self.session.why_not, OPERATIONS)
        add("&New store…", partial(ask_for_new_store, self, choose), "Ctrl+N")
        add("&Open store…", partial(ask_for_store, self, choose), "Ctrl+O")
        add("Open a s&hared store…", partial(ask_for_server, self, choose))
        if self.session.is_sample:
            add("Leave the sample for &my own store", partial(choose, StoreChoice(how="own")))
            add("&Restart the training day…", self.ask_to_restart)
        else:
            add("Open the &sample day", partial(choose, StoreChoice(how="sample")))
        self.menus.separate("File")
        add("&Import files…", self.choose_files, "Ctrl+I", may_import)
        add("Import a case &folder…", partial(self.choose_files, folder=True), "Ctrl+Shift+I", may_import)
        add("&Export this table…", lambda: export_from(self.workspace.active_page), "Ctrl+E")
        self.menus.separate("File")
        add("&Quit", self.close, "Ctrl+Q")

    def _add_desk_menu(self) -> None:
        add, line, last = partial(self.menus.add, "Desk"), self.event_line, self.confirmation
        add("Ac&knowledge the first event", line.acknowledge, ACKNOWLEDGE_KEY, line.why_not_acknowledge)
        add("My last action was entered in error…", last.void, "Ctrl+Shift+Z", last.why_not_void)
        self.menus.separate("Desk")
        add_desk_menu(self.menus, self.session, self.workspace)

    def _add_view_menu(self) -> None:
        add, workspace = partial(self.menus.add, "View"), self.workspace
        for name, listed in SCREENS.items():
            add(listed.title, partial(self.open_screen, name), listed.shortcut)
        self.menus.separate("View")
        add("This screen in a &window of its own, or back", workspace.detach_or_put_back, "Ctrl+Shift+N")
        next_window = add("The next of Offerdesk's windows", _next_window, "F6")
        next_window.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        add("&Search this screen", lambda: search_in(workspace.active_page), "Ctrl+F")
        self.menus.separate("View")
        add("The day &before", partial(self.header.step, -1), "Alt+Left")
        add("The day &after", partial(self.header.step, 1), "Alt+Right")
        add("An &earlier time", self.header.earlier.toggle, "Ctrl+T")
        add("Back to &live", self.go_live, "Ctrl+L")
        add("&Refresh now", self.session.refresh, "F5")
        self.menus.separate("View")
        add("Light or &dark theme", self._other_theme, "Ctrl+D")
        sound = add("S&ound at this desk", lambda: self._set_sound(not self.event_line.sounds))
        sound.setCheckable(True)
        sound.setChecked(self.memory.get("sound", True))
        self._set_sound(sound.isChecked())

    def _add_help_menu(self) -> None:
        add = partial(self.menus.add, "Help")
        add("&Guide", partial(open_manual, self, "guide.md"), "Shift+F1")
        add("G&lossary", partial(open_manual, self, "glossary.md"))
        add("&Rules and codes", partial(open_manual, self, "rules.md"))
        add("&Keyboard shortcuts", lambda: ShortcutList(self, self.menus.actions()).open(), "F1")
        add("&About Offerdesk", partial(show_about, self))

    def _other_theme(self) -> None:
        theme().use(THEMES[(THEMES.index(theme().name) + 1) % len(THEMES)])
        self.memory.put("theme", theme().name)

    def _set_sound(self, on: bool) -> None:
        self.event_line.sounds = on
        self.memory.put("sound", on)

    def _confirm(self, widget: QWidget, done: Done) -> None:
        window = widget.window()
        while parent := window.parentWidget():
            window = parent.window()
        self.confirmation.hide()
        self.confirmation.done = done
        (window if isinstance(window, ScreenWindow) else self).confirmation.confirm(done)
        self.menus.check()

    def _follow_time(self) -> None:
        if self.session.wanted.as_of is not None:
            self.header.earlier.setChecked(True)

    def _show_time_bar(self, shown: bool) -> None:
        self.time_bar.setVisible(shown)
        if shown:
            self.time_bar.follow()
            self.time_bar.setFocus()
        else:
            self.page.setFocus()
            self.session.set_as_of(None)


def _next_window() -> None:
    """Among the main window, the screens' own, and the forms that are open."""
    windows = sorted((each for each in QApplication.topLevelWidgets() if each.isVisible()), key=QWidget.windowTitle)
    position = next((number for number, each in enumerate(windows) if each is QApplication.activeWindow()), -1)
    to_front(windows[(position + 1) % len(windows)])
