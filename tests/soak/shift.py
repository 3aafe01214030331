"""The shift that the soak plays: a store of the first release, its upgrade, and then a step each quarter of an hour."""

import shutil
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import NamedTuple

from models.facts import Facts, SuppliedResult
from models.hours import HOUR, MINUTE, ceil_hour
from services.desk import Desk
from services.intake import write_case
from services.store.database.address import address_of
from services.store.database.connections import Database
from services.store.database.snapshots import copy_rows
from tests.places import ROOT
from tests.services.jobs.rig import offers
from tests.stores import at

OPERATOR = "operator"  # of the released store
UPGRADE_AT = at("2026-07-15 09:35")
END = at("2026-07-16 00:05")
STEP_SECONDS = 15 * MINUTE


class Step(NamedTuple):
    kind: str
    at: int
    tag: str  # in the summary of its audit entry, and of no other but a void's
    act: Callable | None  # given the store; None: it comes through the inbox
    facts: object = None


def lay_out_released_store(folder, db):
    """At the first release's schema, on either kind of database."""
    shutil.unpack_archive(ROOT / "tests/services/store/released/0.1.0.zip", folder)
    if "://" not in db:
        (folder / "store.db").rename(db)
        return
    with closing(Database(address_of(folder / "store.db"))) as source, closing(Database(address_of(db))) as target:  # noqa: SIM117
        with source.reading() as reading, target.writing() as writing:
            copy_rows(reading, writing, lambda *_: None)


def _import(folder, store):
    store.import_paths([folder])


def _commit(name, hour, tag, store):
    Desk(store).log_commitment(name, hour, hour + 3 * HOUR, reason=tag)


def _release(name, hour, tag, store):
    Desk(store).log_release(name, hour, reason=tag)


def _alert(hour, tag, store):
    Desk(store).log_alert("max_gen_alert", start=hour, end=hour + HOUR, reason=tag)


def _void(voided, tag, store):
    [entry] = store.entries(text=voided)
    Desk(store).void(entry.id, tag)


def _deny(tag, store):
    Desk(store).deny("no-oil", tag)


def _with_tag(facts, folder, tag):
    """An import's entry names its first files."""
    write_case(facts, folder / tag)
    for path in (folder / tag).glob("*.csv"):
        path.rename(path.with_stem(f"{path.stem} {tag}"))
    return folder / tag


def steps(folder):
    """Each is a second after its quarter, so that no job's due time falls within a step."""
    found = []

    def add(kind, make):
        time, tag = at("2026-07-15 09:45:01") + len(found) * STEP_SECONDS, f"step{len(found):02}x"
        made = make(time, tag)
        found.append(Step(kind, time, tag, None, made) if kind == "inbox" else Step(kind, time, tag, made))
        return tag

    add("desk", lambda time, tag: partial(_deny, tag))
    for number in range(6):
        _one_unit(add, folder, f"UNIT-{number}", by_inbox=number % 2)
    return found


def _one_unit(add, folder, name, by_inbox):
    def fails(time):
        return Facts(tps_results=[SuppliedResult("RT", name, ceil_hour(time), ceil_hour(time) + 2 * HOUR, "fail")])

    def bring(facts, through_inbox):
        if through_inbox:
            return add("inbox", lambda time, tag: _with_tag(facts(time), folder, tag))
        return add("import", lambda time, tag: partial(_import, _with_tag(facts(time), folder, tag)))

    bring(lambda time: offers(name), by_inbox)
    add("desk", lambda time, tag: partial(_commit, name, ceil_hour(time), tag))
    failure = bring(fails, not by_inbox)
    alert = add("desk", lambda time, tag: partial(_alert, ceil_hour(time), tag))
    add("void", lambda time, tag: partial(_void, failure if by_inbox else alert, tag))
    release = add("desk", lambda time, tag: partial(_release, name, ceil_hour(time), tag))
    add("void", lambda time, tag: partial(_void, release, tag))
