import pytest

from tests.services.jobs.rig import Rig
from tests.stores import any_db, any_store, clock, db, postgresql, store

__all__ = ["any_db", "any_store", "clock", "db", "postgresql", "store"]


@pytest.fixture
def rig(store, clock):
    return Rig(store, clock)
