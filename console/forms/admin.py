"""Administration: who holds which role, the store's settings, and a backup."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from console.forms.base import DeskForm
from console.forms.fields import FolderField, choice
from console.messages import tell
from console.state.session import Session
from console.widgets.table import TableView
from console.widgets.text import label
from models.errors import BadInputError
from models.roles import ADMINISTRATOR, DISPATCHER, OPERATIONS, ROLE_TITLES, VIEWER, Role, StoreSettings, spoken_roles
from models.rule_sets import rule_sets
from models.table import Column, Table
from services.intake.bounds import TEXT_LENGTH
from services.store import Store
from services.store.backups.copies import back_up, verify_backup

_MAY: dict[Role, str] = {
    OPERATIONS: "import, run jobs, and enter elections and overrides",
    DISPATCHER: "decide fuel switches, log commitments and alerts, and do all that market operations does",
    ADMINISTRATOR: "manage roles and settings",
}
_HOLDERS = (Column("login", "Login"), *(Column(role, ROLE_TITLES[role].capitalize(), "flag") for role in _MAY))


class RolesForm(DeskForm):
    """Anyone may look."""

    rehearsed: dict[str, frozenset[Role]] | None

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Roles", "Store the change", ADMINISTRATOR)
        self.holders = TableView("roles", "Reading the roles…", tools=False)
        self.holders.set_table(Table(_HOLDERS, []))
        self.body.addWidget(label("A login that is not listed is a viewer: it reads and exports.", "muted"))
        self.body.addWidget(self.holders, 1)
        kind = "The person's login on this computer" if session.store.path else "The person's database login"
        self.login = self.add_field("&Login", QLineEdit(placeholderText=kind, maxLength=TEXT_LENGTH))
        self.change = self.add_field("&Change", choice({"grant": "Grant", "revoke": "Revoke"}))
        self.role = self.add_field("R&ole", choice({role: ROLE_TITLES[role].capitalize() for role in _MAY}))
        self.holders.selected.connect(lambda holder: self.login.setText(holder.login) if holder else None)

    def rehearsal(self) -> "partial[Any]":
        return partial(self.session.store.all_roles)

    def show_rehearsal(self) -> None:
        rows = [(login, *(role in held for role in _MAY)) for login, held in (self.rehearsed or {}).items()]
        self.holders.set_table(Table(_HOLDERS, rows))

    def _held(self) -> tuple[frozenset[Role], frozenset[Role]]:
        """Before and after."""
        held, role = (self.rehearsed or {}).get(self.login.text().strip(), frozenset()), {self.role.currentData()}
        return held, held | role if self.change.currentData() == "grant" else held - role

    def why_not(self) -> str | None:
        before, after = self._held()
        if why_not := super().why_not() or (None if self.login.text().strip() else "Give a login."):
            return why_not
        if before == after:
            return "It holds that role already." if self.role.currentData() in before else "It does not hold that role."
        return None

    def consequence(self) -> str:
        login, role, (before, after) = self.login.text().strip(), self.role.currentData(), self._held()
        if not login or before == after:
            return ""
        change = f"{login} goes from {spoken_roles(before)} to {spoken_roles(after)}, at once and on every workstation."
        own = login == self.session.operator and role == ADMINISTRATOR and role not in after
        warning = " You will not be able to undo this yourself." if own else ""
        return f"{change} The {ROLE_TITLES[role]} role may {_MAY[role]}.{warning}"

    def action(self) -> Callable[[], object]:
        change = self.desk.grant if self.change.currentData() == "grant" else self.desk.revoke
        return partial(change, self.login.text(), self.role.currentData())


class SettingsForm(DeskForm):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Settings", "Change the settings", ADMINISTRATOR)
        self._was = was = session.settings
        titles = {name: rules.title for name, rules in rule_sets().items()}
        self.rules = self.add_field("&Rule set in force", choice(titles, was.rules))
        self.inbox = self.add_field("&Inbox folder", FolderField(was.inbox, "Each workstation's own"))
        self.handoff = self.add_field("&Hand-off folder", FolderField(was.handoff, "Each workstation's own"))
        self.second_person = self.add_field("", QCheckBox("An override needs a &second person"))
        self.second_person.setChecked(was.second_person)

    def _changes(self) -> dict[str, Any]:
        """Only what this operator changed, so that another administrator's change meanwhile is not undone."""
        chosen = StoreSettings(
            rules=self.rules.currentData(),
            inbox=self.inbox.folder(),
            handoff=self.handoff.folder(),
            second_person=self.second_person.isChecked(),
        )
        return {name: value for name, value in chosen._asdict().items() if value != getattr(self._was, name)}

    def why_not(self) -> str | None:
        return super().why_not() or (None if self._changes() else "Nothing has been changed.")

    def consequence(self) -> str:
        own = "each workstation's own folder"
        effects = {
            "rules": f"The jobs and the desk decide under {self.rules.currentText()} from now on, on every workstation."
            " Runs already kept stay as they are.",
            "inbox": f"Files are imported from {self.inbox.folder() or own}.",
            "handoff": f"The clearing engine's files are written to {self.handoff.folder() or own}.",
            "second_person": "An override counts only once another operator has countersigned it."
            if self.second_person.isChecked()
            else "A new override counts at once, with no second person.",
        }
        return "\n".join(effects[name] for name in self._changes())

    def action(self) -> Callable[[], object]:
        return partial(self.desk.change_settings, **self._changes())


class BackupForm(DeskForm):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Back up the store", "Back up", VIEWER)
        self.folder = self.add_field("To the &folder", FolderField(None, "Best on another disk"))
        self.accepted.connect(lambda: tell(parent, "Backed up", self.outcome))

    def missing(self) -> str | None:
        return None if self.folder.folder() else "Choose a folder."

    def consequence(self) -> str:
        return (
            f"A dated copy of {self.session.store.name} is written there, while work carries on. Nothing is "
            "overwritten. It holds confidential offers, so keep it as private as the store."
        )

    def action(self) -> Callable[[], object]:
        return partial(_back_up, self.session.store, Path(self.folder.folder() or "").expanduser())


def _back_up(store: Store, folder: Path) -> str:
    if not folder.is_dir():
        raise BadInputError(f"There is no folder {folder}.")
    path, head = back_up(store, folder, clock=store.clock)
    if not (verdict := verify_backup(path)).intact:
        return f"The store was copied to {path}, but it is damaged. Keep your earlier backups.\n\n{verdict}"
    return f"The store was copied to {path}.\n\nThe head of its audit trail, to keep elsewhere:\n{head}"
