"""Whatever is done to the register, no earlier day changes, and a voided action might never have been made."""

import random
from contextlib import suppress

import pytest

from models.errors import BadInputError
from models.facts import Facts, Resource
from models.hours import hours_of
from services.desk import Desk, RestsOnError
from tests.services.desk.register.fleet import DAYS, by_day, fleet_facts, reading
from tests.stores import SetClock, _open


def some_action(dice):
    """With the first day that it may change."""
    name, day = dice.choice(["A", "A", "B", "F"]), dice.choice(DAYS[1:])
    cells = dice.choice([{"owner": "A Power"}, {"owner": "B Power"}, {"zone": "BGE"}, {"zone": "PECO"}])
    hours, start = {"min_run_time": dice.choice(["1", "2", "4"])}, hours_of(day)[dice.choice([0, 14])]
    row = Resource(name, owner=dice.choice(["A Power", "C Power"]), effective=day, changes="owner")

    def end(desk):
        for granted in desk.register(day).exceptions[:1]:
            return desk.end_exception(granted.number, start, "Over")
        raise BadInputError("There is none.")

    return day, dice.choice(
        [
            lambda desk: desk.add_resource("F", cells, day),
            lambda desk: desk.change_resource(name, cells, day),
            lambda desk: desk.change_resource(name, cells, day),
            lambda desk: desk.retire_resource(name, day, "Closed"),
            lambda desk: desk.reinstate_resource(name, day, "Back"),
            lambda desk: desk.set_limits(name, hours, day),
            lambda desk: desk.grant_exception(name, "temporary", hours, start, start + 100_000, "Leak"),
            lambda desk: desk.grant_exception(name, "persistent", hours, start, None, "Worn"),
            lambda desk: desk.store.import_facts(Facts(resources=[row])),
            end,
        ]
    )


def seated(store):
    store.import_facts(fleet_facts())
    return Desk(store)


@pytest.mark.parametrize("seed", range(8))
def test_dated_changes_and_their_voids(seed, tmp_path):
    dice, clock, made = random.Random(seed), SetClock("2026-07-13 09:00"), {}
    with _open(tmp_path / "with.db", clock) as store, _open(tmp_path / "without.db", clock) as other:
        desk, without, days = seated(store), seated(other), by_day(store, reading)
        while len(made) < 6:
            day, action = some_action(dice)
            with suppress(BadInputError):
                if entry := action(desk).entry:
                    made[entry.id], before, days = action, days, by_day(store, reading)
                    assert days[: DAYS.index(day)] == before[: DAYS.index(day)]
        for voided in dice.sample(list(made), len(made)):
            try:
                desk.void(voided, "Wrong")
                break
            except RestsOnError as refusal:
                named = {each.id for each in refusal.entries}
            assert min(named) > voided
        for entry, action in made.items():
            with suppress(BadInputError):
                assert entry == voided or action(without)
        assert by_day(store, reading) == by_day(other, reading)
