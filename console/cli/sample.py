"""`offerdesk sample FOLDER`: write an invented case."""

import argparse
from pathlib import Path

from console.cli import options
from services.sample import MOST_RESOURCES, SAMPLE_DAY, SAMPLE_RESOURCES, SAMPLE_SEED
from services.sample.folder import write_sample


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="a new or empty folder, or an earlier sample's")
    parser.add_argument(
        "--resources",
        type=int,
        default=SAMPLE_RESOURCES,
        metavar="N",
        help=f"the size of the fleet, up to {MOST_RESOURCES:,} (default: {SAMPLE_RESOURCES:,})",
    )
    parser.add_argument(
        "--day", type=options.day, default=SAMPLE_DAY, help=f"the operating day (default: {SAMPLE_DAY})"
    )
    parser.add_argument(
        "--seed", type=int, default=SAMPLE_SEED, metavar="N", help=f"another fleet (default: {SAMPLE_SEED})"
    )


def run(args: argparse.Namespace) -> int:
    counts = write_sample(args.folder, args.resources, args.day, args.seed)
    print(f"Wrote an invented case for {args.day} to {args.folder}")
    for table, rows in counts.items():
        print(f"  {table:<15}{rows:>9,}")
    return 0
