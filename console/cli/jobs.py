"""`offerdesk jobs`."""

import argparse

from console.cli import options
from console.cli.actions import Actions, run
from models.errors import OfferdeskError
from models.table import Table
from services import jobs
from services.desk import Desk

__all__ = ["configure", "run"]

_VIEWS = {"result": jobs.published, "tests": jobs.published_tests, "changes": jobs.changes}


def configure(parser: argparse.ArgumentParser) -> None:
    actions = Actions(parser)
    actions.add_listing("list", "list the jobs, with their last and next runs", _list)

    runs = actions.add_listing("runs", "list the kept runs", _runs)
    runs.add_argument("--day", type=options.day, help="the operating day")
    runs.add_argument("--job", choices=list(jobs.JOBS))
    runs.add_argument("--last", type=options.number, metavar="N", help="only the latest N")

    show = actions.add_listing("show", "show what a run published", _show)
    show.add_argument("number", type=options.number, metavar="RUN")
    show.add_argument("--part", choices=list(_VIEWS), default="result", help="default: its schedules and reasons")

    now = actions.add("run", "run a job now", _run_now)
    now.add_argument("job", choices=list(jobs.JOBS), metavar="JOB", help=", ".join(jobs.JOBS))
    now.add_argument("--day", type=options.day, help="the operating day (default: the one that the job is on)")

    verify = actions.add("verify", "work a run out again, and check that it gives what it published", _verify)
    verify.add_argument("number", type=options.number, metavar="RUN")

    actions.add("folders", "print where the inbox and the hand-off files are", _folders)


def _list(desk: Desk, _: argparse.Namespace) -> Table:
    return jobs.states_table(jobs.job_states(desk.store))


def _runs(desk: Desk, args: argparse.Namespace) -> Table:
    return jobs.runs_table(desk.store.runs.find(args.day, args.job, newest=args.last))


def _show(desk: Desk, args: argparse.Namespace) -> Table:
    return _VIEWS[args.part](desk.store, desk.store.runs.get(args.number))


def _run_now(desk: Desk, args: argparse.Namespace) -> str:
    kept, message = jobs.Runner(desk.store).run_now(args.job, args.day)
    return jobs.spoken_run(kept) if kept else message


def _verify(desk: Desk, args: argparse.Namespace) -> str:
    kept = desk.store.runs.get(args.number)
    if found := jobs.differences(desk.store, kept):
        raise OfferdeskError("\n".join([jobs.why_it_differs(desk.store, kept), *found]))
    return f"Run {kept.id} reproduces exactly, from the facts up to audit entry {kept.last_entry}."


def _folders(desk: Desk, _: argparse.Namespace) -> str:
    inbox, handoff = jobs.folders_of(desk.store)
    return f"Inbox: {inbox}\nHand-off files: {handoff}"
