"""Options that several commands share."""

import argparse
from datetime import date

from models.errors import BadInputError
from models.hours import Instant
from models.rule_sets import rule_sets

_LARGEST = 2**31 - 1


def add_db(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument("--db", help="a store's file path or SQLAlchemy URL (default: the one in your data folder)")


def add_rules(parser: argparse.ArgumentParser, default: str | None) -> None:
    parser.add_argument("--rules", choices=list(rule_sets()), default=default, help="the rule set")


def day(text: str) -> date:
    from services.intake import parse_day

    try:
        return parse_day(text)
    except BadInputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def instant(text: str) -> Instant:
    from services.intake import parse_time

    try:
        return parse_time(text)
    except BadInputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= len(str(_LARGEST)) and 0 < int(text) <= _LARGEST):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to {_LARGEST:,}.")
    return int(text)
