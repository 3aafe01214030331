import os
import sys

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "win32":
    # Without a screen, Qt does not ask Windows for its fonts, and would draw every letter as a box.
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%SystemRoot%\Fonts"))

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "linux_only(reason): tries what only Linux has, and is skipped elsewhere")


def pytest_collection_modifyitems(items):
    for item in items:
        for mark in item.iter_markers("linux_only"):
            reason = mark.args[0] if mark.args else mark.kwargs.get("reason")
            if not reason:
                raise pytest.UsageError(f"{item.nodeid} is marked linux_only without a reason.")
            if sys.platform != "linux":
                item.add_marker(pytest.mark.skip(reason=f"Linux only: {reason}"))


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test touches the user's own store, log or layout."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("OFFERDESK_HOME", str(folder))
    return folder
