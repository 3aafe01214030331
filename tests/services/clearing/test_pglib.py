"""The PGLib-UC reader, on good files and damaged ones."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.errors import BadInputError, UnreadableError
from services.clearing import pglib as reader
from services.clearing.check import check
from services.clearing.effort import Effort
from services.clearing.pglib import read_pglib
from services.clearing.search import search
from tests.places import real_data
from tests.services.clearing.days import PGLIB_COST, pglib

TEXT = json.dumps(pglib(), indent=1)
PEAK = ("thermal_generators", "PEAK")
GONE = object()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("pglib") / "day.json"

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_pglib(path)

    return read


def changed(place, value):
    node = document = pglib()
    for key in place[:-1]:
        node = node[key]
    if value is GONE:
        del node[place[-1]]
    else:
        node[place[-1]] = value
    return json.dumps(document, indent=1)


def faults(read, content):
    with pytest.raises(UnreadableError) as caught:
        read(content)
    return caught.value.faults


def test_a_file_clears_at_its_known_cost(read):
    assert search(read(TEXT), Effort(gap=0)).cost == pytest.approx(PGLIB_COST)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_give_the_same_problem(read, encoding):
    text = TEXT.replace("PEAK", "PÉAK").replace("\n", "\r\n")
    assert read(text.encode(encoding)) == read(text)


@pytest.mark.parametrize(
    ("place", "value", "message", "line"),
    [
        (("demand",), [1, 2], "demand has 2 entries, and needs 3", '"demand"'),
        (("demand", 1), "115", 'demand > entry 2 must be a number, not "115"', '"demand"'),
        (("reserves", 0), float("nan"), "reserves > entry 1 must be from 0", '"reserves"'),
        (("time_periods",), 10**7, "time_periods must be from 1 to 336", "time_periods"),
        ((*PEAK, "ramp_up_limit"), GONE, "PEAK > ramp_up_limit is missing", "PEAK"),
        ((*PEAK, "time_up_minimum"), 2.5, "must be a whole number", "2.5"),
        ((*PEAK, "power_output_maximum"), 7, "must be from 10.5", 'maximum": 7'),
        ((*PEAK, "power_output_t0"), 12, "power_output_t0 must be from 0 to 0", 't0": 12'),
        ((*PEAK, "startup", 1, "cost"), 3, "entry 2 > cost must not be below the cost of a warmer start", '"cost": 3'),
        ((*PEAK, "piecewise_production", 1, "mw"), 44, "must equal power_output_maximum, 50", "44"),
        (("renewable_generators", "WIND"), [], "WIND must be an object, not a list", "WIND"),
    ],
)
def test_a_fault_names_its_field_and_line(read, place, value, message, line):
    text = changed(place, value)
    (fault,) = faults(read, text)
    assert message in fault.message
    assert line in text.splitlines()[fault.line - 1]


def test_a_curve_must_be_convex_but_for_rounding(read):
    def curve(middle):
        points = [{"mw": 10.5, "cost": 0}, {"mw": 30.25, "cost": middle}, {"mw": 50, "cost": 1000}]
        return changed((*PEAK, "piecewise_production"), points)

    assert read(curve(500.004)).units[1].modes[0].bands[0].steps == (pytest.approx((39.5, 1000 / 39.5)),)
    assert "makes the price fall" in faults(read, curve(600))[0].message


def test_every_faulty_generator_is_named_at_once(read):
    assert [fault.message for fault in faults(read, TEXT.replace("must_run", "mustrun"))] == [
        f"thermal_generators > {name} > must_run is missing." for name in ("BASE", "PEAK")
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.replace("PEAK", "BASE"), "BASE is given twice"),
        (TEXT[:200], "not valid JSON"),
        ("", "not valid JSON"),
        ("[]", "The file must be an object"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        pytest.param("1" * 10_000, "thousands of digits", id="long"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_is_no_benchmark_is_refused(read, content, message):
    assert message in faults(read, content)[0].message


def test_size_is_limited_and_a_missing_file_is_named(read, monkeypatch, tmp_path):
    monkeypatch.setattr(reader, "MAX_BYTES", 100)
    assert "over the limit" in faults(read, TEXT)[0].message
    with pytest.raises(UnreadableError, match=r"absent\.json: cannot be opened"):
        read_pglib(tmp_path / "absent.json")


def test_a_generator_that_contradicts_itself_is_named(read):
    document = pglib()
    document["thermal_generators"]["PEAK"] |= {"must_run": 1, "time_down_minimum": 20}
    with pytest.raises(BadInputError, match="PEAK has no way to run"):
        search(read(json.dumps(document)), Effort())


def places(node, place=()):
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    return [found for key, child in children for found in [(*place, key), *places(child, (*place, key))]]


ODD = [GONE, None, True, "", "1", [], {}, [1], -1, 0, 1, 0.5, 1e-12, 1e9, 1e300, 10**400, float("inf")]
DAMAGED = st.builds(changed, st.sampled_from(places(pglib())), st.sampled_from(ODD)) | st.builds(
    lambda at, cut, added: TEXT.encode()[:at] + added + TEXT.encode()[at + cut :],
    st.integers(0, len(TEXT)),
    st.integers(0, 30),
    st.binary(max_size=4),
)


@settings(max_examples=300)
@given(DAMAGED)
def test_a_damaged_file_gives_a_checked_result_or_a_located_message(read, content):
    try:
        problem = read(content)
        assert check(problem, search(problem, Effort()).solution).breaches == []
    except UnreadableError as error:
        assert all(fault.file == "day.json" and fault.line for fault in error.faults)
    except BadInputError as error:
        assert "has no way to run" in str(error)


@pytest.mark.parametrize(("name", "units"), [("rts_gmlc_2020-06-09", 73), ("ferc_2015-02-01_lw", 934)])
def test_published_files_are_read(name, units):
    problem = read_pglib(real_data(f"pglib-uc/{name}.json"))
    assert (problem.logical_resources, problem.hours) == (units, 48)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"Parameters": {}, "Buses": {}, "Generators": {}}', "not a PGLib-UC file.*UnitCommitment.jl"),
        ('{"elements": {}, "system": {}}', "not a PGLib-UC file.*Egret"),
        ('{"items": [{"unit_code": "A"}]}', "not a PGLib-UC file.*Data Miner"),
        ('{"name": "something else"}', "not a PGLib-UC file"),
        ('{"message": "Not Found", "status": "404"}', 'holds a message.*"Not Found"'),
        ("404: Not Found", "holds a message.*404: Not Found"),
        ("<html><title>Sign in</title></html>", "web page.*Sign in"),
    ],
)
def test_another_kind_of_file_is_called_what_it_is(tmp_path, content, words):
    (tmp_path / "day.json").write_text(content)
    with pytest.raises(UnreadableError, match=words):
        read_pglib(tmp_path / "day.json")


def test_too_many_values_are_refused_before_they_are_parsed(read, monkeypatch):
    monkeypatch.setattr("services.clearing.pglib.MAX_VALUES", 10)
    assert "limit of 10 values" in faults(read, json.dumps(pglib()))[0].message


@pytest.mark.parametrize("names", [{"BASE": "\\ud800"}, {"BASE": "\\u001b[2J"}, {"BASE": "\\n", "PEAK": "\\n"}])
def test_a_name_that_cannot_be_printed_is_a_fault_that_can(read, names):
    text = json.dumps(pglib())
    for old, new in names.items():
        text = text.replace(old, new)
    (fault,) = faults(read, text)
    assert fault.message.startswith("thermal_generators") and fault.message.isprintable()
