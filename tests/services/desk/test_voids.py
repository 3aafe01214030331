from datetime import date

import pytest

from models.errors import BadInputError
from models.facts import Commitment, Condition, Election, Facts, Resource
from models.hours import HOUR, hours_of
from services.desk import Desk, RestsOnError
from services.intake import write_case
from services.store import NotAllowedError, Store
from services.store.voids.entry_rows import rows_of_entry
from tests.places import case
from tests.services.store.children import run_job
from tests.services.store.rows import DAY, offer, one_day, price_in_force, reports
from tests.stores import at

NEXT_DAY = date(2026, 7, 16)
EVENING = at("2026-07-15 20:00"), at("2026-07-15 23:00")


def resting(call, *arguments):
    with pytest.raises(RestsOnError) as raised:
        call(*arguments, "Wrong")
    assert all(f"Entry {each.id} " in str(raised.value) for each in raised.value.entries)
    return [each.id for each in raised.value.entries]


def test_a_void_is_a_new_entry_with_a_reason_and_a_preview_stores_nothing(desk):
    store, before = desk.store, reports(desk.store.evaluate(DAY))
    entry = desk.log_commitment("EX1", *EVENING).entry
    with pytest.raises(BadInputError, match="Give a reason"):
        desk.void(entry.id, " ")
    (change,) = desk.void(entry.id, "", dry_run=True).changes
    assert (change.resource, change.hours, change.new) == ("EX1", list(range(*EVENING, HOUR)), "not committed")
    assert store.last_entry() == entry.id
    void = desk.void(entry.id, "The wrong unit").entry
    assert (void.action, void.resource, store.voiders()) == ("void", "EX1", {entry.id: void.id})
    assert void.summary.endswith("Reason: The wrong unit")
    assert (store.entry(entry.id), reports(store.evaluate(DAY))) == (entry, before)
    assert store.verify().intact


def test_earlier_views_and_kept_runs_show_what_was_known(desk, clock):
    store = desk.store
    entry = desk.approve("waiting", "No gas").entry
    then, known = clock.now, reports(store.evaluate(DAY, as_of=clock.now))
    follower = store.follow(DAY)
    follower.view(then)
    clock.now += 60
    desk.void(entry.id, "Wrong")
    desk.void(2, "Wrong file")
    assert follower.view(clock.now).resources == {}
    assert reports(follower.view(then)) == reports(store.evaluate(DAY, as_of=then)) == known
    assert reports(store.evaluate(DAY, as_of=clock.now, upto=entry.id), ["offer"]) == {"offer": known["offer"]}


def test_what_earlier_days_hand_on_notices_a_void_and_is_not_misled_by_a_preview(any_store, any_db):
    any_store.import_facts(one_day() + Facts(offers=[offer(day=NEXT_DAY, schedule=2)]))
    wrong = any_store.import_facts(Facts(offers=[offer(300.0)])).entry
    changes = Desk(any_store).void(wrong.id, "", dry_run=True).changes
    assert [(each.day, each.old, each.new) for each in changes] == [
        (DAY, "$300.00", "$30.00"),
        (NEXT_DAY, "$300.00", "$30.00"),
    ]
    with Store.open(any_db) as other:
        assert price_in_force(other.evaluate(NEXT_DAY)) == price_in_force(any_store.evaluate(NEXT_DAY)) == 300.0
        Desk(any_store).void(wrong.id, "A slipped digit")
        assert price_in_force(other.evaluate(NEXT_DAY)) == price_in_force(any_store.evaluate(NEXT_DAY)) == 30.0


def test_a_void_can_be_voided_and_so_can_that(desk):
    entry = desk.log_alert("max_gen_alert").entry
    for stands in (False, True, False, True):
        entry = desk.void(entry.id, "Wrong").entry
        assert bool(desk.store.evaluate(DAY).alerts) == stands
    assert "so entry 3 counts again" in entry.summary


def test_a_voided_file_can_be_imported_again_and_then_stays_voided(desk):
    store, before = desk.store, reports(desk.store.evaluate(DAY))
    void = desk.void(2, "Wrong").entry
    assert (store.days(), store.resources()) == ([], [])
    again = store.import_paths([case("desk-dual-fuel")])
    assert (again.known, again.warnings, reports(store.evaluate(DAY))) == ({}, [], before)
    assert resting(desk.void, void.id) == [again.entry.id]


@pytest.mark.parametrize(("entry", "why"), [(1, "created the store"), (3, "job's run"), (9, "no audit entry 9")])
def test_some_entries_cannot_be_voided(desk, entry, why):
    run_job(desk.store)
    with pytest.raises(BadInputError, match=why):
        desk.void(entry, "Wrong")


