"""The clearing study, as a tab of the Review screen."""

from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFileDialog, QSpinBox, QTabWidget, QWidget

from console.screens.base import MARGIN, BaseScreen
from console.state.session import Session
from console.state.tasks import Task, explain
from console.widgets.boxes import column, row
from console.widgets.cells import spoken_day
from console.widgets.file_dialog import file_dialog
from console.widgets.progress import TaskBar
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import allow, button, label, literal, set_tip
from console.widgets.theme import State, set_state
from models.errors import BadInputError, CancelledError
from models.progress import Progress
from models.rule_sets import RuleSet, rule_sets
from models.table import Table
from services.clearing import comparison, results
from services.clearing.case import load_of, pose
from services.clearing.effort import Effort
from services.clearing.study import SINGLE_BUS, Study, run_study
from services.rules import OperatingDay, evaluate

_RUN_FIRST = "Run the study first."
_AS_OFFERED = "Costs are as offered, so capping lowers them even where the same resources run."
_NOT_FINDINGS = (
    "Other commitments cost as little within the gap, so one resource's schedule is not a finding by itself."
)
_MOST_SECONDS = 86_400


def _study(view: OperatingDay, rules: RuleSet, effort: Effort, place: str, progress: Progress) -> Study:
    def told(share: float, step: str) -> None:
        progress(share, f"{rules.title}{place}. {step}")

    day = (
        view if view.rules == rules else evaluate(view.facts, view.day, rules, view.as_of, view.carried, view.settings)
    )
    return run_study(pose(day, lambda _, step: told(0.0, step)), effort, told)


def _captioned(caption: str, field: QWidget, hint: str) -> list[QWidget]:
    title = label(caption)
    title.setBuddy(field)
    field.setAccessibleName(caption.replace("&", ""))
    set_tip(field, hint)
    return [title, field]


