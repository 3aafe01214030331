"""`offerdesk copy`."""

import argparse

from console.cli import options
from console.cli.terminal import progress_line
from services.store.backups.copies import copy


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("to", metavar="TARGET", help="an empty PostgreSQL database's URL, or a new file")
    parser.add_argument("--force", action="store_true", help="go ahead even if its audit trail is broken")
    options.add_db(parser)


def run(args: argparse.Namespace) -> int:
    with progress_line() as progress:
        copied = copy(args.db, args.to, progress, force=args.force)
    print(f"Copied to {copied.name}. {copied.verdict}")
    return 0
