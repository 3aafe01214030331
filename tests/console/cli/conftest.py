from tests.services.desk.conftest import desk, desk_of  # noqa: F401
from tests.stores import clock, db, store  # noqa: F401
