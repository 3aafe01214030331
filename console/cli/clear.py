"""`offerdesk clear`."""

import argparse
import json
import sys
from math import isfinite
from pathlib import Path

from console.cli import options
from console.cli.sources import only_day, open_days
from models.errors import BadInputError
from models.progress import silent
from models.rule_sets import DEFAULT_RULES, rule_set
from services import exports
from services.clearing import results
from services.clearing.case import Posed, pose
from services.clearing.effort import Effort
from services.clearing.pglib import read_pglib
from services.clearing.study import SINGLE_BUS, Study, run_study

_LINE = 79


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return float("nan")


def _gap(text: str) -> float:
    if not 0 <= _number(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a fraction from 0 to below 1. For 0.1%, write 0.001.")
    return float(text)


def _seconds(text: str) -> float:
    if not (isfinite(_number(text)) and _number(text) > 0):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0.")
    return float(text)


def configure(parser: argparse.ArgumentParser) -> None:
    usual = Effort()
    parser.epilog = SINGLE_BUS
    parser.add_argument("path", type=Path, metavar="PATH", help="a case with a load table, or a PGLib-UC .json file")
    options.add_rules(parser, DEFAULT_RULES)
    parser.add_argument("--day", type=options.day, help="the operating day (default: the one that the offers name)")
    parser.add_argument(
        "--gap",
        type=_gap,
        default=usual.gap,
        metavar="FRACTION",
        help="stop when the cost is proved this close to the least (default: %(default)g)",
    )
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        default=usual.time_limit,
        metavar="SECONDS",
        help="then report the best commitment found (default: %(default)g)",
    )
    parser.add_argument("--format", choices=("table", "json"), default="table")
    parser.add_argument("--save-commitments", type=Path, metavar="FOLDER", help="write commitments.csv there")


def _posed(args: argparse.Namespace) -> Posed:
    if args.path.suffix.lower() == ".json" and not args.path.is_dir():
        if args.day or args.save_commitments:
            raise BadInputError("A PGLib-UC file has no dates or schedules: leave out --day and --save-commitments.")
        return Posed(read_pglib(args.path))
    with open_days(args.path, None) as days:
        return pose(days.evaluate(args.day or only_day(days), rule_set(args.rules)))


def _show_progress(share: float, step: str) -> None:
    print(f"\r{step[:_LINE]:<{_LINE}}\r", end="", file=sys.stderr, flush=True)


def _as_text(study: Study) -> str:
    problem = study.posed.problem
    bound = "none proved" if study.gap is None else f"${study.lower_bound:,.2f} (gap {study.gap:.3%})"
    figures = {
        "Rule set": study.posed.rules or "none: a PGLib-UC file has one offer for each generator",
        "Logical resources": f"{problem.logical_resources:,} for {len(problem.schedules()):,} resources",
        "Production cost": f"${study.production_cost:,.2f}",
        "Lower bound": bound,
        "Unserved load": f"{sum(study.unserved):,.1f} MWh",
        "Solve time": f"{study.seconds:,.1f} s",
    }
    lines = [f"{name:<19}{value}" for name, value in figures.items()]
    notes = [
        "".join(letter if letter.isprintable() else " " for letter in note)
        for note in (*results.warnings(study), SINGLE_BUS, *study.posed.notes)
    ]
    # The figures come last, where a long table does not push them off the screen.
    return "\n".join([exports.as_text(results.awards_table(study)), *lines, "", *notes])


def run(args: argparse.Namespace) -> int:
    if args.save_commitments:
        results.free_place(args.save_commitments)
    posed = _posed(args)
    progress = _show_progress if sys.stderr.isatty() else silent
    try:
        study = run_study(posed, Effort(gap=args.gap, time_limit=args.time_limit), progress)
    finally:
        progress(1.0, "")
    print(json.dumps(results.as_record(study)) if args.format == "json" else _as_text(study))
    if args.save_commitments:
        print(f"Saved {results.save_commitments(study, args.save_commitments)}.", file=sys.stderr)
    return 0
