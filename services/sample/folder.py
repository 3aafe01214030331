"""The sample as a case folder."""

import hashlib
import json
from dataclasses import fields
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from models.errors import BadInputError, OfferdeskError
from models.facts import Facts
from services.database_files import is_database_file
from services.intake import write_case
from services.sample import sample_facts

# The digest of each file that we wrote, by which a later sample knows what it may replace.
_RECEIPT = ".offerdesk-sample"


def write_sample(folder: Path, resources: int, day: date, seed: int) -> dict[str, int]:
    """Write the case and return its row counts. Only an earlier sample's unedited files are ever replaced."""
    try:
        if folder.exists() and not folder.is_dir():
            raise BadInputError(f"{folder} is a file. Name a new or empty folder.")
        earlier = _earlier_sample(folder)
        facts = sample_facts(resources, day, seed)
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder, prefix=".writing-") as draft:
            written = write_case(facts, draft)
            receipt = json.dumps({path.name: _digest(path) for path in written}, indent=1)
            for path in earlier:
                path.unlink()
            (folder / _RECEIPT).write_text(receipt, encoding="utf-8", newline="\n")
            for path in written:
                path.replace(folder / path.name)
    except OSError as error:
        raise OfferdeskError(f"The sample cannot be written to {folder}: {error.strerror or error}.") from error
    return facts.counts()


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _is_as_written(path: Path, receipt: dict[str, str]) -> bool:
    return path.is_file() and not is_database_file(path) and receipt.get(path.name) == _digest(path)


def _earlier_sample(folder: Path) -> list[Path]:
    """The tables that an earlier sample left. Any other table is the user's, and would be lost or mixed in."""
    try:
        receipt = dict(json.loads((folder / _RECEIPT).read_text(encoding="utf-8")))
    except (OSError, TypeError, ValueError):
        receipt = {}
    names = {table.name for table in fields(Facts)}
    tables = sorted(path for path in folder.glob("*") if path.stem.lower().replace(" ", "_") in names)
    if own := [path.name for path in tables if not _is_as_written(path, receipt)]:
        raise BadInputError(
            f"{folder} holds tables that are not an unedited sample's: {', '.join(own)}. Nothing was written."
            " Name a new or empty folder."
        )
    return tables
