"""A table saved any ordinary way gives what the clean one gives."""

import csv
import re
from datetime import date

import pytest

from models.facts import OfferRow, Resource
from models.offers import Offer
from services.intake import parse_time
from tests.services.intake.files import CLEAN, COMMITMENTS, OFFERS, RESOURCES, rows_of, text_of


def test_the_clean_case(folder):
    reading = folder.read(CLEAN)
    assert reading.warnings == []
    assert reading.tables == set(CLEAN)
    assert reading.facts.resources[1] == Resource(
        "NA", "Hale, Orr & Co", None, "PEPCO", "combined_cycle", file="resources.csv", line=3
    )
    offer = Offer(available=True, mw=(50, 100), price=(-25, 30.125), no_load=1250, min_run_time=1.5)
    assert reading.facts.offers[0] == OfferRow(
        date(2026, 7, 15), "007", 99, offer, 1784034000, ref="a", file="offers.csv", line=2
    )
    assert reading.facts.offers[1].offer.mw == (80,)
    assert reading.facts.commitments[1].end is None


def cells(change):
    return lambda text: text_of([[change(cell) for cell in row] for row in rows_of(text)])


def header(change):
    return lambda text: change(text.split("\n", 1)[0]) + "\n" + text.split("\n", 1)[1]


def european(text):
    rows = [[re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in rows_of(text)]
    return text_of(rows, ";").replace(";1250;", ";1.250;")


def american_date(match):
    year, month, day, hour, minute = (int(part or 0) for part in match.groups())
    clock = f" {hour % 12 or 12}:{minute:02}:00 {'PM' if hour > 11 else 'AM'}" if match[4] else ""
    return f"{month}/{day}/{year}{clock}"


DATE = r"(\d{4})-(\d\d)-(\d\d)(?: (\d\d):(\d\d))?"
FORMS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-16 big-endian": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: text.replace("ñ", "n\u0303"),
    "tabs": lambda text: text_of(rows_of(text), "\t"),
    "excel's unicode text": lambda text: text_of(rows_of(text), "\t").replace("\n", "\r\n").encode("utf-16"),
    "semicolons": lambda text: text_of(rows_of(text), ";"),
    "semicolons with decimal commas": european,
    "dotted dates": lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3.\2.\1", european(text)),
    "sep line": lambda text: "sep=;\n" + european(text),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "ctrl-z": lambda text: text + "\x1a",
    "all quoted": lambda text: text_of(rows_of(text), quoting=csv.QUOTE_ALL),
    "title rows": lambda text: f'<Fleet export>,,\nDay,2026-07-15\n\n"Made by hand; check, please"\n{text}',
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n  \n"),
    "trailing empty columns": lambda text: text.replace("\n", ",,,\n"),
    "leading empty column": lambda text: "".join(f",{line}\n" for line in text.splitlines()),
    "trailing blanks left off": lambda text: re.sub(",+\n", "\n", text),
    "header repeated": lambda text: text + text.split("\n")[0] + "\n",
    "columns reversed": lambda text: text_of([row[::-1] for row in rows_of(text)]),
    "padding": cells(lambda cell: f" {cell}\u00a0"),
    "upper-case headers": header(str.upper),
    "spaces in headers": header(lambda line: line.replace("_", " ").replace("mw1", "mw 1").title()),
    "units in headers": header(lambda line: line.replace("no_load", "No Load ($/h)").replace("mw1", "mw1 [MW]")),
    "keywords": cells(
        lambda cell: {"combined_cycle": "Combined Cycle", "DA": "da", "release": "RELEASE"}.get(cell, cell)
    ),
    "true and false": cells(lambda cell: {"yes": "TRUE", "no": "False"}.get(cell, cell)),
    "y and n": cells(lambda cell: {"yes": "Y", "no": "n"}.get(cell, cell)),
    "1 and 0": cells(lambda cell: {"yes": "1", "no": "0"}.get(cell, cell)),
    "money": cells(lambda cell: {"1250": "$1,250.00", "-25": "(25.00)", "20.5": "$ 20.50"}.get(cell, cell)),
    "negative money": cells(lambda cell: {"-25": "-$25", "1250": "1.25E+03"}.get(cell, cell)),
    "99.0": cells(lambda cell: {"99": "99.0", "1": "01"}.get(cell, cell)),
    "durations on a clock": cells(lambda cell: {"1.5": "1:30"}.get(cell, cell)),
    "protected identifiers": cells(lambda cell: '="007"' if cell == "007" else cell),
    "US dates": lambda text: re.sub(DATE, american_date, text),
    "two-digit years": lambda text: re.sub(r"2026-07-(\d\d)", r"7/\1/26", text),
    "month names": lambda text: re.sub(r"2026-07-(\d\d)", r"\1-Jul-2026", text),
    "ISO with an offset": lambda text: re.sub(r" (\d\d:\d\d)", r"T\1:00.000-04:00", text),
    "24:00": lambda text: text.replace("2026-07-16 00:00", "2026-07-15 24:00"),
    "days with midnight": lambda text: text.replace(",2026-07-15,", ",2026-07-15 00:00:00,"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_clean_result(folder, clean, form):
    saved = {name: FORMS[form](text) for name, text in CLEAN.items()}
    assert saved != CLEAN
    assert folder.content(saved) == clean


@pytest.mark.parametrize("name", ["OFFERS.CSV", "Offers.txt", "offers_0815.csv", "2026-07-15 offers.tsv", "export.csv"])
def test_a_table_is_known_by_its_name_or_else_its_header(folder, clean, name):
    assert folder.content({"resources": RESOURCES, name: OFFERS, "commitments": COMMITMENTS}) == clean


def test_a_name_that_mentions_two_tables_goes_by_the_header(folder):
    text = "submitted_at,day,resource,product,mw\n2026-07-14 09:00,2026-07-15,A,Sync Reserve,5\n"
    assert folder.read({"ancillary offers": text}).facts.ancillary[0].product == "sync_reserve"


@pytest.mark.parametrize(
    ("columns", "values"),
    [
        ("HE", "24"),
        ("Hour Ending", "HE 24"),
        ("from_he,to_he", "24,24"),
        ("from,to", "23:00,24:00"),
        ("from,to", "11 PM,0:00"),
    ],
)
def test_hours_ending_stand_in_for_from_and_to(folder, clean, columns, values):
    text = OFFERS.replace("from,to", columns).replace("2026-07-15 23:00,2026-07-16 00:00", values)
    if "," not in columns:
        text = text.replace("99,,,", "99,,").replace("1,,,", "1,,")
    assert folder.content({**CLEAN, "offers": text}) == clean


@pytest.mark.parametrize(
    "text",
    [
        "resource,kind,date,first_he,last_he\n007,DA,7/15/2026,7,14\n007,release,7/15/2026,13,\n",
        "resource,kind,day,he\n007,DA,2026-07-15,07-14\n007,release,2026-07-15,13\n",
    ],
)
def test_a_run_of_hours_includes_its_last(folder, clean, text):
    assert folder.content({**CLEAN, "commitments": text}) == clean


def test_hours_ending_on_the_day_that_clocks_go_back(folder):
    rows = folder.read({"load": "day,he,mw\n2026-11-01,2,1\n2026-11-01,2*,2\n2026-11-01,3,3\n"}).facts.load
    first = parse_time("2026-11-01T01:00-04:00")
    assert [(row.start - first, row.end - first) for row in rows] == [(0, 3600), (3600, 7200), (7200, 10800)]


def test_lines_are_exact_below_titles_blank_rows_and_quoted_line_breaks(folder, monkeypatch):
    monkeypatch.setattr("services.intake.bounds.CHUNK_ROWS", 2)
    row = "2026-07-15 08:00,{},approve,kim,{}\r\n".format
    text = "Title\r\n\r\ndecided_at,ref,decision,operator,reason\r\n" + row("a", '"one\r\ntwo\r\nthree"') + "\r\n"
    rows = folder.read({"approvals": text + row("b", "x") + row("c", '"y\nz"') + row("d", "w")}).facts.approvals
    assert [row.line for row in rows] == [4, 8, 9, 11]
    assert rows[0].reason == "one\ntwo\nthree"


@pytest.mark.parametrize("separator", ",;")
def test_unquoted_offers_take_a_shorter_way_to_the_same_result(folder, monkeypatch, separator):
    monkeypatch.setattr("services.intake.bounds.CHUNK_ROWS", 2)
    names, *rows = rows_of(OFFERS)
    rows = [names, *(["", *row[1:]] for row in [*rows, [""] * len(names), *rows, *rows])]
    for turn in range(len(names)):
        turned = [row[turn:] + row[:turn] for row in rows]
        quoted = folder.read({"offers": text_of(turned, separator, quoting=csv.QUOTE_ALL)}).facts.offers
        assert len(quoted) == 9
        assert folder.read({"offers": text_of(turned, separator).replace("\n", "\r\n")}).facts.offers == quoted


def test_a_share_may_be_a_percentage_and_zero_has_no_sign(folder):
    plain = folder.content({"dfax": "constraint,resource,dfax\nX,A,-0.035\nX,B,0\n"})
    assert folder.content({"dfax": "constraint,resource,dfax\nX,A,-3.5%\nX,B,(0.00)\n"}) == plain
    assert folder.content({"dfax": "constraint,resource,dfax\nX,A,-.035\nX,B,-0.0\n"}) == plain
