"""`offerdesk resource`."""

import argparse
from collections.abc import Iterable
from datetime import timedelta

from console.cli import options
from console.cli.actions import Actions, add_dry_run, run
from models.facts import EXCEPTION_KINDS
from models.hours import day_of, hours_of
from models.register import PARAMETERS
from models.table import Table
from services.desk import REGISTERED, Desk, Done
from services.desk.register.listings import exceptions_table, register_table, steps_table, waiting_exceptions_table
from services.intake.bounds import EXCEPTION_DAYS
from services.intake.layouts.case_tables import TABLES

__all__ = ["configure", "run"]

_FIRST_DAYS = {
    "add": "its first day in service",
    "change": "the first day that changes",
    "limits": "the first day that changes",
    "retire": "its first day out of service",
    "reinstate": "its first day back",
}


def configure(parser: argparse.ArgumentParser) -> None:
    actions = Actions(parser)
    _add_listings(actions)
    dated = {
        "add": actions.add("add", "add a resource", _add),
        "change": actions.add("change", 'change a resource; "" takes a value away', _change),
        "retire": actions.add("retire", "retire a resource", _retire),
        "reinstate": actions.add("reinstate", "return a retired resource to service", _reinstate),
        "limits": actions.add("limits", 'set a resource\'s own limits; "" takes one away', _limits),
    }
    for name, each in dated.items():
        each.add_argument("resource", metavar="RESOURCE")
        said = f"{_FIRST_DAYS[name]} (default: today)"
        each.add_argument("--effective", "--from", type=options.day, metavar="DAY", help=said)
        each.add_argument("--reason", default="", required=name in ("retire", "reinstate"))
        add_dry_run(each)
    _add_columns(dated["add"], "resources", REGISTERED)
    _add_columns(dated["change"], "resources", REGISTERED)
    _add_columns(dated["limits"], "limits", PARAMETERS)
    _add_exception_actions(actions)


def _add_listings(actions: Actions) -> None:
    listing = actions.add_listing("list", "list the register, with each resource's own limits", _list)
    exceptions = actions.add_listing("exceptions", "list the exceptions in force on a day, or to come", _exceptions)
    for each in (listing, exceptions):
        each.add_argument("--day", type=options.day, help="default: today")
    history = actions.add_listing("history", "list all that the register has been told of a resource", _history)
    history.add_argument("resource", metavar="RESOURCE")
    actions.add_listing("waiting", "list the exceptions that need a second person", _waiting)


def _add_exception_actions(actions: Actions) -> None:
    grant = actions.add("grant-exception", "grant an exception to a resource's limits", _grant)
    grant.add_argument("resource", metavar="RESOURCE")
    grant.add_argument("kind", choices=EXCEPTION_KINDS)
    grant.add_argument("--from", dest="start", type=options.instant, metavar="TIME", help="default: this hour")
    ending = grant.add_mutually_exclusive_group()
    ending.add_argument("--to", dest="end", type=options.instant, metavar="TIME", help="the first hour without it")
    ending.add_argument("--days", type=_days, metavar="N", help="operating days, counting the first")
    _add_columns(grant, "limits", PARAMETERS)
    end = actions.add("end-exception", "end an exception early, or call one off", _end)
    end.add_argument("number", type=options.number, metavar="EXCEPTION", help="its number in `resource exceptions`")
    end.add_argument("--from", dest="start", type=options.instant, metavar="TIME", help="default: the next hour")
    sign = actions.add("countersign", "be an exception's second person", _countersign)
    reject = actions.add("reject", "turn down a waiting exception", _reject)
    for each in (sign, reject):
        each.add_argument("number", type=options.number, metavar="PROPOSAL", help="its number in `resource waiting`")
    for each in (grant, end, sign, reject):
        each.add_argument("--reason", default="", required=each is not sign)
    for each in (grant, end, sign):
        add_dry_run(each)


def _add_columns(parser: argparse.ArgumentParser, table: str, names: Iterable[str]) -> None:
    """An option for each column, which takes what the column takes in a file."""
    for column in (TABLES[table].named[name] for name in names):
        words = "|".join(column.words or ("yes", "no") * (column.kind == "flag"))
        metavar = words or ("HOURS" if column.unit == "h" else column.kind.upper())
        option = f"--{column.name.replace('_', '-')}"
        parser.add_argument(option, dest=f"cell_{column.name}", metavar=metavar, help=column.help)


def _cells(args: argparse.Namespace) -> dict[str, str]:
    given = ((name, text) for name, text in vars(args).items() if name.startswith("cell_") and text is not None)
    return {name.removeprefix("cell_"): text for name, text in given}


def _days(text: str) -> int:
    if (days := options.number(text)) > EXCEPTION_DAYS:
        raise argparse.ArgumentTypeError(f"{days:,} days is more than {EXCEPTION_DAYS:,}, which is the limit.")
    return days


def _list(desk: Desk, args: argparse.Namespace) -> Table:
    register = desk.register(args.day)
    return register_table(register.resources.values(), register.day)


def _exceptions(desk: Desk, args: argparse.Namespace) -> Table:
    return exceptions_table(desk.register(args.day).exceptions)


def _history(desk: Desk, args: argparse.Namespace) -> Table:
    return steps_table(desk.resource_history(args.resource))


def _waiting(desk: Desk, _: argparse.Namespace) -> Table:
    return waiting_exceptions_table(desk.register().waiting)


def _add(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.add_resource(args.resource, _cells(args), args.effective, args.reason, args.dry_run)


def _change(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.change_resource(args.resource, _cells(args), args.effective, args.reason, args.dry_run)


def _retire(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.retire_resource(args.resource, args.effective, args.reason, args.dry_run)


def _reinstate(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.reinstate_resource(args.resource, args.effective, args.reason, args.dry_run)


def _limits(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.set_limits(args.resource, _cells(args), args.effective, args.reason, args.dry_run)


def _grant(desk: Desk, args: argparse.Namespace) -> Done:
    first_day = day_of(desk.store.clock() if args.start is None else args.start)
    end = hours_of(first_day + timedelta(days=args.days)).start if args.days else args.end
    return desk.grant_exception(args.resource, args.kind, _cells(args), args.start, end, args.reason, args.dry_run)


def _end(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.end_exception(args.number, args.start, args.reason, args.dry_run)


def _countersign(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.countersign(args.number, args.reason, args.dry_run)


def _reject(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.reject(args.number, args.reason)
