"""The one reading layer: files in, facts out. docs/files.md says what it takes.

    sources -> a Sheet of text (delimited, workbook, feed_json) -> headers -> grid -> chunks -> records

Markets Gateway XML is not a grid, and goes from `gateway` straight to records. Then `duplicates` and
`references` check the tables against each other.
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
