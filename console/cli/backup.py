"""`offerdesk backup`."""

import argparse

from console.cli import options
from console.cli.terminal import progress_line, warn
from models.progress import part
from services.store.backups.copies import back_up, verify_backup


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="FILE", help="a new file, or a folder to make a dated one in")
    options.add_db(parser)


def run(args: argparse.Namespace) -> int:
    with progress_line() as progress:
        path, head = back_up(args.db, args.path, part(progress, 0, 0.5))
        verdict = verify_backup(path, part(progress, 0.5, 1))
    print(f"Backed up to {path}.\nHead: {head}")
    if not verdict.intact:
        warn(f"Warning: this is a copy of a damaged store. Keep your earlier backups. {verdict}")
    return 0
