from PySide6.QtWidgets import QMessageBox

from services.store import Store


def test_granting_and_revoking_a_role(sit):
    me = sit()
    form = me.choose("Roles")
    assert form.holders.texts("login") == ["jdoe"]
    me.type("asmith", form.login)
    form.role.setCurrentText("Dispatcher")
    assert form.consequence_label.text().startswith("asmith goes from viewer to dispatcher")
    me.press("Return")
    assert me.store.all_roles()["asmith"] == {"dispatcher"}

    form = me.choose("Roles")
    form.holders.select(lambda holder: holder[0] == "jdoe")
    form.role.setCurrentText("Administrator")
    assert form.why_not_label.text() == "It holds that role already."
    form.change.setCurrentText("Revoke")
    me.press("Return")
    assert "last administrator" in form.error_label.text()
    assert form.login.text() == "jdoe"


def test_a_viewer_may_look_at_the_settings_but_not_change_them(sit):
    me = sit(operator="asmith")
    form = me.choose("Settings")
    form.second_person.setChecked(True)
    assert form.rules.currentText() == "Package B"
    assert "administrator role" in form.why_not_label.text()
    assert not form.confirm_button.isEnabled()


def test_settings_store_only_what_this_operator_changed(sit):
    me = sit()
    form = me.choose("Settings")
    assert form.why_not_label.text() == "Nothing has been changed."
    me.elsewhere("asmith", "administrator").change_settings(second_person=True)
    form.rules.setCurrentIndex(form.rules.findData("imm"))
    me.settle()
    assert "Runs already kept stay as they are." in form.consequence_label.text()
    me.press("Return")
    assert (me.session.rules.name, me.session.settings.second_person) == ("imm", True)


def test_a_backup(sit, tmp_path):
    me = sit()
    form = me.choose("Back up")
    me.type(str(tmp_path / "safe"), form.folder.path)
    me.press("Return")
    assert form.error_label.text().startswith("There is no folder")
    (tmp_path / "safe").mkdir()
    me.press("Return")
    (path,) = (tmp_path / "safe").glob("*.db")
    with Store.open(path, create=False) as backup:
        head = backup.verify().head
    assert head == me.store.entries()[-1].head
    assert me.window.findChild(QMessageBox).text().endswith(head)
