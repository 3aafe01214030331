"""Whatever is done to a file, it gives facts or a located message, and a refused import stores nothing."""

import io
import json
import zipfile
from math import isinf

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from models.errors import UnreadableError
from services.intake import read_paths
from services.store import Store
from tests.services.intake.files import (
    CLEAN,
    FEED,
    GATEWAY,
    GRIDSTATUS,
    METERED,
    OFFERS,
    POSTINGS,
    PRICES,
    items,
    rows_of,
    text_of,
    workbook_of,
    zipped,
)

HAZARDS = [
    *'",;\t\n\r<>&{}[]:-.0$(*\x00\x1a\ufeff²٣',
    *("NaN", "1e999", "9" * 30, "24:00", "2*", "0000", "\\ud800", "&#0;", "<!--", "null", "-99:99", "=A1"),
]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 9973).map(lambda step: step * 7919 % 9973 / 9973),  # spread over the file, not near its start
        st.sampled_from([0, 0, 1, 1, 3, 20, 10**6]),
        st.sampled_from(HAZARDS).map(str.encode) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=3,
)


def damage(data, edits):
    for share, length, put in edits:
        at = int(share * len(data))
        data = data[:at] + put + data[at + length :]
    return data


def workbook_parts():
    out = io.BytesIO()
    workbook_of(CLEAN).save(out)
    with zipfile.ZipFile(out) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "docProps" not in name}


def whole(data):
    return lambda edits: damage(data.encode() if isinstance(data, str) else data, edits)


def inside(part):
    return lambda edits: zipped({**PARTS, part: damage(PARTS[part], edits)})


PARTS = workbook_parts()
READERS = {
    "offers.csv": whole(OFFERS),
    "offers.txt": whole(text_of(rows_of(OFFERS), ";").encode("utf-16")),
    "load.csv": whole("day;from_he;to_he;mw\n1.11.2026;1;2*;1.250,5\n1.11.2026;3;24;1,250\n"),
    "feed.csv": whole(FEED),
    "lmps.csv": whole(PRICES),
    "feed.json": whole(json.dumps({"items": items(FEED), "totalRows": 3})),
    "bids.xml": whole(GATEWAY),
    "postings.xml": whole(POSTINGS),
    "metered.csv": whole(METERED),
    "gridstatus.csv": whole(GRIDSTATUS),
    "case.zip": whole(zipped({f"{name}.csv": text for name, text in CLEAN.items()})),
    "case.xlsx": whole(zipped(PARTS)),
    "sheet.xlsx": inside("xl/worksheets/sheet2.xml"),
    "book.xlsx": inside("xl/workbook.xml"),
}


def numbers_in(value):
    if isinstance(value, tuple | list):
        return [number for part in value for number in numbers_in(part)]
    return [value] if isinstance(value, float) else []


@pytest.mark.parametrize("name", READERS)
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(edits=EDITS)
def test_a_damaged_file_gives_facts_or_a_located_message(tmp_path, name, edits):
    path = tmp_path / name
    path.write_bytes(READERS[name](edits))
    try:
        reading = read_paths([path])
    except UnreadableError as error:
        assert error.faults
        assert all(name in fault.file and str(fault).isprintable() for fault in error.faults)
    else:
        assert not any(map(isinf, numbers_in(list(reading.facts.tables().values()))))


@pytest.mark.parametrize("name", READERS)
def test_a_refused_import_leaves_the_store_as_it_was(folder, name):
    with Store.open(str(folder.path / "store.db")) as store:
        before = store.last_entry()
        with pytest.raises(UnreadableError):
            damaged = READERS[name]([(0.8, 10**6, b'"\x00')])
            store.import_paths([folder.save({"resources": CLEAN["resources"], name: damaged})])
        assert (store.last_entry(), store.resources(), store.days()) == (before, [], [])
