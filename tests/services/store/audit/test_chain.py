import pytest

from models.errors import BadInputError
from models.facts import Facts
from models.tables import APPEND_ONLY
from services.store import Store, StoreError
from services.store.backups.copies import copy
from tests.places import case
from tests.services.store.rows import by_other_means, offer
from tests.stores import SetClock


@pytest.fixture
def trail(any_store):
    """Entry 1 creates the store, 2 imports a case, and 3 and 4 each an offers row."""
    any_store.import_paths([case("desk-dual-fuel")])
    for price in (1.0, 2.0):
        any_store.import_facts(Facts(offers=[offer(price)]))
    return any_store


def test_each_batch_says_when_and_by_whom(trail, clock):
    entries = trail.entries()
    assert [entry.action for entry in entries] == ["create", "import", "import", "import"]
    assert {entry[1:4] for entry in entries} == {(clock.now, trail.operator, trail.workstation)}
    assert entries[1].counts["approvals"] == 5
    verdict = trail.verify(entries[1].head)
    assert (verdict.intact, verdict.entries, verdict.head) == (True, 4, entries[-1].head)
    assert [entry.id for entry in trail.entries(action="import", text="APPROVALS.csv")] == [2]
    assert trail.entries(text="%") == trail.entries(until=clock.now) == []
    assert [entry.id for entry in trail.entries(after=1, newest=2)] == [3, 4]


def test_the_database_itself_refuses_to_change_a_record(trail):
    for statement in (
        "UPDATE approvals SET reason = 'x'",
        "DELETE FROM offers",
        "DELETE FROM audit",
        "DELETE FROM roles",
    ):
        with pytest.raises(StoreError, match="append-only"), trail.database.writing() as connection:
            connection.exec_driver_sql(statement)


def test_every_recorded_table_is_guarded(store):
    with store.database.reading() as connection:
        guarded = (
            connection.exec_driver_sql("SELECT tbl_name FROM sqlite_master WHERE type = 'trigger'").scalars().all()
        )
    assert sorted(guarded) == sorted(2 * [*APPEND_ONLY, "audit"])


STRAY = "INSERT INTO roles (id, entry, operator, role, granted) VALUES (99, {}, 'someone', 'dispatcher', true)"


@pytest.mark.parametrize(
    ("statements", "entry", "words"),
    [
        (["UPDATE approvals SET decision = 'deny' WHERE id = 1"], 2, "approvals has been changed"),
        (["UPDATE offers SET price = '[1.01]' WHERE entry = 3"], 3, "offers has been changed"),
        (["UPDATE commitments SET on_day = '2026-07-16' WHERE id = 2"], 2, "commitments has been changed"),
        (["UPDATE offers SET id = 500 WHERE id = 3"], 2, "offers has been changed"),
        (["DELETE FROM tps_results WHERE id = 3"], 2, "7 of the rows of tps_results, and 6"),
        (["UPDATE audit SET operator = 'someone' WHERE id = 3"], 3, "altered"),
        (["UPDATE audit SET contents = 'nonsense' WHERE id = 3"], 3, "altered"),
        (["DELETE FROM audit WHERE id = 3"], 3, "missing"),
        (["DELETE FROM audit WHERE id = 4", "DELETE FROM offers WHERE entry = 4"], 4, "cut off"),
        (["DELETE FROM audit", "DELETE FROM head"], 1, "missing"),
        ([STRAY.format(3)], 3, "0 of the rows of roles, and 1"),
        ([STRAY.format(9)], 5, "Entry 9 is missing: roles has rows"),
    ],
)
def test_verify_names_the_first_altered_or_missing_entry(trail, statements, entry, words):
    by_other_means(trail, *statements)
    verdict = trail.verify()
    assert (verdict.fault_at, verdict.entries) == (entry, entry - 1)
    assert words in verdict.fault


def test_text_in_place_of_a_number_is_named_too(store):
    store.import_facts(Facts(offers=[offer()]))
    by_other_means(store, "UPDATE offers SET day = 'soon', eco_min = x'00'")
    assert store.verify().fault_at == 2


def test_a_cut_stays_visible_after_more_is_written(trail):
    by_other_means(trail, "DELETE FROM audit WHERE id = 4", "DELETE FROM offers WHERE entry = 4")
    trail.import_facts(Facts(offers=[offer(3.0)]))
    assert trail.verify().fault == "Entry 4 is missing."


def test_only_a_head_kept_elsewhere_shows_a_thorough_rewrite(trail):
    kept = trail.verify().head
    by_other_means(
        trail, "DELETE FROM audit WHERE id = 4", "DELETE FROM offers WHERE entry = 4", "UPDATE head SET entry = 3"
    )
    assert trail.verify().intact
    assert trail.verify(kept).fault_at == 4
    trail.import_facts(Facts(offers=[offer(3.0)]))
    assert "not the head that was kept" in trail.verify(kept).fault
    assert not trail.verify(kept.partition(":")[2]).intact
    with pytest.raises(BadInputError):
        trail.verify("4:abc")


def test_hashes_are_the_same_on_both_databases(db, postgresql, tmp_path):
    heads = set()
    for place in (db, postgresql):
        with Store.open(place, clock=SetClock(), operator="operator", workstation="desk") as store:
            store.import_paths([case("settle-credits")])
            odd = offer(-0.0, resource="Ünï \\ \U0001f525")
            store.import_facts(
                Facts(offers=[odd._replace(offer=odd.offer._replace(no_load=-0.0, eco_min=0.1 + 0.2, eco_max=7))])
            )
            assert store.verify().intact
            heads.add(store.verify().head)
    assert heads == {copy(postgresql, tmp_path / "copy.db").verdict.head}
