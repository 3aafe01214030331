import pytest

from models.errors import BadInputError
from models.facts import Approval, Facts, OfferRow
from models.offers import Offer
from services.desk import AlreadyDecidedError, Desk
from services.intake import read_case
from services.store import Store
from tests.places import case
from tests.services.rules.making import NEXT_DAY, board, commit, facts_of, offer, offers, unit
from tests.services.store.rows import DAY
from tests.stores import SetClock, at


def today(time):
    return at(f"2026-07-15 {time}")


def schedules(desk, name, as_of=None):
    """From HE 7 to HE 14."""
    return [status.schedule for status in desk.store.evaluate(DAY, as_of=as_of or desk.store.clock()).statuses(name)]


def states(desk):
    return [(switch.row.resource, switch.state) for switch in desk.queue()]


def test_the_queue_puts_the_waiting_first_by_deadline_and_marks_the_expired(desk, clock):
    desk.enter_phoned("DENIED", today("09:00"), today("10:00"))
    assert states(desk) == [
        ("DENIED", "waiting"),
        ("WAITING", "waiting"),
        ("APPROVED", "approved"),
        ("DENIED", "denied"),
    ]
    clock.set("2026-07-15 10:00")
    assert states(desk)[:4] == [
        ("WAITING", "waiting"),
        ("URGENT", "waiting"),
        ("NO-OIL", "waiting"),
        ("DENIED", "expired"),
    ]
    with pytest.raises(BadInputError, match="hours have passed"):
        desk.approve(desk.queue()[3].row.id, "Too late")


def test_a_preview_shows_both_fuels_the_landing_and_the_cost(desk):
    before = desk.store.last_entry()
    preview = desk.preview("waiting")
    assert (preview.leaving.fuel, preview.landing.fuel, preview.lands_on, len(preview.hours)) == ("gas", "oil", 2, 14)
    assert preview.cost_change == 4 * 50 * (60 - 35)
    assert [(each.schedule, each.usable) for each in preview.alternatives] == [(2, True)]
    assert desk.store.last_entry() == before


def test_an_approval_changes_the_hours_from_its_moment_and_is_audited(desk, clock):
    entry = desk.approve("waiting", "  Pipeline curtailment ").entry
    assert schedules(desk, "WAITING") == [1, 1, 1, 1, 2, 2, 2, 2]
    assert schedules(desk, "WAITING", clock.now - 1) == [1] * 8
    assert entry == desk.store.entries()[-1]
    assert (entry.action, entry.operator, entry.resource) == ("approve", desk.store.operator, "WAITING")
    assert entry.summary.endswith("$5,000.00. Reason: Pipeline curtailment")


def test_a_denial_changes_nothing_and_a_reason_is_needed(desk):
    with pytest.raises(BadInputError, match="reason"):
        desk.deny("waiting", " ")
    desk.deny("waiting", "Gas is flowing")
    assert ("WAITING", "denied") in states(desk)
    assert schedules(desk, "WAITING") == [1] * 8


def test_an_approval_that_would_not_take_is_not_stored(desk, clock):
    clock.set("2026-07-15 09:50")
    before = desk.store.last_entry()
    for use, why in ((None, "no usable cost schedule"), (99, "not another cost schedule")):
        assert why in desk.preview("no-oil", use).obstacle
        with pytest.raises(BadInputError, match=why):
            desk.approve("no-oil", "No gas", use)
    assert desk.store.last_entry() == before
    desk.approve("no-oil", "No gas", use_schedule=2)
    assert schedules(desk, "NO-OIL")[-1] == 2


@pytest.mark.parametrize("behind", [0, 5, 600])
def test_the_second_decider_is_told_who_was_first_whatever_their_clock_says(desk, desk_of, clock, behind):
    other = desk_of("second", "dispatcher", SetClock(clock.now - behind))
    other.preview("waiting")
    desk.approve("waiting", "No gas")
    with pytest.raises(AlreadyDecidedError, match=f"approved by {desk.store.operator} at 15 Jul 09:30"):
        other.deny("waiting", "Gas is flowing")


def test_a_file_cannot_overturn_a_decision_at_the_desk(desk):
    desk.approve("waiting", "No gas")
    imported = desk.store.import_facts(Facts(approvals=[Approval(today("09:00"), "waiting", "deny", "another", "No")]))
    assert "at the desk" in imported.warnings[0].message
    assert ("WAITING", "approved") in states(desk)


def test_a_request_without_a_ref_is_decided_in_the_second_that_it_arrives(desk, clock):
    row = OfferRow(DAY, "DENIED", 1, Offer(available=False), clock.now, today("12:00"), today("14:00"))
    desk.store.import_facts(Facts(offers=[row]))
    desk.approve(desk.queue()[1].row.id, "No gas")
    assert schedules(desk, "DENIED")[-3:] == [1, 2, 2]


@pytest.mark.parametrize(
    ("request_", "why"),
    [("nothing", "no request"), (2**70, "no request"), ("bundled", "Refused"), ("urgent", "not submitted until")],
)
def test_only_a_waiting_request_can_be_decided(desk, request_, why):
    with pytest.raises(BadInputError, match=why):
        desk.deny(request_, "No")


