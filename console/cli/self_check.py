"""`offerdesk self-check`: put each part of this installation to work once, in a temporary folder.

Each check imports what it needs, so that a part which cannot load fails alone.
"""

import argparse
import pkgutil
import re
import sys
from collections.abc import Callable
from importlib import import_module, resources, util
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from models.errors import OfferdeskError

if TYPE_CHECKING:
    from models.facts import Facts

_RESOURCES = 5
_CLOSING_SECONDS = 10


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It opens none of your stores, and needs no display or network."


def _sample() -> "Facts":
    from services.sample import sample_facts

    return sample_facts(_RESOURCES)


def _time_zones(folder: Path) -> str:
    import tzdata  # type: ignore[import-untyped]

    from models.hours import EASTERN

    # Windows has no zones of its own, so the copy that we carry is read even where the system's comes first.
    with (resources.files(tzdata) / "zoneinfo" / str(EASTERN)).open("rb") as file:
        ZoneInfo.from_file(file)
    return f"{EASTERN}, from the rules of {tzdata.IANA_VERSION}"


def _migrations(folder: Path) -> str:
    from services.store import Store
    from services.store.database.drivers import sqlite_version

    with Store.open(folder / "store.db") as store:
        store.import_facts(_sample())
    return f"made and filled a store with SQLite {sqlite_version()}"


def _second_process(folder: Path) -> str:
    from services.background.process import StoreProcess, Worker
    from services.store import Store

    with Store.open(folder / "store.db") as store:
        process = StoreProcess(store, Worker, "the self-check")
        try:
            process.call(None, Worker.close)
        finally:
            process.close(_CLOSING_SECONDS)
    return "opened the store in one, as the console's jobs and imports do"


def _postgresql(folder: Path) -> str:
    from services.store.database.drivers import postgresql_driver

    if not getattr(sys, "frozen", False) and util.find_spec("psycopg") is None:
        return "not installed; only a PostgreSQL store needs it"
    return postgresql_driver()


def _workbook(folder: Path) -> str:
    from services.intake import read_paths, write_template

    write_template(folder / "template.xlsx")
    read_paths([folder / "template.xlsx"])
    return "wrote one and read it back"


def _solver(folder: Path) -> str:
    from models.rule_sets import rule_set
    from services.clearing.case import pose
    from services.clearing.effort import Effort
    from services.clearing.study import run_study
    from services.rules import evaluate
    from services.sample import SAMPLE_DAY

    run_study(pose(evaluate(_sample(), SAMPLE_DAY, rule_set())), Effort(gap=0.5, time_limit=60))
    return "cleared a small day in a process of its own"


def _range(_: Path) -> str:
    from datetime import timedelta

    from models.rule_sets import rule_set
    from services.days import CaseDays
    from services.review.period import Period
    from services.review.trends import statistics_in
    from services.sample import SAMPLE_DAY

    period = Period(CaseDays(_sample()), SAMPLE_DAY, SAMPLE_DAY + timedelta(days=1), rule_set(), cores=2)
    return f"statistics of {len(statistics_in(period).shares)} days, in two processes"


def _pdf(folder: Path) -> str:
    from console.printing.offscreen import start_offscreen

    start_offscreen()
    from console.printing.pdf import write_review
    from models.rule_sets import rule_set
    from services.days import CaseDays
    from services.review.period import Period
    from services.sample import SAMPLE_DAY

    write_review(Period(CaseDays(_sample()), SAMPLE_DAY, SAMPLE_DAY, rule_set()), folder / "review.pdf")
    return "wrote a daily review"


def _console(folder: Path) -> str:
    from console.printing.offscreen import start_offscreen

    start_offscreen()
    for module in pkgutil.walk_packages(import_module("console").__path__, "console."):
        import_module(module.name)
    from PySide6.QtCore import qVersion

    return f"loaded every command and screen, with Qt {qVersion()}"


def _guide(folder: Path) -> str:
    from services.manual import explained, manual_folder

    guide = (manual_folder() / "guide.md").read_text(encoding="utf-8")
    pictures = [manual_folder() / name for name in re.findall(r"!\[[^]]*]\(([^)]+)\)", guide)]
    if missing := [str(path) for path in pictures if not path.is_file()]:
        raise OfferdeskError(f"Pictures are missing: {', '.join(missing)}.")
    if not explained("R5"):
        raise OfferdeskError(f"The rules cannot be read from {manual_folder()}.")
    return "found it, with its pictures and the rules"


PARTS: dict[str, Callable[[Path], str]] = {
    "Time zones": _time_zones,
    "Migrations": _migrations,
    "Second process": _second_process,
    "PostgreSQL driver": _postgresql,
    "Workbook": _workbook,
    "Solver": _solver,
    "Range": _range,
    "PDF": _pdf,
    "Console": _console,
    "Guide": _guide,
}


def run(args: argparse.Namespace) -> int:
    failures = []
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for part, check in PARTS.items():
            try:
                print(f"{part:<19}{check(Path(folder))}", flush=True)
            except Exception as error:
                print(f"{part:<19}FAILED", flush=True)
                cause = error if isinstance(error, OfferdeskError) else f"{type(error).__name__}: {error}"
                failures.append(f"{part}: {cause}")
    if failures:
        raise OfferdeskError("\n".join(["Part of this installation does not work.", *failures]))
    print("Every part works.")
    return 0
