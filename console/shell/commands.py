"""The window's own menu actions."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QPushButton, QWidget

from console.screens import SCREENS
from console.shell.about import ShortcutList, show_about
from console.widgets.grid import FilterBox
from console.widgets.sheets import say
from console.widgets.theme import THEMES, theme
from models.roles import OPERATIONS

if TYPE_CHECKING:
    from console.shell.window import ConsoleWindow


W = TypeVar("W", bound=QWidget)


def _nearest(window: "ConsoleWindow", kind: type[W], wanted: Callable[[W], bool] = bool) -> W | None:
    """The one on show that is closest to the focus in the nesting of widgets, and of several the highest."""
    page, focus = window.page, window.focusWidget()
    holder = focus if focus and page.isAncestorOf(focus) else page
    while True:
        found = [each for each in holder.findChildren(kind) if each.isVisible() and wanted(each)]
        if found or holder is page:
            return min(found, key=lambda each: each.mapTo(page, QPoint()).y(), default=None)
        holder = holder.parentWidget() or page


def _find(window: "ConsoleWindow") -> None:
    if box := _nearest(window, FilterBox):
        box.setFocus()
        box.selectAll()


def _export(window: "ConsoleWindow") -> None:
    found = _nearest(window, QPushButton, lambda each: each.text().replace("&", "").startswith("Export"))
    if found and found.isEnabled():
        found.click()
    else:
        say(window, "There are no rows here to export.")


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
