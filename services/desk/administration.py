"""Roles and settings."""

import sys
from pathlib import Path
from typing import Any, get_args

from models.errors import BadInputError
from models.facts import Facts
from models.roles import ADMINISTRATOR, ROLE_TITLES, SettingName, StoreSettings
from models.rule_sets import rule_set
from services.desk.checks import one_of, typed_text
from services.desk.seat import Done, Seat
from services.store.database.address import in_full, require_own_folder
from services.store.desk_rows import add_role, add_settings

_SETTINGS: list[SettingName] = [name for name in get_args(SettingName) if name in StoreSettings._fields]


def spoken_setting(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "the default" if value is None else str(value)


def _checked(name: SettingName, value: Any) -> Any:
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


class AdministrationActions(Seat):
    def grant(self, operator: str, role: str) -> Done:
        """`operator` is an OS login or, on PostgreSQL, a database login."""
        return self._set_role(operator, role, True)

    def revoke(self, operator: str, role: str) -> Done:
        return self._set_role(operator, role, False)

    def _set_role(self, operator: str, name: str, granted: bool) -> Done:
        role = one_of(name, ROLE_TITLES, "a role")
        operator = typed_text(operator, "a login", required=True)
        if sys.platform == "win32" and self.store.path:
            operator = operator.lower()
        with self._turn(ADMINISTRATOR, "manage roles", False) as turn:
            everyone, title = self.store.all_roles(), ROLE_TITLES[role]
            if (role in everyone.get(operator, ())) == granted:
                raise BadInputError(f"{operator} {'already holds' if granted else 'does not hold'} the {title} role.")
            others = [other for other, held in everyone.items() if ADMINISTRATOR in held and other != operator]
            if role == ADMINISTRATOR and not granted and not others:
                raise BadInputError(f"{operator} is the last administrator. Grant the role to someone else first.")
            assert turn.batch
            add_role(turn.batch, operator, role, granted)
            if granted:
                return turn.record(Facts(), "grant", f"Granted the {title} role to {operator}.", None)
            return turn.record(Facts(), "revoke", f"Revoked the {title} role from {operator}.", None)

    def change_settings(self, **values: Any) -> Done:
        """By the names in StoreSettings. A folder of None goes back to the default."""
        values = {name: _checked(one_of(name, _SETTINGS, "a setting"), value) for name, value in values.items()}
        with self._turn(ADMINISTRATOR, "change settings", False) as turn:
            if values.get("inbox"):
                require_own_folder(Path(values["inbox"]), self.store.path)
            before = self.store.settings()
            after = before._replace(**values)
            if after.inbox and after.handoff and Path(after.handoff).is_relative_to(after.inbox):
                raise BadInputError("The hand-off folder must lie outside the inbox, or its files would be imported.")
            names = (one_of(name, _SETTINGS, "a setting") for name in values)
            changed = {name: values[name] for name in names if values[name] != getattr(before, name)}
            if not changed:
                return Done(entry=None, summary="The settings are so already.")
            assert turn.batch
            add_settings(turn.batch, changed)
            changes = (
                f"{name.replace('_', ' ')} from {spoken_setting(getattr(before, name))} to {spoken_setting(value)}"
                for name, value in changed.items()
            )
            return turn.record(Facts(), "settings", f"Changed {'; '.join(changes)}.", None)
