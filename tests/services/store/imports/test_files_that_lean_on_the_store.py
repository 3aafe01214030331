"""Files that lean on what a store has already."""

from models.hours import HOUR
from services.sample import sample_facts
from services.store import Store
from tests.services.rules.making import DAY, NEXT_DAY, facts_of, offer, offers, t, unit

UNIT_UPDATE = """<SubmitRequest xmlns="http://emkt.pjm.com/emkt/xml"><UnitUpdate location="U" day="2026-07-15">
<UnitUpdateHourly hour="7"><EconomicLimits minMW="10" maxMW="90"/></UnitUpdateHourly></UnitUpdate></SubmitRequest>"""


def test_a_unit_update_reaches_the_stored_schedules(tmp_path):
    (path := tmp_path / "update.xml").write_text(UNIT_UPDATE)
    with Store.open(tmp_path / "store.db") as store:
        store.import_facts(facts_of(unit(), offers({99: 30, 1: 20})))
        store.import_paths([path])
        read = store.evaluate(DAY).offers("U")
    assert [read.hourly(schedule)[hour].eco_min for schedule in (1, 99) for hour in (5, 6)] == [50, 10, 50, 10]


def test_offers_without_a_time_are_warned_of_only_while_their_day_is_under_way(tmp_path):
    now, warned = t(-14), []
    with Store.open(tmp_path / "store.db", clock=lambda: now) as store:
        for price in (30, 31, 32):
            warned.append(
                [each.column for each in store.import_facts(facts_of(unit(), offer(99, price, at=None))).warnings]
            )
            now += 20 * HOUR
    assert warned == [[], ["submitted_at"], []]


def test_the_next_days_sample_does_not_rewrite_the_day_before(tmp_path):
    with Store.open(tmp_path / "store.db") as store:
        store.import_facts(sample_facts(60, DAY))
        assert store.import_facts(sample_facts(60, NEXT_DAY)).entry.bears_from == NEXT_DAY
