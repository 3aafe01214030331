"""Deciding a dual-fuel request, and entering one that came by phone."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from console.forms.base import CHECKING, DeskForm
from console.forms.fields import HourField, NameBox, captioned, choice
from console.forms.log import fleet_of, preset_hour
from console.forms.switch_view import SwitchView, glance
from console.state.session import Place, Session
from console.widgets.boxes import holding, row
from console.widgets.cells import duration, spoken_day
from console.widgets.text import ShortLabel, allow, button, label, literal
from models.hours import HOUR, Instant, ceil_hour, day_of, floor_hour, hour_ending, hours_of, spoken
from models.roles import DISPATCHER
from models.schedules import COST
from services.desk import FuelSwitch, Preview
from services.desk.switches import fuelled, wording_of

_KEYS = "Alt+A approves and Alt+D denies. Enter does neither."


def time_left(switch: FuelSwitch, now: Instant) -> str:
    """ "due in 18 min", "overdue by 5 min" or "expired"."""
    if now >= switch.hours.stop:
        return "expired"
    return f"{'due in' if now < switch.deadline else 'overdue by'} {duration(switch.deadline - now)}"


def asked_for(switch: FuelSwitch, now: Instant, *next_day: FuelSwitch) -> str:
    """With its day where that is not today, since the hours alone would mislead."""
    ahead = (switch.row.day - day_of(now)).days
    if next_day:
        return wording_of([switch, *next_day]) + (f", from {spoken_day(switch.row.day)}" if ahead else "")
    return switch.wording + {0: "", 1: " tomorrow"}.get(ahead, f" on {spoken_day(switch.row.day)}")


class FuelForm(DeskForm):
    """Its rehearsal is a Preview, and `decision` is what the operator has pressed."""

    rehearsed: Preview | None

    def __init__(self, parent: QWidget, session: Session, title: str, empty: str) -> None:
        super().__init__(parent, session, title, "&Approve", DISPATCHER)
        self.decision: str | None = "approve"
        self.use_schedule: int | None = None
        self.view = SwitchView(empty)
        self.others: dict[int, QCheckBox] = {}
        self._others = row(spacing=16)
        self._none = label(role="muted")
        self.deny_button = button("&Deny", partial(self._decide, "deny"))
        self.buttons.insertWidget(2, self.deny_button)
        self.confirm_button.clicked.disconnect()
        self.confirm_button.clicked.connect(lambda: self._decide("approve"))
        self.resize(max(1100, parent.width() * 2 // 3), max(600, parent.height() * 2 // 3))

    def finish(self) -> None:
        self.fields.addRow(label("Other fuel"), holding(row(self._others, self._none, None)))
        self.add_reason(required=True)
        self.without_default()

    def _decide(self, decision: str | None) -> None:
        if not self._working:
            self.decision = decision
            self.submit()
            self.decision = "approve"

    def why_not(self) -> str | None:
        return self._why_not(self.decision)

    def _why_not(self, decision: str | None) -> str | None:
        if decision is None:
            return self.unready()
        if decision == "approve" and not self.unready() and self.rehearsed and self.rehearsed.obstacle:
            return "It cannot be approved as it stands. It can be denied, with a reason."
        return super().why_not()

    def consequence(self) -> str:
        assert self.rehearsed
        switch = self.rehearsed.switch
        denied = f"If denied: {fuelled(switch.row.schedule, switch.fuel)} stays available, and nothing changes."
        return denied if self.rehearsed.obstacle else f"If approved: {self.rehearsed.consequence}\n{denied}"

    def check(self, *_: object) -> None:
        super().check()
        if not self.isVisible():
            return
        allow(self.deny_button, "Storing…" if self._working else self._why_not("deny"), "Alt+D")
        if self.confirm_button.isEnabled():
            self.why_not_label.setText(_KEYS)
        if self.rehearsed and self.rehearsed.obstacle:
            helps = self.rehearsed.hours and self.others and self.use_schedule is None
            advice = " Make the other fuel's schedule available (Alt+M), or deny it." if helps else ""
            self.objection_label.setText(self.rehearsed.consequence + advice)
            self.objection_label.show()

    def meanwhile(self) -> Preview | None:
        """What to show until the desk has answered."""
        return None

    def show_rehearsal(self) -> None:
        preview = self.rehearsed or (None if self.objection else self.meanwhile())
        self.view.show_preview(preview, self.use_schedule)
        if preview is None:
            return
        wanted = {each.schedule: each.offer.fuel for each in preview.alternatives if not each.usable and preview.hours}
        if self.use_schedule is not None and self.use_schedule not in wanted:
            self.use_schedule = None
        if wanted.keys() != self.others.keys():
            self._offer(wanted)
        usable = [fuelled(each.schedule, each.offer.fuel) for each in preview.alternatives if each.usable]
        none = "" if wanted or not preview.hours else "It has offered no other cost schedule."
        self._none.setText(f"Available already: {', '.join(usable)}" if usable and preview.hours else none)

    def _offer(self, fuels: dict[int, str | None]) -> None:
        for box in self.others.values():
            box.hide()
            box.deleteLater()
        self.others = {}
        for schedule, fuel in fuels.items():
            box = QCheckBox(f"{'' if self.others else '&'}Make {literal(fuelled(schedule, fuel))} available")
            box.setChecked(schedule == self.use_schedule)
            box.clicked.connect(partial(self._use, schedule))
            self._others.addWidget(box)
            self.setTabOrder(self.reason.previousInFocusChain() or self, box)
            self.others[schedule] = box
        if not fuels:
            self._none.clear()

    def _use(self, schedule: int, *_: object) -> None:
        self.use_schedule = schedule if self.others[schedule].isChecked() else None
        for each, box in self.others.items():
            box.setChecked(each == self.use_schedule)
        self.reason.setFocus()
        self.check()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)


class ApprovalForm(FuelForm):
    def __init__(self, parent: QWidget, session: Session, switch: FuelSwitch) -> None:
        super().__init__(parent, session, "Decide a fuel switch", CHECKING)
        self.switch = switch
        self.heading = ShortLabel(role="title")
        self.facts = ShortLabel(role="muted")
        self.body.addWidget(self.heading)
        self.body.addWidget(self.facts)
        self.body.addWidget(self.view, 1)
        self.finish()
        self.reason.setFocus()

    def rehearsal(self) -> "partial[Preview]":
        return partial(self.desk.preview, self.switch.row.id, self.use_schedule)

    def meanwhile(self) -> Preview | None:
        view = next((each for each in self.session.live_views if each.day == self.switch.row.day), None)
        return glance(view, self.switch, self.session.now(), self.use_schedule) if view else None

    def show_rehearsal(self) -> None:
        super().show_rehearsal()
        switch, sent = self.switch, self.switch.row
        self.view.hours.set_empty("There is nothing left to decide." if self.objection or self.rehearsed else CHECKING)
        self.heading.setText(asked_for(switch, self.session.now()))
        facts = [
            f"Request {sent.id}" + (f" ({sent.ref})" if sent.ref else ""),
            sent.submitted_at and f"submitted {spoken(sent.submitted_at)}",
            f"HE {hour_ending(switch.deadline)} begins {spoken(switch.deadline)}",
            time_left(switch, self.session.now()),
            *switch.judgement.flags,
        ]
        self.facts.setText(" · ".join(each for each in facts if each))

    def action(self) -> Callable[[], object]:
        if self.decision == "deny":
            return partial(self.desk.deny, self.switch.row.id, self.reason.text())
        return partial(self.desk.approve, self.switch.row.id, self.reason.text(), self.use_schedule)


class PhonedForm(FuelForm):
    def __init__(self, parent: QWidget, session: Session, place: Place | None = None) -> None:
        super().__init__(parent, session, "Enter a phoned fuel switch", "Choose a resource and its hours.")
        names = [name for name, each in fleet_of(session).items() if each.dual_fuel]
        place = place if place and place.resource in names else None
        first = preset_hour(place, floor_hour(session.now()), ceil_hour(session.now()))
        self.resource = NameBox(names, place.resource if place else None)
        self.lost = choice({})
        self.first, self.last = HourField(first), HourField(hours_of(day_of(first))[-1])
        self.first.days.dateChanged.connect(lambda: self.last.days.set_day(self.first.days.day()))
        asked = QGridLayout()
        fields = {
            "Re&source": self.resource,
            "Fuel l&ost": self.lost,
            "&First hour": self.first,
            "&Last hour": self.last,
        }
        for number, (title, field) in enumerate(fields.items()):
            line, side = divmod(number, 2)
            asked.addWidget(captioned(title, field), line, 2 * side)
            asked.addWidget(field, line, 2 * side + 1)
            asked.setColumnStretch(2 * side + 1, 1)
        self.body.addLayout(asked)
        self.body.addWidget(self.view, 1)
        self._list_fuels()
        for box in (self.lost, self.first.hours, self.last.hours):
            self.watch(box)
        self.queue_button = button("&Queue it undecided", partial(self._decide, None))
        self.buttons.insertWidget(3, self.queue_button)
        self.resource.editTextChanged.connect(self._other_resource)
        self.finish()
        (self.first if place else self.resource).setFocus()

    def _list_fuels(self) -> None:
        view, name = self.session.view, self.resource.name()
        offers = view.offers(name) if view and name in view.resources else None
        with QSignalBlocker(self.lost):
            self.lost.clear()
            self.lost.addItem("The one that it is burning", None)
            for schedule in offers.schedules if offers else ():
                if offers and schedule in COST:
                    self.lost.addItem(fuelled(schedule, offers.sent(schedule).daily.fuel), schedule)

    def _other_resource(self) -> None:
        self._list_fuels()
        self.use_schedule = None
        self._offer({})
        self.check()

    def missing(self) -> str | None:
        if self.resource.unfinished():
            return "Choose a dual-fuel resource."
        return "The last hour is before the first." if self.last.hour() < self.first.hour() else None

    def _request(self) -> tuple[str, Instant, Instant]:
        return self.resource.name(), self.first.hour(), self.last.hour() + HOUR

    def rehearsal(self) -> "partial[Preview]":
        return partial(self.desk.preview_phoned, *self._request(), self.lost.currentData(), self.use_schedule)

    def consequence(self) -> str:
        assert self.rehearsed
        first, *next_day = self.rehearsed.switches
        return f"The request: {asked_for(first, self.session.now(), *next_day)}.\n{super().consequence()}"

    def check(self, *_: object) -> None:
        super().check()
        if self.isVisible():
            hint = "Put it in the queue, where it changes nothing until it is decided (Alt+Q)"
            allow(self.queue_button, "Storing…" if self._working else self._why_not(None), hint)

    def action(self) -> Callable[[], object]:
        assert self.rehearsed
        use = self.use_schedule if self.decision == "approve" else None
        leaves = self.rehearsed.switch.row.schedule  # the one on show, even if the day has moved since
        return partial(self.desk.enter_phoned, *self._request(), leaves, use, self.decision, self.reason.text())
