import pytest

from tests.services.intake.files import HEAD, SPAN


@pytest.mark.parametrize(
    ("name", "text", "column"),
    [
        ("resources", "resource,zone\nA,BGE\nA,PEPCO\n", "zone"),
        ("dfax", "constraint,resource,dfax\nX,A,0.1\nX,A,0.2\n", "dfax"),
        ("limits", "resource,min_run_time,start_time\nA,1,\nA,,2\n", "min_run_time"),
        ("dispatch", f"market,resource,from,to,mw\nDA,A,{SPAN},5\nDA,A,2026-07-15 07:00,2026-07-15 09:00,6\n", "mw"),
        ("load", f"from,to,mw\n{SPAN},5\n{SPAN},6\n", "mw"),
        ("offers", f"ref,{HEAD}\nr,2026-07-15,A,1\nr,2026-07-15,A,2\n", "ref"),
    ],
)
def test_conflicting_duplicates_name_both_lines(folder, name, text, column):
    fault = folder.fault({name: text})
    assert fault[1:3] == (3, column)
    assert "line 2" in fault.message


def test_rows_that_only_touch_or_agree_do_not_conflict(folder):
    later = "2026-07-15 08:00,2026-07-15 09:00"
    dispatch = f"market,resource,from,to,mw\nDA,A,{SPAN},5\nDA,A,{later},6\nRT,A,{SPAN},7\nDA,A,{SPAN},5.0\n"
    limits = f"resource,from,to,min_run_time,start_time\nA,,,1,1\nA,{SPAN},2,\nA,{SPAN},,3\n"
    assert folder.read({"dispatch": dispatch, "limits": limits}).facts.counts() == {"limits": 3, "dispatch": 3}
