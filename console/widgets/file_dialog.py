"""Choosing a file without opening any."""

import sys
from functools import cache
from typing import Any

from PySide6.QtCore import QFileInfo
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFileDialog, QFileIconProvider, QWidget


class _ByName(QFileIconProvider):
    def icon(self, about: Any) -> QIcon:
        if isinstance(about, QFileInfo):
            about = self.IconType.Folder if about.isDir() else self.IconType.File
        return super().icon(about)

    def type(self, info: QFileInfo | Any) -> str:
        return "Folder" if info.isDir() else f"{info.suffix()} file".strip()


@cache
def _by_name() -> _ByName:
    return _ByName()


def file_dialog(parent: QWidget, title: str, start: str = "", kinds: str = "") -> QFileDialog:
    """On Linux, Qt's dialog and GTK's read each file that they list, to tell its kind. Closing a store's file drops
    SQLite's locks on it, after which another process can lose what we commit. So ours goes by names alone.
    """
    dialog = QFileDialog(parent, title, start, kinds)
    dialog.setOption(QFileDialog.Option.DontUseNativeDialog, sys.platform not in ("win32", "darwin"))
    dialog.setIconProvider(_by_name())
    return dialog
