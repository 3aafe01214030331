"""The one reading layer: files in, facts out. docs/files.md says what it takes.

    containers (a file -> a grid of text) -> tables (a grid -> records) -> checks (the tables against each other)

`layouts` declares the tables, and `values` reads one cell. `feeds` makes records of PJM's own formats.
"""

from services.intake.case_writer import write_case
from services.intake.containers.messages import message_in, message_in_xml, web_page_in
from services.intake.containers.sources import is_clutter
from services.intake.reader import FileRead, Reading, read_case, read_paths
from services.intake.stored import Stored
from services.intake.template import write_template
from services.intake.values.times import parse_day, parse_time

__all__ = [
    "FileRead",
    "Reading",
    "Stored",
    "is_clutter",
    "message_in",
    "message_in_xml",
    "parse_day",
    "parse_time",
    "read_case",
    "read_paths",
    "web_page_in",
    "write_case",
    "write_template",
]
