from datetime import date

import pytest

from models.errors import BadInputError
from models.facts import Election, Facts
from models.runs import Slot
from services.desk import Desk, RestsOnError
from services.rules import why_judgement
from services.store import NotAllowedError, Store
from tests.services.desk.register.fleet import (
    DAYS,
    TODAY,
    TOMORROW,
    YESTERDAY,
    by_day,
    capped,
    noon_limit,
    offers_of,
    reading,
)
from tests.stores import at


def test_a_new_owner_changes_the_test_from_its_day(desk):
    done = desk.change_resource("b", {"owner": "A Power"}, TOMORROW, "Sold")
    assert done.summary == (
        "Changed B from 2026-07-16: owner from B Power to A Power. In the TPS test its supplier is A Power. "
        "It changes 5 resources on 2026-07-16. Reason: Sold"
    )
    assert not done.warnings
    assert by_day(desk.store, capped) == [False, False, True, True, True]


@pytest.mark.parametrize(
    "change",
    [
        lambda desk: desk.change_resource("B", {"owner": "A Power", "offer_basis": "cost"}, TODAY),
        lambda desk: desk.retire_resource("B", TODAY, "Closed"),
        lambda desk: desk.add_resource("F", {"owner": "A Power", "parent": "B Power"}, TODAY),
        lambda desk: desk.set_limits("A", {"min_run_time": "1"}, TODAY),
        lambda desk: desk.grant_exception("A", "persistent", {"min_run_time": "5"}, at("2026-07-15"), None, "Worn"),
    ],
    ids=["change", "retire", "add", "limits", "exception"],
)
def test_no_earlier_day_view_carried_value_or_kept_run_changes(desk, clock, change):
    store, then = desk.store, clock.now
    view, slot = store.evaluate(TODAY, as_of=then), Slot("hourly", TODAY, then)
    store.runs.claim(slot)
    seen = {"rules": view.rules, "settings": view.settings, "last_entry": store.last_entry()}
    store.runs.publish(slot, {}, as_of=then, started_at=then, **seen)
    days, follower = by_day(store, reading), store.follow(TODAY)
    follower.view(then)
    clock.now += 600
    change(desk)
    assert reading(store.evaluate(YESTERDAY)) == days[0]
    assert store.evaluate(TODAY).carried == view.carried
    assert reading(store.evaluate(TODAY, as_of=then)) == reading(view)
    assert reading(store.reproduce(store.runs.find(TODAY)[0])) == reading(view)
    assert reading(follower.view(clock.now)) == reading(store.evaluate(TODAY, as_of=clock.now)) != reading(view)
    assert all(now != before for now, before in zip(by_day(store, reading)[1:], days[1:], strict=True))
    assert store.verify().intact


def test_what_a_changed_day_hands_on_is_worked_out_again(desk):
    """A cost-based resource's price offer is refused, so the day after has only the older one."""
    desk.store.import_facts(
        Facts(offers=[row._replace(offer=row.offer._replace(price=(70.0,))) for row in offers_of("A", TOMORROW)[:1]])
    )

    def price():
        return desk.store.evaluate(DAYS[3]).offers("A").hourly(99)[0].price

    assert price() == (70.0,)
    desk.change_resource("A", {"offer_basis": "cost"}, TOMORROW)
    desk.change_resource("A", {"offer_basis": "price"}, DAYS[3])
    assert price() == (90.0,)


def test_changes_entered_out_of_order_each_keep_their_own_columns(desk):
    desk.change_resource("A", {"owner": "Later", "zone": "BGE"}, DAYS[3])
    done = desk.change_resource("A", {"zone": "DOM", "ramp_rate": "4.5"}, TOMORROW)
    assert done.warnings == ["Another change on record sets its zone again from 2026-07-17."]
    rows = by_day(desk.store, lambda view: view.resources["A"])
    assert [(row.owner, row.zone, row.ramp_rate) for row in rows[1:4]] == [
        ("A Power", "PECO", None),
        ("A Power", "DOM", 4.5),
        ("Later", "BGE", 4.5),
    ]


