"""Which database libraries this installation carries."""

import sqlite3

from sqlalchemy.dialects import registry


def sqlite_version() -> str:
    return sqlite3.sqlite_version


def postgresql_driver() -> str:
    """Loads it as a connection would, and names it. The driver is optional, so this may raise ImportError."""
    psycopg = registry.load("postgresql.psycopg").import_dbapi()
    return f"psycopg {psycopg.__version__}, libpq {psycopg.pq.version_pretty(psycopg.pq.version())}"
