"""Logging a commitment, a release, an alert, its end and a switch to cost."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from console.forms.base import DeskForm
from console.forms.fields import HourField, NameBox, choice
from console.state.session import Place, Session
from console.state.tasks import Task
from console.widgets.text import allow
from models.facts import Condition, Resource
from models.hours import HOUR, MINUTE, Instant, ceil_hour, day_of, floor_hour, hours_of, spoken
from models.roles import DISPATCHER, OPERATIONS
from models.zones import REGIONS, covers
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

    def finish(self, needs_reason: bool = False) -> None:
        self.add_reason(needs_reason)
        if self.resource and self.resource.name():
            self.first.setFocus()

    def missing(self) -> str | None:
        if self.resource and self.resource.unfinished():
            return "Choose a resource."
        return (
            "The last hour is before the first."
            if self.last and self.last.isEnabled() and self.last.hour() < self.first.hour()
            else None
        )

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
        self.open_ended = self.add_field("", QCheckBox("&Until it is released"))
        self.kind = self.add_field("&Market", choice({"RT": "Real time", "DA": "Day-ahead"}))
        self.start_state = self.add_field("S&tart", choice({state: state.capitalize() for state in START_STATES}))
        self.self_scheduled = self.add_field("", QCheckBox("S&elf-scheduled"))
        self.standby = self.add_field("", QCheckBox("Stand&by: not expected to run"))
        self.reliability = self.add_field("", QCheckBox("For rel&iability: it counts as failing the test"))
        for changed in (self.kind.currentIndexChanged, self.open_ended.toggled, self.self_scheduled.toggled):
            changed.connect(self._allow)
        self._allow()
        self.finish()

    def _allow(self, *_: object) -> None:
        real_time = self.kind.currentData() == "RT"
        pool = real_time and not self.self_scheduled.isChecked()
        for box, possible, why_not in (
            (self.standby, not real_time, "Only a day-ahead commitment can be on standby."),
            (self.open_ended, real_time, "A day-ahead commitment has an end."),
            (self.reliability, pool, "Only a real-time commitment that PJM scheduled can be for reliability."),
        ):
            allow(box, None if possible else why_not)
            box.setChecked(possible and box.isChecked())
        allow(self.last, "It lasts until it is released." if self.open_ended.isChecked() else None)
        self.check()

    def entry(self) -> "partial[Done]":
        return partial(
            self.desk.log_commitment,
            resource=self.resource.name(),
            start=self.first.hour(),
            end=None if self.open_ended.isChecked() else self.last.hour() + HOUR,
            kind=self.kind.currentData(),
            self_scheduled=self.self_scheduled.isChecked(),
            standby=self.standby.isChecked(),
            start_state=self.start_state.currentData(),
            purpose="reliability" if self.reliability.isChecked() else "economic",
        )


class ReleaseForm(LogForm):
    resource: NameBox

    def __init__(self, parent: QWidget, session: Session, place: Place | None = None) -> None:
        super().__init__(parent, session, "Log a release", "Log the release", DISPATCHER)
        coming = ceil_hour(session.now())
        self.resource = self.add_resource(place)
        self.first = self.add_field("&First hour off", HourField(preset_hour(place, coming, coming)))
        self.finish(needs_reason=True)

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
        in_use = {region for region in REGIONS if any(covers(region, each.zone) for each in fleet.values())}
        zones |= {region: f"{region} (a region)" for region in sorted(in_use)}
        zones |= {zone: zone for zone in sorted({each.zone for each in fleet.values() if each.zone} - {WHOLE_MARKET})}
        selected = fleet.get(place.resource) if place else None
        self.zone = self.add_field("&Zone", choice(zones, selected.zone if selected else None))
        first = max(now, session.view.hours.start)
        self.last = self.add_hours(first, hours_of(day_of(first))[-1])
        self.finish(needs_reason=True)

    def missing(self) -> str | None:
        return "Choose the kind of alert." if self.kind.currentIndex() < 0 else super().missing()

    def entry(self) -> "partial[Done]":
        hours = self.first.hour(), self.last.hour() + HOUR
        return partial(self.desk.log_alert, self.kind.currentData(), self.zone.currentData(), *hours)


class EndAlertForm(LogForm):
    def __init__(self, parent: QWidget, session: Session, place: Place | None = None) -> None:
        super().__init__(parent, session, "End an alert", "End the alert", DISPATCHER)
        self._alerts: list[Condition] | None = None
        self.alert = self.add_field("&Alert", choice({}))
        self.at_once = self.add_field("", QCheckBox("End it &now, or call it off if it has not begun"))
        self.at_once.setChecked(True)
        self.first = self.add_field("&First hour without it", HourField(ceil_hour(session.now())))
        self.first.setEnabled(False)
        self.at_once.toggled.connect(self.first.setDisabled)
        self.finish(needs_reason=True)
        Task(self, lambda _: self.desk.alerts(), self._list)

    def _list(self, alerts: list[Condition]) -> None:
        self._alerts, now = alerts, self.session.now()
        self.alert.addItems(
            [f"{alert_name(each)}, {spoken(each.start, now)} to {spoken(each.end, now)}" for each in alerts]
        )
        self.check()

    def missing(self) -> str | None:
        if self._alerts is None:
            return "Reading the alerts…"
        return None if self._alerts else "No alert is in force, or still to come."

    def entry(self) -> "partial[Done]":
        assert self._alerts
        alert = self._alerts[self.alert.currentIndex()]
        at_once = alert.start if alert.start > self.session.now() else None
        at = at_once if self.at_once.isChecked() else max(self.first.hour(), alert.start)
        return partial(self.desk.end_alert, alert.kind, alert.zone, at)
