import pytest

from models.facts import NodePrice
from services.intake import parse_day, read_paths
from services.settlement import settle
from services.store import Store
from tests.services.intake.files import Folder
from tests.services.review.making import meter, report
from tests.services.rules.making import commit, offer, t, unit


def price(pnode, name, lmp, market="DA", **more):
    return NodePrice(market, pnode, t(12), t(13), lmp, name, **more)


def credit(pnode, prices):
    rows = [
        unit(pnode=pnode),
        offer(99, 60, no_load=0, start_cold=0),
        commit("DA", 12, 13),
        meter(12, 13, 100, da_lmp=None),
    ]
    (row,) = report("credits", rows, prices)
    return row


STATION = [price("900101", "MILLPOND", 20), price("900102", "MILLPOND", 75)]


@pytest.mark.parametrize("prices", [STATION, STATION[::-1], [STATION[0], price("900102", "Millpond", 75, "RT")]])
def test_a_name_that_two_nodes_share_gives_a_blank_credit_and_their_ids(prices):
    row = credit("MILLPOND", prices)
    assert row["da_credit"] is None
    assert all("900101, 900102" in row[column] for column in ("missing", "why"))
    assert credit("900101", prices)["da_credit"] == 4000


def test_an_unknown_node_is_told_the_nearest():
    assert "Did you mean MILLPOND?" in credit("MILPOND", STATION)["missing"]


def test_a_price_with_an_id_stands_over_one_with_only_its_name():
    unverified = price("MILLPOND", "MILLPOND", 30)
    assert credit("millpond", [unverified])["da_credit"] == 3000
    assert credit("millpond", [STATION[0], unverified])["da_credit"] == 4000


@pytest.mark.parametrize(
    ("versions", "stands"), [((1, 2), 1), ((2, 1), 0), ((2, 2), 1), ((2, None), 1), ((2, None, 1), 1), ((1, 3, 2), 1)]
)
def test_the_later_price_stands_unless_its_version_is_lower(versions, stands):
    prices = [price("7", "ELM", 10 * order, version=version) for order, version in enumerate(versions)]
    assert credit("7", prices)["da_credit"] == 6000 - 1000 * stands


CASE = {
    "resources": "resource,pnode\nA,7\n",
    "offers": "day,resource,schedule,eco_min,eco_max,mw1,price1\n2026-07-15,A,99,50,100,100,60\n",
    "commitments": "resource,kind,day,he\nA,DA,2026-07-15,13\n",
    "meter": "resource,day,he,da_mw,rt_mw,rt_lmp\nA,2026-07-15,13,100,100,40\n",
}
HEADER = "datetime_beginning_utc,pnode_id,total_lmp_da,row_is_current,version_nbr\n"
OLDER, NEWER = f"{HEADER}7/15/2026 16:00,7,50,True,1\n", f"{HEADER}7/15/2026 16:00,7,20,True,2\n"


@pytest.mark.parametrize("downloads", [(OLDER, NEWER), (NEWER, OLDER)])
def test_an_older_download_never_restores_a_superseded_price(tmp_path, downloads):
    folder = Folder(tmp_path)
    together = read_paths([folder.save(dict(zip("ab", downloads, strict=True)))])
    assert [row.lmp for row in together.facts.prices] == [20]
    with Store.open(str(tmp_path / "store.db")) as store:
        for files in (CASE, *({"da_hrl_lmps": text} for text in downloads)):
            store.import_paths([folder.save(files)])
        (statement,) = settle(store.evaluate(parse_day("2026-07-15")))
    assert statement.da_credit == 4000
