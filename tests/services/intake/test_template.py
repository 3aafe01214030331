import openpyxl

from console.cli import main
from services.intake import read_case, read_paths
from services.intake.layouts.case_tables import TABLES
from tests.services.intake.files import (
    CLEAN,
    as_excel_holds,
    content,
    rows_of,
)


def test_the_template_explains_every_column_and_reads_back_when_filled(folder, clean):
    path = folder.path / "blank.xlsx"
    assert main(["template", str(path)]) == 0
    blank = read_paths([path])
    assert (blank.tables, blank.facts.counts(), blank.warnings) == (set(TABLES), {}, [])
    book = openpyxl.load_workbook(path)
    explained = {row[:2] for row in book["About"].iter_rows(values_only=True) if row[3] and row[4]}
    assert explained >= {(name, column) for name, layout in TABLES.items() for column in layout.named}
    for name, text in CLEAN.items():
        header, *rows = rows_of(text)
        for row in rows:
            cells = dict(zip(header, row, strict=True))
            book[name].append([as_excel_holds(cells.get(column, "")) for column in TABLES[name].named])
    book.save(path)
    assert main(["template", str(path)]) == 2
    assert content(read_case(path).facts) == clean
