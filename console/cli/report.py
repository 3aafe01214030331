"""`offerdesk report`."""

import argparse
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from console.cli import options
from console.cli.sources import only_day, open_days
from console.cli.terminal import progress_line
from models.errors import BadInputError
from models.rule_sets import DEFAULT_RULES, rule_set
from models.table import Table
from services import exports
from services.collector import paused_collector
from services.days import Days
from services.reports import PERIOD_REPORTS, REPORTS, offer, over_period, stack

if TYPE_CHECKING:
    from services.review.period import Period


def add_period(parser: argparse.ArgumentParser) -> None:
    """Where the facts are, and which days, rules and time to look at."""
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--case", type=Path, help="a case folder, zip, workbook or Data Miner file; nothing is stored")
    options.add_db(source)
    parser.add_argument("--day", type=options.day, help="the operating day (default: the one that the offers name)")
    parser.add_argument("--to", type=options.day, metavar="DAY", help="the last day of a range that begins with --day")
    options.add_rules(parser, DEFAULT_RULES)
    parser.add_argument("--as-of", type=options.instant, metavar="TIME", help="count only what was known by this time")


def period_of(args: argparse.Namespace, days: Days) -> "Period":
    from services.review.period import Period

    if args.to and not args.day:
        raise BadInputError("--to names the last day of a range. Name the first with --day.")
    first = args.day or only_day(days)
    return Period(days.history(), first, args.to or first, rule_set(args.rules), args.as_of)


def configure(parser: argparse.ArgumentParser) -> None:
    names = [*REPORTS, "events", *PERIOD_REPORTS]
    parser.add_argument("name", choices=names, metavar="NAME", help=", ".join(names))
    add_period(parser)
    parser.add_argument("--all-configurations", action="store_true", help="offer: a row for each of a combined cycle's")
    parser.add_argument("--he", metavar="HOUR", help="stack: only this hour ending, such as 18 or 2*")
    parser.add_argument("--offered", action="store_true", help="stack: as it was offered, before capping")
    parser.add_argument("--format", choices=exports.FORMATS, help="default: by the ending of --output, else table")
    parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")


def _table(args: argparse.Namespace) -> Table:
    if args.to and args.name not in PERIOD_REPORTS:
        raise BadInputError(f"The {args.name} report covers one day. --to is for {', '.join(PERIOD_REPORTS)}.")
    if args.all_configurations and args.name != "offer":
        raise BadInputError("--all-configurations is for the offer report.")
    if (args.he or args.offered) and args.name != "stack":
        raise BadInputError("--he and --offered are for the stack report.")
    with open_days(args.case, args.db) as days:
        if args.day and (offered := days.days()) and (args.to or args.day) < offered[0]:
            print(f"warning: There are no offers before {offered[0]}.", file=sys.stderr)
        if args.name in PERIOD_REPORTS:
            with progress_line() as progress:
                return over_period(args.name, period_of(args, days), progress)
        if args.name == "events":
            from services.shift.events import events_of, events_table  # it brings in the store and the jobs

            return events_table(events_of(days, args.day or only_day(days), rule_set(args.rules), args.as_of))
        day = days.evaluate(args.day or only_day(days), rule_set(args.rules), args.as_of)
    if args.name == "stack":
        return stack(day, args.he, args.offered)
    return offer(day, all_configurations=True) if args.all_configurations else REPORTS[args.name](day)


def run(args: argparse.Namespace) -> int:
    ending = args.output.suffix.lower().removeprefix(".") if args.output else ""
    form = args.format or (ending if ending in exports.FORMATS else "table")
    if form == "xlsx" and not args.output:
        raise BadInputError("A workbook cannot be printed. Name a file with --output.")
    # A long range is not left to run without the collector.
    with nullcontext() if args.to else paused_collector():
        table = _table(args)
        if args.output:
            exports.save(table, args.output, form)
        else:
            sys.stdout.write(exports.render(table, form))
    return 0
