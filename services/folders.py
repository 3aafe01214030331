"""Where a user's files live."""

import os
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    """The folder of the default store, the log and the window's layout. OFFERDESK_HOME moves it."""
    folder = Path(os.environ.get("OFFERDESK_HOME") or user_data_path("offerdesk", appauthor=False))
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder
