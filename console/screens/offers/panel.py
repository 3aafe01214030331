"""One submission: its outcome, and its schedule before and after."""

from itertools import zip_longest
from math import isnan

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QWidget

from console.screens.offers.listing import OUTCOMES, about, hours_covered
from console.widgets.boxes import column, row, split
from console.widgets.cells import dollars, number, spoken_day
from console.widgets.curves import Curve, CurvePlot
from console.widgets.table import TableView
from console.widgets.text import ShortLabel, label
from console.widgets.theme import State, set_state
from models.decisions import Judgement
from models.facts import AncillaryOffer, Election, OfferRow
from models.hours import Instant, day_of, hours_of, spoken, spoken_hours
from models.offers import FIELD_TITLES, Offer, changed_fields, shown
from models.table import Column, Table
from services.rules import why_judgement

STATES: dict[str, State] = {"refused": "warning", "needs_approval": "waiting"}
_FIELD = Column("field", "Field")
_SENT = (_FIELD, Column("sent", "Submitted"))
_CHANGED = "changed"
_SINGLE = [field for field in Offer._fields if field not in ("mw", "price")]


def _title(field: str) -> str:
    return FIELD_TITLES[field][:1].upper() + FIELD_TITLES[field][1:]


def _changes(judgement: Judgement) -> dict[tuple[Offer, Offer], list[Instant]]:
    """Each different change that a row makes, with its hours."""
    changes: dict[tuple[Offer, Offer], list[Instant]] = {}
    if isinstance(judgement.row, OfferRow):
        for hour, before, after in zip(hours_of(judgement.row.day), judgement.before, judgement.after, strict=False):
            if changed_fields(before, after):
                changes.setdefault((before, after), []).append(hour)
    return changes


def _points(offer: Offer) -> list[tuple[float, float]]:
    return list(zip(offer.mw or (), offer.price or (), strict=False))


def _point(point: tuple[float, float] | None) -> str:
    """A refused curve may lack half of a point."""
    if point is None:
        return "none"
    mw, price = point
    return f"{'blank' if isnan(mw) else number(mw, 3)} MW at {'blank' if isnan(price) else dollars(price)}"


def _compared(before: Offer, after: Offer, took: bool) -> Table:
    """What changed comes first, and a curve point by point, since one price in ten may be the one at fault."""
    changed, rows = changed_fields(before, after), []
    for at, (old, new) in enumerate(zip_longest(_points(before), _points(after)), 1):
        mark = _CHANGED * (old != new)
        if mark and old and new and old[0] == new[0]:
            mark = f"{'up' if new[1] > old[1] else 'down'} {dollars(abs(new[1] - old[1]))}"
        rows.append((f"Point {at}", _point(old), _point(new), mark))
    rows += [
        (_title(field), shown(before, field), shown(after, field), _CHANGED * (field in changed))
        for field in _SINGLE
        if getattr(before, field) is not None or getattr(after, field) is not None
    ]
    second = Column("after", "After" if took else "Asked for")
    columns = (_FIELD, Column("before", "Before"), second, Column("change", "Change"))
    return Table(columns, sorted(rows, key=lambda each: not each[3]))


def _sent(sent: OfferRow | Election | AncillaryOffer) -> Table:
    values: list[tuple[str, str | None]]
    if isinstance(sent, OfferRow):
        offer = sent.offer
        values = [(f"Point {at}", _point(point)) for at, point in enumerate(_points(offer), 1)]
        values += [(_title(field), shown(offer, field)) for field in _SINGLE if getattr(offer, field) is not None]
    elif isinstance(sent, Election):
        effective = spoken(sent.effective) if sent.election == "switch_to_cost" else spoken_day(day_of(sent.effective))
        values = [("Effective", effective), ("Fuel cost policy", sent.fuel_cost_policy)]
        values += [("Operator", sent.operator), ("Reason", sent.reason)]
    else:
        values = [
            ("Price", None if sent.price is None else dollars(sent.price)),
            ("Cost", None if sent.cost is None else dollars(sent.cost)),
            ("Quantity", None if sent.mw is None else f"{number(sent.mw)} MW"),
            ("Availability", None if sent.available is None else "yes" if sent.available else "no"),
        ]
    return Table(_SENT, [(field, sent) for field, sent in values if sent is not None])


