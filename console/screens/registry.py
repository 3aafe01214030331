"""The screens, in the order of the navigation list."""

from importlib import import_module
from typing import NamedTuple

from console.screens.base import BaseScreen
from console.state.session import ScreenName, Session


class Listed(NamedTuple):
    title: str
    shortcut: str


SCREENS: dict[ScreenName, Listed] = {
    "overview": Listed(title="Overview", shortcut="Ctrl+0"),
    "events": Listed(title="Events", shortcut="Ctrl+G"),
    "board": Listed(title="Board", shortcut="Ctrl+1"),
    "switches": Listed(title="Switches", shortcut="Ctrl+K"),
    "approvals": Listed(title="Approvals", shortcut="Ctrl+2"),
    "tps": Listed(title="TPS", shortcut="Ctrl+3"),
    "offers": Listed(title="Offers", shortcut="Ctrl+4"),
    "stack": Listed(title="Stack", shortcut="Ctrl+U"),
    "elections": Listed(title="Elections", shortcut="Ctrl+5"),
    "resources": Listed(title="Resources", shortcut="Ctrl+9"),
    "handover": Listed(title="Handover", shortcut="Ctrl+H"),
    "review": Listed(title="Review", shortcut="Ctrl+6"),
    "audit": Listed(title="Audit", shortcut="Ctrl+7"),
    "jobs": Listed(title="Jobs", shortcut="Ctrl+8"),
}


def build_screen(name: ScreenName, session: Session) -> BaseScreen:
    """A screen is imported when first shown, so that its plots and reports do not slow the start."""
    screen: BaseScreen = import_module(f"console.screens.{name}.screen").Screen(session)
    return screen
