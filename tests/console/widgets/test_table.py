import csv
import io

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QMenu

from console.widgets.table import TableView
from models.table import Column, Table
from services.intake import parse_time

COLUMNS = [
    Column("resource", "Resource"),
    Column("he", "HE"),
    Column("mw", "Output", "number", "MW"),
    Column("cost", "Cost", "money"),
]
ROWS = [("ELM 2", "10", 1250.5, -25.0), ("=SUM(A1)", "2*", 7.0, None), ("<b>ash</b>", "2", 90.0, 4100.0)]


@pytest.fixture
def view(qtbot):
    view = TableView("units", "Import a case.")
    qtbot.addWidget(view)
    view.resize(600, 300)
    view.show()
    view.set_table(Table(COLUMNS, ROWS))
    return view


def many(count, first=0):
    return Table(COLUMNS, [(f"UNIT {n}", "1", float(n), 1.0) for n in range(first, first + count)])


def test_numbers_are_right_aligned_with_units_and_separators(view):
    assert view.texts("mw") == ["1,250.5", "7.0", "90.0"]
    assert view.texts("cost") == ["-25.00", "", "4,100.00"]
    assert view.model.headerData(2, Qt.Orientation.Horizontal) == "Output (MW)"
    assert view.model.index(0, 2).data(Qt.ItemDataRole.TextAlignmentRole) & Qt.AlignmentFlag.AlignRight


def test_clicking_a_heading_sorts_by_value_and_a_third_click_undoes_it(view, qtbot):
    header = view.grid.horizontalHeader()
    orders = []
    for _ in range(3):
        middle = header.rect().center()
        middle.setX(header.sectionViewportPosition(2) + 20)
        qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=middle)
        orders.append(view.texts("mw"))
    assert orders == [["7.0", "90.0", "1,250.5"], ["1,250.5", "90.0", "7.0"], ["1,250.5", "7.0", "90.0"]]


def test_hours_ending_sort_as_hours_and_blanks_go_last(view):
    view.sort_by("he")
    assert view.texts("he") == ["2", "2*", "10"]
    view.sort_by("cost", descending=True)
    assert view.texts("cost") == ["4,100.00", "-25.00", ""]


@pytest.mark.parametrize(("typed", "left"), [("elm", 1), ("1250", 1), ("1,250", 1), ("ash 90", 1), ("ash elm", 0)])
def test_filter_needs_every_word(view, typed, left):
    view.filter.setText(typed)
    assert len(view.shown().rows) == left
    assert view.count.text() == f"{left} of 3 rows"


def test_an_empty_table_says_what_to_do_and_why_it_cannot_be_exported(view):
    view.set_table(Table(COLUMNS, []))
    assert view.grid.empty == "Import a case."
    assert not view.export_button.isEnabled()
    assert "no rows" in view.export_button.toolTip()


def test_copy_keeps_numbers_as_numbers_and_formulas_as_text(view, qtbot):
    view.set_table(Table(COLUMNS, [*ROWS, ("a\tb\n=c", "-1", 0.0, 0.0)]))
    qtbot.keyClick(view.grid, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    pasted = list(csv.reader(io.StringIO(QGuiApplication.clipboard().text()), delimiter="\t"))
    assert pasted[1] == ["ELM 2", "10", "1250.5", "-25"]
    assert pasted[2][0] == "'=SUM(A1)"
    assert pasted[4][:2] == ["a\tb\n=c", "'-1"]


def test_markup_in_a_tooltip_stays_text(view):
    view.set_table(Table(COLUMNS, [("<img src='x'> and more words", "1", 1.0, 1.0)]))
    assert "<img" not in view.model.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)


def test_selection_and_scroll_survive_new_rows(view):
    view.set_table(many(40_000, first=10))
    view.select(lambda row: row[0] == "UNIT 30000")
    top = view.texts("resource")[view.grid.rowAt(0)]
    heard = []
    view.selected.connect(heard.append)
    view.set_table(many(40_010))
    assert view.current()[0] == "UNIT 30000"
    assert view.texts("resource")[view.grid.rowAt(0)] == top
    assert heard == []


def test_a_selected_row_that_changes_or_goes_is_announced(view):
    view.select()
    heard = []
    view.selected.connect(heard.append)
    view.set_table(Table(COLUMNS, [("ELM 2", "10", 1.0, 2.0)]))
    view.set_table(Table(COLUMNS, ROWS[1:]))
    assert heard == [("ELM 2", "10", 1.0, 2.0), None]


def test_times_are_found_by_their_clock_time(view):
    columns = [Column("resource", "Resource"), Column("at", "Sent", "time")]
    view.set_table(Table(columns, [("ELM", parse_time("2026-07-15 09:41:50")), ("ASH", None)]))
    view.filter.setText("09:41")
    assert view.texts("at") == ["15 Jul 09:41:50 EDT"]


@pytest.mark.parametrize(("count", "at"), [(3000, 1234), (40_000, 7)])
def test_a_rare_long_name_is_not_clipped(view, count, at):
    name, table = "HALLOWFORD LANDING STEAM 12", many(count)
    table.rows[at] = (name, "1", 1.0, 1.0)
    view.set_table(table)
    assert view.grid.columnWidth(0) > view.fontMetrics().horizontalAdvance(name)


def test_the_selected_rows_survive_a_sort_and_a_filter(view):
    view.set_table(many(30))
    view.select(lambda row: row[0] == "UNIT 12")
    view.sort_by("mw", descending=True)
    assert (view.current()[0], view.grid.selected_rows()) == ("UNIT 12", [17])
    view.grid.selectAll()
    view.filter.setText("12")
    assert (view.current()[0], view.grid.selected_rows()) == ("UNIT 12", [0])


def test_the_selected_row_stays_in_sight_when_the_table_shrinks(view):
    view.set_table(many(100))
    view.select(lambda row: row[0] == "UNIT 50")
    view.resize(600, 160)
    assert view.grid.viewport().rect().contains(view.grid.visualRect(view.grid.currentIndex()))


def test_the_row_that_the_keyboard_lands_on_is_shown_as_selected(view, qtbot):
    view.activateWindow()
    qtbot.waitUntil(view.isActiveWindow)
    view.grid.setFocus()
    assert (view.current(), view.grid.selected_rows()) == (ROWS[0], [0])


def test_the_context_menu_sorts(view):
    view.grid.customContextMenuRequested.emit(QPoint(5, 5))
    menu = QApplication.activePopupWidget()
    assert [each.iconText() for each in menu.actions()][-1] == "Sort by"
    menu.findChild(QMenu).actions()[2].trigger()
    menu.close()
    assert view.texts("mw") == ["7.0", "90.0", "1,250.5"]


def test_spare_width_is_shared_unless_the_last_column_is_prose(view, qtbot):
    def widths(size):
        view.resize(size, 300)
        qtbot.wait(1)
        return [view.grid.columnWidth(at) for at in range(len(view.table.columns))]

    narrow, wide = widths(600), widths(1400)
    assert [after - before for before, after in zip(narrow, wide, strict=True)] == pytest.approx([200] * 4, abs=4)
    assert widths(600) == narrow
    view.set_table(Table([*COLUMNS, Column("why", "Why")], [(*row, "a long reason " * 9) for row in ROWS]))
    assert widths(1400)[:-1] == widths(900)[:-1]
