"""Text and shapes laid out on pages. Text is painted, never parsed, so markup in a name stays text."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPdfWriter, QTextOption

DPI = 720
POINT = DPI / 72
INK, GREY, RULE, TINT = "#1b1f24", "#535a64", "#c4c8ce", "#eceef0"
LEFT, RIGHT, CENTRE = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight, Qt.AlignmentFlag.AlignHCenter
_FOOTER = 20 * POINT
_LONGEST = 1500
"""Characters. No one cell may outgrow a page."""


def _option(align: Qt.AlignmentFlag) -> QTextOption:
    option = QTextOption(align)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    return option


def _printable(text: str) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"


class Pages:
    """Nothing is painted until `finish`, when the number of pages is known. `y` is how far the last page is filled."""

    def __init__(self, writer: QPdfWriter, painter: QPainter) -> None:
        self._writer, self._painter = writer, painter
        self.width, self._bottom = float(writer.width()), writer.height() - _FOOTER
        self.y = 0.0
        self._pages: list[list[Callable[[], None]]] = [[]]

    def _use(self, size: float, bold: bool) -> None:
        font = QFont(self._painter.font())
        font.setPointSizeF(size)
        font.setBold(bold)
        self._painter.setFont(font)

    def measure(self, text: str, width: float, size: float, bold: bool = False) -> QRectF:
        self._use(size, bold)
        return self._painter.boundingRect(QRectF(0, 0, width, self._bottom), _printable(text), _option(LEFT))

    def make_room(self, height: float) -> bool:
        """Turn the page if this does not fit on it, and say whether it was turned."""
        if self.y + height <= self._bottom or not self.y:
            return False
        self._pages.append([])
        self.y = 0.0
        return True

    def text(
        self, area: QRectF, text: str, size: float, bold: bool = False, ink: str = INK, align: Qt.AlignmentFlag = LEFT
    ) -> None:
        self._pages[-1].append(lambda: self._write(area, text, size, bold, ink, align))

    def _write(self, area: QRectF, text: str, size: float, bold: bool, ink: str, align: Qt.AlignmentFlag) -> None:
        self._use(size, bold)
        self._painter.setPen(QColor(ink))
        self._painter.drawText(area, _printable(text), _option(align))

    def fill(self, area: QRectF, ink: str) -> None:
        self._pages[-1].append(lambda: self._painter.fillRect(area, QColor(ink)))

    def paragraph(self, text: str, size: float, bold: bool = False, ink: str = INK, after: float = 3.0) -> None:
        if text:
            height = self.measure(text, self.width, size, bold).height()
            self.make_room(height)
            self.text(QRectF(0, self.y, self.width, height + POINT), text, size, bold, ink)
            self.y += height + after * POINT

    def finish(self, footer: str) -> None:
        area = QRectF(0, self._bottom + _FOOTER / 3, self.width, _FOOTER)
        for number, page in enumerate(self._pages, 1):
            if number > 1:
                self._writer.newPage()
            for paint in page:
                paint()
            self._write(area, footer, 7, False, GREY, LEFT)
            self._write(area, f"Page {number} of {len(self._pages)}", 7, False, GREY, RIGHT)
        self._pages = []