def test_a_phoned_request_and_its_decision_are_stored_together_or_not_at_all(desk):
    before = desk.store.last_entry()
    with pytest.raises(BadInputError, match="no usable cost schedule"):
        desk.enter_phoned("NO-OIL", decision="approve", reason="No gas")
    assert desk.store.last_entry() == before
    assert desk.preview_phoned("no-oil", use_schedule=2).lands_on == 2
    desk.enter_phoned("no-oil", use_schedule=2, decision="approve", reason="No gas")
    assert [entry.action for entry in desk.store.entries(after=before)] == ["request", "approve"]
    assert schedules(desk, "NO-OIL") == [1, 1, 1, 2, 2, 2, 2, 2]
    assert desk.store.verify().intact


def on_price(store, clock, time, *rows):
    """A dual-fuel unit that runs on its price offer, on gas, from 18:00 until 04:00."""
    fuels = [offer(schedule, fuel=fuel) for schedule, fuel in ((99, "gas"), (1, "gas"), (2, "oil"))]
    clock.set("2026-07-14 09:00")
    made = unit(dual_fuel=True), offers({99: 30, 1: 35, 2: 60}), fuels, commit("RT", 18, 28, at=17), *rows
    store.import_facts(facts_of(*made))
    clock.set(time)
    return Desk(store)


@pytest.mark.parametrize("rules", ["package-b", "imm"])
@pytest.mark.parametrize("time", ["21:40", "17:30"], ids=["late", "in time"])
def test_a_unit_on_price_is_taken_off_gas_across_midnight_in_one_action(store, clock, time, rules):
    desk = on_price(store, clock, f"2026-07-15 {time}")
    desk.change_settings(rules=rules)
    asked = "U", today("22:00"), at("2026-07-16 02:00")
    preview = desk.preview_phoned(*asked)
    assert preview.wording == "U off cost 1 (gas) for HE 23–24 and HE 1–2 of the next day"
    assert preview.consequence == (
        "It moves to cost 2 (oil) for HE 23–24 and HE 1–2 of the next day, then cost 1 (gas) for HE 3–4 of the next"
        " day, and its dispatch cost rises by $6,500.00."
    )
    done = desk.enter_phoned(*asked, decision="approve", reason="No gas")
    assert preview.consequence in done.summary
    assert [board(store.evaluate(day)) for day in (DAY, NEXT_DAY)] == ["18-22:99 22-24:2", "0-2:2 2-4:1"]


def test_the_preview_counts_the_hours_after_those_asked_for(store, clock):
    preview = on_price(store, clock, "2026-07-15 21:40").preview_phoned("U", today("22:00"), today("23:00"))
    assert [(hour.before.schedule, hour.after.schedule) for hour in preview.hours] == [(99, 2), (99, 1)]
    assert preview.cost_change == 50 * (60 - 30) + 50 * (35 - 30)


def test_a_switch_back_in_the_same_second_comes_after_the_first(desk, clock):
    desk.approve("waiting", "No gas")
    desk.enter_phoned("WAITING", today("12:00"), use_schedule=1, decision="approve", reason="Gas is back")
    assert schedules(desk, "WAITING", clock.now + 1) == [1, 1, 1, 1, 2, 2, 1, 1]


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        (("WAITNG",), "Did you mean WAITING"),
        (("WAITING", today("10:00")), "already asks for this"),
        (("DENIED", today("16:00"), None, 99), "names a cost schedule"),
        (("DENIED", today("12:00"), None, 7), "has offered no cost 7"),
        (("DENIED", today("07:00"), today("08:00")), "have passed"),
        (("DENIED", today("12:00"), at("2026-07-17 02:00")), "by the end of the next day"),
        (("DENIED", None, None, None, 2), "only by an approval"),
    ],
)
def test_a_phoned_request_that_makes_no_sense_says_why(desk, arguments, why):
    with pytest.raises(BadInputError, match=why):
        desk.enter_phoned(*arguments)


def test_the_samples_scripted_decision_does_not_forestall_a_trainee(tmp_path):
    with Store.open(tmp_path / "sample.db", clock=SetClock("2026-07-15 09:50"), sample=True) as store:
        store.import_facts(read_case(case("desk-dual-fuel")).facts)
        assert Desk(store).deny("urgent", "Practice").entry


@pytest.mark.parametrize("first, left", [(0, "HE 1–2 on 2026-07-16"), (1, "HE 23–24 on 2026-07-15")])
def test_deciding_one_day_of_a_phoned_request_says_that_the_other_still_waits(store, clock, first, left):
    desk = on_price(store, clock, "2026-07-15 21:40")
    desk.enter_phoned("U", today("22:00"), at("2026-07-16 02:00"))
    ids = [each.row.id for day in (DAY, NEXT_DAY) for each in desk.queue(day)]
    assert f"Request {ids[1 - first]}, for {left}, is still waiting." in desk.approve(ids[first], "No gas").summary
    assert "waiting" not in desk.deny(ids[1 - first], "It has gas then").summary
