"""The store: append-only facts, kept runs and their audit trail, in a SQLite file or a PostgreSQL database.

    with Store.open(path_or_url, create=False, clock=clock) as store:   # create=False raises NoStoreError
        store.name, store.operator, store.roles(), store.may(DISPATCHER), store.is_sample()
        store.settings(), store.rules()                 # services.desk changes them
        store.days(), store.resources()

        store.preview(reading.facts, reading.files, reading.warnings, progress)        # -> Imported; stores nothing
        store.import_facts(reading.facts, reading.files, reading.warnings, progress)   # -> Imported
        store.import_paths(paths, progress)

        store.evaluate(day, rules, as_of)               # -> OperatingDay, with what earlier days hand on
        store.load(day, as_of)                          # -> Facts

        follower = store.follow(day, rules)
        follower.view(as_of)                            # -> OperatingDay; takes in only what is new
        follower.has_news(), follower.last_entry

        slot = Slot(job, day, due)                      # models.runs
        if store.runs.claim(slot):                      # or claim_next(job, day, due) for "Run now"
            store.runs.publish(slot, result, as_of=..., last_entry=follower.last_entry, ...)   # or fail, release
        store.runs.find(day, job), store.runs.result(run), store.runs.claims(), store.reproduce(run)
        store.runs.remember(name, value), store.runs.recall(name)

        store.last_entry(), store.entries(...), store.entry(number), store.voiders(), store.verify()

Every error is an OfferdeskError. After ConnectionLostError the same objects work again once the server answers.
"""

from services.store.database.address import default_path
from services.store.errors import (
    BusyError,
    ConnectionLostError,
    DamagedError,
    NoStoreError,
    NotAllowedError,
    NotOursError,
    StoreError,
)
from services.store.imports.importer import Imported
from services.store.store import Store
from services.store.views.follower import Follower
from services.store.voids.retractions import can_be_voided

__all__ = [
    "BusyError",
    "ConnectionLostError",
    "DamagedError",
    "Follower",
    "Imported",
    "NoStoreError",
    "NotAllowedError",
    "NotOursError",
    "Store",
    "StoreError",
    "can_be_voided",
    "default_path",
]