def test_a_sold_unit_leaves_its_old_parent_and_a_new_parent_is_warned_of(desk):
    desk.change_resource("A", {"parent": "Holdings"}, TOMORROW)
    assert "its supplier is B Power" in desk.change_resource("A", {"owner": "B Power"}, DAYS[3]).summary
    done = desk.change_resource("A", {"parent": "Other"}, DAYS[4])
    assert done.warnings == ["This also gives another supplier to B."]


def test_a_resource_is_in_service_from_its_first_day_until_it_is_retired(desk):
    desk.add_resource("F", {"owner": "F Power", "zone": "PECO", "pnode": ""}, TOMORROW)
    desk.retire_resource("F", DAYS[3], "Closed")
    desk.reinstate_resource("F", DAYS[4], "Needed for reliability")
    desk.store.import_facts(Facts(offers=[row for day in DAYS for row in offers_of("F", day)]))
    assert by_day(desk.store, lambda view: "F" in view.resources) == [False, False, True, False, True]
    why = by_day(desk.store, lambda view: why_judgement(view.judgements("F")[0]))
    assert "F is registered only from 2026-07-16" in why[1]
    assert "F is retired from 2026-07-17" in why[3]
    states = [desk.register(day).resources["F"].state for day in DAYS[1:4]]
    assert states == ["not yet in service", "in service", "retired"]


def test_elections_are_not_refused_on_days_when_their_resource_is_out_of_service(desk):
    desk.add_resource("F", {}, TOMORROW)
    desk.override("F", "opt_in", TOMORROW, "P", "New unit")
    desk.retire_resource("F", DAYS[3], "Closed")
    assert by_day(desk.store, lambda view: [each.outcome for each in view.judgements("F")])[1:4] == [
        [],
        ["accepted"],
        [],
    ]


def test_limits_change_one_by_one_and_a_blank_takes_one_away(desk):
    done = desk.set_limits("A", {"min_run_time": "4"}, TOMORROW)
    assert done.summary.startswith("Changed the limits of A from 2026-07-16: minimum run time from 2 h to 4 h.")
    desk.set_limits("A", {"min_run_time": ""}, DAYS[4])
    assert by_day(desk.store, noon_limit) == [2, 2, 4, 4, None]
    assert by_day(desk.store, lambda view: view.offers("A").hourly(1)[0].min_run_time) == [2, 2, 4, 4, 6]
    assert desk.register(DAYS[4]).resources["A"].limits.min_down_time == 3


def test_reaching_into_the_past_is_warned_of(desk):
    assert "hours of today that are over" in desk.set_limits("A", {"min_run_time": "1"}, dry_run=True).warnings[0]
    assert "reaches back to 2026-07-14" in desk.set_limits("A", {"min_run_time": "1"}, YESTERDAY).warnings[0]
    assert by_day(desk.store, noon_limit) == [1] * 5


def test_what_cannot_be_done_is_explained_and_stores_nothing(desk, any_db, clock):
    desk.retire_resource("E", TOMORROW, "Closed")
    last = desk.store.last_entry()
    for said, attempt in {
        "A is in the register already": lambda: desk.add_resource("a", {}),
        "Give the resource's name": lambda: desk.add_resource(" ", {}),
        'ramp_rate: "fast" is not a number': lambda: desk.add_resource("F", {"ramp_rate": "fast"}),
        "'opted_in' is not a column": lambda: desk.change_resource("A", {"opted_in": "yes"}),
        "no resource named 'Z'": lambda: desk.change_resource("Z", {"zone": "BGE"}),
        "on record already for A": lambda: desk.change_resource("A", {"zone": "PECO"}),
        "Give a value": lambda: desk.set_limits("A", {}),
        "min_run_time: ": lambda: desk.set_limits("A", {"min_run_time": "-1"}),
        "E is retired from 2026-07-16": lambda: desk.set_limits("E", {"min_run_time": "1"}, DAYS[3]),
        "Give a reason": lambda: desk.retire_resource("A"),
        "A is not retired": lambda: desk.reinstate_resource("A", reason="Back"),
        "effective: ": lambda: desk.retire_resource("A", date(2150, 1, 1), "Closed"),
    }.items():
        with pytest.raises(BadInputError, match=said):
            attempt()
    with Store.open(any_db, clock=clock, operator="visitor") as store, pytest.raises(NotAllowedError):
        Desk(store).add_resource("F", {})
    assert desk.add_resource("F", {}, dry_run=True).entry is None
    assert desk.store.last_entry() == last


