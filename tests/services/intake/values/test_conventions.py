import pytest


@pytest.mark.parametrize(("separator", "number"), [(";", "1,500"), ("\t", "1.500"), (";", "$ 1,500")])
def test_a_decimal_mark_that_nothing_confirms_is_warned_of_once_a_column(folder, separator, number):
    rows = [
        ("day", "resource", "schedule", "start_cold", "mw1", "price1"),
        ("2026-07-15", "A", "1", "7", "5", "20"),
        ("2026-07-15", "A", "2", "7", "5", "20"),
        ("2026-07-15", "A", "3", number, "5", "20"),
        ("2026-07-15", "A", "99", number, "5", number),
    ]
    text = "".join(f"{separator.join(row)}\n" for row in rows)
    reading = folder.read({"resources": "resource\nA\n", "offers": text})
    assert [warning[:3] for warning in reading.warnings] == [
        ("offers.csv", 4, "start_cold"),
        ("offers.csv", 5, "price1"),
    ]
    assert f'"{number}" was read as 1.5' in reading.warnings[0].message
    assert reading.facts.offers[2].offer.start_cold == 1.5


@pytest.mark.parametrize(("other", "mw", "warnings"), [("7", 1.5, 1), ("7,5", 1.5, 0), ("7.5", 1500, 0)])
def test_another_cell_can_confirm_the_decimal_mark(folder, other, mw, warnings):
    reading = folder.read({"load": f"day;he;mw\n2026-07-15;1;1,500\n2026-07-15;2;{other}\n"})
    assert (reading.facts.load[0].mw, len(reading.warnings)) == (mw, warnings)