def _source(sent: OfferRow | Election | AncillaryOffer) -> str:
    when = "before the day-ahead close" if sent.submitted_at is None else spoken(sent.submitted_at)
    place = f"{sent.file}, line {sent.line:,}" if sent.file and sent.line else sent.file
    return " · ".join(filter(None, (f"Submitted {when}", sent.ref and f"ref {sent.ref}", place)))


class SubmissionPanel(QWidget):
    """`tools` is a row for the screen's own buttons."""

    def __init__(self) -> None:
        super().__init__()
        self._judgement: Judgement | None = None
        self._changes: list[tuple[Offer, Offer]] = []
        self.title = ShortLabel(role="heading")
        self.outcome = label(role="chip")
        self.source = ShortLabel(role="muted")
        self.why = label(role="note")
        self.hours = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.hours.setAccessibleName("Hours compared")
        self.hours.currentIndexChanged.connect(self._compare)
        self.fields = TableView(
            "fields",
            "Select a submission to see what it asked for.",
            state_of=lambda each, name: "info" if name == "change" and each.change else None,
            tools=False,
        )
        self.plot = CurvePlot("This submission has no curve.")
        self.tools = row(self.hours)
        top = row(self.outcome, self.title, (self.source, 1), self.tools, spacing=10)
        self.setLayout(column(top, (split("panel", (column(self.why, (self.fields, 1)), 1), (self.plot, 1)), 1)))
        self.show_judgement(None)

    def show_judgement(self, judgement: Judgement | None) -> None:
        self._judgement = judgement
        changes = _changes(judgement) if judgement else {}
        self._changes = list(changes)
        with QSignalBlocker(self.hours):
            self.hours.clear()
            self.hours.addItems([spoken_hours(hours) for hours in changes.values()])
        self.hours.setVisible(len(changes) > 1)
        for part in (self.outcome, self.why):
            part.setVisible(judgement is not None)
        sent = judgement.row if judgement else None
        self.title.setText(f"{sent.resource} · {about(sent)} · {hours_covered(sent)}" if sent else "")
        self.source.setText(_source(sent) if sent else "")
        if judgement:
            self.outcome.setText(OUTCOMES[judgement.outcome].upper())
            set_state(self.outcome, STATES.get(judgement.outcome, "normal"))
            self.why.setText(why_judgement(judgement))
        self._compare()

    def _compare(self) -> None:
        judgement = self._judgement
        if judgement and self._changes:
            before, after = self._changes[self.hours.currentIndex()]
            took = judgement.outcome in ("accepted", "approved")
            self.fields.set_table(_compared(before, after, took))
            schedule = judgement.row.schedule if isinstance(judgement.row, OfferRow) else None
            if (before.mw, before.price, bool(before.slope)) == (after.mw, after.price, bool(after.slope)):
                curves = [Curve.of("curve, unchanged", after, True, schedule)]
            else:
                curves = [
                    Curve.of("before", before, not took, schedule)._replace(earlier=took),
                    Curve.of("after" if took else "asked for", after, took, schedule),
                ]
            standing = after if took else before
            self.plot.show_curves(curves, (standing.eco_min, standing.eco_max))
            return
        self.fields.set_table(_sent(judgement.row) if judgement else Table(_SENT, []))
        sent = judgement.row if judgement and isinstance(judgement.row, OfferRow) else None
        offer = sent.offer if sent else Offer()
        self.plot.empty = "This submission has no curve to draw." if judgement else ""
        self.plot.show_curves(
            [Curve.of("submitted", offer, True, sent.schedule)] if sent else [], (offer.eco_min, offer.eco_max)
        )
