"""Rows that name something which neither the files nor the store have, and names that could be taken for another.

Such rows are kept, since what they name may come later, but they do nothing yet.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from operator import attrgetter
from typing import Any

from models.facts import Facts, Resource
from models.zones import AREA_NAMES, covers, is_known_area
from services.intake.faults import Notes, quoted, suggestion
from services.intake.layouts.case_tables import TABLES
from services.intake.layouts.columns import squeezed
from services.intake.stored import Stored

_SUGGESTIONS = 20  # each is a search through the fleet
_CONFIGURATION_COLUMNS = {
    "transitions": ("from_configuration", "to_configuration"),
    "initial_state": ("configuration",),
    "offers": ("configuration",),
}


def _warn_of_strangers(rows: list[Any], column: str, known: Collection[str], where: str, notes: Notes) -> None:
    name_of = attrgetter(column)
    strangers = set(map(name_of, rows)).difference(known, [None])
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


def _check_resources(facts: Facts, fleet: set[str], notes: Notes) -> None:
    for row in facts.resources:
        if row.resource.casefold().rstrip("s:") in ("total", "grand total") or not any(map(str.isalnum, row.resource)):
            notes.warn(row.file, row.line, "resource", f"{quoted(row.resource)} was read as a resource. Is it one?")
    for name, rows in facts.tables().items():
        # With no fleet at all, a warning for each unit of a day's offers would bury every other.
        if "resource" in TABLES[name].named and (fleet or not TABLES[name].submission):
            _warn_of_strangers(rows, "resource", fleet, "a known resource", notes)


def _check_lookalikes(facts: Facts, stored: Stored, notes: Notes) -> None:
    """Two spellings make two resources, or split one supplier in two, which can turn a failed TPS test into a pass."""
    for what, columns in (("resources", ("resource",)), ("suppliers", ("owner", "parent"))):
        spellings: defaultdict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
        replaced = {row.resource for row in facts.resources} if what == "suppliers" else ()
        for row in stored.resources:
            for name in filter(None, (getattr(row, column) for column in columns if row.resource not in replaced)):
                spellings[_likeness(name)][name] = None
        for row in facts.resources:
            for column in columns if not row.masked else ():
                if (name := getattr(row, column)) and name not in (alike := spellings[_likeness(name)]):
                    if alike:
                        message = (
                            f"{quoted(name)} is spelt much like {quoted(next(iter(alike)))}. They count as two {what}."
                        )
                        notes.warn(row.file, row.line, column, message)
                    alike[name] = None


def _likeness(name: str) -> tuple[str, ...]:
    """Letter case, spaces and punctuation aside. Numbers stay apart, since CT 1-11 is not CT 11-1."""
    return tuple(map(squeezed, re.split(r"([0-9]+)", name)))


def _check_zones(facts: Facts, fleet: list[Resource], notes: Notes) -> None:
    zones = {row.zone for row in fleet if row.zone}
    areas = {row.zone for row in facts.conditions}
    idle = {area for area in areas if not any(covers(area, zone) for zone in (*zones, None))}
    unknown = [row for row in facts.conditions if row.zone in idle and not is_known_area(row.zone)]
    _warn_of_strangers(
        unknown, "zone", {*AREA_NAMES, *zones}, "RTO, a PJM region or zone, or any resource's zone", notes
    )
    if fleet:
        empty = [row for row in facts.conditions if row.zone in idle and is_known_area(row.zone)]
        _warn_of_strangers(empty, "zone", (), "where any resource is, so this covers none", notes)
    # A study may have zones of its own. Among PJM's, a strange one is a slip that a regional alert would miss.
    if 2 * sum(map(is_known_area, zones)) >= len(zones):
        strange = [row for row in facts.resources if row.zone and not is_known_area(row.zone)]
        _warn_of_strangers(strange, "zone", AREA_NAMES, "a PJM zone, so no region's alert covers it", notes)


def _check_configurations(facts: Facts, stored: Stored, notes: Notes) -> None:
    naming: defaultdict[tuple[str, str], list[Any]] = defaultdict(list)
    for table, columns in _CONFIGURATION_COLUMNS.items():
        for column in columns:
            for row in filter(attrgetter(column), getattr(facts, table)):
                naming[row.resource, column].append(row)
    known: defaultdict[str, set[str]] = defaultdict(set)
    for resource, configuration in stored.distinct("configurations", ("resource", "configuration")) if naming else ():
        known[resource].add(configuration)
    for row in facts.configurations:
        known[row.resource].add(row.configuration)
    for (resource, column), rows in naming.items():
        if known[resource]:  # without any, a resource's offers may name their own
            _warn_of_strangers(rows, column, known[resource], f"a configuration of {quoted(resource)}", notes)


def _check_constraints(facts: Facts, stored: Stored, notes: Notes) -> None:
    named, factored = {row.constraint for row in facts.constraints}, {row.constraint for row in facts.dfax}
    if named == factored:
        return
    factored.update(name for (name,) in stored.distinct("dfax", ("constraint",)))
    _warn_of_strangers(facts.constraints, "constraint", factored, "in the dfax table, so nothing relieves it", notes)
    # Factors may come long before their constraint binds. They are suspect only beside one that still has none.
    if facts.dfax:
        named_before = {name for (name,) in stored.distinct("constraints", ("constraint",))}
        waiting = named_before - factored
        new = {row.constraint for row in facts.dfax} - named - named_before
        slips = {name for name in sorted(new)[:_SUGGESTIONS] if suggestion(name, waiting)}
        rows = [row for row in facts.dfax if row.constraint in slips]
        _warn_of_strangers(rows, "constraint", waiting, "a known constraint", notes)


def check_names(facts: Facts, stored: Stored, notes: Notes) -> None:
    fleet = [*stored.resources, *facts.resources]
    _check_resources(facts, {row.resource for row in fleet}, notes)
    _check_lookalikes(facts, stored, notes)
    _check_zones(facts, fleet, notes)
    _check_configurations(facts, stored, notes)
    _check_constraints(facts, stored, notes)
    if facts.offers and facts.approvals and not stored.resources:  # a store looks for the ref itself
        refs = {row.ref for row in facts.offers if row.ref}
        _warn_of_strangers(facts.approvals, "ref", refs, "the ref of any row of offers", notes)
