"""Roles and settings."""

import sys
from pathlib import Path
from typing import Any

from models.errors import BadInputError
from models.facts import Facts
from models.roles import ADMINISTRATOR, ROLE_TITLES, StoreSettings
from models.rule_sets import rule_set
from services.desk.seat import Done, Seat, one_of, typed
from services.store.actions import add_role, add_settings
from services.store.database.address import in_full, require_own_folder


def spoken_setting(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "the default" if value is None else str(value)


def _checked(name: str, value: Any) -> Any:
    one_of(name, StoreSettings._fields, "a setting")
    if name == "rules":
        return rule_set(value).name
    if name == "second_person":
        if not isinstance(value, bool):
            raise BadInputError("Whether overrides need a second person is yes or no.")
        return value
    if not str(value or "").strip():
        return None
    folder = in_full(value)
    if folder.is_file():
        raise BadInputError(f"{folder} is a file. The {name} setting names a folder.")
    return str(folder)


class Administering(Seat):
    def grant(self, operator: str, role: str) -> Done:
        """`operator` is an OS login or, on PostgreSQL, a database login."""
        return self._set_role(operator, role, True)

    def revoke(self, operator: str, role: str) -> Done:
        return self._set_role(operator, role, False)

    def _set_role(self, operator: str, role: str, granted: bool) -> Done:
        one_of(role, ROLE_TITLES, "a role")
        operator = typed(operator, "a login", required=True)
        if sys.platform == "win32" and self.store.path:
            operator = operator.lower()
        with self._turn(ADMINISTRATOR, "manage roles", False) as turn:
            everyone, title = self.store.all_roles(), ROLE_TITLES[role]
            if (role in everyone.get(operator, ())) == granted:
                raise BadInputError(f"{operator} {'already holds' if granted else 'does not hold'} the {title} role.")
            others = [name for name, held in everyone.items() if ADMINISTRATOR in held and name != operator]
            if role == ADMINISTRATOR and not granted and not others:
                raise BadInputError(f"{operator} is the last administrator. Grant the role to someone else first.")
            assert turn.batch
            add_role(turn.batch, operator, role, granted)
            if granted:
                return turn.record(Facts(), "grant", f"Granted the {title} role to {operator}.", None)
            return turn.record(Facts(), "revoke", f"Revoked the {title} role from {operator}.", None)

    def change_settings(self, **values: Any) -> Done:
        """By the names in StoreSettings. A folder of None goes back to the default."""
        values = {name: _checked(name, value) for name, value in values.items()}
        with self._turn(ADMINISTRATOR, "change settings", False) as turn:
            if values.get("inbox"):
                require_own_folder(Path(values["inbox"]), self.store.path)
            before = self.store.settings()
            after = before._replace(**values)
            if after.inbox and after.handoff and Path(after.handoff).is_relative_to(after.inbox):
                raise BadInputError("The hand-off folder must lie outside the inbox, or its files would be imported.")
            changed = {name: value for name, value in values.items() if value != getattr(before, name)}
            if not changed:
                return Done(None, "The settings are so already.")
            assert turn.batch
            add_settings(turn.batch, changed)
            changes = (
                f"{name.replace('_', ' ')} from {spoken_setting(getattr(before, name))} to {spoken_setting(value)}"
                for name, value in changed.items()
            )
            return turn.record(Facts(), "settings", f"Changed {'; '.join(changes)}.", None)
