"""Tables and bar charts on paper."""

from math import ceil

from PySide6.QtCore import QRectF

from console.printing.pages import CENTRE, GREY, LEFT, POINT, RIGHT, RULE, TINT, Pages
from console.widgets.cells import NUMERIC, heading, places_for, writer
from models.table import Table

_SIZE = 7.5
_PAD = 3 * POINT
_LINE = 12 * POINT
_BAR = "#6b7280"
_CHART = 70 * POINT


def _widths(pages: Pages, table: Table, cells: list[list[str]]) -> list[float]:
    """What each column needs. Where that is too much, the widest give way and wrap."""
    needs = []
    for at, column in enumerate(table.columns):
        longest = sorted({row[at] for row in cells}, key=len)[-5:]
        widths = [pages.measure(text, pages.width, _SIZE).width() for text in longest]
        widths += [pages.measure(word, pages.width, _SIZE, True).width() for word in heading(column).split()]
        needs.append(max(widths) + 2 * _PAD + POINT)
    spare = pages.width - sum(needs)
    if spare >= 0:
        return [width + spare / len(needs) for width in needs]
    room, widest = pages.width, pages.width
    for done, width in enumerate(sorted(needs)):
        widest = room / (len(needs) - done)
        if width > widest:
            break
        room -= width
    return [min(width, widest) for width in needs]


def draw_table(pages: Pages, table: Table) -> None:
    """Its heading is repeated on each page."""
    writers = [
        writer(column, min(places_for([row[at] for row in table.rows]), 1)) for at, column in enumerate(table.columns)
    ]
    cells = [[write(value) for write, value in zip(writers, row, strict=True)] for row in table.rows]
    widths, titles = _widths(pages, table, cells), [heading(column) for column in table.columns]

    def height_of(texts: list[str], bold: bool) -> float:
        pairs = zip(texts, widths, strict=True)
        return max(pages.measure(text, width - 2 * _PAD, _SIZE, bold).height() for text, width in pairs) + 1.4 * _PAD

    def draw_row(texts: list[str], height: float, bold: bool) -> None:
        if bold:
            pages.fill(QRectF(0, pages.y, pages.width, height), TINT)
        x = 0.0
        for text, width, column in zip(texts, widths, table.columns, strict=True):
            area = QRectF(x + _PAD, pages.y + 0.7 * _PAD, width - 2 * _PAD, height)
            pages.text(area, text, _SIZE, bold, align=RIGHT if column.kind in NUMERIC else LEFT)
            x += width
        pages.y += height
        pages.fill(QRectF(0, pages.y, pages.width, 0.4 * POINT), RULE)

    head = height_of(titles, True)
    for number, texts in enumerate(cells):
        height = height_of(texts, False)
        if pages.make_room(height + (0 if number else head)) or not number:
            draw_row(titles, head, True)
        draw_row(texts, height, False)


def draw_bars(pages: Pages, table: Table) -> None:
    """Named bars, lying down."""
    most, names = max(value for _, value in table.rows) or 1, pages.width * 0.32
    for name, value in table.rows:
        height = max(pages.measure(name, names - _PAD, _SIZE).height(), _LINE)
        pages.make_room(height)
        length = (pages.width - names - 40 * POINT) * value / most
        pages.text(QRectF(0, pages.y, names - _PAD, height), name, _SIZE)
        pages.fill(QRectF(names, pages.y + POINT, length, _LINE - 4 * POINT), _BAR)
        pages.text(QRectF(names + length + _PAD, pages.y, 40 * POINT, _LINE), f"{value:,}", _SIZE)
        pages.y += height


def draw_columns(pages: Pages, table: Table) -> None:
    """Bars that stand in a row, as many of them labelled as there is room for."""
    pages.make_room(_CHART + 2 * _LINE)
    most, step = max(value for _, value in table.rows) or 1, pages.width / len(table.rows)
    room = max(pages.measure(text, pages.width, 7).width() for text in (f"{most:,}", table.rows[-1][0])) + _PAD
    every, base = ceil(room / step), pages.y + _LINE + _CHART
    for at, (name, value) in enumerate(table.rows):
        height = _CHART * value / most
        pages.fill(QRectF((at + 0.15) * step, base - height, 0.7 * step, height), _BAR)
        if at % every == 0:
            left = (at + 0.5) * step - room / 2
            pages.text(QRectF(left, base - height - _LINE + 2 * POINT, room, _LINE), f"{value:,}", 7, align=CENTRE)
            pages.text(QRectF(left, base + POINT, room, _LINE), name, 7, ink=GREY, align=CENTRE)
    pages.fill(QRectF(0, base, pages.width, 0.4 * POINT), RULE)
    pages.y = base + _LINE
