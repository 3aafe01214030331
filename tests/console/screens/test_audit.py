import csv
import sqlite3
from contextlib import closing

from console.screens.audit import screen as audit
from console.widgets.sheets import export_table
from services.intake import parse_time
from services.jobs import Runner


def show(me, box, key):
    box.setCurrentIndex(box.findData(key))
    me.settle()


def test_filters_details_and_export(sit, tmp_path):
    me = sit()
    me.elsewhere("asmith").deny("waiting", "=1+1 <b>")
    screen = me.screen("audit")
    assert screen.table.texts("action") == ["deny", "grant", "import", "create"]
    assert "Reason: =1+1 <b>" in screen.details.toPlainText()
    assert "It wrote 1 row to approvals." in screen.details.toPlainText()
    show(me, screen.period, "day")
    assert screen.table.texts("action") == ["deny", "grant"]
    show(me, screen.kind, "fuel")
    export_table(screen, screen.table.shown(), tmp_path / "audit.csv")
    me.settle()
    with (tmp_path / "audit.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["operator"], row["hash"]) == ("asmith", me.store.entries()[-1].hash)


def test_a_list_that_is_cut_short_says_so_and_the_past_hides_what_came_later(sit, monkeypatch):
    monkeypatch.setattr(audit, "NEWEST", 2)
    me = sit()
    me.elsewhere("asmith")
    screen = me.screen("audit")
    assert (screen.table.texts("entry"), bool(screen.cut_short.text())) == (["3", "2"], True)
    show(me, screen.period, "all")
    assert (screen.table.texts("entry"), screen.cut_short.text()) == (["3", "2", "1"], "")
    me.session.set_as_of(parse_time("2026-07-15 08:00"))
    me.settle()
    assert screen.table.texts("entry") == ["2", "1"]


def test_verifying_shows_the_head_and_then_names_an_altered_entry(sit):
    me = sit()
    me.elsewhere("asmith")
    screen = me.screen("audit")
    head = me.store.entries()[-1].head
    assert screen.head.text() == head
    me.press("Alt+Y")
    assert screen.verdict.text().startswith("The audit trail is intact: 3 entries")
    assert screen.verdict.text().endswith(head)

    screen.kept.setText("not a head")
    me.press("Alt+Y")
    assert screen.verdict.text().startswith("Not verified. A head is written as")

    screen.kept.clear()
    with closing(sqlite3.connect(me.store.path)) as file, file:
        for (trigger,) in file.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            file.execute(f"DROP TRIGGER {trigger}")
        file.execute("UPDATE offers SET resource = 'OTHER' WHERE id = 1")
    me.press("Alt+Y")
    assert "broken. Entry 2" in screen.verdict.text()
    assert (screen.verdict.property("state"), screen.table.current().id) == ("alarm", 2)


def test_a_scheduled_run_is_not_shown_as_the_operators_doing(sit):
    me = sit()
    Runner(me.store).tick()
    me.session.refresh()
    screen = me.screen("audit")
    signers = dict(zip(screen.table.texts("action"), screen.table.texts("operator"), strict=True))
    assert (signers["run"], signers["import"]) == ("scheduler (jdoe)", "jdoe")
