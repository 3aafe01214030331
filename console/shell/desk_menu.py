"""The Desk menu: what an operator can put on record."""

from collections.abc import Callable
from functools import partial

from console.forms.admin import BackupForm, RolesForm, SettingsForm
from console.forms.base import open_form
from console.forms.elections import ElectionForm, OverrideForm
from console.forms.fuel import ApprovalForm, PhonedForm
from console.forms.log import AlertForm, CommitmentForm, EndAlertForm, ReleaseForm, SwitchToCostForm
from console.forms.responses import waiting_switches
from console.shell.menus import Menus
from console.shell.workspace import Workspace
from console.state.session import Session
from console.widgets.form import FormDialog
from models.roles import DISPATCHER, OPERATIONS, VIEWER, Role

_NEXT_KEY = "F2"
_GROUPS: tuple[tuple[tuple[str, Callable[..., FormDialog], str, Role], ...], ...] = (
    (("Enter a &phoned fuel switch…", PhonedForm, "Ctrl+Shift+P", DISPATCHER),),
    (
        ("Log a &commitment…", CommitmentForm, "Ctrl+Shift+C", DISPATCHER),
        ("Log a &release…", ReleaseForm, "Ctrl+Shift+R", DISPATCHER),
        ("Log an &alert…", AlertForm, "Ctrl+Shift+A", DISPATCHER),
        ("E&nd an alert…", EndAlertForm, "Ctrl+Shift+E", DISPATCHER),
        ("Log a &switch to cost…", SwitchToCostForm, "Ctrl+Shift+S", OPERATIONS),
    ),
    (
        ("Enter an &election…", ElectionForm, "Ctrl+Shift+L", OPERATIONS),
        ("Enter an &override…", OverrideForm, "Ctrl+Shift+O", OPERATIONS),
    ),
)


def add_desk_menu(menus: Menus, session: Session, workspace: Workspace) -> None:
    def opening(form: Callable[..., FormDialog]) -> Callable[[], object]:
        return lambda: open_form(workspace.active_page, form, session, workspace.selected_place())

    def why_not_decide() -> str | None:
        return session.why_not(DISPATCHER) or (None if waiting_switches(session) else "No request is waiting.")

    def decide_next() -> None:
        if not why_not_decide():
            open_form(workspace.active_page, ApprovalForm, session, waiting_switches(session)[0])

    menus.add("Desk", "&Decide the next fuel switch…", decide_next, _NEXT_KEY, why_not_decide)
    for group in _GROUPS:
        for title, form, shortcut, role in group:
            menus.add("Desk", title, opening(form), shortcut, partial(session.why_not, role))
        menus.separate("Desk")
    menus.add("Desk", "Ro&les…", lambda: open_form(workspace, RolesForm, session))
    menus.add("Desk", "Se&ttings…", lambda: open_form(workspace, SettingsForm, session))
    menus.add(
        "Desk", "&Back up…", lambda: open_form(workspace, BackupForm, session), "", partial(session.why_not, VIEWER)
    )
