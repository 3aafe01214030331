"""`offerdesk fuel-switch`."""

import argparse

from console.cli import options
from console.cli.actions import Actions, add_dry_run, run
from models.table import Table
from services.desk import Desk, Done, Preview
from services.desk.listings import queue_table

__all__ = ["configure", "run"]


def configure(parser: argparse.ArgumentParser) -> None:
    actions = Actions(parser)
    listing = actions.add_listing("list", "list the requests, by deadline", _list)
    listing.add_argument("--day", type=options.day, help="default: yesterday, today and tomorrow")

    show = actions.add("show", "say what approving a request would do", _show)
    approve = actions.add(
        "approve", "approve a request", lambda desk, a: desk.approve(a.request, a.reason, a.use_schedule)
    )
    deny = actions.add("deny", "deny a request", lambda desk, args: desk.deny(args.request, args.reason))
    for each in (show, approve, deny):
        each.add_argument("request", type=_request, metavar="REQUEST", help="its number in the list, or its ref")
    for each in (approve, deny):
        each.add_argument("--reason", required=True)

    enter = actions.add("enter", "enter a phoned request, and decide it in the same step if you wish", _enter)
    enter.add_argument("resource", metavar="RESOURCE")
    enter.add_argument("--from", dest="start", type=options.instant, metavar="TIME", help="default: now")
    enter.add_argument(
        "--to", dest="end", type=options.instant, metavar="TIME", help="default: midnight; it may be on the next day"
    )
    enter.add_argument(
        "--schedule", type=int, help="the cost schedule to come off (default: the one whose fuel it burns)"
    )
    enter.add_argument("--decision", choices=("approve", "deny"))
    enter.add_argument("--reason", default="", help="required with --decision")
    add_dry_run(enter)
    for each in (show, approve, enter):
        each.add_argument("--use-schedule", type=int, metavar="N", help="make this cost schedule available too")


def _request(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def _list(desk: Desk, args: argparse.Namespace) -> Table:
    return queue_table(desk.queue(args.day))


def _told(preview: Preview) -> str:
    return f"{preview.wording}. {preview.consequence}"


def _show(desk: Desk, args: argparse.Namespace) -> str:
    return _told(desk.preview(args.request, args.use_schedule))


def _enter(desk: Desk, args: argparse.Namespace) -> Done:
    request = args.resource, args.start, args.end, args.schedule, args.use_schedule
    if args.dry_run:
        return Done(entry=None, summary=_told(desk.preview_phoned(*request)))
    return desk.enter_phoned(*request, args.decision, args.reason)
