from datetime import date

import pytest

from models.errors import BadInputError
from models.facts import Election, Facts, Resource
from services.desk import AlreadyDecidedError, Done, RefusedError, next_election
from services.store import NotAllowedError
from tests.services.store.rows import DAY
from tests.stores import at

AUGUST = date(2026, 8, 1)


def opting(desk, day=None):
    return next(each for each in desk.elections(day).resources if each.resource.resource == "EX1")


@pytest.mark.parametrize(
    ("now", "effective", "deadline"),
    [
        ("2026-07-15 23:59:59", AUGUST, "2026-07-16"),
        ("2026-07-16 00:00", date(2026, 9, 1), "2026-08-16"),
        ("2026-12-31 12:00", date(2027, 2, 1), "2027-01-16"),
    ],
)
def test_the_next_deadline(now, effective, deadline):
    assert next_election(at(now)) == (effective, at(deadline))


def test_an_ordinary_election_shows_as_coming(desk):
    desk.elect("EX1", "opt_out")
    assert opting(desk).opted_in
    assert [row.effective for row in opting(desk).coming] == [at("2026-08-01")]
    assert not opting(desk, AUGUST).opted_in
    with pytest.raises(BadInputError, match="on record already"):
        desk.elect("EX1", "opt_out")


@pytest.mark.parametrize(
    ("election", "code"),
    [
        (("opt_in", AUGUST), "no_policy"),
        (("opt_out", date(2026, 7, 1)), "too_late"),
        (("opt_out", DAY), "bad_election"),
    ],
)
def test_an_election_that_the_rules_refuse_is_not_stored(desk, election, code):
    with pytest.raises(RefusedError) as raised:
        desk.elect("EX1", *election)
    assert raised.value.judgement.code == code
    assert desk.elections().history == []


def test_an_override_takes_effect_at_once_and_is_ended_by_another(desk, clock):
    assert desk.override("EX1", "opt_out", dry_run=True) == Done(None, "Override: EX1 opts out from 2026-07-15.", [])
    with pytest.raises(BadInputError, match="reason"):
        desk.override("EX1", "opt_out")
    assert desk.override("EX1", "opt_out", reason="Policy revoked").entry.action == "override"
    assert not desk.store.evaluate(DAY, as_of=clock.now).opted_in("EX1")
    assert desk.store.evaluate(DAY, as_of=clock.now - 1).opted_in("EX1")
    desk.override("EX1", "opt_in", fuel_cost_policy="FCP-1", reason="Policy approved")
    assert (opting(desk).opted_in, opting(desk).by.reason) == (True, "Policy approved")
    assert len(desk.elections().history) == 2


def test_an_override_counts_only_once_a_second_person_signs(desk, desk_of, clock):
    other = desk_of("second", "operations")
    desk.change_settings(second_person=True)
    desk.override("EX1", "opt_out", reason="Policy revoked")
    (proposal,) = other.elections().waiting
    assert opting(desk).opted_in
    with pytest.raises(BadInputError, match="already asks"):
        other.override("EX1", "opt_out", reason="Policy revoked")
    with pytest.raises(NotAllowedError, match="your own"):
        desk.countersign(proposal.id)
    clock.now += 60
    assert other.countersign(proposal.id).entry.operator == "second"
    by = opting(desk).by
    assert (opting(desk).opted_in, by.submitted_at, by.operator) == (False, clock.now, desk.store.operator)
    with pytest.raises(AlreadyDecidedError, match="countersigned by second"):
        desk.reject(proposal.id, "Changed my mind")
    assert desk.store.verify().intact


def test_a_file_is_no_way_round_the_second_person(desk, desk_of):
    named = desk_of("named", "operations")
    desk.change_settings(second_person=True)
    facts = Facts(
        elections=[Election(at("2026-07-15 08:00"), "EX1", "opt_out", at("2026-07-15"), None, "named", "Why")]
    )
    assert [desk.store.import_facts(facts).held for _ in range(2)] == [1, 0]
    (proposal,) = desk.elections().waiting
    for involved in (desk, named):
        with pytest.raises(NotAllowedError):
            involved.countersign(proposal.id)
    with pytest.raises(NotAllowedError, match="takes two people"):
        desk.store.import_facts(Facts(resources=[Resource("EX1", dual_fuel=True, opted_in=False)]))
    named.reject(proposal.id, "Not mine")
    desk.change_settings(second_person=False)
    assert desk.store.import_facts(facts).entry is None
    assert (opting(desk).opted_in, desk.elections().waiting) == (True, [])
