"""What an operator can do about an event, wherever it is shown."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from console.forms.base import open_form
from console.forms.fuel import ApprovalForm, time_left
from console.state.session import Session
from console.state.tasks import explain
from console.widgets.theme import State
from models.hours import Instant, day_of, eastern
from models.roles import DISPATCHER, OPERATIONS
from models.shift import Event
from models.zones import covers
from services.desk import Done, FuelSwitch, fuel_switches
from services.desk.switches import in_order
from services.shift.day_events import alert_key
from services.shift.events import acknowledge


class Response(NamedTuple):
    verb: str
    call: Callable[[], object]


def waiting_switches(session: Session) -> list[FuelSwitch]:
    """By deadline, whichever day or time is on show."""
    now = session.now()
    return in_order(each for view in session.live_views for each in fuel_switches(view, now) if each.state == "waiting")


def _asked_in(session: Session, event: Event) -> FuelSwitch | None:
    waiting = waiting_switches(session) if event.kind == "request" else []
    return next((each for each in waiting if each.row.id == event.number), None)


def state_of(event: Event) -> State | None:
    """Colour lasts until someone has acknowledged it, and while an urgent thing stays undone."""
    if event.is_open and event.priority == "urgent":
        return "alarm"
    return "waiting" if event.unacknowledged else None


def mark_of(event: Event) -> str:
    """Colour is never the only sign."""
    return "‼" if state_of(event) == "alarm" else "!" if event.unacknowledged else ""


def clock_time(at: Instant, day: date) -> str:
    """With its date where that is another."""
    local = eastern(at)
    return f"{local:%H:%M}" if local.date() == day else f"{local.day} {local:%b %H:%M}"


def wording(session: Session, event: Event) -> str:
    """With its time, and how long a request has left."""
    when, switch = clock_time(event.at, day_of(session.now())), _asked_in(session, event)
    text = f"{event.text.removesuffix('.')}, {time_left(switch, session.now())}." if switch else event.text
    return f"{when}  {text}"


def response_to(widget: QWidget, session: Session, event: Event) -> Response:
    def opening(verb: str, call: Callable[..., object], *arguments: object) -> Response:
        return Response(verb=verb, call=partial(call, *arguments))

    match event.kind:
        case "request" if (switch := _asked_in(session, event)) and not session.why_not(DISPATCHER):
            return opening("Decide…", open_form, widget, ApprovalForm, session, switch)
        case "request":
            return opening("Approvals", session.open_screen, "approvals")
        case "override":
            return opening("Elections", session.open_screen, "elections", "waiting")
        case "exception":
            return opening("Resources", session.open_screen, "resources", "waiting")
        case "job" | "inbox" | "clock" | "run":
            return opening("Jobs", session.open_screen, "jobs")
        case "handover" | "takeover":
            return opening("Read it", session.open_screen, "handover", event.number)
        case "switches":
            return opening("The list", session.open_screen, "switches", event.hour)
        case "alert":
            return opening("Board", _show_covered, session, event)
        case _ if event.resource:
            return opening("Board", session.show_resource, event.resource, event.hour)
    return opening("Audit", session.open_screen, "audit")


def _show_covered(session: Session, event: Event) -> None:
    views = (*session.live_views, session.view)
    view = next((each for each in views if any(alert_key(alert) == event.key for alert in each.alerts)), session.view)
    areas = [alert.zone for alert in view.alerts if alert_key(alert) == event.key]
    covered = (name for name, each in view.resources.items() if any(covers(area, each.zone) for area in areas))
    names = frozenset(filter(view.emergency, covered))
    session.set_day(view.day)
    session.show_resources(f"In emergency under {event.text.partition(',')[0]}", names)


def why_not_acknowledge(session: Session, events: Sequence[Event]) -> str | None:
    live = {event.key for event in session.events.open if event.unacknowledged}
    wanted = any(event.key in live for event in events)
    return session.why_not_store(OPERATIONS) or (None if wanted else "Nothing here waits to be acknowledged.")


def acknowledge_events(widget: QWidget, session: Session, events: Sequence[Event]) -> None:
    if not why_not_acknowledge(session, events):
        window = widget.window()  # the widget may be gone by the time that the store answers
        session.run(
            window,
            partial(acknowledge, session.store, [event for event in events if event.unacknowledged]),
            partial(session.announce, window),
            lambda error: session.announce(window, Done(entry=None, summary=explain(error))),
        )
