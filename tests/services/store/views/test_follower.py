"""Today and tomorrow followed at once, as the window, the desk and the jobs do."""

import random
from dataclasses import replace

import pytest

from models.facts import Commitment, Facts
from services import reports
from services.store import Store
from services.store.views import follower as following
from tests.services.rules.making import DAY, NEXT_DAY, commit, facts_of, offer, t
from tests.services.rules.random_days import random_facts
from tests.services.store.rows import one_day
from tests.stores import at


@pytest.mark.parametrize("seed", range(4))
def test_followers_agree_with_a_fresh_reading_and_read_each_day_once(seed, tmp_path, monkeypatch):
    pick, now, read = random.Random(seed), t(-14), []
    facts, load_day = random_facts(seed), following.load_day
    monkeypatch.setattr(following, "load_day", lambda *asked: read.append(asked[1]) or load_day(*asked))
    names = [row.resource for row in facts.resources]
    with Store.open(tmp_path / "store.db", clock=lambda: now) as store:
        store.import_facts(
            replace(facts, offers=[*facts.offers, offer(99, name="R0", day=NEXT_DAY, at=-14, no_load=1)])
        )
        followers = [store.follow(day) for day in (DAY, NEXT_DAY, DAY, NEXT_DAY)]
        for hour in range(-13, 24, 4):
            now = t(hour)
            late_start = commit("RT", 23, 30, at=hour, name=pick.choice(names))
            daily = offer(1, at=hour, name=pick.choice(names), start_time=hour % 3)
            store.import_facts(pick.choice([facts_of(late_start, daily), facts_of(late_start), Facts()]))
            for follower in pick.sample(followers, 4) if read else followers:
                as_of = now + pick.choice([0, 0, 1800])
                followed, fresh = follower.view(as_of), store.evaluate(follower.day, as_of=as_of)
                assert all(report(followed) == report(fresh) for report in (reports.status, reports.selection))
        replacing = [entry for entry in store.entries() if "withdrawals" in entry.contents]
    assert read.count(DAY) == 1 + len(
        replacing
    )  # a row that replaces another is the one thing here that costs a reading


def test_a_follower_drops_an_open_commitment_that_a_late_file_ended_days_ago(store):
    facts = one_day()
    facts.commitments.append(Commitment("A", "RT", at("2026-07-15 16:00")))
    store.import_facts(facts)
    follower = store.follow(DAY.replace(day=25))
    assert len(follower.view().statuses("A")) == 24
    store.import_facts(Facts(commitments=[Commitment("A", "release", at("2026-07-16 03:00"))]))
    assert follower.view().statuses("A") == ()
