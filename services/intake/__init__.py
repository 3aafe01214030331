"""The one reading layer: files in, facts out. docs/files.md says what it takes.

    sources -> a Sheet of text (delimited, workbook, feed_json) -> headers -> grid -> chunks -> records

Markets Gateway XML is not a grid, and goes from `gateway` straight to records. Then `duplicates` and
`references` check the tables against each other.
"""

from services.intake.reading import FileRead, Reading, read_case, read_paths
from services.intake.sources import is_clutter
from services.intake.template import write_template
from services.intake.times import parse_day, parse_time
from services.intake.writing import write_case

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
