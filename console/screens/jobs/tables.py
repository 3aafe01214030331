"""What the Jobs screen reads from the store: each job's state, and a day's kept runs."""

from datetime import date
from typing import NamedTuple

from console.widgets.cells import duration
from models.hours import Instant
from models.runs import Run
from models.table import Column, Table
from services.jobs import Folders, JobState, folders_of, job_states, runs_table
from services.jobs.timetable import job_title
from services.store import Store

NEWEST = 300
_STATES = (
    Column("job", "Job"),
    Column("state", "State"),
    Column("last_at", "Last ran", "time"),
    Column("next_due", "Next due", "time"),
    Column("next_in", "Due in"),
    Column("detail", "Detail"),
)
RUN_HIDDEN = ("day", "as_of", "late", "manual", "rules", "operator", "workstation")


class Overview(NamedTuple):
    states: list[JobState]
    states_table: Table
    runs: list[Run]
    runs_table: Table
    folders: Folders


def _runs_table(runs: list[Run]) -> Table:
    """With the job's title, and "late" and "on request" in the one column that is on screen."""
    table = runs_table(runs)
    rows = [
        (row[0], job_title(run.job), *row[2:-1], "late" if run.late else "on request" if run.manual else None, row[-1])
        for run, row in zip(runs, table.rows, strict=True)
    ]
    return Table((*table.columns[:-1], Column("note", "Note"), table.columns[-1]), rows)


def overview(store: Store, day: date | None, as_of: Instant | None) -> Overview:
    """Without a day, the newest runs of any."""
    now, states = store.clock(), job_states(store)
    rows = [
        (
            each.job.title,
            each.condition,
            each.last and each.last.finished_at,
            each.next_due,
            duration(each.next_due - now) if each.next_due else "as needed",
            each.detail or each.job.purpose,
        )
        for each in states
    ]
    found = store.runs.find(day, newest=None if day else NEWEST)
    runs = [run for run in reversed(found) if as_of is None or run.finished_at <= as_of]
    return Overview(
        states=states,
        states_table=Table(_STATES, rows),
        runs=runs,
        runs_table=_runs_table(runs),
        folders=folders_of(store),
    )
