from datetime import date
from math import nan

import pytest

from models.facts import Approval, Facts, OfferRow
from models.offers import Offer
from services.intake import parse_time, read_paths, write_case
from tests.places import CASES, case
from tests.services.intake.files import content


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir() if (path / "input").is_dir()))
def test_a_written_case_reads_back_the_same(tmp_path, name):
    reading = read_paths([case(name)])
    write_case(reading.facts, tmp_path)
    assert content(read_paths([tmp_path]).facts) == content(reading.facts)


def test_awkward_values_survive_and_formulas_stay_text(tmp_path):
    repeated = parse_time("2026-11-01T01:30:15-05:00")
    offer = Offer(mw=(1e-7, nan), price=(0.1 + 0.2, 5.0))
    facts = Facts(
        offers=[OfferRow(date(2026, 11, 1), "-Peña", 99, offer, repeated - 3600, ref="'=r")],
        approvals=[Approval(repeated, "'=r", "deny", "@kim", '=SUM(A1), "so"\nthere')],
    )
    write_case(facts, tmp_path)
    assert content(read_paths([tmp_path]).facts) == content(facts)
    assert "'@kim,\"'=SUM" in (tmp_path / "approvals.csv").read_text()
