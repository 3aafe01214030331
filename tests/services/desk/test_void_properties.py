"""Any run of actions with one voided gives the same days as that run without it, and no earlier view changes."""

import random
from contextlib import ExitStack, suppress
from datetime import date

import pytest

from models.errors import OfferdeskError
from models.facts import Commitment, Condition, Facts, Resource, SuppliedResult
from models.hours import HOUR, hours_of
from services.desk import Desk, RestsOnError
from services.intake import read_case
from services.store.voids.entry_rows import rows_of_entry
from tests.places import case
from tests.services.store.rows import DAY, offer, reports
from tests.stores import SetClock, _open, at

DAYS = (DAY, date(2026, 7, 16))
HOURS, START = hours_of(DAY), at("2026-07-15 09:30")
NAMES = ("EX1", "WAITING")
BASE = read_case(case("desk-dual-fuel")).facts


def some_rows(dice):
    name, first = dice.choice(NAMES), HOURS[dice.choice([12, 20])]
    end = first + dice.choice([1, 3, 14]) * HOUR
    return dice.choice(
        [
            Facts(commitments=[Commitment(name, "RT", first, end, START)]),
            Facts(conditions=[Condition(START - 24 * HOUR, "max_gen_alert", "RTO", first, end)]),
            Facts(tps_results=[SuppliedResult("RT", name, first, end, dice.choice(["pass", "fail"]))]),
            Facts(resources=[Resource(name, opted_in=dice.random() < 0.5, dual_fuel=True)]),
            Facts(offers=[offer(dice.choice([15.0, 90.0]), dice.choice(DAYS), name, 1)]),
        ]
    )


def first_row(desk, entry):
    table = next((name for name in desk.store.entry(entry).counts if name in BASE.tables()), "offers")
    return table, next((row.stored.id for row in rows_of_entry(desk.store, entry, table)), 0)


def some_action(dice, made):
    """A function of a desk, and of the entry that each earlier step made there."""
    name, hour, hours = dice.choice(NAMES), HOURS[dice.choice([12, 14, 20, 22])], dice.choice([2, 8])
    rows, earlier = some_rows(dice) + some_rows(dice), dice.choice(made or [None])
    election = dice.choice(["opt_in", "opt_out"])
    return dice.choice(
        [
            lambda desk, _: desk.store.import_facts(rows),
            lambda desk, _: desk.store.import_facts(rows),
            lambda desk, _: desk.store.import_facts(rows),
            lambda desk, _: desk.log_commitment(name, hour, hour + hours * HOUR),
            lambda desk, _: desk.log_commitment(name, hour, None, purpose="reliability"),
            lambda desk, entries: desk.void_row(*first_row(desk, entries.get(earlier, 0)), "Wrong"),
            lambda desk, entries: desk.correct_row(
                *first_row(desk, entries.get(earlier, 0)), {"to": "2026-07-15 23:00"}, "Wrong"
            ),
            lambda desk, _: desk.log_release(name, hour),
            lambda desk, _: desk.log_alert("max_gen_alert", start=hour, end=hour + hours * HOUR),
            lambda desk, _: desk.end_alert("max_gen_alert", "RTO", hour, "Over"),
            lambda desk, _: desk.log_switch_to_cost(name, hour),
            lambda desk, _: desk.approve("waiting", "No gas"),
            lambda desk, _: desk.deny("waiting", "Gas is there"),
            lambda desk, _: (
                desk.enter_phoned(name, hour, decision="approve", reason="No gas")
                if hours == 2
                else desk.enter_phoned(name, hour)
            ),
            lambda desk, _: desk.override(name, election, fuel_cost_policy="P", reason="Policy"),
            lambda desk, entries: desk.void(entries.get(earlier, 0), "Wrong"),
            lambda desk, entries: desk.void(entries.get(earlier, 0), "Wrong"),
        ]
    )


def reading(store, as_of=None):
    views = [store.evaluate(day, as_of=as_of) for day in DAYS]
    return [
        (
            reports(view, ("selection", "offer", "tps")),
            [(each.hour, each.schedule, each.capped) for name in view.resources for each in view.statuses(name)],
            [(view.opted_in(name), bool(view.emergency(name))) for name in view.resources],
        )
        for view in views
    ]


class Shift:
    def __init__(self, stack, path):
        self.clock = SetClock("2026-07-15 09:00")
        self.store = stack.enter_context(_open(path, self.clock))
        self.store.import_facts(BASE)
        self.desk, self.entries = Desk(self.store), {}

    def take(self, step, action):
        self.clock.set(START + 120 * step)
        with suppress(OfferdeskError):
            if entry := action(self.desk, self.entries).entry:
                self.entries[step] = entry.id


@pytest.mark.parametrize("seed", range(8))
def test_a_voided_action_might_never_have_been_made(seed, tmp_path):
    dice, actions = random.Random(seed), {}
    with ExitStack() as stack:
        shift, without = Shift(stack, tmp_path / "with.db"), Shift(stack, tmp_path / "without.db")
        while len(shift.entries) < 7:
            step = len(actions)
            actions[step] = some_action(dice, list(shift.entries))
            shift.take(step, actions[step])
        moments = [START + 120 * dice.randrange(len(actions)), shift.clock.now]
        known = [reading(shift.store, moment) for moment in moments]
        shift.clock.now += 120
        standing = [step for step, entry in shift.entries.items() if entry not in shift.store.voiders()]
        for voided in dice.sample(standing, len(standing)):
            try:
                shift.desk.void(shift.entries[voided], "Wrong")
                break
            except RestsOnError as refusal:
                named = {each.id for each in refusal.entries}
            assert named
            assert min(named) > shift.entries[voided]
            assert not named & shift.store.voiders().keys()
        else:
            pytest.fail("Nothing can rest on the last entry.")
        for step in shift.entries:
            if step != voided:
                without.take(step, actions[step])
        assert reading(shift.store) == reading(without.store)
        assert reading(shift.store, shift.clock.now) == reading(without.store, shift.clock.now)
        assert [reading(shift.store, moment) for moment in moments] == known
        assert shift.store.verify().intact
