"""What can go wrong with a store. None of these messages holds a password."""

from models.errors import BadInputError, OfferdeskError


class StoreError(OfferdeskError):
    """The store could not be read or written. A write that fails leaves nothing of itself."""


class ConnectionLostError(StoreError):
    """The server does not answer. The same `Store` works again once it does."""


class BusyError(StoreError):
    """Another writer has held the store for too long."""


class DamagedError(StoreError):
    """The file is cut short or corrupt."""


BRING_BACK = "Bring back a backup with `offerdesk restore`."


def damaged(name: str, found: str) -> DamagedError:
    return DamagedError(f"{name} is damaged ({found}). {BRING_BACK}")


class NewerStoreError(StoreError):
    """A later release has migrated the store."""


class NoStoreError(BadInputError):
    """There is no store at the place named, and the caller did not ask for one to be made."""


class NotOursError(BadInputError):
    """The place named holds something other than a store."""


class NotAllowedError(OfferdeskError):
    """The operator lacks a role or a database grant."""
