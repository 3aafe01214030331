from tests.stores import any_db, any_store, clock, db, postgresql, store  # noqa: F401
