"""The one reading layer: files in, facts out. docs/files.md says what it takes.

    containers (a file -> a grid of text) -> tables (a grid -> records) -> checks (the tables against each other)

`layouts` declares the tables, and `values` reads one cell. `feeds` makes records of PJM's own formats.
"""

from services.intake.case_writer import write_case
from services.intake.containers.sources import is_clutter
from services.intake.reader import FileRead, Reading, read_case, read_paths
from services.intake.template import write_template
from services.intake.values.times import parse_day, parse_time

__all__ = [
    "FileRead",
    "Reading",
    "is_clutter",
    "parse_day",
    "parse_time",
    "read_case",
    "read_paths",
    "write_case",
    "write_template",
]
