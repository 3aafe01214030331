"""`offerdesk review`."""

import argparse
from pathlib import Path

from console.cli.report import add_period, period_of
from console.cli.sources import open_days
from console.cli.terminal import progress_line
from console.printing.offscreen import start_offscreen
from services.store import Store


def configure(parser: argparse.ArgumentParser) -> None:
    add_period(parser)
    parser.add_argument("--output", type=Path, metavar="FILE", help="default: review-DAY.pdf in this folder")


def run(args: argparse.Namespace) -> int:
    start_offscreen()
    from console.printing.pdf import write_review

    with open_days(args.case, args.db) as days, progress_line() as progress:
        period = period_of(args, days)
        store = days if isinstance(days, Store) else None
        sample = store is not None and store.is_sample()
        path = write_review(period, args.output or Path(f"review-{period.name}.pdf"), sample, progress, store)
    print(f"Wrote {path}")
    return 0
