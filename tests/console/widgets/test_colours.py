import pytest

from console.widgets.theme import THEMES, theme


def test_selecting_the_overdue_request_does_not_hide_its_colour(sit):
    queue = sit(now="2026-07-15 10:05").screen("approvals").queue
    assert queue.grid.selected_rows() == [0]
    image = queue.grid.viewport().grab().toImage()

    def fill(name):
        cell = queue.grid.visualRect(queue.model.index(0, queue.model.names.index(name)))
        return image.pixelColor(cell.left() + 1, cell.top() + 3)

    assert fill("time_left") == theme().state("alarm").fill
    assert fill("resource").hue() == pytest.approx(theme().colour("selection").hue(), abs=10)


@pytest.mark.parametrize("name", THEMES)
def test_amber_means_capped_and_nothing_else(qapp, name):
    theme().use(name)
    colours = {state: each.fill for state, each in theme().states.items()}
    colours |= {f"series {number}": theme().series(number) for number in range(6)}
    theme().use(THEMES[0])
    assert [what for what, colour in colours.items() if 20 <= colour.hue() <= 65] == ["capped"]
