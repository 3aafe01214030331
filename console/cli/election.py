"""`offerdesk election`."""

import argparse

from console.cli import options
from console.cli.actions import Actions, add_dry_run, run
from models.hours import day_of
from services.desk import ELECTIONS, Desk, Done, next_election
from services.desk.listings import history_table, opting_table, waiting_table

__all__ = ["configure", "run"]


def configure(parser: argparse.ArgumentParser) -> None:
    actions = Actions(parser)
    listing = actions.add_listing(
        "list", "list who is opted in, and what is coming", lambda desk, args: opting_table(desk.elections(args.day))
    )
    listing.add_argument("--day", type=options.day, help="default: today")
    actions.add_listing(
        "history", "list every election and override", lambda desk, _: history_table(desk.elections().history)
    )
    actions.add_listing(
        "waiting", "list overrides that need a second person", lambda desk, _: waiting_table(desk.elections().waiting)
    )
    actions.add("deadline", "say when the next ordinary election is due", _deadline)

    enter = actions.add("enter", "enter an ordinary election", _enter)
    override = actions.add("override", "enter a manual override", _override)
    for each, default in ((enter, "the next month that is still open"), (override, "today")):
        each.add_argument("resource", metavar="RESOURCE")
        each.add_argument("election", choices=ELECTIONS, type=lambda word: word.replace("-", "_"))
        each.add_argument("--effective", type=options.day, metavar="DAY", help=f"default: {default}")
        each.add_argument("--policy", help="the approved fuel cost policy, which opting in needs")
        add_dry_run(each)

    sign = actions.add(
        "countersign", "be an override's second person", lambda d, a: d.countersign(a.override, a.reason)
    )
    reject = actions.add("reject", "turn down a waiting override", lambda d, a: d.reject(a.override, a.reason))
    for each in (sign, reject):
        each.add_argument("override", type=options.number, metavar="OVERRIDE", help="its number in `election waiting`")
    for each in (override, sign, reject):
        each.add_argument("--reason", required=each is not sign, default="")


def _deadline(desk: Desk, _: argparse.Namespace) -> str:
    effective, deadline = next_election(desk.store.clock())
    return f"An election that takes effect on {effective} is due by the end of {day_of(deadline - 1)}."


def _enter(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.elect(args.resource, args.election, args.effective, args.policy, args.dry_run)


def _override(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.override(args.resource, args.election, args.effective, args.policy, args.reason, args.dry_run)
