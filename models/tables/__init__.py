"""The store's tables as they stand now. A change here needs a migration in models/migrations."""

from models.tables.base import APPEND_ONLY, metadata
from models.tables.bookkeeping import (
    audit,
    carried,
    claims,
    files,
    head,
    proposals,
    reliances,
    roles,
    runs,
    settings,
    signatures,
    state,
    voids,
    withdrawals,
)
from models.tables.facts import FACT_TABLES, RECORDS

__all__ = [
    "APPEND_ONLY",
    "FACT_TABLES",
    "RECORDS",
    "audit",
    "carried",
    "claims",
    "files",
    "head",
    "metadata",
    "proposals",
    "reliances",
    "roles",
    "runs",
    "settings",
    "signatures",
    "state",
    "voids",
    "withdrawals",
]
