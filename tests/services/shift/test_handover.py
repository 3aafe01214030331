import pytest

from models.errors import BadInputError
from services.desk import AlreadyDecidedError, Desk
from services.shift.handover import accept, briefing_of, hand_over
from services.store import NotAllowedError, Store
from services.store.shift_rows import read_handovers


@pytest.fixture
def seats(tmp_path):
    """Each reading of the clock is a minute after the last."""
    minutes = iter(range(1_784_000_000, 1_785_000_000, 60))
    stores = [
        Store.open(tmp_path / "s.db", clock=lambda: next(minutes), operator=name)
        for name in ("jdoe", "asmith", "guest")
    ]
    Desk(stores[0]).grant("asmith", "operations")
    yield stores
    for store in stores:
        store.close()


def write(store, note="All quiet"):
    hand_over(store, note, briefing_of(store, [], []))
    return read_handovers(store, 1)[0]


def test_only_another_operator_accepts_it_and_only_once(seats):
    jdoe, asmith, guest = seats
    handover = write(jdoe)
    with pytest.raises(BadInputError, match="their own login"):
        accept(jdoe, handover.id)
    with pytest.raises(NotAllowedError):
        accept(guest, handover.id)
    accept(asmith, handover.id)
    with pytest.raises(AlreadyDecidedError, match="asmith accepted it"):
        accept(asmith, handover.id)
    assert jdoe.verify().intact


def test_decisions_are_passed_on_until_someone_has_accepted_them(seats):
    jdoe, asmith, _ = seats
    first = write(jdoe)
    Desk(jdoe).grant("bwong", "dispatcher")
    second = write(jdoe)
    assert second.briefing.decided[:-1] == first.briefing.decided != []
    with pytest.raises(BadInputError, match="a later handover"):
        accept(asmith, first.id)
    accept(asmith, second.id)
    assert write(asmith).briefing.decided == []


@pytest.mark.parametrize("note", [" \n", "x" * 4001])
def test_a_note_is_needed_and_bounded(seats, note):
    with pytest.raises(BadInputError):
        write(seats[0], note)
    assert read_handovers(seats[0], 1) == []
