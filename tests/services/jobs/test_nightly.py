from models.rule_sets import rule_sets
from services.jobs import Runner, job_states
from services.review.period import Period
from services.review.summaries import unsummarised
from services.review.totals import TOTALS
from services.store import Store
from tests.services.review.making import facts_of
from tests.services.rules.making import DAY, NEXT_DAY, commit, offers, t, unit


def test_days_are_summed_up_in_the_night_after_they_end(tmp_path):
    now = t(12)
    with Store.open(tmp_path / "store.db", clock=lambda: now) as store:
        store.import_facts(facts_of(unit(), offers({99: 30}), offers({99: 40}, day=NEXT_DAY)))
        runner = Runner(store)

        def left():
            period = Period(store.history(), DAY, NEXT_DAY, store.rules())
            return unsummarised(period, TOTALS, list(rule_sets().values()))

        assert job_states(store)[-1].next_due == t(24.75)
        now = t(24.75)
        runner.sum_up()
        assert left() == [NEXT_DAY]
        now = t(36)
        store.import_facts(facts_of(commit("RT", 6, 8)))
        runner.sum_up()
        assert left() == [DAY, NEXT_DAY]
        assert runner.run_now("summaries").message == "Summed up 1 day."
        assert runner.run_now("summaries").message == "No day that has ended lacks a summary."
        assert left() == [NEXT_DAY]