def test_the_history_has_old_against_new_and_what_was_voided(desk):
    wrong = desk.change_resource("A", {"owner": "Wrong"}, TOMORROW).entry.id
    void = desk.void(wrong, "Mistyped").entry.id
    desk.change_resource("A", {"owner": "Right"}, TOMORROW)
    desk.set_limits("A", {"min_run_time": "4"}, TOMORROW)
    assert [(each.effective, each.what, each.old, each.new, each.fate) for each in desk.resource_history("a")] == [
        (None, "Registered", None, "owner A Power, zone PECO", None),
        (None, "Limits", None, "minimum down time 3 h, minimum run time 2 h", None),
        (TOMORROW, "Owner", "A Power", "Wrong", f"voided by entry {void}"),
        (TOMORROW, "Owner", "A Power", "Right", None),
        (TOMORROW, "Minimum run time", "2 h", "4 h", None),
    ]
    assert len(desk.resource_history("A", at("2026-07-15 09:00"))) == 2


def test_voiding_an_added_resource_names_what_rests_on_it(desk):
    added = desk.add_resource("F", {}).entry.id
    resting = [
        desk.set_limits("F", {"min_run_time": "1"}).entry.id,
        desk.store.import_facts(Facts(offers=offers_of("F", TOMORROW))).entry.id,
        desk.override("F", "opt_in", None, "P", "New unit").entry.id,
    ]
    desk.store.import_facts(Facts(offers=offers_of("A", TOMORROW)))
    with pytest.raises(RestsOnError) as refusal:
        desk.void(added, "Wrong name")
    assert [each.id for each in refusal.value.entries] == resting[::-1]
    for entry in (*resting[::-1], added):
        desk.void(entry, "Wrong name")
    assert "F" not in desk.register().resources
    assert "F" not in desk.store.evaluate(TOMORROW).resources
    assert desk.add_resource("F", {}).entry


def test_a_change_rests_on_the_row_that_registered_its_resource(desk):
    change = desk.change_resource("A", {"zone": "BGE"}, TOMORROW).entry
    (imported,) = desk.store.entries(action="import")
    for attempt in (lambda: desk.void(imported.id, "Wrong"), lambda: desk.void_row("resources", 1, "Wrong")):
        with pytest.raises(RestsOnError) as refusal:
            attempt()
        assert refusal.value.entries == [change]


def test_an_election_is_set_against_the_policy_on_record(desk):
    def warned(election, policy):
        return desk.override("A", election, TOMORROW, policy, dry_run=True).warnings

    assert warned("opt_in", "banana") == ['No fuel cost policy is on record for A, so "banana" cannot be checked.']
    desk.change_resource("A", {"fuel_cost_policy": "FCP-7", "allows_opt_out": "no"}, TOMORROW)
    assert warned("opt_in", "fcp-7") == []
    assert warned("opt_out", None) == ["The fuel cost policy on record for A does not allow opting out."]
    differs = 'The fuel cost policy on record for A is "FCP-7", not "banana".'
    assert desk.elect("A", "opt_in", None, "banana").warnings == [differs]
    assert differs in desk.override("A", "opt_in", TOMORROW, "banana", "Late policy").entry.summary
    sent = Election(at("2026-07-15 09:00"), "A", "opt_in", at("2026-09-01"), "banana", file="elections.csv", line=2)
    assert [each.message for each in desk.store.import_facts(Facts(elections=[sent])).warnings] == [differs]