class ClearingPanel(BaseScreen):
    """Follows the session by itself. Results stay until the next run, and say which day they are of."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.studies: list[Study] = []
        self._studied: OperatingDay | None = None
        self._waiting: list[RuleSet] = []
        self._failures: list[str] = []

        self.rules = {name: QCheckBox(literal(rules.title)) for name, rules in rule_sets().items()}
        for name, box in self.rules.items():
            box.setChecked(True)
            set_tip(box, rule_sets()[name].summary)
            box.toggled.connect(self._allow)
        usual = Effort()
        self.gap = QDoubleSpinBox(suffix=" %", decimals=3, maximum=10.0, singleStep=0.05, value=100 * usual.gap)
        self.time_limit = QSpinBox(suffix=" s", minimum=1, maximum=_MOST_SECONDS, singleStep=30)
        self.time_limit.setValue(round(usual.time_limit))
        self.run_button = button("&Run the study", self.run)
        self.save_button = button("Save commitments…", self._ask_to_save)
        self.bar = TaskBar()
        self.heading = label(role="heading")
        self.message = label(role="note")
        self.message.hide()
        self.summary = TableView("clearing", hidden=["lower_bound"], tools=False, state_of=self._state)
        self.summary.selected.connect(self._show_study)
        self.schedules = TableView("clearing-schedules", _RUN_FIRST)
        self.schedules.activated.connect(self._go_to)
        self.awards = TableView("clearing-commitments", _RUN_FIRST)
        self.awards.activated.connect(self._go_to)
        self.awards.tools.addWidget(self.save_button)
        self.notes = label(role="muted", wrap=True)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.schedules, "Schedules that differ")
        self.tabs.addTab(self.awards, "Commitments")
        self.tabs.currentChanged.connect(self._show_notes)
        controls = row(
            *self.rules.values(),
            None,
            *_captioned("&Gap", self.gap, "Stop when the cost is proved this close to the least."),
            *_captioned("Time &limit", self.time_limit, "For each rule set. Then the best commitment found is shown."),
            self.run_button,
        )
        parts = controls, self.bar, self.message, self.heading, self.summary, (self.tabs, 1), self.notes
        self.setLayout(column(*parts, margin=MARGIN))
        self._show()

    def refresh(self) -> None:
        self._allow()
        self._show_heading()

    def shut_down(self) -> None:
        self._waiting.clear()
        self.bar.cancel()

    # Running

    def _why_not_run(self) -> str | None:
        if not self.session.loaded:
            return "The store is still being read."
        try:
            load_of(self.session.view)
        except BadInputError as error:
            return str(error)
        if not any(box.isChecked() for box in self.rules.values()):
            return "Tick a rule set."
        return "The study is running." if self.bar.running else None

    def _allow(self) -> None:
        why_not = self._why_not_run()
        allow(self.run_button, why_not, "Clear the day on show under each ticked rule set. Nothing is stored.")
        waiting = "The first rule set's result will appear here." if self.bar.running else why_not
        self.summary.set_empty(waiting or "Press Run the study to clear this day under each ticked rule set.")

    def run(self) -> None:
        self._studied = self.session.view
        self.studies, self._failures = [], []
        self._waiting = [rule_sets()[name] for name, box in self.rules.items() if box.isChecked()]
        self._next(
            self._studied, Effort(gap=self.gap.value() / 100, time_limit=self.time_limit.value()), len(self._waiting)
        )

    def _next(self, view: OperatingDay, effort: Effort, count: int) -> None:
        """One rule set at a time, so that their times can be compared, and each is shown as it ends."""
        if self._waiting:
            rules = self._waiting.pop(0)

            def ended(result: Study | Exception) -> None:
                if isinstance(result, Study):
                    self.studies.append(result)
                elif isinstance(result, CancelledError):
                    self._waiting.clear()
                    self._failures.append(f"Cancelled before {rules.title} was cleared.")
                else:
                    self._failures.append(f"{rules.title}: {explain(result)}")
                if task.cancelled:
                    self._waiting.clear()
                self._next(view, effort, count)

            place = f" ({count - len(self._waiting)} of {count})" if count > 1 else ""
            task = self.bar.run(rules.title, partial(_study, view, rules, effort, place), ended, ended)
        self._show()

    # Showing

    def _show(self) -> None:
        studies = self.studies
        self.summary.set_table(comparison.summary_table(studies), studies)
        self.summary.fit_height()
        self.schedules.set_table(comparison.schedules_table(studies))
        several = "No resource is committed on different schedules under these rule sets."
        self.schedules.set_empty(several if len(studies) > 1 else "Run the study under two rule sets or more.")
        if studies and self.summary.current() is None:
            self.summary.select()
        found = [
            f"{comparison.title(study)}: {' '.join(each)}" for study in studies if (each := results.warnings(study))
        ]
        self._say("\n".join(self._failures + found), "warning")
        self._show_study()
        self.refresh()

    def _say(self, text: str, state: State | None) -> None:
        self.message.setText(text)
        set_state(self.message, state)
        self.message.setVisible(bool(text))

    def _show_heading(self) -> None:
        studied: date | None = self._studied.day if self._studied else None
        text = f"Day-ahead clearing of {spoken_day(studied)}" if studied else "Day-ahead clearing"
        elsewhere = studied is not None and studied != self.session.day
        self.heading.setText(f"{text}, which is not the day on show" if elsewhere else text)
        set_state(self.heading, "stale" if elsewhere else None)

    def _show_study(self) -> None:
        study: Study | None = self.summary.current()
        self.tabs.setTabText(1, literal(f"Commitments under {comparison.title(study)}") if study else "Commitments")
        self.awards.set_table(results.awards_table(study) if study else Table([], []))
        self.awards.set_empty("The study committed no resource." if study else _RUN_FIRST)
        allow(self.save_button, None if study else _RUN_FIRST, "Write them as a case's commitments.csv")
        self._show_notes()

    def _show_notes(self) -> None:
        study: Study | None = self.summary.current()
        own = study.posed.notes if study and self.tabs.currentWidget() is self.awards else (_NOT_FINDINGS,)
        self.notes.setText(" ".join((SINGLE_BUS, _AS_OFFERED, *own)))

    def _state(self, cells: Row, name: str) -> State | None:
        study = next((each for each in self.studies if comparison.title(each) == cells.rules), None)
        if study is None:
            return None
        if name == "against_first" and not comparison.difference(study, self.studies[0]).is_finding:
            return "muted"
        short = name == "unserved_mwh" and round(sum(study.unserved), 1) > 0
        return "warning" if short or (name == "gap_percent" and not study.gap_reached) else None

    def _go_to(self, cells: Row | None) -> None:
        if cells and self._studied:
            self.session.set_day(self._studied.day)
            self.session.show_resource(cells.resource)

    # Saving

    def _ask_to_save(self) -> None:
        dialog = file_dialog(self, "Choose a folder for commitments.csv")
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.fileSelected.connect(partial(self._save, self.summary.current()))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _save(self, study: Study, folder: str) -> None:
        def saved(path: Path) -> None:
            use = "As a case's commitments table, it gives the status quo the schedules named in it."
            self._say(f"Saved {path}. {use}", None)

        Task(self, lambda _: results.save_commitments(study, Path(folder)), saved)
