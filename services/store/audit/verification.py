"""Checking the audit trail against the rows that it covers."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

from sqlalchemy import Column, Connection, MetaData, Table, inspect, select

from models.audit import Verdict, Written
from models.errors import BadInputError
from models.progress import Progress
from models.tables import APPEND_ONLY, audit, head
from services.store.audit.chain import link, read_contents
from services.store.database.stored_values import Digest, chunks, last_id


def _tables_present(connection: Connection) -> Iterator[Table]:
    """With the columns that they have here: a backup may be of an older schema."""
    for (_, name), found in inspect(connection).get_multi_columns(filter_names=list(APPEND_ONLY)).items():
        present = {column["name"] for column in found}
        columns = [Column(each.name, each.type) for each in APPEND_ONLY[name].c if each.name in present]
        yield Table(name, MetaData(), *columns)


def _digests_by_entry(connection: Connection, progress: Progress) -> dict[Any, dict[str, Written]]:
    """For each entry's number, what its `contents` would have to be."""
    tables = list(_tables_present(connection))
    total, done = sum(last_id(connection, table) for table in tables) + 1, 0
    found: dict[Any, dict[str, Written]] = defaultdict(dict)
    for table in tables:
        digests: dict[Any, Digest] = {}
        for rows in chunks(connection, table):
            progress(min(done / total, 1.0), f"Checking {table.name}")
            done += len(rows)
            for entry, group in groupby(rows, key=itemgetter(table.c.keys().index("entry"))):
                digests.setdefault(entry, Digest(table)).add(list(group))
        for entry, digest in digests.items():
            found[entry][table.name] = digest.result()
    return found


def _difference(stated: dict[str, Written], found: dict[str, Written]) -> str | None:
    for table in sorted(stated.keys() | found.keys()):
        (wrote, then), (there, now) = stated.get(table, (0, "")), found.get(table, (0, ""))
        if wrote != there:
            return f"it wrote {wrote:,} of the rows of {table}, and {there:,} are there now"
        if then != now:
            return f"a row that it wrote to {table} has been changed"
    return None


def _parsed_head(text: str | None) -> tuple[int | None, str | None]:
    if text is None:
        return None, None
    match = re.fullmatch(r"(?:(\d+):)?([0-9a-f]{64})", text.strip().lower())
    if not match:
        raise BadInputError("A head is written as `audit verify` prints it: an entry's number, a colon and 64 digits.")
    return int(match[1]) if match[1] else None, match[2]


def verify(connection: Connection, kept_head: str | None, progress: Progress) -> Verdict:
    kept_at, kept_hash = _parsed_head(kept_head)
    found = _digests_by_entry(connection, progress)
    count, rows, previous = 0, 0, ""

    def verdict(at: int | None = None, fault: str | None = None) -> Verdict:
        return Verdict(
            entries=count, rows=rows, head=f"{count}:{previous}" if count else None, fault_at=at, fault=fault
        )

    for stored in (row for chunk in chunks(connection, audit) for row in chunk):
        entry = dict(zip(audit.c.keys(), stored, strict=True))
        at = count + 1
        if entry["id"] != at:
            return verdict(at, f"Entry {at} is missing.")
        if link(previous, stored) != entry["hash"]:
            return verdict(at, f"Entry {at} has been altered.")
        stated = read_contents(entry["contents"])
        if difference := _difference(stated, found.pop(at, {})):
            return verdict(at, f"Entry {at} ({entry['action']} by {entry['operator']}) has been altered: {difference}.")
        if entry["hash"] == kept_hash and kept_at in (None, at):
            kept_hash = None
        elif at == kept_at:
            return verdict(at, f"Entry {at} is not the head that was kept: it, or one before it, has been rewritten.")
        count, previous = at, entry["hash"]
        rows += sum(written.rows for written in stated.values())

    at = count + 1
    if max(connection.scalar(select(head.c.entry)) or 1, kept_at or 1) >= at:
        return verdict(at, f"Entry {at} is missing: the end of the trail has been cut off.")
    if found:
        stray, tables = next(iter(found.items()))
        return verdict(at, f"Entry {stray} is missing: {', '.join(tables)} has rows that name it and no entry covers.")
    if kept_hash:
        return verdict(at, "No entry has the head that was kept: the trail has been rewritten or cut off.")
    return verdict()
