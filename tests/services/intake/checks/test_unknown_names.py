import pytest

from models.facts import Resource
from services.intake import Stored
from services.store import Store
from tests.services.intake.files import COMMITMENTS, SPAN


def test_resources_that_the_store_has_are_known(folder):
    assert len(folder.read({"commitments": COMMITMENTS}).warnings) == 1
    reading = folder.read({"commitments": COMMITMENTS}, stored=Stored(resources=[Resource("007")]))
    assert (reading.warnings, reading.tables) == ([], {"commitments"})


FLEET = {
    "resources": "resource,owner,zone,kind\nMILLPOND CT1,Elm Power,PECO,\nASHFORD CC,Elm Power,BC,combined_cycle\n",
    "configurations": "resource,configuration,mw,starts_offline\nASHFORD CC,1x1,200,yes\nASHFORD CC,2x1,400,no\n",
    "dfax": "constraint,resource,dfax\nELM-ASH 230,MILLPOND CT1,-0.3\n",
}


def alert(zone):
    return f"declared_at,kind,zone,from,to\n2026-07-14 08:00,hot_weather_alert,{zone},{SPAN}\n"


def constraint(name):
    return f"constraint,market,from,to,relief_mw,system_price\n{name},DA,{SPAN},10,30\n"


@pytest.fixture(params=["one case", "a store"])
def warnings(request, folder):
    """Of some files, with the fleet beside them or imported before."""

    def of(files):
        files = {f"{name}_new": text for name, text in files.items()}
        if request.param == "one case":
            return folder.read({**FLEET, **files}).warnings
        with Store.open(str(folder.path / "store.db")) as store:
            store.import_paths([folder.save(FLEET)])
            return store.read([folder.save(files)]).warnings

    return of


@pytest.mark.parametrize(
    ("table", "text", "words"),
    [
        ("offers", "day,resource,schedule\n2026-07-15,MILPOND CT1,1\n", 'mean "MILLPOND CT1"'),
        (
            "ancillary",
            "submitted_at,day,resource,product\n2026-07-14,2026-07-15,ashford cc,regulation\n",
            'mean "ASHFORD CC"',
        ),
        (
            "elections",
            "submitted_at,resource,election,effective\n2026-07-01,ASHFORD,opt_out,2026-08-01\n",
            'mean "ASHFORD CC"',
        ),
        ("meter", f"resource,from,to\nMILPOND CT1,{SPAN}\n", 'mean "MILLPOND CT1"'),
        ("conditions", alert("PEKO"), 'mean "PECO"'),
        ("conditions", alert("MIDATLL"), 'mean "MIDATL"'),
        ("conditions", alert("DOM"), "covers none"),
        ("resources", "resource,zone\nOAK 1,PEPKO\n", 'mean "PEPCO"'),
        ("resources", "resource\nMillpond CT 1\n", '"MILLPOND CT1". They count as two resources'),
        ("resources", "resource,parent\nOAK 1,ELM POWER.\n", '"Elm Power". They count as two suppliers'),
        ("initial_state", "day,resource,configuration\n2026-07-15,ASHFORD CC,2X1\n", 'mean "2x1"'),
        ("transitions", "resource,from_configuration,to_configuration\nASHFORD CC,1x1,3x1\n", "not a configuration"),
        ("constraints", constraint("ELM-ASH230"), 'mean "ELM-ASH 230"'),
    ],
)
def test_a_name_that_matches_nothing_is_a_warning(warnings, table, text, words):
    (warning,) = warnings({table: text})
    assert (warning.file, warning.line) == (f"{table}_new.csv", 2)
    assert words in warning.message


@pytest.mark.parametrize(
    "files",
    [
        *({"conditions": alert(zone)} for zone in ("PJM-RTO", "PJM_RTO", "rto", "MIDATL", "PE", "BGE", "peco")),
        {"constraints": constraint("ELM-ASH 230")},
        {"resources": "resource\nCT 1-11\nCT 11-1\n"},
    ],
)
def test_a_name_that_is_known_is_not(warnings, files):
    assert warnings(files) == []


def test_factors_that_just_miss_a_stored_constraint(folder):
    with Store.open(str(folder.path / "store.db")) as store:
        store.import_paths([folder.save({"resources": FLEET["resources"], "constraints": constraint("ELM-ASH230")})])
        (warning,) = store.read([folder.save({"dfax": FLEET["dfax"]})]).warnings
    assert 'mean "ELM-ASH230"' in warning.message
