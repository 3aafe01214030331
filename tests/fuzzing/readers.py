"""Fuzzes each reader with atheris, which is not one of the project's dependencies. Not part of CI.

    pip install atheris
    nice python -m tests.fuzzing.readers FOLDER [--seconds 60] [--only csv json]

A reader must give facts or a fault. Anything else is saved in FOLDER, once for each place in the code, and the exit
status is 1. FOLDER also keeps each reader's corpus, so that a second run goes on from the first.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import atheris

with atheris.instrument_imports(include=["services"]):
    import services.intake.containers.json_rows
    import services.intake.containers.workbook  # noqa: F401  (the reader loads these two only when it needs them)
    from services.clearing.pglib import read_pglib
    from services.intake import read_paths

from models.errors import UnreadableError
from tests.services.clearing.days import pglib
from tests.services.intake import files
from tests.services.intake.containers.test_messages import MESSAGES
from tests.services.intake.test_damaged import HAZARDS, PARTS


def _read(path):
    reading = read_paths([path])
    assert all(str(warning).isprintable() for warning in reading.warnings)


class Target(NamedTuple):
    file: str
    seeds: list[str | bytes]
    pack: Callable[[bytes], bytes] = bytes
    read: Callable[[Path], object] = _read


def _workbook_with(part):
    """Changing a zip's bytes only breaks its checksum, so one part is changed and then packed."""
    return Target("case.xlsx", [PARTS[part]], pack=lambda data: files.zipped({**PARTS, part: data}))


VALUES = [
    *HAZARDS,
    *("0", "-1", "1e-320", "2.16E+09", "1E+999", "9" * 5000, "99999", "true", "RTO", "A1048577", "XFE1", "_xD800_"),
    *("2099-12-31 24:00", "2000-01-01T00:00+14:00", "2026-03-08 02:30", "2026-11-01 01:00", "2026-02-30", "1-24"),
]
FEEDS = [files.FEED, files.PRICES, files.METERED, files.DEMAND_BIDS, files.GRIDSTATUS]
TABLES = [*files.CLEAN.values(), "day;from_he;to_he;mw\n1.11.2026;1;2*;1.250,5\n1.11.2026;3;24;1,250\n"]
CASE = files.zipped({f"{name}.csv": text for name, text in files.CLEAN.items()})
TARGETS = {
    "csv": Target("table.csv", [*TABLES, files.text_of(files.rows_of(files.OFFERS), "\t").encode("utf-16")]),
    "feeds": Target("download.csv", FEEDS),
    "json": Target("download.json", [json.dumps({"items": files.items(text), "totalRows": 9}) for text in FEEDS]),
    "gateway": Target("bids.xml", [files.GATEWAY]),
    "postings": Target("postings.xml", [files.POSTINGS]),
    "messages": Target("offers.csv", MESSAGES),
    "zip": Target("case.zip", [CASE, files.zipped({"inner/case.zip": CASE}), files.zipped(PARTS)]),
    "sheet": _workbook_with("xl/worksheets/sheet2.xml"),
    "book": _workbook_with("xl/workbook.xml"),
    "styles": _workbook_with("xl/styles.xml"),
    "pglib": Target("day.json", [json.dumps(pglib())], read=read_pglib),
}


def _mutate(data, longest, seed):
    """Half the time a whole value or name is changed, which gets past the syntax that changed bytes mostly break."""
    chance = random.Random(seed)
    values = list(re.finditer(rb"[-\w.:/ ]+", data))
    if not values or chance.random() < 0.5:
        return atheris.Mutate(data, longest)
    old = chance.choice(values)
    new = chance.choice([b"", chance.choice(values)[0], chance.choice(VALUES).encode()])
    return (data[: old.start()] + new + data[old.end() :])[:longest]


def _fuzz(name, folder, seconds):
    """Never returns: libFuzzer ends the process."""
    target, corpus = TARGETS[name], folder / name
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds):
        (corpus / f"seed{number}").write_bytes(seed.encode() if isinstance(seed, str) else seed)
    words = folder / "words"
    words.write_text("".join('"' + "".join(f"\\x{byte:02x}" for byte in word.encode()) + '"\n' for word in HAZARDS))
    path = folder / target.file

    def try_one(data):
        path.write_bytes(target.pack(data))
        try:
            try:
                target.read(path)
            except UnreadableError as error:
                assert error.faults and all(str(fault).isprintable() for fault in error.faults)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            found = folder / f"found-{name}-{Path(place.filename).stem}-{place.lineno}{path.suffix}"
            if not found.exists():
                found.write_bytes(path.read_bytes())
                found.with_suffix(".txt").write_text(traceback.format_exc(), errors="backslashreplace")

    options = [f"-max_total_time={seconds}", f"-dict={words}", f"-artifact_prefix={folder}/found-{name}-"]
    atheris.Setup(
        [sys.argv[0], str(corpus), "-timeout=10", "-print_final_stats=1", *options], try_one, custom_mutator=_mutate
    )
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=int, default=60, help="for each reader")
    parser.add_argument("--only", nargs="+", choices=TARGETS, default=list(TARGETS))
    parser.add_argument("--here", choices=TARGETS, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.here:
        _fuzz(args.here, args.folder, args.seconds)
    for name in args.only:
        command = [sys.executable, "-m", __spec__.name, args.folder, "--seconds", str(args.seconds), "--here", name]
        log = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False).stderr
        runs = re.search(r"number_of_executed_units: (\d+)", log)
        if not runs:
            sys.exit(log)
        found = [path for path in args.folder.glob(f"found-{name}-*") if path.suffix != ".txt"]
        print(f"{name:10}{int(runs[1]):>10,} inputs{len(found):>4} found", flush=True)
    return any(args.folder.glob("found-*"))


if __name__ == "__main__":
    sys.exit(int(main()))
