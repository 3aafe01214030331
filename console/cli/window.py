"""`offerdesk` without a command: the console."""

import argparse

from console.cli.options import add_db
from console.display import display_problem, no_display
from models.errors import OfferdeskError


def configure(parser: argparse.ArgumentParser) -> None:
    add_db(parser)
    parser.add_argument("--sample", action="store_true", help="open the invented sample day, on a training clock")


def run(args: argparse.Namespace) -> int:
    if problem := display_problem():
        if not no_display():
            raise OfferdeskError(problem)
        print(problem, flush=True)
        _print_sample()
        return 0
    from services.logs import start_logging

    start_logging()
    from console.application import run as run_console

    return run_console(args.db, args.sample)


def _print_sample() -> None:
    from models.rule_sets import rule_set
    from services.exports import as_text
    from services.reports import summary
    from services.rules import evaluate
    from services.sample import SAMPLE_DAY, sample_facts

    day = evaluate(sample_facts(), SAMPLE_DAY, rule_set())
    print(f"\nCapping on the sample day: {SAMPLE_DAY}, {len(day.resources):,} invented resources, {day.rules.title}.\n")
    print(as_text(summary(day)))
    print("`offerdesk --help` lists the commands that work without a window.")
