"""Rows and columns of widgets, in a line of code."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLayout, QSplitter, QVBoxLayout, QWidget

Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
"""A widget or a layout; the same with its stretch factor; or None for empty space that stretches."""


def _fill(box: QBoxLayout, parts: tuple[Part, ...], margin: int, spacing: int) -> None:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QWidget):
            box.addWidget(item, stretch)
        else:
            box.addLayout(item, stretch)


def row(*parts: Part, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    box = QHBoxLayout()
    _fill(box, parts, margin, spacing)
    return box


def column(*parts: Part, margin: int = 0, spacing: int = 6) -> QVBoxLayout:
    box = QVBoxLayout()
    _fill(box, parts, margin, spacing)
    return box


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def split(name: str, *panes: tuple[QWidget | QLayout, int], vertical: bool = False) -> QSplitter:
    """Panes with their shares of the space. The window remembers its position by `name`, unique in a screen."""
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setObjectName(name)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(8)
    for at, (pane, _) in enumerate(panes):
        splitter.addWidget(pane if isinstance(pane, QWidget) else holding(pane))
        splitter.setStretchFactor(at, 1)
    total = sum(share for _, share in panes)
    splitter.setSizes([10_000 * share // total for _, share in panes])
    return splitter
