"""A task's progress, with its Cancel button."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtWidgets import QProgressBar, QWidget

from console.messages import tell
from console.state.tasks import Task, explain
from console.widgets.boxes import row
from console.widgets.text import ShortLabel, allow, button
from models.errors import CancelledError
from models.progress import Progress

T = TypeVar("T")
_STEPS = 1000


class TaskBar(QWidget):
    """Hidden until `run`. Running it again cancels the work in hand and drops that result."""

    def __init__(self) -> None:
        super().__init__()
        self.task: Task | None = None
        self.step = ShortLabel(role="muted")
        self.bar = QProgressBar(textVisible=False)
        self.cancel_button = button("Cancel", self.cancel)
        self.setLayout(row((self.step, 1), (self.bar, 1), self.cancel_button))
        self.hide()

    @property
    def running(self) -> bool:
        return self.task is not None

    def run(
        self,
        title: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object],
        failed: Callable[[Exception], object] | None = None,
    ) -> Task:
        """`failed` also hears of a cancellation, as CancelledError. Without it, errors go to a message box."""
        if self.task:
            self.task.cancel()

        def end(call: Callable[[Any], object], value: object) -> None:
            if self.task is task:
                self.task = None
                self.hide()
                call(value)

        def progressed(share: float, step: str) -> None:
            if self.task is task and not task.cancelled:
                self.bar.setRange(0, _STEPS)
                self.bar.setValue(round(share * _STEPS))
                self.step.setText(step or title)

        self.step.setText(title)
        self.bar.setRange(0, 0)
        allow(self.cancel_button, None)
        self.show()
        task = Task(self, work, lambda r: end(done, r), lambda error: end(failed or self._tell, error), progressed)
        self.task = task
        return task

    def cancel(self) -> None:
        if self.task:
            self.task.cancel()
            self.step.setText("Stopping…")
            allow(self.cancel_button, "It is stopping.")

    def _tell(self, error: Exception) -> None:
        if not isinstance(error, CancelledError):
            tell(self.window(), "That did not work", explain(error))
