import re
from typing import get_args, get_type_hints

from models.facts import Facts
from models.offers import Offer
from services.intake.layouts.case_tables import TABLES
from tests.places import ROOT


def test_every_table_and_field_is_declared():
    records = {name: get_args(hint)[0] for name, hint in get_type_hints(Facts).items()}
    assert {name: layout.record for name, layout in TABLES.items()} == records
    for layout in TABLES.values():
        fields = {*layout.record._fields, *(Offer._fields if layout.name == "offers" else ())}
        unwritten = {"file", "line", "id", "offer_id", "masked", "offer"}
        declared = {column.field.rstrip("0123456789") for column in layout.columns}
        assert declared == fields - unwritten
        needed = set(layout.record._fields) - set(layout.record._field_defaults) - unwritten
        assert {column.field for column in layout.columns if column.required} == needed


def test_the_manual_lists_every_column_and_bolds_the_required_ones():
    rows = dict(re.findall(r"^\| `(\w+)` \| (.*) \|$", (ROOT / "docs" / "files.md").read_text("utf-8"), re.MULTILINE))
    for name, layout in TABLES.items():
        assert set(re.findall(r"\*\*(\w+)\*\*", rows[name])) == {c.name for c in layout.columns if c.required}
        assert set(re.findall(r"\w+", rows[name])) >= {column for column in layout.named if not column[-1].isdigit()}
