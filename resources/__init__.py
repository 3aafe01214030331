"""Data files: dated market settings, rule sets, themes and icons. Private to the application."""

from pathlib import Path

FOLDER = Path(__file__).parent
