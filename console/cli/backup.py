"""`offerdesk backup`."""

import argparse

from console.cli import options
from console.cli.actions import progress_line
from services.store.backups.copies import back_up


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="FILE", help="a new file, or a folder to make a dated one in")
    options.add_db(parser)


def run(args: argparse.Namespace) -> int:
    with progress_line() as progress:
        path, head = back_up(args.db, args.path, progress)
    print(f"Backed up to {path}.\nHead: {head}")
    return 0
