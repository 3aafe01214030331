"""What can be done with the Board's selected cell, for its context menu."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QMenu

from console.forms.base import open_form
from console.forms.elections import OverrideForm
from console.forms.fuel import PhonedForm
from console.forms.log import CommitmentForm, ReleaseForm, SwitchToCostForm
from console.screens.board.panel import ResourcePanel
from console.state.board_lines import Line
from console.state.session import Place
from console.widgets.form import FormDialog
from console.widgets.text import allow, literal
from models.hours import hour_ending
from models.roles import DISPATCHER, OPERATIONS, Role


class _DeskAction(NamedTuple):
    title: str
    form: Callable[..., FormDialog]
    role: Role
    why_not: Callable[[Line], str | None] = lambda line: None


_DESK = (
    _DeskAction(title="Log a co&mmitment…", form=CommitmentForm, role=DISPATCHER),
    _DeskAction(
        title="Log a &release…",
        form=ReleaseForm,
        role=DISPATCHER,
        why_not=lambda line: None if line.committed else "It is not committed on this day.",
    ),
    _DeskAction(
        title="Enter a &phoned fuel switch…",
        form=PhonedForm,
        role=DISPATCHER,
        why_not=lambda line: None if line.resource.dual_fuel else "It is not a dual-fuel resource.",
    ),
    _DeskAction(title="Log a &switch to cost…", form=SwitchToCostForm, role=OPERATIONS),
    _DeskAction(title="Enter an &override…", form=OverrideForm, role=OPERATIONS),
)


def add_cell_actions(menu: QMenu, panel: ResourcePanel) -> None:
    """For the resource and the hour that the panel shows."""
    session, details = panel.session, panel.details
    if details is None:
        return
    place, line = Place(resource=details.name, hour=details.hour), session.lines.by_name[details.name]
    menu.setToolTipsVisible(True)
    menu.addAction(literal(f"{details.name}, HE {hour_ending(details.hour)}")).setEnabled(False)
    if details.request:
        menu.addAction("Open its &fuel-switch request", panel.open_request)
    allow(menu.addAction("Open the &test", panel.open_test), None if details.verdict else "No test of ours decided it.")
    menu.addAction("&What if…", panel.open_what_if)
    menu.addAction("Its su&bmissions", partial(session.open_screen, "offers", place))
    menu.addSeparator()
    for each in _DESK:
        action = menu.addAction(each.title, partial(open_form, panel, each.form, session, place))
        allow(action, session.why_not(each.role) or each.why_not(line))
    menu.addSeparator()