def test_an_entry_is_voided_once(desk):
    desk.void(2, "Wrong")
    with pytest.raises(BadInputError, match="voided already, by entry 3"):
        desk.void(2, "Wrong")


def test_it_needs_the_role_that_the_action_needed(desk, desk_of):
    operations = desk_of("lee", "operations")
    grant, alert = desk.store.last_entry(), desk.log_alert("max_gen_alert").entry.id
    override, voided = desk.override("EX1", "opt_out", reason="Revoked").entry.id, desk.void(alert, "Wrong").entry.id
    for entry, role in ((2, "dispatcher"), (voided, "dispatcher"), (grant, "administrator")):
        with pytest.raises(NotAllowedError, match=f"needs the {role} role"):
            operations.void(entry, "Wrong")
    assert operations.void(override, "Wrong").entry.operator == "lee"
    assert desk.store.evaluate(DAY).opted_in("EX1")


def test_later_entries_that_rest_on_it_are_named(desk):
    approval = desk.approve("waiting", "No gas").entry.id
    commitment = desk.log_commitment("EX1", *EVENING).entry.id
    release = desk.log_release("EX1", EVENING[0] + HOUR).entry.id
    assert resting(desk.void, commitment) == [release]
    assert approval in resting(desk.void, 2)
    assert resting(
        desk.void_row, "offers", next(each.row.id for each in desk.queue() if each.row.ref == "waiting")
    ) == [approval]
    for entry in (release, commitment, approval, 2):
        desk.void(entry, "Wrong")
    assert resting(desk.void, desk.store.voiders()[approval]) == [desk.store.voiders()[2]]


def test_an_import_rests_on_the_one_whose_rows_it_left_out(store):
    first = store.import_facts(one_day()).entry
    second = store.import_facts(one_day(NEXT_DAY)).entry
    assert second.counts.keys() == {"offers", "reliances"}
    assert resting(Desk(store).void, first.id) == [second.id]


def test_a_replaced_row_comes_back_only_when_every_replacement_is_voided(store):
    hours = hours_of(DAY)
    store.import_facts(one_day())
    entries = [
        store.import_facts(Facts(commitments=[Commitment("A", "DA", hours[0], hours[end])])).entry for end in (12, 6, 2)
    ]
    for entry, left in ((entries[1], 2), (entries[2], 12)):
        Desk(store).void(entry.id, "Wrong")
        assert len(store.evaluate(DAY).statuses("A")) == left


def test_an_override_waits_again_when_its_signature_is_voided(desk, desk_of):
    desk.change_settings(second_person=True)
    second, proposed = desk_of("lee", "operations"), desk.override("EX1", "opt_out", reason="Revoked").entry
    signed = second.countersign(1).entry
    assert resting(desk.void, proposed.id) == [signed.id]
    void = desk.void(signed.id, "Not checked").entry
    assert ([each.id for each in desk.elections().waiting], desk.store.evaluate(DAY).opted_in("EX1")) == ([1], True)
    rejected = second.reject(1, "No").entry
    assert resting(desk.void, void.id) == [rejected.id]


def test_roles_and_settings_go_back_to_what_they_would_be(desk, desk_of):
    store, lee = desk.store, desk_of("lee", "dispatcher")
    grant, alert = store.last_entry(), lee.log_alert("max_gen_alert").entry.id
    assert resting(desk.void, grant) == [alert]
    desk.void(alert, "Wrong")
    void = desk.void(grant, "The wrong login")
    assert ("lee loses the dispatcher role" in void.summary, lee.store.roles()) == (True, frozenset())
    desk.void(void.entry.id, "It was right")
    assert lee.store.may("dispatcher")
    first, second = (desk.change_settings(rules=rules).entry.id for rules in ("imm", "package-a"))
    for entry, rules in ((first, "package-a"), (second, "package-b")):
        desk.void(entry, "Wrong")
        assert store.settings().rules == rules


def test_the_last_administrator_cannot_be_voided_away(desk, desk_of):
    lee = desk_of("lee", "administrator")
    grant = desk.store.last_entry()
    desk.revoke(desk.store.operator, "administrator")
    with pytest.raises(BadInputError, match="no administrator"):
        lee.void(grant, "Wrong")


