"""The store's tables as they stand now. A change here needs a migration in models/migrations."""

from models.tables.base import APPEND_ONLY, metadata
from models.tables.bookkeeping import (
    acceptances,
    acknowledgements,
    audit,
    carried,
    claims,
    files,
    handovers,
    head,
    proposals,
    reliances,
    roles,
    runs,
    settings,
    signatures,
    state,
    summaries,
    voids,
    withdrawals,
)
from models.tables.facts import FACT_TABLES, RECORDS

__all__ = [
    "APPEND_ONLY",
    "FACT_TABLES",
    "RECORDS",
    "acceptances",
    "acknowledgements",
    "audit",
    "carried",
    "claims",
    "files",
    "handovers",
    "head",
    "metadata",
    "proposals",
    "reliances",
    "roles",
    "runs",
    "settings",
    "signatures",
    "state",
    "summaries",
    "voids",
    "withdrawals",
]
