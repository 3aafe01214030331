"""The window's own menu actions."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPushButton, QWidget

from console.screens import SCREENS
from console.shell.about import ShortcutList, show_about
from console.theme import THEMES, theme
from console.widgets.grid import FilterBox
from console.widgets.sheets import say
from models.roles import OPERATIONS

if TYPE_CHECKING:
    from console.window import ConsoleWindow


def _find(window: "ConsoleWindow") -> None:
    boxes = [box for box in window.page.findChildren(FilterBox) if box.isVisible()]
    if boxes:
        boxes[0].setFocus()
        boxes[0].selectAll()


def _export(window: "ConsoleWindow") -> None:
    """The table that has the focus, or else the screen's first."""
    page = window.page
    holder: QWidget | None = window.focusWidget()
    while holder and page.isAncestorOf(holder) and not _exporters(holder):
        holder = holder.parentWidget()
    buttons = _exporters(holder if holder and page.isAncestorOf(holder) else page)
    if buttons:
        buttons[0].click()
    else:
        say(window, "This screen has no rows to export.")


def _exporters(holder: QWidget) -> list[QPushButton]:
    buttons = [getattr(part, "export_button", None) for part in (holder, *holder.findChildren(QWidget))]
    return [each for each in buttons if isinstance(each, QPushButton) and each.isVisible() and each.isEnabled()]


def _other_theme(window: "ConsoleWindow") -> None:
    theme().use(THEMES[(THEMES.index(theme().name) + 1) % len(THEMES)])
    window.memory.put("theme", theme().name)


def add_commands(window: "ConsoleWindow") -> None:
    session, menus, add = window.session, window.menus, window.menus.add
    may_import = partial(session.why_not, OPERATIONS)
    add("File", "&Import files…", window.choose_files, "Ctrl+I", may_import)
    add("File", "Import a case &folder…", partial(window.choose_files, folder=True), "Ctrl+Shift+I", may_import)
    add("File", "&Export this table…", partial(_export, window), "Ctrl+E")
    menus.separate("File")
    if session.is_sample:
        add("File", "Leave the sample for &my own store", lambda: window.store_wanted.emit("own"))
        add("File", "&Restart the training day…", window.ask_to_restart)
    else:
        add("File", "Open the &sample day", lambda: window.store_wanted.emit("sample"))
    menus.separate("File")
    add("File", "&Quit", window.close, "Ctrl+Q")

    for at, (name, title) in enumerate(SCREENS.items(), 1):
        add("View", title, partial(window.open_screen, name), f"Ctrl+{at}")
    menus.separate("View")
    add("View", "&Search this screen", partial(_find, window), "Ctrl+F")
    add("View", "The day &before", partial(window.header.step, -1), "Alt+Left")
    add("View", "The day &after", partial(window.header.step, 1), "Alt+Right")
    add("View", "An &earlier time", window.header.earlier.toggle, "Ctrl+T")
    add("View", "Back to &live", window.go_live, "Ctrl+L")
    add("View", "What &changed…", window.job_watch.show_changes, "Ctrl+G", window.job_watch.why_no_changes)
    add("View", "&Refresh now", session.refresh, "F5")
    menus.separate("View")
    add("View", "Light or &dark theme", partial(_other_theme, window), "Ctrl+D")

    add("Help", "&Keyboard shortcuts", lambda: ShortcutList(window, menus.actions()).open(), "F1")
    add("Help", "&About Offerdesk", partial(show_about, window))
