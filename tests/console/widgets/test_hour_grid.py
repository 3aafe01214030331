from console.widgets import hour_grid
from console.widgets.hour_cells import Captions


def test_the_totals_captions_keep_in_line_with_a_header_in_another_font(qtbot, monkeypatch):
    grid, heights = hour_grid.HourGrid(Captions("Resource"), totals=2), set()
    qtbot.addWidget(grid)
    font, line_height = grid.horizontalHeader().font(), hour_grid._line_height
    font.setPointSize(6)
    grid.horizontalHeader().setFont(font)
    grid.show()
    monkeypatch.setattr(hour_grid, "_line_height", lambda widget: heights.add(height := line_height(widget)) or height)
    grid.findChild(hour_grid.Corner).grab()
    assert heights == {line_height(grid.horizontalHeader())}