def test_a_corrected_row_keeps_its_place_under_the_rows_that_came_after_it(any_store):
    facts = one_day()
    later = offer(35.0)
    facts.offers.append(later._replace(offer=later.offer._replace(eco_min=None)))
    entry, desk = any_store.import_facts(facts).entry, Desk(any_store)
    preview = desk.correct_row("offers", 1, {"price1": "31", "eco_min": "40"}, "", dry_run=True)
    assert [(each.what, each.old, each.new) for each in preview.changes] == [
        ("Offer on schedule 99: economic minimum", "50 MW", "40 MW")
    ]
    done = desk.correct_row("offers", 1, {"price1": "31", "eco_min": "40"}, "Phoned in")
    assert "eco_min from 50 to 40; price1 from 30 to 31" in done.summary
    in_force = any_store.evaluate(DAY).offers("A").hourly(99)[12]
    assert (in_force.price, in_force.eco_min) == ((35.0,), 40.0)
    assert [each.withdrawal and each.withdrawal.entry for each in rows_of_entry(any_store, entry.id, "offers")] == [
        done.entry.id,
        None,
        None,
    ]
    assert resting(desk.void, entry.id) == [done.entry.id]
    desk.void(done.entry.id, "It was right")
    assert any_store.evaluate(DAY).offers("A").hourly(99)[12].eco_min == 50.0


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        ({"eco_min": "lots"}, 'eco_min: "lots" is not a number'),
        ({"eco_min": "50.0"}, "says already"),
        ({"colour": "red"}, "no column"),
    ],
)
def test_a_correction_is_read_as_a_file_would_be(store, cells, why):
    store.import_facts(one_day())
    with pytest.raises(BadInputError, match=why):
        Desk(store).correct_row("offers", 1, cells, "Wrong")


def test_a_correction_of_standing_data_reaches_a_day_that_has_ended(store, clock):
    clock.set("2026-07-14 09:00")
    for owner in ("Old", "Mistyped"):
        entry = store.import_facts(one_day(owner=owner)).entry
    clock.set("2026-07-20 09:00")
    assert resting(Desk(store).correct_row, "resources", 1, {"owner": "X"}) == [entry.id]
    Desk(store).correct_row("resources", 2, {"owner": "New"}, "Mistyped")
    assert store.resources(DAY)[0].owner == "New"


def test_a_correction_is_no_way_round_the_second_person(store):
    store.import_facts(Facts(resources=[Resource("A")]))
    Desk(store).change_settings(second_person=True)
    with pytest.raises(NotAllowedError, match="two people"):
        Desk(store).correct_row("resources", 1, {"opted_in": "yes"}, "Asked for")


def test_a_feed_that_repeats_a_row_does_not_undo_what_an_operator_did_to_it(store, clock, tmp_path):
    clock.set("2026-07-15 09:00")
    desk, hours = Desk(store), hours_of(DAY)
    facts = one_day() + Facts(conditions=[Condition(hours.start, "max_gen_alert", "RTO", hours.start, hours.stop)])
    store.import_facts(facts)
    desk.void_row("offers", 2, "Not theirs")
    desk.end_alert("max_gen_alert", "RTO", reason="Over")
    facts.offers.append(offer(25.0, schedule=2))
    write_case(facts, tmp_path / "grown")
    imported = store.import_paths([tmp_path / "grown"])
    assert (imported.added, sum("corrected since" in each.message for each in imported.warnings)) == ({"offers": 1}, 2)
    assert [row.end for row in store.load(DAY).conditions] == [clock.now]
    assert store.import_paths([tmp_path / "grown"], again=True).added == {"offers": 1, "conditions": 1}
    assert [row.end for row in store.load(DAY).conditions] == [hours.stop]


def test_a_void_names_the_row_that_comes_back_and_warns_if_it_is_a_long_alert(store):
    def alert(end):
        row = Condition(at("2026-07-14 08:00"), "max_gen_alert", "RTO", at("2026-07-15 00:00"), at(end))
        return store.import_facts(Facts(conditions=[row])).entry

    store.import_facts(one_day())
    typo, mended = alert("2027-07-16 00:00"), alert("2026-07-16 00:00")
    done = Desk(store).void(mended.id, "", dry_run=True)
    assert "The row that it took away counts again: " in done.summary
    assert [text[:25] for text in done.warnings] == ["This alert lasts 366 days"]
    Desk(store).void(typo.id, "A mistyped year")
    done = Desk(store).void(mended.id, "There was no alert")
    assert "counts again" not in done.summary and not done.warnings


def test_a_void_lists_no_day_before_the_first_offers(store):
    election = Election(at("2026-05-01 09:00"), "A", "opt_out", at("2026-07-01 00:00"))
    entry = store.import_facts(one_day() + Facts(elections=[election])).entry
    assert {change.day for change in Desk(store).void(entry.id, "", dry_run=True).changes} == {DAY}
