from contextlib import ExitStack

import pytest

from services.desk import Desk
from services.store import Store
from tests.services.desk.register.fleet import fleet_facts


@pytest.fixture
def desk(any_store, clock):
    """The five units, followed live."""
    clock.set("2026-07-13 09:00")
    any_store.import_facts(fleet_facts())
    clock.set("2026-07-15 09:30")
    return Desk(any_store)


@pytest.fixture
def colleague(desk, any_db, clock):
    """A second person, at a site that asks for one."""
    desk.change_settings(second_person=True)
    desk.grant("asmith", "operations")
    with ExitStack() as stack:
        yield Desk(stack.enter_context(Store.open(any_db, clock=clock, operator="asmith")))
