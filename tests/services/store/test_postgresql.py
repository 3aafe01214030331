import re
import socket
import traceback
import uuid
from contextlib import ExitStack

import pytest
from sqlalchemy import make_url

from models.errors import OfferdeskError
from models.facts import Facts
from services.desk import Desk
from services.store import ConnectionLostError, NotAllowedError, Store
from services.store.backups.copies import back_up
from services.store.database.address import address_of
from tests.places import ROOT, case
from tests.services.store import children
from tests.services.store.rows import DAY, offer, one_day, price_in_force

SECRET = "s3cr3t"
GROUPS = ("viewer", "operations", "dispatcher", "administrator")


def as_superuser(url, *statements, database=None):
    import psycopg

    url = make_url(url).set(database=database) if database else make_url(url)
    with psycopg.connect(url.render_as_string(hide_password=False), autocommit=True) as connection:
        for statement in statements:
            connection.execute(statement)


def documented_grants(prefix):
    grants = re.search(r"```sql\n(.*?)```", (ROOT / "docs" / "site.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    return re.sub(rf"offerdesk_({'|'.join(GROUPS)})", rf"{prefix}_\1s", grants)


@pytest.fixture
def site(postgresql):
    """A store set up as the manual says, opened by one login in each group."""
    prefix = f"t{uuid.uuid4().hex[:8]}"  # roles belong to the whole server
    with ExitStack() as stack:
        owner = stack.enter_context(Store.open(postgresql, clock=children.CLOCK))
        children.import_case(owner)
        as_superuser(postgresql, documented_grants(prefix))
        stores = {}
        for group in GROUPS:
            login = f"{prefix}_{group}"
            as_superuser(postgresql, f"CREATE ROLE {login} LOGIN PASSWORD '{SECRET}' IN ROLE {login}s")
            stack.callback(as_superuser, postgresql, f"DROP OWNED BY {login}s", f"DROP ROLE {login}, {login}s")
            Desk(owner).grant(login, group)
            url = make_url(postgresql).set(username=login, password=SECRET).render_as_string(hide_password=False)
            stores[group] = stack.enter_context(Store.open(url, create=False, clock=children.CLOCK))
            assert stores[group].operator == login
            assert SECRET not in repr((stores[group], stores[group].database.address))
            if group == "viewer":
                stores["viewer's url"] = url
        yield stores


def test_the_documented_grants_let_each_role_work_and_no_more(site, tmp_path):
    viewer, operations, dispatcher, administrator = (site[group] for group in GROUPS)
    assert viewer.evaluate(DAY.replace(day=16)).selection("EX1")
    back_up(site["viewer's url"], tmp_path)
    operations.import_paths([case("desk-elections")])
    operations.import_facts(one_day(DAY.replace(day=17)))
    assert children.run_job(operations)
    operations.runs.remember("a", 1)
    assert children.approve(dispatcher)
    Desk(dispatcher).log_alert("max_gen_alert")
    Desk(administrator).change_settings(second_person=True)
    Desk(administrator).grant("someone", "operations")
    Desk(operations).override("EX1", "opt_out", reason="Revoked")
    Desk(dispatcher).countersign(1)
    alert = viewer.entries(action="alert")[0]
    for store, action in ((operations, "countersign"), (administrator, "grant")):
        void = Desk(store).void(viewer.entries(action=action)[-1].id, "Wrong").entry
        Desk(store).void(void.id, "It was right")
    ended = Desk(dispatcher).end_alert("max_gen_alert", "RTO", alert.recorded_at - 3600, "Over").entry
    Desk(dispatcher).void(Desk(dispatcher).void(ended.id, "Wrong").entry.id, "It was right")
    Desk(operations).correct_row("offers", operations.load(DAY.replace(day=17)).offers[0].id, {"eco_min": "1"}, "Wrong")
    Desk(operations).add_resource("NEW", {})
    Desk(operations).grant_exception("NEW", "persistent", {"min_run_time": "5"}, reason="Worn")
    Desk(dispatcher).countersign(Desk(viewer).register().waiting[0].id)
    over = Desk(operations).end_exception(Desk(viewer).register().exceptions[0].number, reason="Mended").entry
    Desk(operations).void(over.id, "Not mended")
    assert viewer.verify().intact
    assert viewer.entries(action="approve")[0].operator == dispatcher.operator

    entry = "INSERT INTO audit VALUES (99, 0, 'another', '', '', NULL, '', '', NULL, NULL, NULL, '')"
    for store, statement in [
        (viewer, "INSERT INTO offers SELECT * FROM offers LIMIT 0"),
        (operations, "INSERT INTO approvals SELECT * FROM approvals LIMIT 0"),
        (dispatcher, "INSERT INTO roles SELECT * FROM roles LIMIT 0"),
        (dispatcher, entry),
        (operations, f"INSERT INTO voids VALUES (99, 99, {alert.id}, true)"),
        (operations, f"INSERT INTO voids VALUES (99, 99, {ended.id}, true)"),
        (operations, "INSERT INTO withdrawals VALUES (99, 99, 'approvals', 1, 2, NULL)"),
        (administrator, "INSERT INTO voids VALUES (99, 99, 2, true)"),
        (dispatcher, "DELETE FROM voids"),
        (dispatcher, "DELETE FROM approvals"),
        (dispatcher, "DROP TRIGGER append_only ON approvals"),
        (administrator, "UPDATE audit SET summary = ''"),
    ]:
        with pytest.raises(NotAllowedError, match="lacks a grant"), store.database.writing() as connection:
            connection.exec_driver_sql(statement)


def test_a_lost_connection_is_recognised_and_recovers(postgresql):
    name = make_url(postgresql).database
    with Store.open(postgresql) as store:
        store.import_facts(one_day())
        follower = store.follow(DAY)
        follower.view()

        def cut(share, step):
            if step == "Storing offers":
                as_superuser(
                    postgresql,
                    f"ALTER DATABASE {name} ALLOW_CONNECTIONS false",
                    f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'",
                    database="postgres",
                )

        for attempt in (lambda: store.import_facts(one_day(price=1.0), progress=cut), follower.has_news, follower.view):
            with pytest.raises(ConnectionLostError):
                attempt()
        as_superuser(postgresql, f"ALTER DATABASE {name} ALLOW_CONNECTIONS true", database="postgres")
        assert not follower.has_news()
        store.import_facts(Facts(offers=[offer(45.0)]))
        assert price_in_force(follower.view()) == 45.0


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://user:{secret}@127.0.0.1:{port}/desk",
        "postgresql://user@127.0.0.1:{port}/desk?password={secret}",
        "postgresql://user:a@{secret}@127.0.0.1:{port}/desk",
        "postgresql://user:{secret}/desk",
        "postgresql:/user:{secret}@127.0.0.1:{port}/desk",
        "mysql://user:{secret}@127.0.0.1:{port}/desk",
        "host=127.0.0.1 port={port} password={secret}",
    ],
)
def test_no_password_is_in_any_error(form, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with socket.socket() as deaf:  # ours, and not listening
        deaf.bind(("127.0.0.1", 0))
        url = form.format(secret=SECRET, port=deaf.getsockname()[1])
        with pytest.raises(OfferdeskError) as raised:
            Store.open(url)
    assert SECRET not in "".join(traceback.format_exception(raised.value))
    assert list(tmp_path.iterdir()) == []


def test_a_url_is_shown_without_its_password():
    assert address_of(f"postgres://user:{SECRET}@db:5433/desk").name == "postgresql://user@db:5433/desk"
