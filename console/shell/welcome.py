"""What an empty store shows in place of the Board."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from console.widgets.boxes import column, holding, row
from console.widgets.text import button, label


def _card(title: str, text: str, *buttons: QPushButton) -> QFrame:
    card = QFrame()
    card.setProperty("role", "card")
    card.setLayout(
        column(label(title, "heading"), label(text, wrap=True), None, row(*buttons, None), margin=18, spacing=12)
    )
    return card


class Welcome(QWidget):
    def __init__(
        self,
        store: str,
        sample: Callable[[], object],
        files: Callable[[], object],
        folder: Callable[[], object],
        add: Callable[[], object],
    ) -> None:
        super().__init__()
        self.sample_button = button("Open the &sample day", sample)
        self.import_buttons = (button("&Import files…", files), button("Import a f&older…", folder))
        self.add_button = button("Or &add a resource by hand…", add, role="link")
        for each in (self.sample_button, *self.import_buttons):
            each.setAutoDefault(True)  # so that Enter presses it
        try_it = _card(
            "Try it",
            "An invented fleet on a hot July day, with a clock that you can pause and speed up. "
            "It has a store of its own, so nothing that you do there touches your data.",
            self.sample_button,
        )
        bring = _card(
            "Bring your own data",
            "A case as a folder, a zip or a workbook; a PJM Data Miner offers file; or Markets Gateway XML. "
            "You can also drop them on this window. You see what would be stored before it is.",
            *self.import_buttons,
        )
        title = label("This store has no offers yet", "title")
        page = holding(
            column(
                title,
                label(store, "muted", wrap=True),
                row((try_it, 1), (bring, 1), spacing=14),
                row(None, self.add_button),
                spacing=12,
            )
        )
        page.setFixedWidth(780)
        self.setLayout(column(None, row(None, page, None), None, None))
        self.setFocusProxy(self.sample_button)
