"""`offerdesk import`."""

import argparse
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from console.cli import options
from console.cli.actions import add_dry_run, print_table
from console.cli.terminal import progress_line
from models.progress import part
from services.desk.listings import changes_table, replacements_table
from services.intake import read_paths
from services.rules import why_judgement
from services.store import Imported, NoStoreError, Store

_SHOWN = 10


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="a case folder, zip, workbook or file")
    options.add_db(parser)
    add_dry_run(parser)
    said = "the day from which its resources and limits change what is stored; earlier days stay as they were"
    parser.add_argument("--effective", type=options.day, metavar="DAY", help=said)
    parser.add_argument("--again", action="store_true", help="let a file imported before undo later corrections")


def run(args: argparse.Namespace) -> int:
    with ExitStack() as stack:
        progress, store = stack.enter_context(progress_line()), None
        with suppress(NoStoreError):
            store = stack.enter_context(Store.open(args.db, create=False))
        reading = (store.read if store else read_paths)(args.paths, part(progress, 0, 0.3), effective=args.effective)
        if store is None:  # made only now, so that unreadable files and dry runs leave nothing behind
            db = Path(stack.enter_context(TemporaryDirectory()), "empty.db") if args.dry_run else args.db
            store = stack.enter_context(Store.open(db))
        what = reading.facts, reading.files, reading.warnings, part(progress, 0.3, 1)
        if args.dry_run:
            imported = store.preview(*what, again=args.again)
        else:
            imported = store.import_facts(*what, again=args.again, judged=True)
    _tell(imported, args.dry_run)
    if not reading.facts.counts():
        print("warning: The tables have no rows below their headers.", file=sys.stderr)
    return 0


def _tell(imported: Imported, dry_run: bool) -> None:
    for warning in imported.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(f"{'Would import' if dry_run else 'Imported'} {imported.summary}.")
    if dry_run and imported.added and imported.days:
        print(f"Its files are for {' to '.join(map(str, dict.fromkeys(imported.days)))}.")
    if imported.known:
        known = sum(imported.known.values())
        print(f"Already stored: {known:,} {'row' if known == 1 else 'rows'}.")
    if waiting := len(imported.judged) - len(imported.refused):
        print(f"Waiting for a dispatcher: {waiting:,}. `offerdesk fuel-switch list` shows them.")
    if refused := imported.refused:
        print(f"Refused by the market rules, and kept as such: {len(refused):,}.")
        for judgement in refused[:_SHOWN]:
            print(f"  {judgement.row.file}, line {judgement.row.line}: {why_judgement(judgement)}")
        if len(refused) > _SHOWN:
            print("  `offerdesk report submissions` lists them all.")
    if imported.replacements:
        print(f"Stored rows that it {'would replace' if dry_run else 'replaces'}: {len(imported.replacements):,}.")
        print_table(replacements_table(imported.replacements), None if dry_run else _SHOWN)
    if imported.changes.compared:
        print(imported.changes.sentence)
        print_table(changes_table(imported.changes.changes))
    if imported.entry:
        print(f"Audit entry {imported.entry.id}.")
