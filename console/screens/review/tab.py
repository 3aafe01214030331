"""What the Review screen's tabs share."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from console.state.session import Session
from console.widgets.curves import Curve, CurvePlot
from models.decisions import Scheduled
from models.hours import hour_ending
from models.progress import Progress
from services.review.period import Period
from services.review.treatment import Moment, Treatment


class ReviewTab(QWidget):
    """The screen runs `work` off the window's thread when the tab is on show, and hands its result to `fill`."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.period: Period | None = None
        """What it shows."""

    def work(self, period: Period, progress: Progress) -> Any:
        raise NotImplementedError

    def fill(self, result: Any) -> None:
        raise NotImplementedError

    def clear(self, why: str) -> None:
        """Take down results that are no longer for the days chosen."""
        raise NotImplementedError

    @property
    def ranged(self) -> bool:
        return self.period is not None and self.period.first != self.period.last

    def show_days(self, hidden: list[str]) -> None:
        """Keep the day among a table's hidden columns unless there are several."""
        hidden[:] = [name for name in hidden if name != "day"] + ([] if self.ranged else ["day"])


class Reason(QPlainTextEdit):
    """Sentences to read and copy."""

    def __init__(self) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self.setAccessibleName("Why")
        self.setMinimumHeight(3 * self.fontMetrics().height())

    def say(self, *paragraphs: str | None) -> None:
        self.setPlainText("\n\n".join(filter(None, paragraphs)))


def when(moment: Moment) -> str:
    return "Day-ahead" if moment is None else f"HE {hour_ending(moment)}"


def scheduled(treatment: Treatment) -> Scheduled | None:
    schedule, offer = treatment.mark.schedule, treatment.offer
    return Scheduled(schedule=schedule, offer=offer) if offer and schedule is not None else None


def overlay(plot: CurvePlot, offers: Mapping[str, Scheduled | None], stressed: str) -> None:
    """Those that have one schedule and one curve are drawn once, under all their names."""
    names: dict[Curve, list[str]] = {}
    for name, each in offers.items():
        if each:
            names.setdefault(Curve.of("", each.offer, schedule=each.schedule), []).append(name)
    curves = [curve._replace(name=" = ".join(its), stressed=stressed in its) for curve, its in names.items()]
    main = offers.get(stressed)
    plot.show_curves(curves, (main.offer.eco_min, main.offer.eco_max) if main else (None, None))
