from contextlib import ExitStack

import pytest

from services.desk import Desk
from services.store import Store
from tests.places import case
from tests.stores import any_db, any_store, clock, db, postgresql, store  # noqa: F401


@pytest.fixture
def desk(store, clock):  # noqa: F811
    """The dual-fuel case followed live, with one request waiting."""
    clock.set("2026-07-15 09:00")
    store.import_paths([case("desk-dual-fuel")])
    clock.set("2026-07-15 09:30")
    return Desk(store)


@pytest.fixture
def desk_of(desk):
    """Another operator's desk at the same store."""
    with ExitStack() as stack:

        def seat(login, role=None, time=desk.store.clock):
            if role:
                desk.grant(login, role)
            return Desk(stack.enter_context(Store.open(desk.store.path, clock=time, operator=login)))

        yield seat
