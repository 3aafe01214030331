"""Where a store's inbox and hand-off files are."""

import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from services.exports.files import inherit_permissions
from services.folders import data_folder
from services.store import Store, default_path


class Folders(NamedTuple):
    inbox: Path
    handoff: Path


def _home(store: Store) -> Path:
    if store.path == default_path().absolute():
        return data_folder()
    if store.path and store.is_sample():
        return store.path.parent  # a reset of the sample removes them with it
    # Without the login, so that everyone's URL for one database gives one folder.
    place = str(store.path.resolve()) if store.path else store.name.rpartition("@")[2].removeprefix("postgresql://")
    name = re.sub(r"[^\w-]+", "-", Path(place).stem)[:40]
    return data_folder() / "stores" / f"{name}-{hashlib.sha256(place.encode(errors='replace')).hexdigest()[:8]}"


def folders_of(store: Store) -> Folders:
    """They may not exist yet."""
    settings, home = store.settings(), _home(store)
    inbox, handoff = Path(settings.inbox or "inbox").expanduser(), Path(settings.handoff or "handoff").expanduser()
    return Folders(inbox=(home / inbox).absolute(), handoff=(home / handoff).absolute())


def make_private(folder: Path) -> Path:
    """Outside the data folder its parent must be there: a share that is not mounted must not become a local folder."""
    if not folder.is_dir():
        if data_folder().absolute() in folder.parents:
            make_private(folder.parent)
        folder.mkdir(mode=0o700, exist_ok=True)
    return folder


def make_inside(folder: Path) -> Path:
    """With its parent's permissions, so that a folder which an administrator has shared is shared throughout."""
    is_new = not folder.is_dir()
    folder.mkdir(exist_ok=True)
    # The first release made them private.
    if is_new or (not folder.is_symlink() and folder.stat().st_mode & 0o777 == 0o700):
        inherit_permissions(folder)
    return folder
