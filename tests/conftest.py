import os

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test touches the user's own store, log or layout."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("OFFERDESK_HOME", str(folder))
    return folder
