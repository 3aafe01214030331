import pytest

from models.errors import UnreadableError
from services.desk.listings import replacements_table
from services.intake import read_case, read_paths, write_case
from services.rules import evaluate
from services.store import NotAllowedError
from tests.services.desk.register.fleet import DAYS, TOMORROW, by_day, capped, fleet_facts, noon_limit, reading


@pytest.fixture
def written(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return [tmp_path / name]

    return write


def test_a_file_that_gives_a_unit_another_owner_can_be_dated(desk, written):
    store, paths = desk.store, written("resources.csv", "resource,owner\nA,A Power\nB,A Power\n")
    read = store.read(paths, effective=TOMORROW)
    preview = store.preview(read.facts, read.files)
    assert [row[2:] for row in replacements_table(preview.replacements).rows] == [
        ("owner", "B Power", "A Power", "2026-07-16 onward")
    ]
    imported = store.import_facts(read.facts, read.files)
    assert (imported.added, imported.known) == ({"resources": 1}, {"resources": 1})
    assert by_day(store, capped) == [False, False, True, True, True]
    assert store.evaluate(TOMORROW).resources["B"].zone == "PECO"
    assert store.import_facts(read.facts, read.files).entry is None
    desk.void(imported.entry.id, "The sale fell through")
    assert by_day(store, capped) == [False] * 5
    assert store.import_facts(read.facts, read.files).entry


def test_dated_rows_read_the_same_in_a_case_and_in_a_store(desk, written, tmp_path):
    paths = written(
        "resources.csv",
        "resource,effective,owner,retired,changes\nB,2026-07-16,A Power,,owner\n"
        "C,2026-07-18,,yes,retired\nF,2026-07-17,F Power,,\n",
    )
    paths += written(
        "limits.csv",
        "resource,effective,from,min_run_time,exception,reason\nA,2026-07-16,,4,,\n"
        "A,2026-07-17,,3,,\nA,,2026-07-18 00:00,5,persistent,Worn\n",
    )
    desk.store.import_paths(paths)
    assert by_day(desk.store, noon_limit) == [2, 2, 4, 3, 5]
    write_case(fleet_facts() + read_paths(paths).facts, tmp_path / "case")
    facts = read_case(tmp_path / "case").facts
    assert [reading(evaluate(facts, day, desk.store.rules())) for day in DAYS] == by_day(desk.store, reading)
    assert desk.store.import_paths(paths, again=True).entry is None


def test_a_feed_changes_other_columns_and_is_told_what_stands_over_it(desk, written):
    desk.change_resource("B", {"owner": "A Power"}, TOMORROW)
    imported = desk.store.import_paths(written("resources.csv", "resource,owner,zone\nB,B Power,BGE\n"))
    assert [(each.column, each.message[:37]) for each in imported.warnings] == [
        ("owner", "From 2026-07-16 a dated change to B s")
    ]
    resource = desk.store.evaluate(TOMORROW).resources["B"]
    assert (resource.owner, resource.zone) == ("A Power", "BGE")


def test_the_same_file_does_not_undo_a_correction_unless_asked(desk, written):
    paths = written("limits.csv", "resource,effective,min_run_time\nA,2026-07-16,40\n")
    desk.store.import_paths(paths)
    desk.correct_row("limits", 2, {"min_run_time": "4"}, "A nought too many")
    assert by_day(desk.store, noon_limit) == [2, 2, 4, 4, 4]
    assert "corrected since" in desk.store.import_paths(paths).warnings[0].message
    desk.store.import_paths(paths, again=True)
    assert by_day(desk.store, noon_limit) == [2, 2, 40, 40, 40]


def test_a_dated_row_is_no_way_round_the_second_person(desk, colleague, written):
    with pytest.raises(NotAllowedError, match="takes two people"):
        desk.store.import_paths(written("resources.csv", "resource,effective,opted_in\nA,2026-07-16,yes\n"))


@pytest.mark.parametrize(
    ("name", "text", "column", "said"),
    [
        ("resources", "resource,retired\nA,yes", "retired", "needs a day"),
        ("resources", "resource,effective,changes\nA,2026-07-16,ownr", "changes", 'Did you mean "owner"'),
        ("resources", "resource,effective,zone\nA,2026-07-16,BGE\nA,2026-07-16,DOM", "zone", "conflicts with line 2"),
        ("limits", "resource,effective,from,to\nA,2026-07-16,2026-07-16,2026-07-17", "effective", "is an exception"),
        ("limits", "resource,exception,reason\nA,period,Worn", "exception", "needs a from"),
        ("limits", "resource,from,min_run_time\nA,2026-07-16,4", "to", "no end"),
        ("limits", "resource,from,to,exception\nA,2026-07-16,2026-07-17,temporary", "reason", "needs a reason"),
        ("limits", "resource,from,to,exception,reason\nA,2026-07-01,2026-08-01,temporary,X", "exception", "30 days"),
    ],
)
def test_faults(written, name, text, column, said):
    with pytest.raises(UnreadableError) as raised:
        read_paths(written(f"{name}.csv", text))
    assert [(fault.column, said in fault.message) for fault in raised.value.faults] == [(column, True)]
