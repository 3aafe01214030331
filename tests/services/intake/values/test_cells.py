import pytest

from tests.services.intake.files import GATEWAY, GRIDSTATUS, PRICES

PLACES = {
    "pnode_id": lambda text: {"feed": PRICES.replace(",42,", f",{text},", 1)},
    "location_id": lambda text: {"lmp": GRIDSTATUS.replace(",42,", f",{text},", 1)},
    "pnode": lambda text: {"resources": f"resource,pnode\nA,{text}\n"},
    "resource": lambda text: {"resources": f"resource\nA\n{text}\n"},
    "ref": lambda text: {"offers": f"ref,day,resource,schedule\n{text},2026-07-15,A,99\n"},
    "constraint": lambda text: {"dfax.json": f'[{{"constraint": {text}, "resource": "A", "dfax": 0.5}}]'},
    "ScheduleOffer@location": lambda text: {"bids.xml": GATEWAY.replace("007", text, 1)},
}


@pytest.mark.parametrize("column", PLACES)
@pytest.mark.parametrize("text", ["2.16E+09", "2E+09", "1.23457e+11"])
def test_an_id_that_a_spreadsheet_rounded_is_a_fault_in_any_column(folder, column, text):
    fault = folder.fault(PLACES[column](text))
    assert fault.column == column
    assert "spreadsheet has rounded this id" in fault.message


def test_a_rounded_id_may_have_a_decimal_comma(folder):
    assert "rounded" in folder.fault({"resources": "resource;pnode\nA;2,16E+09\n"}).message


@pytest.mark.parametrize(
    ("text", "read"),
    [("2.155501234E+09", "2155501234"), ("2.1555012340e+09", "2155501234"), ("1E5", "1E5"), ("2E+A", "2E+A")],
)
def test_an_id_with_all_its_digits_is_read(folder, text, read):
    assert folder.read(PLACES["pnode"](text)).facts.resources[0].pnode == read
