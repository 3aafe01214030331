"""The screens, in the order of the navigation list and of their shortcuts."""

from importlib import import_module

from console.screens.base import BaseScreen
from console.state.session import ScreenName, Session

SCREENS: dict[ScreenName, str] = {
    "board": "Board",
    "approvals": "Approvals",
    "tps": "TPS",
    "offers": "Offers",
    "elections": "Elections",
    "review": "Review",
    "audit": "Audit",
    "jobs": "Jobs",
}


def build_screen(name: ScreenName, session: Session) -> BaseScreen:
    """A screen is imported when first shown, so that its plots and reports do not slow the start."""
    screen: BaseScreen = import_module(f"console.screens.{name}.screen").Screen(session)
    return screen
