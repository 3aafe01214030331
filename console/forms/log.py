"""Logging a commitment, a release, an alert and a switch to cost."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from console.forms.base import DeskForm
from console.forms.fields import HourField, NameBox, choice
from console.state.session import Place, Session
from console.widgets.text import allow
from models.facts import Condition, Resource
from models.hours import HOUR, MINUTE, Instant, ceil_hour, day_of, floor_hour, hours_of
from models.roles import DISPATCHER, OPERATIONS
from services.desk import ALERT_KINDS, START_STATES, WHOLE_MARKET, Done
from services.rules import alert_name


def fleet_of(session: Session) -> dict[str, Resource]:
    """The resources of today, tomorrow and the day on show."""
    return {name: each for view in (session.view, *session.live_views) for name, each in view.resources.items()}


def preset_hour(place: Place | None, earliest: Instant, usual: Instant) -> Instant:
    """The hour selected on the Board, if it is not too early for the action."""
    return place.hour if place and place.hour is not None and place.hour >= earliest else usual


class LogForm(DeskForm):
    """`entry` is the desk's action with all but the reason."""

    resource: NameBox | None = None
    first: HourField
    last: HourField | None = None

    def entry(self) -> "partial[Done]":
        raise NotImplementedError

    def add_resource(self, place: Place | None) -> NameBox:
        return self.add_field("Re&source", NameBox(fleet_of(self.session), place.resource if place else None))

    def add_hours(self, first: Instant, last: Instant) -> HourField:
        self.first = self.add_field("&First hour", HourField(first))
        through = self.add_field("&Last hour", HourField(last))
        self.first.hours.currentIndexChanged.connect(lambda: through.set_hour(max(through.hour(), self.first.hour())))
        return through

    def finish(self) -> None:
        self.add_reason(required=False)
        if self.resource and self.resource.name():
            self.first.setFocus()

    def missing(self) -> str | None:
        if self.resource and self.resource.unfinished():
            return "Choose a resource."
        return "The last hour is before the first." if self.last and self.last.hour() < self.first.hour() else None

    def rehearsal(self) -> "partial[Done]":
        return partial(self.entry(), dry_run=True)

    def consequence(self) -> str:
        past = self.first.hour() + HOUR <= self.session.now()
        return super().consequence() + ("\nIt reaches back into hours that have ended." if past else "")

    def action(self) -> Callable[[], object]:
        return partial(self.entry(), reason=self.reason.text())


class CommitmentForm(LogForm):
    resource: NameBox
    last: HourField

    def __init__(self, parent: QWidget, session: Session, place: Place | None = None) -> None:
        super().__init__(parent, session, "Log a commitment", "Log the commitment", DISPATCHER)
        first = preset_hour(place, floor_hour(session.now()), ceil_hour(session.now()))
        self.resource = self.add_resource(place)
        self.last = self.add_hours(first, first)
        self.kind = self.add_field("&Market", choice({"RT": "Real time", "DA": "Day-ahead"}))
        self.start_state = self.add_field("S&tart", choice({state: state.capitalize() for state in START_STATES}))
        self.self_scheduled = self.add_field("", QCheckBox("S&elf-scheduled"))
        self.standby = self.add_field("", QCheckBox("Stand&by: not expected to run"))
        self.kind.currentIndexChanged.connect(self._market_chosen)
        self._market_chosen()
        self.finish()

    def _market_chosen(self) -> None:
        real_time = self.kind.currentData() == "RT"
        allow(self.standby, "Only a day-ahead commitment can be on standby." if real_time else None)
        if real_time:
            self.standby.setChecked(False)

    def entry(self) -> "partial[Done]":
        return partial(
            self.desk.log_commitment,
            resource=self.resource.name(),
            start=self.first.hour(),
            end=self.last.hour() + HOUR,
            kind=self.kind.currentData(),
            self_scheduled=self.self_scheduled.isChecked(),
            standby=self.standby.isChecked(),
            start_state=self.start_state.currentData(),
        )


class ReleaseForm(LogForm):
    resource: NameBox

    def __init__(self, parent: QWidget, session: Session, place: Place | None = None) -> None:
        super().__init__(parent, session, "Log a release", "Log the release", DISPATCHER)
        coming = ceil_hour(session.now())
        self.resource = self.add_resource(place)
        self.first = self.add_field("&First hour off", HourField(preset_hour(place, coming, coming)))
        self.finish()

    def entry(self) -> "partial[Done]":
        return partial(self.desk.log_release, self.resource.name(), self.first.hour())


class SwitchToCostForm(LogForm):
    resource: NameBox

    def __init__(self, parent: QWidget, session: Session, place: Place | None = None) -> None:
        super().__init__(parent, session, "Log a switch to cost", "Log the switch", OPERATIONS)
        still_open = ceil_hour(session.now() + session.view.settings.deadline_minutes * MINUTE)
        self.resource = self.add_resource(place)
        self.first = self.add_field("&First hour on cost", HourField(preset_hour(place, still_open, still_open)))
        self.finish()

    def entry(self) -> "partial[Done]":
        return partial(self.desk.log_switch_to_cost, self.resource.name(), self.first.hour())


class AlertForm(LogForm):
    last: HourField

    def __init__(self, parent: QWidget, session: Session, place: Place | None = None) -> None:
        super().__init__(parent, session, "Log an alert", "Log the alert", DISPATCHER)
        fleet, now = fleet_of(session), floor_hour(session.now())
        kinds: dict[str, str] = {
            kind: alert_name(Condition(declared_at=now, kind=kind, zone="", start=now, end=now)).rstrip(": ")
            for kind in ALERT_KINDS
        }
        self.kind = self.add_field("&Kind", choice(kinds))
        self.kind.setCurrentIndex(-1)  # none of them is the usual one
        zones = {WHOLE_MARKET: f"{WHOLE_MARKET} (every zone)"}
        zones |= {zone: zone for zone in sorted({each.zone for each in fleet.values() if each.zone} - {WHOLE_MARKET})}
        selected = fleet.get(place.resource) if place else None
        self.zone = self.add_field("&Zone", choice(zones, selected.zone if selected else None))
        first = max(now, session.view.hours.start)
        self.last = self.add_hours(first, hours_of(day_of(first))[-1])
        self.finish()

    def missing(self) -> str | None:
        return "Choose the kind of alert." if self.kind.currentIndex() < 0 else super().missing()

    def entry(self) -> "partial[Done]":
        hours = self.first.hour(), self.last.hour() + HOUR
        return partial(self.desk.log_alert, self.kind.currentData(), self.zone.currentData(), *hours)
