"""The review as a PDF. It may be written on any thread, once there is a Qt application."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QFontDatabase, QPageLayout, QPageSize, QPainter, QPdfWriter

from console.printing.figures import draw_bars, draw_columns, draw_table
from console.printing.pages import DPI, GREY, POINT, Pages
from models.errors import OfferdeskError
from models.hours import HOUR, hours_of
from models.progress import Progress, silent
from models.version import VERSION
from services.exports import write_atomically
from services.reports.printed_review import Paper, daily_review
from services.review.period import Period
from services.store import Store

_FORMS = {"table": draw_table, "bars": draw_bars, "columns": draw_columns}
_DECIDED_AHEAD = 7 * 24 * HOUR
_MARGIN_POINTS = 45
_KEPT_WITH_TITLE = 150 * POINT


def _lay_out(pages: Pages, paper: Paper, sample: bool) -> None:
    pages.paragraph(paper.title, 16, bold=True)
    pages.paragraph("SAMPLE: an invented fleet, not PJM's" if sample else "", 9, bold=True)
    pages.paragraph(paper.subtitle, 8.5, ink=GREY)
    for section in paper.sections:
        pages.y += 10 * POINT
        pages.make_room(_KEPT_WITH_TITLE if section.table.rows else _KEPT_WITH_TITLE / 3)
        pages.paragraph(section.title, 11, bold=True, after=1)
        pages.paragraph(section.note, 8, ink=GREY, after=4)
        if section.table.rows:
            _FORMS[section.form](pages, section.table)
        else:
            pages.paragraph(section.empty, 8)
    pages.finish(f"Offerdesk {VERSION}  ·  {paper.title}  ·  {'Sample' if sample else 'Offers are confidential'}")


def as_pdf(paper: Paper, sample: bool = False) -> bytes:
    if not QFontDatabase.families():
        raise OfferdeskError("No font is installed, so the PDF would be blank. On Debian, install fonts-dejavu-core.")
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(paper.title)
    writer.setCreator(f"Offerdesk {VERSION}")
    writer.setResolution(DPI)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    writer.setPageMargins(QMarginsF() + _MARGIN_POINTS, QPageLayout.Unit.Point)
    with QPainter(writer) as painter:
        _lay_out(Pages(writer, painter), paper, sample)
    return bytes(buffer.data().data())


def write_review(
    period: Period, path: Path, sample: bool = False, progress: Progress = silent, store: Store | None = None
) -> Path:
    """With `store`, what was done at its desk is listed too."""
    entries = store.entries(since=hours_of(period.first).start - _DECIDED_AHEAD) if store else []
    paper = daily_review(period, lambda share, step: progress(0.95 * share, step), entries)
    progress(0.95, "Laying out the pages")
    write_atomically(path, as_pdf(paper, sample))
    return path
