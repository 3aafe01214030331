"""`offerdesk template`: a blank workbook to fill in."""

import argparse
from pathlib import Path

from services.intake import write_template


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="the .xlsx file to write, which must not exist yet")


def run(args: argparse.Namespace) -> int:
    write_template(args.file)
    print(f"Wrote {args.file}. Its About sheet explains each column.")
    return 0
