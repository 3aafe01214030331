"""The window's layout, kept from one start to the next. A file that cannot be read or written costs only the layout."""

import contextlib
import json
import os
from typing import Any, TypeVar

from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QSplitter, QWidget

from console.widgets.table import TableView
from services.folders import data_folder

T = TypeVar("T")


class Memory:
    def __init__(self) -> None:
        self._values: dict[str, Any] = {}
        with contextlib.suppress(OSError, ValueError, TypeError):
            self._values = dict(json.loads((data_folder() / "layout.json").read_text(encoding="utf-8")))

    def get(self, name: str, default: T) -> T:
        """The default also stands in for a value of another type."""
        value = self._values.get(name)
        return value if isinstance(value, type(default)) else default

    def put(self, name: str, value: object) -> None:
        self._values[name] = value

    def save(self) -> None:
        with contextlib.suppress(OSError):
            draft = data_folder() / f"layout.{os.getpid()}.tmp"
            draft.write_text(json.dumps(self._values, indent=1), encoding="utf-8")
            draft.replace(draft.with_name("layout.json"))

    def keep_geometry(self, name: str, window: QWidget) -> None:
        self.put(name, bytes(window.saveGeometry().toHex().data()).decode())

    def restore_geometry(self, name: str, window: QWidget) -> bool:
        """Qt moves a window whose monitor has gone onto one that is there."""
        return window.restoreGeometry(QByteArray.fromHex(self.get(name, "").encode()))

    def keep(self, name: str, screen: QWidget) -> None:
        """Note a screen's splitters, sorts and column widths."""
        for splitter in screen.findChildren(QSplitter):
            if splitter.objectName() and all(splitter.sizes()):
                self.put(f"{name}/split/{splitter.objectName()}", splitter.sizes())
        for table in screen.findChildren(TableView):
            self.put(f"{name}/sort/{table.objectName()}", list(table.model.sorted_by or ()))
            self.put(f"{name}/widths/{table.objectName()}", table.widths)

    def restore(self, name: str, screen: QWidget) -> None:
        for splitter in screen.findChildren(QSplitter):
            sizes: list[Any] = self.get(f"{name}/split/{splitter.objectName()}", [])
            if len(sizes) == splitter.count() and all(map(_is_size, sizes)):
                splitter.setSizes([size * 10 for size in sizes])  # as shares, since the window may be another size
        for table in screen.findChildren(TableView):
            widths: dict[str, Any] = self.get(f"{name}/widths/{table.objectName()}", {})
            table.widths = {column: width for column, width in widths.items() if _is_size(width)}
            sort: list[Any] = self.get(f"{name}/sort/{table.objectName()}", [])
            match sort:
                case [str(column), bool(descending)]:
                    table.sort_by(column, descending)


def _is_size(value: object) -> bool:
    return isinstance(value, int) and 0 < value < 20_000
