"""The jobs, and when each is due for an operating day."""

from datetime import date, timedelta
from functools import lru_cache
from typing import Final, Literal, NamedTuple

from models.errors import BadInputError
from models.hours import HOUR, MINUTE, Instant, day_of, hours_of
from models.runs import JobName, Slot
from models.settings import settings_on
from services.clock import Clock
from services.jobs.training_clock import pace

DAY = timedelta(days=1)
CATCH_UP_DAYS = 7
_GRACE_SECONDS = MINUTE


class Job(NamedTuple):
    name: JobName
    title: str
    purpose: str


DAY_AHEAD = Job("day-ahead", "Day-ahead selection", "The day-ahead TPS test and one schedule each, at the close")
REBID = Job("rebid", "After rebid", "The selection again and the day's outlook, when rebid closes")
INTRADAY = Job("intraday", "Intraday opening", "The selection again and the day's outlook, when intraday opens")
HOURLY = Job("hourly", "Online test", "The online TPS test and the schedule switches, before each hour")
REFRESH = Job("refresh", "Refresh", "Publishes again whatever new facts have changed")
HANDOFF = Job("handoff", "Hand-off files", "Writes each run's schedules and switch list")
INBOX = Job("inbox", "Inbox", "Imports the files dropped in the inbox folder")
SUMMARIES = Job("summaries", "Summaries", "Sums up the days that have ended, for the range reports")
TIMED_JOBS = (DAY_AHEAD, REBID, INTRADAY, HOURLY)
JOBS: dict[str, Job] = {job.name: job for job in (*TIMED_JOBS, REFRESH, HANDOFF, INBOX, SUMMARIES)}

Subject = Instant | Literal["selection", "outlook"]
"""What one part of a run is about: an hour, the day-ahead selection, or every committed hour as projected."""
SELECTION: Final = "selection"
OUTLOOK: Final = "outlook"


class Turn(NamedTuple):
    """A timed job's turn."""

    slot: Slot
    subjects: tuple[Subject, ...]
    current_until: Instant  # from then on its result is only a record

    @property
    def subject(self) -> Subject:
        """What it adds to the turns before it: the outlook, for those that also publish the selection again."""
        return self.subjects[-1]


def job_title(name: str) -> str:
    """A kept run may be of a job that this release does not have."""
    return JOBS[name].title if name in JOBS else name


def job_named(name: str) -> Job:
    if name not in JOBS:
        raise BadInputError(f"There is no job {name!r}. Choose from {', '.join(JOBS)}.")
    return JOBS[name]


@lru_cache(maxsize=32)
def turns_of(day: date) -> tuple[Turn, ...]:
    """In order. The first four are on the day before."""
    settings, hours = settings_on(day), hours_of(day)
    windows, lead = settings.windows(day), settings.publish_minutes * MINUTE

    def turn(job: Job, subjects: tuple[Subject, ...], *, due: Instant, until: Instant) -> Turn:
        return Turn(slot=Slot(job=job.name, day=day, due=due), subjects=subjects, current_until=until)

    return (
        turn(DAY_AHEAD, (SELECTION,), due=windows.close, until=hours.stop),
        turn(REBID, (SELECTION, OUTLOOK), due=windows.rebid_close, until=windows.intraday_open),
        turn(INTRADAY, (SELECTION, OUTLOOK), due=windows.intraday_open, until=hours.start),
        *(turn(HOURLY, (hour,), due=hour - lead, until=hour + HOUR) for hour in hours),
    )


def days_in_reach(now: Instant) -> list[date]:
    """The days that the jobs look after: the last week, today and tomorrow."""
    return [day_of(now) + offset * DAY for offset in range(-CATCH_UP_DAYS, 2)]


def turns_due(now: Instant) -> list[Turn]:
    """Of the days in reach, in the order in which they fell due."""
    turns = (turn for day in days_in_reach(now) for turn in turns_of(day) if turn.slot.due <= now)
    return sorted(turns, key=lambda turn: turn.slot.due)


def next_turn(job: JobName, now: Instant) -> Turn | None:
    """None for a job that has no times of its own."""
    turns = (turn for offset in range(3) for turn in turns_of(day_of(now) + offset * DAY))
    return next((turn for turn in turns if turn.slot.job == job and turn.slot.due > now), None)


def night_of(day: date) -> range:
    """When the summaries are begun or taken up again: every ten minutes for four hours, from 00:45."""
    start = hours_of(day).start + 45 * MINUTE
    return range(start, start + 4 * HOUR, 10 * MINUTE)


def next_night_try(now: Instant) -> Instant:
    return next(at for day in (day_of(now), day_of(now) + DAY) for at in night_of(day) if at > now)


def is_late(due: Instant, clock: Clock) -> bool:
    return clock() > due + _GRACE_SECONDS * pace(clock)
