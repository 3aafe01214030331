from console.shell.importing import ImportDialog
from tests.services.store.rows import DAY


def test_an_entry_is_voided_from_the_audit_screen_and_brought_back(sit):
    me = sit()
    me.elsewhere("asmith").approve("waiting", "No gas")
    screen = me.screen("audit")
    me.press("Alt+E")
    form = me.form()
    assert ("WAITING", "approved", "waiting") in [(row[1], *row[4:]) for row in form.changes.table.rows]
    me.press("Return")
    assert form.why_not_label.text() == "Give a reason."
    me.type("The wrong request")
    me.press("Return")
    assert screen.table.texts("voided_by")[:2] == ["", "5"]
    assert screen.details.toPlainText().startswith("ENTERED IN ERROR: entry 5")
    assert not screen.void_button.isEnabled()
    screen.table.select(lambda entry: entry.id == 5)
    screen.void_button.click()
    assert "so entry 4 counts again" in me.form().consequence_label.text()


def test_what_rests_on_it_is_said_before_confirming(sit):
    me = sit()
    me.elsewhere("asmith").approve("waiting", "No gas")
    screen = me.screen("audit")
    screen.table.select(lambda entry: entry.action == "create")
    assert not screen.void_button.isEnabled()
    screen.table.select(lambda entry: entry.action == "import")
    screen.void_button.click()
    form = me.form()
    assert "Entry 4 (asmith" in form.objection_label.text()
    assert not form.confirm_button.isEnabled()


def test_one_row_of_an_import_is_corrected_and_another_voided(sit):
    me = sit()
    screen = me.screen("audit")
    rows = screen.open_rows()
    rows.tables.setCurrentIndex(rows.tables.findData("commitments"))
    me.type("denied", rows.search)
    assert rows.rows.texts("resource") == ["DENIED"]
    rows.correct_button.click()
    form = me.form()
    form.cells["to"].setText("noon")
    me.settle()
    assert form.objection_label.text().startswith("to: ")
    form.cells["to"].setText("2026-07-15 12:00")
    me.type("Phoned in", form.reason)
    assert form.changes.texts("hours") == ["HE 13–14"]
    form.confirm_button.click()
    me.settle()
    me.settle()
    assert (rows.rows.texts("fate"), rows.correct_button.isEnabled()) == (["no: corrected by entry 3"], False)
    assert me.store.evaluate(DAY).spells("DENIED")[0].end == me.store.evaluate(DAY).hours[12]

    rows.search.setText("waiting")
    me.settle()
    rows.void_button.click()
    me.type("Never committed", me.form().reason)
    me.form().confirm_button.click()
    me.settle()
    assert me.store.evaluate(DAY).spells("WAITING") == []


def test_the_import_preview_sets_old_against_new(sit, tmp_path):
    me = sit()
    path = tmp_path / "resources.csv"
    path.write_text("resource,owner,dual_fuel,opted_in\nDENIED,Another Power,yes,no\n", encoding="utf-8")
    me.window.import_paths([path])
    me.settle()
    dialog = me.window.findChild(ImportDialog)
    assert dialog.tabs.currentWidget() is dialog.replaced
    assert ("resources", "DENIED", "owner", "blank", "Another Power", "2026-07-15 onward") in dialog.replaced.table.rows
    assert "It replaces 1 stored row." in dialog.summary.text()


def test_a_wrong_alert_is_taken_back_from_its_confirmation(sit):
    me = sit()
    form = me.choose("Log an alert")
    me.press("Down")
    me.type("Forecast", form.reason)
    me.press("Return")
    assert me.session.view.alerts
    me.window.confirmation.void_button.click()
    assert "Emergency" in me.form().changes.texts("what")
    me.type("It was a drill")
    me.press("Return")
    assert me.session.view.alerts == []
