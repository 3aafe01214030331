"""What the commands that work on a store share: their actions, their tables and their progress line."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from console.cli import options
from console.cli.terminal import harmless, warn
from models.errors import BadInputError
from models.table import Table
from services import exports
from services.desk import Desk, Done
from services.desk.listings import changes_table
from services.jobs.clocks import clock_skew
from services.store import Store

Action = Callable[[Desk, argparse.Namespace], Done | Table | str]


class Actions:
    """A command's actions, such as `list` and `approve`. `--db` may come before the action or after it."""

    def __init__(self, parser: argparse.ArgumentParser) -> None:
        options.add_db(parser)
        self._parsers = parser.add_subparsers(metavar="ACTION", required=True)

    def add(self, name: str, summary: str, action: Action) -> argparse.ArgumentParser:
        parser = self._parsers.add_parser(
            name, allow_abbrev=False, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
        )
        parser.add_argument("--db", default=argparse.SUPPRESS, help="a store's file path or SQLAlchemy URL")
        parser.set_defaults(act=action)
        return parser

    def add_listing(self, name: str, summary: str, action: Action) -> argparse.ArgumentParser:
        parser = self.add(name, summary, action)
        parser.add_argument("--format", choices=exports.FORMATS, help="default: by the ending of --output, else table")
        parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")
        return parser


def add_dry_run(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--dry-run", action="store_true", help="say what it would do, and store nothing")


def run(args: argparse.Namespace) -> int:
    with Store.open(args.db, create=False) as store:
        if skew := clock_skew(store):
            warn(f"Warning: {skew.text}")
        result = args.act(Desk(store), args)
    if isinstance(result, str):
        print(harmless(result))
    elif isinstance(result, Done):
        _tell(result, getattr(args, "dry_run", False))
    elif args.output:
        exports.save(result, args.output, args.format)
    elif args.format == "xlsx":
        raise BadInputError("A workbook cannot be printed. Name a file with --output.")
    else:
        sys.stdout.write(exports.render(result, args.format or "table"))
    return 0


def _tell(done: Done, dry_run: bool) -> None:
    for warning in done.warnings:
        warn(f"warning: {warning}")
    print(harmless(f"{'Dry run, nothing stored: ' if dry_run else ''}{done.summary}"))
    if dry_run:
        print_table(changes_table(done.changes))
    if done.entry:
        print(f"Audit entry {done.entry.id}.")


def print_table(table: Table, most: int | None = None) -> None:
    """Set off by blank lines, if it has rows."""
    if table.rows:
        print(f"\n{exports.render(table._replace(rows=table.rows[:most]), 'table')}")
    if most and len(table.rows) > most:
        print(f"And {len(table.rows) - most:,} more. With --dry-run, an import lists all that it would change.")
