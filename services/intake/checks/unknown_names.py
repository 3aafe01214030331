"""Rows that name something which no table has. They are kept, since it may come later, but they do nothing yet."""

from collections import Counter
from collections.abc import Collection
from operator import attrgetter
from typing import Any

from models.facts import Facts
from services.intake.faults import Notes, quoted, suggestion
from services.intake.layouts.case_tables import TABLES

_SUGGESTIONS = 20  # each is a search through the fleet


def settle_masked(facts: Facts, known: Collection[str]) -> None:
    """Data Miner's units stand in only for resources that nothing else describes."""
    described = {row.resource for row in facts.resources if not row.masked}.union(known)
    kept = []
    for row in facts.resources:
        if not row.masked or row.resource not in described:
            described.add(row.resource)
            kept.append(row)
    facts.resources = kept


def _warn_of_strangers(rows: list[Any], column: str, known: set[str], where: str, notes: Notes) -> None:
    name_of = attrgetter(column)
    strangers = set(map(name_of, rows)) - known - {None}
    if not strangers:
        return
    counts = Counter((row.file, name_of(row)) for row in rows if name_of(row) in strangers)
    asked = 0
    for row in rows:
        if count := counts.pop((row.file, name := name_of(row)), 0):
            asked += 1
            near = suggestion(name, known) if asked <= _SUGGESTIONS else ""
            others = f" {count:,} rows name it." if count > 1 else ""
            notes.warn(row.file, row.line, column, f"{quoted(name)} is not {where}.{others}{near}")


def check_references(facts: Facts, known: Collection[str], notes: Notes) -> None:
    fleet = {row.resource for row in facts.resources}.union(known)
    for row in facts.resources:
        if row.resource.casefold().rstrip("s:") in ("total", "grand total") or not any(map(str.isalnum, row.resource)):
            notes.warn(row.file, row.line, "resource", f"{quoted(row.resource)} was read as a resource. Is it one?")
    for name, rows in facts.tables().items():
        if "resource" in TABLES[name].named and not TABLES[name].submission:
            _warn_of_strangers(rows, "resource", fleet, "a known resource", notes)
    if known:
        return  # the store may have the rest
    if facts.resources:
        zones = {row.zone for row in facts.resources if row.zone} | {"RTO"}
        folded = set(map(str.casefold, zones))
        elsewhere = [row for row in facts.conditions if row.zone.casefold() not in folded]
        _warn_of_strangers(elsewhere, "zone", zones, "RTO or any resource's zone", notes)
    if facts.offers and facts.approvals:
        refs = {row.ref for row in facts.offers if row.ref}
        _warn_of_strangers(facts.approvals, "ref", refs, "the ref of any row of offers", notes)
    if facts.constraints:
        factors = {row.constraint for row in facts.dfax}
        _warn_of_strangers(facts.constraints, "constraint", factors, "in the dfax table, so nothing relieves it", notes)
