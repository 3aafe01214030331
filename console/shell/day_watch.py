"""Fills the attention strip and the status bar with the figures of the day on show."""

from PySide6.QtCore import QObject

from console.shell.frame import Frame
from console.state.feed import Day
from console.state.session import Session
from console.widgets.cells import duration, spoken_day
from console.widgets.text import label, set_tip
from models.hours import HOUR, MINUTE, Instant, day_of, floor_hour, hour_ending, spoken


def capped_now(shown: Day, moment: Instant, live: bool) -> tuple[str, str]:
    """The strip's words, and the Board's list to which they lead."""
    hours, lines = shown.view.hours, shown.lines
    if not any(line.committed for line in lines.by_name.values()):
        capped = sum("capped" in line.states for line in lines.by_name.values())
        return f"{capped:,} capped day-ahead", "Capped in any hour"
    if floor_hour(moment) not in hours:
        capped = sum(bool(line.capped_hours) for line in lines.by_name.values())
        idle = sum("capped" in line.states for line in lines.by_name.values()) - capped
        others = f", {idle:,} more day-ahead but not committed" if idle else ""
        return f"{capped:,} capped on this day{others}", "Capped in any hour"
    position = hours.index(floor_hour(moment))
    text = f"{lines.capped[position]:,} capped {'now' if live else 'then'}"
    if position + 1 < len(hours):
        more = lines.newly_capped(position + 1)
        ending = lines.capped[position] + more - lines.capped[position + 1]
        changes = [f"{count:,} {what}" for count, what in ((more, "more"), (ending, "ending")) if count]
        text += f", {' and '.join(changes) or 'no change'} at HE {hour_ending(hours.start + (position + 1) * HOUR)}"
    return text, "Capped now or next"


class DayWatch(QObject):
    def __init__(self, frame: Frame, session: Session) -> None:
        super().__init__(frame.window)
        self._frame, self._session = frame, session
        self.age = label(role="muted")
        self.age.setContentsMargins(8, 0, 8, 0)
        frame.window.statusBar().addPermanentWidget(self.age)
        for key in ("capped", "refused"):
            frame.attention.set_item(key, "")
        self._session.changed.connect(self._show)
        self._session.minute_passed.connect(self._show)

    def _show(self) -> None:
        session, strip = self._session, self._frame.attention
        if not session.loaded:
            return
        text, listed = capped_now(session.snapshot.shown, session.moment, session.as_of is None)
        strip.set_item("capped", text if session.days else "", None, lambda: session.open_screen("board", listed))
        refused = f"{session.lines.refused:,} refused" if session.days else ""
        hint = "Submissions for this day that broke a market rule"
        strip.set_item("refused", refused, None, lambda: session.open_screen("offers", "refused"), hint)
        self._show_age()

    def _show_age(self) -> None:
        session = self._session
        arrived = session.snapshot.newest_data
        if arrived is None:
            self.age.setText(f"No data for {spoken_day(session.day)}")
        else:
            old = session.moment - arrived
            when = spoken(arrived) if day_of(arrived).year == session.day.year else spoken_day(day_of(arrived))
            self.age.setText(f"Newest data: {when}, {duration(old) if old >= MINUTE else 'under a minute'} old")
        if entry := session.snapshot.site.last_data:
            set_tip(self.age, f"Last stored at {spoken(entry.recorded_at)} by {entry.operator}: {entry.summary}")
