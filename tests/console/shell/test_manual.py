from PySide6.QtCore import Qt, QUrl

from console.shell.manual import PAGES, ManualWindow
from services.manual import manual_folder


def test_help_opens_each_page_and_follows_links_beside_the_console(sit):
    me = sit()
    for title, page in zip(("Guide", "Glossary", "Rules and codes"), PAGES, strict=True):
        me.action(title).trigger()
        (manual,) = me.window.findChildren(ManualWindow)
        heading = (manual_folder() / page).read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        assert manual.text.toPlainText().startswith(heading)
    assert not manual.isModal()
    manual.text.anchorClicked.emit(QUrl("guide.md#keys"))
    assert (manual.page, manual.text.verticalScrollBar().value() > 0) == ("guide.md", True)
    me.type("r5", manual.search)
    assert manual.meaning.text().startswith("R5: ")


def test_a_rule_or_a_code_explains_itself_where_it_is_shown(sit):
    screen = sit("day-updates", now="2026-07-15 23:00").screen("offers", "refused")
    model = screen.table.model
    cell = model.index(screen.table.texts("code").index("mw_locked"), model.names.index("code"))
    assert "changes MW points" in model.data(cell, Qt.ItemDataRole.ToolTipRole)
    screen.table.select(lambda each: each.code == "mw_locked")
    assert "changes MW points" in screen.panel.why.toolTip()
