"""The scheduled jobs. docs/jobs.md says when each runs and what it writes.

    runner = Runner(store, on_run=..., on_failure=...)  # it follows `store.clock`; callbacks come on its own threads
    runner.start()                                      # returns at once
    runner.trouble                                      # why no job can run here (no role, no store), or None
    runner.run_now("hourly", day=None)                  # -> Ran(run or None, message); it blocks, so use a worker
    runner.stop()                                       # for good; it waits for the run in hand; then close the store

    for state in job_states(store):                     # of every workstation; it reads the store, so use a worker
        state.job.title, state.last, state.next_due, state.condition, state.detail, state.needs_attention
    headline(states)                                    # for the attention strip: "Jobs on time"
    states_table(states), runs_table(store.runs.find(newest=200))
    changes(store, run)                                 # -> Table: what differs from the run before it
    published(store, run), published_tests(store, run)  # -> Table: what it showed, with the reasons
    differences(store, run)                             # -> [] where the run reproduces exactly
    alarms(store), clock_skew(store)                    # what someone should be told
    folders_of(store).inbox, folders_of(store).handoff

    clock = TrainingClock(start, speed=60)              # give it to Store.open
    clock(), clock.pause(), clock.resume(), clock.paused, clock.set_speed(600), clock.speed, clock.set(instant)

What is due is worked out from the store each time, so any number of runners may share one, and stop at any moment.
"""

from services.jobs.alarms import Alarm, alarms
from services.jobs.attempts import Failure
from services.jobs.clocks import clock_skew
from services.jobs.folders import Folders, folders_of
from services.jobs.run_tables import (
    changes,
    published,
    published_tests,
    runs_table,
    spoken_failure,
    spoken_run,
)
from services.jobs.runner import Ran, Runner
from services.jobs.states import JobState, headline, job_states, states_table
from services.jobs.timetable import JOBS, Job
from services.jobs.training_clock import TrainingClock
from services.jobs.verification import differences, why_it_differs

__all__ = [
    "JOBS",
    "Alarm",
    "Failure",
    "Folders",
    "Job",
    "JobState",
    "Ran",
    "Runner",
    "TrainingClock",
    "alarms",
    "changes",
    "clock_skew",
    "differences",
    "folders_of",
    "headline",
    "job_states",
    "published",
    "published_tests",
    "runs_table",
    "spoken_failure",
    "spoken_run",
    "states_table",
    "why_it_differs",
]
