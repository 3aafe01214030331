from tests.console.conftest import open_window

__all__ = ["open_window"]
