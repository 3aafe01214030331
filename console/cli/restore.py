"""`offerdesk restore`."""

import argparse
from pathlib import Path

from console.cli import options
from console.cli.terminal import progress_line
from services.store.backups.copies import restore


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="FILE", help="the backup")
    parser.add_argument("--force", action="store_true", help="go ahead even if its audit trail is broken")
    options.add_db(parser)


def run(args: argparse.Namespace) -> int:
    with progress_line() as progress:
        restored = restore(args.path, args.db, progress, force=args.force)
    print(f"Restored {restored.name}. {restored.verdict}")
    if restored.set_aside:
        print(f"What was there is kept as {restored.set_aside}.")
    return 0
