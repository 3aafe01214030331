"""Alembic migrations. A released one is never edited: add the next to `versions` and to REVISIONS."""

from pathlib import Path

FOLDER = Path(__file__).parent

REVISIONS = ("0001", "0002")
"""Oldest first. Listed here so that opening an up-to-date store need not import Alembic."""

VERSION_TABLE = "offerdesk_version"
