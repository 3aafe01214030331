"""What `--case` and `--db` name."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from models.errors import BadInputError
from services.days import CaseDays, Days


@contextmanager
def open_days(case: Path | None, db: str | None) -> Iterator[Days]:
    if case is None:
        from services.store import Store

        with Store.open(db, create=False) as store:
            yield store
    else:
        from services.intake import read_case

        reading = read_case(case)
        for warning in reading.warnings:
            print(f"warning: {warning}", file=sys.stderr)
        yield CaseDays(reading.facts)


def only_day(source: Days) -> date:
    days = source.days()
    if len(days) == 1:
        return days[0]
    named = f"The offers name {len(days)} days, from {days[0]} to {days[-1]}" if days else "There are no offers"
    raise BadInputError(f"{named}. Say which day with --day.")
