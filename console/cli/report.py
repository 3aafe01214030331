"""`offerdesk report`."""

import argparse
import sys
from pathlib import Path

from console.cli import options
from console.cli.sources import only_day, open_days
from models.errors import BadInputError
from models.rule_sets import DEFAULT_RULES, rule_set
from services import exports
from services.collector import paused_collector
from services.reports import REPORTS


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", choices=list(REPORTS), metavar="NAME", help=", ".join(REPORTS))
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--case", type=Path, help="a case folder, zip, workbook or Data Miner file; nothing is stored")
    options.add_db(source)
    parser.add_argument("--day", type=options.day, help="the operating day (default: the one that the offers name)")
    options.add_rules(parser, DEFAULT_RULES)
    parser.add_argument("--as-of", type=options.instant, metavar="TIME", help="count only what was known by this time")
    parser.add_argument("--format", choices=exports.FORMATS, help="default: by the ending of --output, else table")
    parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")


def run(args: argparse.Namespace) -> int:
    ending = args.output.suffix.lower().removeprefix(".") if args.output else ""
    form = args.format or (ending if ending in exports.FORMATS else "table")
    if form == "xlsx" and not args.output:
        raise BadInputError("A workbook cannot be printed. Name a file with --output.")
    with paused_collector():
        with open_days(args.case, args.db) as days:
            day = days.evaluate(args.day or only_day(days), rule_set(args.rules), args.as_of)
        table = REPORTS[args.name](day)
        if args.output:
            exports.save(table, args.output, form)
        else:
            sys.stdout.write(exports.render(table, form))
    return 0
