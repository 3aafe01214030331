"""The dialog in which an operator does something that they answer for."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QDateTimeEdit,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QSpinBox,
    QWidget,
)

from console.state.tasks import Task, explain
from console.widgets.boxes import column, row
from console.widgets.dialog import Dialog
from console.widgets.text import allow, button, label

W = TypeVar("W", bound=QWidget)


class FormDialog(Dialog):
    """Subclass it, add fields, and say what is missing, what will happen and what to do:

        class ReleaseForm(FormDialog):
            def __init__(self, parent, session):
                super().__init__(parent, "Log a release", "Release")
                self.reason = self.add_field("&Reason", QLineEdit())

            def why_not(self):
                return None if self.reason.text().strip() else "Give a reason."

            def consequence(self):
                return "RIVERSIDE CT2 is released from HE 11. Its capping ends there."

            def action(self):
                reason = self.reason.text()          # read widgets here,
                return lambda: desk.release(reason)  # for this runs on another thread

    Show it with `open()`. It closes when the action has succeeded, with what that returned in `outcome`: connect
    `accepted` to `session.refresh`. An error is shown in the dialog, and what was typed is kept. `body` is the layout
    above the fields, for plots and tables; `buttons` is the row of buttons.
    """

    def __init__(self, parent: QWidget | None, title: str, verb: str) -> None:
        super().__init__(parent, title)
        self.setMinimumWidth(520)
        self.outcome: Any = None
        self._working = False
        self._waiting_for = ""
        self.body = column()
        self.fields = QFormLayout()
        self.fields.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.consequence_label = label(role="note")
        self.error_label = label(role="note", state="alarm")
        self.why_not_label = label(role="muted", wrap=True)
        self.confirm_button = QPushButton(verb)
        self.confirm_button.setDefault(True)
        self.confirm_button.clicked.connect(self.submit)
        self.cancel_button = button("Cancel", self.reject)
        self.buttons = row((self.why_not_label, 1), self.confirm_button, self.cancel_button)
        parts = ((self.body, 1), self.fields, self.consequence_label, self.error_label, self.buttons)
        self.setLayout(column(*parts, margin=14, spacing=10))
        self.error_label.hide()

    def why_not(self) -> str | None:
        """What stops the operator from confirming, as a sentence."""
        return None

    def consequence(self) -> str:
        """What confirming will do. It is asked for only while nothing stops it."""
        raise NotImplementedError

    def action(self) -> Callable[[], object]:
        """The work, as a function to be called off the window's thread."""
        raise NotImplementedError

    def add_field(self, title: str, field: W) -> W:
        caption = label(title)
        caption.setBuddy(field)
        field.setAccessibleName(title.replace("&", ""))
        self.fields.addRow(caption, field)
        if self.fields.rowCount() == 1:
            field.setFocus(Qt.FocusReason.OtherFocusReason)
        self.watch(field)
        for part in field.findChildren(QWidget):
            self.watch(part)
        return field

    def watch(self, field: QWidget) -> None:
        """Check the form whenever this widget changes. `add_field` does it for you."""
        if isinstance(field, QLineEdit | QPlainTextEdit):
            field.textChanged.connect(self.check)
        elif isinstance(field, QComboBox):
            field.currentIndexChanged.connect(self.check)
        elif isinstance(field, QAbstractButton):
            field.toggled.connect(self.check)
        elif isinstance(field, QSpinBox | QDoubleSpinBox):
            field.valueChanged.connect(self.check)
        elif isinstance(field, QDateTimeEdit):
            field.dateTimeChanged.connect(self.check)

    def check(self, *_: object) -> None:
        if not self.isVisible():  # a subclass may still be adding its fields
            return
        why_not = (self._waiting_for or "Storing…") if self._working else self.why_not()
        allow(self.confirm_button, why_not)
        allow(self.cancel_button, "It is being stored." if self._working and not self._waiting_for else None)
        self.why_not_label.setText(why_not or "")
        if not self._working:
            self.consequence_label.setText("" if why_not else self.consequence())
            self.consequence_label.setVisible(bool(self.consequence_label.text()))

    def setVisible(self, visible: bool) -> None:
        super().setVisible(visible)
        self.check()

    def submit(self) -> None:
        if self._working or self.why_not():
            return
        work = self.action()
        self._working, self._waiting_for = True, ""
        self.error_label.hide()
        self.check()
        self._task = Task(self, lambda _: work(), self._succeeded, self._failed, self._wait)

    def _wait(self, _share: float, why: str) -> None:
        self._waiting_for = why
        self.check()

    def reject(self) -> None:
        if not self._working:  # the operator must learn whether it was stored
            super().reject()
        elif self._waiting_for:
            self._task.cancel()

    def _succeeded(self, outcome: object) -> None:
        self._working = False
        self.outcome = outcome
        self.accept()

    def _failed(self, error: Exception) -> None:
        self._working = False
        self.error_label.setText(explain(error))
        self.error_label.show()
        self.check()
