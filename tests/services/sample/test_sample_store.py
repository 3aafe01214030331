"""The sample's own store."""

import pytest

from models.errors import CancelledError, OfferdeskError
from models.facts import Condition, Facts
from models.hours import HOUR
from services.sample import SAMPLE_DAY, training_start
from services.sample.store import open_sample_store, sample_path, training_resumes
from services.store import Store, default_path

START = training_start()


def opened(now=START, **options):
    return open_sample_store(lambda: now, resources=20, **options)


def train(store):
    store.import_facts(Facts(conditions=[Condition(START, "max_gen_emergency", "RTO", START, START + HOUR)]))


def test_it_is_marked_and_apart_from_the_users_store():
    with opened() as store:
        assert store.is_sample()
        assert store.days() == [SAMPLE_DAY]
        assert store.verify().head
    assert not default_path().exists()


def test_rows_appear_as_the_clock_passes_their_times():
    with opened() as store:
        for as_of in (START - 22 * HOUR, START, START + 6 * HOUR):
            due = [row for row in store.load(SAMPLE_DAY).offers if row.submitted_at <= as_of]
            judged = store.evaluate(SAMPLE_DAY, as_of=as_of).judgements()
            assert 0 < len(due) == sum(hasattr(judgement.row, "offer") for judgement in judged)


def test_training_is_kept_until_a_reset():
    with opened(START + HOUR) as store:
        assert training_resumes(store) == START
        built = store.last_entry()
        train(store)
    with opened() as store:
        assert (store.last_entry(), training_resumes(store)) == (built + 1, START + HOUR)
    with opened(reset=True) as store:
        assert (store.last_entry(), training_resumes(store)) == (built, START)


def test_a_build_that_was_cut_short_is_finished_next_time():
    def cancel(share, step):
        if step == "Storing offers":
            raise CancelledError

    with pytest.raises(CancelledError):
        opened(progress=cancel)
    with opened() as store:
        assert len(store.resources()) == 20


def test_a_reset_cures_a_damaged_sample():
    opened().close()
    sample_path().write_bytes(b"not a database" * 100)
    with opened(reset=True) as store:
        assert store.days() == [SAMPLE_DAY]


@pytest.mark.parametrize("reset", [False, True])
def test_a_real_store_in_its_place_is_left_alone(reset):
    Store.open(sample_path()).close()
    with pytest.raises(OfferdeskError, match="real store"):
        opened(reset=reset)
    with Store.open(sample_path(), create=False) as store:
        assert store.days() == []
