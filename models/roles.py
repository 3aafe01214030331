"""Who may do what, and the settings that an administrator keeps in a store."""

from typing import Final, Literal, NamedTuple

from models.rule_sets import DEFAULT_RULES

Role = Literal["viewer", "operations", "dispatcher", "administrator"]
SettingName = Literal["rules", "inbox", "handoff", "second_person", "sample"]

VIEWER: Final = "viewer"
OPERATIONS: Final = "operations"
DISPATCHER: Final = "dispatcher"
ADMINISTRATOR: Final = "administrator"

ROLE_TITLES: dict[Role, str] = {
    VIEWER: "viewer",
    OPERATIONS: "market operations",
    DISPATCHER: "dispatcher",
    ADMINISTRATOR: "administrator",
}

DISPATCHERS_TABLES = {"approvals": "approvals", "commitments": "commitments", "conditions": "alerts"}
"""The facts that only a dispatcher may store or take back, and what people call them."""


def covers(held: frozenset[Role], role: Role) -> bool:
    """Whoever can open a store may view it, and a dispatcher may do all that market operations may."""
    return role == VIEWER or role in held or (role == OPERATIONS and DISPATCHER in held)


def spoken_roles(held: frozenset[Role]) -> str:
    """Without the roles that another includes: "dispatcher, administrator"."""
    working: Role = DISPATCHER if DISPATCHER in held else OPERATIONS if OPERATIONS in held else VIEWER
    return ROLE_TITLES[working] + (f", {ROLE_TITLES[ADMINISTRATOR]}" if ADMINISTRATOR in held else "")


class StoreSettings(NamedTuple):
    rules: str = DEFAULT_RULES  # in force for the jobs and the desk
    inbox: str | None = None  # None: the workstation's default folder
    handoff: str | None = None
    second_person: bool = False  # an override counts only once another operator has countersigned it
