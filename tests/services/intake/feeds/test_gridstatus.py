import pytest

from services.intake import parse_time
from tests.services.intake.files import GRIDSTATUS, rows_of, text_of


@pytest.mark.parametrize(("dropped", "node"), [(None, "42"), ("Location Id", "ELM HUB")])
def test_prices_in_the_hour_that_repeats(folder, dropped, node):
    columns = [cells for cells in zip(*rows_of(GRIDSTATUS), strict=True) if cells[0] != dropped]
    reading = folder.read({"lmp": text_of(zip(*columns, strict=True))})
    assert [(row.market, row.pnode, row.pnode_name, row.start, row.lmp) for row in reading.facts.prices] == [
        ("DA", node, "ELM HUB", parse_time("2026-11-01T01:00-04:00"), 31.25),
        ("RT", node, "ELM HUB", parse_time("2026-11-01T01:00-05:00"), 28.5),
    ]
    assert reading.warnings == []


@pytest.mark.parametrize(
    ("old", "new", "column"),
    [("REAL_TIME_HOURLY", "REAL_TIME_5_MIN", "market"), ("02:00:00", "01:05:00", "interval_end")],
)
def test_five_minute_prices_are_refused(folder, old, new, column):
    assert folder.fault({"lmp": GRIDSTATUS.replace(old, new)}).column == column


@pytest.mark.parametrize("heading", ["Location Name", "Location", "Location Short Name"])
def test_a_price_whose_only_name_is_blank_is_a_fault(folder, heading):
    fault = folder.fault({"lmp": f"Interval Start,Market,{heading},LMP\n2026-07-15 06:00-04:00,DAY_AHEAD_HOURLY,,30\n"})
    assert (fault.line, fault.column) == (2, heading.lower().replace(" ", "_"))
